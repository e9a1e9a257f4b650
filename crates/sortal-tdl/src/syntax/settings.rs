//! The settings of a configuration: `key := words and "strings".`

use sortal_grammar::{Diagnostic, Encoding, Setting, is_space, suggest};

use super::scanner::Parsed;
use super::statements::FileReader;
use crate::settings;

impl FileReader<'_, '_, '_> {
    pub fn setting(&mut self) -> Parsed<()> {
        let location = self.reader.report.locate(self.position(self.scanner.at));
        let (written, is_addendum) = self.head()?;
        let mut values = self.values(written)?;
        if !self.is_active() {
            return Ok(());
        }

        let key = settings::canonical(written);
        let is_conditional = self.blocks.iter().any(|block| block.is_conditional);
        let reader = &mut *self.reader;
        if settings::kind_of(&key).is_none() {
            let warning = Diagnostic::warning(location, format!("the setting `{written}` is unknown, and is ignored"));
            reader.report.add(warning.with_help(suggest(&key, settings::keys())));
            return Ok(());
        }
        if key == "character-encoding" {
            let name = values.join(" ");
            match Encoding::named(&name) {
                Some(encoding) => reader.sources.assume_encoding(encoding),
                None => {
                    let error = Diagnostic::error(location, format!("the encoding `{name}` is unknown"));
                    reader.report.pass_over(error, "the setting is ignored");
                }
            }
        }
        reader.conditional.extend(is_conditional.then_some(location));
        let settings = &mut reader.syntax.settings.0;
        match settings.iter_mut().find(|setting| setting.key == key) {
            Some(earlier) if is_addendum => earlier.values.append(&mut values),
            Some(earlier) => {
                // Another file, or a section for this processor, replaces a setting on purpose.
                let is_meant = earlier.location.file != location.file
                    || is_conditional && !reader.conditional.contains(&earlier.location);
                if !is_meant && earlier.values != values {
                    let warning =
                        Diagnostic::warning(location, format!("`{written}` is set again, and this replaces it"));
                    reader.report.add(warning.with_related(earlier.location, "the earlier setting"));
                }
                *earlier = Setting { key, values, location };
            }
            None => settings.push(Setting { key, values, location }),
        }
        Ok(())
    }

    fn values(&mut self, key: &str) -> Parsed<Vec<String>> {
        let mut values = Vec::new();
        let mut end = self.scanner.at;
        while self.scanner.peek().is_some() && !self.scanner.sees_statement() {
            if self.scanner.sees("\"") {
                values.push(self.scanner.string()?.into_owned());
            } else {
                // A file name holds periods, so only one at the end of a word ends the setting.
                let word = self.scanner.take_while(|letter| !is_space(letter) && letter != ';' && letter != '"');
                let last = word.strip_suffix('.');
                values.extend(Some(last.unwrap_or(word)).filter(|word| !word.is_empty()).map(str::to_owned));
                if last.is_some() {
                    return Ok(values);
                }
            }
            end = self.scanner.at;
            self.scanner.skip();
        }
        self.warn("period", end, format!("expected `.` to end the setting `{key}`"));
        Ok(values)
    }
}
