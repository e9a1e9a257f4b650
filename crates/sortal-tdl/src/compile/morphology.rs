//! Affix patterns and irregular forms.

use rustc_hash::FxHashMap;
use sortal_grammar::{
    Affix, AffixPattern, Diagnostic, FileId, Irregular, Letter, Lexicon, Rule, RuleKind, Severity, Side, Sources,
    compose, fold_case, is_space, suggest,
};

use super::Compiler;
use super::accents::with_composed;
use crate::report::Position;
use crate::syntax::{COMMENTS, WrittenAffix};

/// Where ACE looks, from the configuration's folder, if it is told of no table.
const DEFAULT_TABLE: &str = "../irregs.tab";

impl Compiler<'_> {
    pub(super) fn affix(&mut self, written: &WrittenAffix) -> Affix {
        let pattern = |(at, stem, surface): &(Position, String, String)| {
            Some(AffixPattern { stem: self.letters(stem, *at)?, surface: self.letters(surface, *at)? })
        };
        let patterns = written.patterns.iter().filter_map(pattern);
        Affix {
            side: written.side,
            patterns: patterns.flat_map(|pattern| with_composed(pattern, written.side)).collect(),
        }
    }

    fn letters(&mut self, written: &str, at: Position) -> Option<Vec<Letter>> {
        let sets = &self.syntax.letter_sets;
        let written = compose(if written == "*" { "" } else { written });
        let mut rest = written.chars().peekable();
        let mut letters = Vec::new();
        while let Some(letter) = rest.next() {
            let name = rest.peek().copied().filter(|_| matches!(letter, '!' | '?'));
            let names = name.into_iter().flat_map(|name| [name, name.to_ascii_lowercase()]);
            let set = names.filter_map(|name| sets.get_key_value(&(letter, name))).next();
            if let Some((&(mark, name), choices)) = set {
                rest.next();
                letters.push(Letter { choices: choices.clone(), variable: (mark == '!').then_some(name) });
            } else if let Some(name) = name.filter(|_| letter == '!') {
                let error =
                    Diagnostic::error(self.report.locate(at), format!("the letter set `!{name}` is not defined"));
                self.report.add(
                    error.with_help(format!(
                        "define it with `%(letter-set (!{name} …))`, or write `\\!` for the letter"
                    )),
                );
                return None;
            } else {
                // ACE has no wild cards, so a question mark that names none is a letter.
                let literal = if letter == '\\' { rest.next().unwrap_or(letter) } else { letter };
                letters.push(Letter {
                    choices: fold_case(&literal.to_string()).chars().take(1).collect(),
                    variable: None,
                });
            }
        }
        Some(letters)
    }

    pub(super) fn irregular_forms(&mut self, sources: &mut Sources, rules: &mut [Rule], lexicon: &mut Lexicon) {
        let settings = &self.syntax.settings;
        let configured = settings.get("irregular-forms").filter(|setting| !setting.values.is_empty());
        let Some(anchor) = configured.or(settings.get("grammar-top")) else { return };
        let names = configured.map_or_else(|| vec![DEFAULT_TABLE.to_owned()], |setting| setting.values.clone());
        for name in names {
            match sources.read_commented(&sources.beside(anchor.location.file, &name), COMMENTS) {
                Ok(file) => self.irregular_table(sources, file, rules, lexicon),
                Err(error) if error.missing && configured.is_none() => {}
                Err(error) => {
                    let severity = if error.missing { Severity::Warning } else { Severity::Error };
                    self.report.add(Diagnostic { severity, ..error.diagnostic(anchor.location) });
                }
            }
        }
    }

    fn irregular_table(&mut self, sources: &Sources, file: FileId, rules: &mut [Rule], lexicon: &mut Lexicon) {
        let text = &sources.file(file).text;
        self.report.register(file, text);
        let suffix = self.syntax.settings.word("irregular-form-rule-suffix").unwrap_or_default();
        let lexical = rules.iter().enumerate().filter(|(_, rule)| rule.kind == RuleKind::Lexical);
        let numbers: FxHashMap<String, usize> =
            lexical.map(|(number, rule)| (fold_case(&rule.name).into(), number)).collect();
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            let at = Position { file, offset };
            offset += line.len() as u32;
            // The LKB wants the whole table inside quotation marks, and ACE skips any line that starts with one.
            let content = line.trim_start_matches(|letter| letter == '"' || is_space(letter));
            if content.is_empty() || content.starts_with(';') {
                continue;
            }
            let mut words = line.split(is_space).filter(|word| !word.is_empty());
            let form = words.next().filter(|form| !form.starts_with('"'));
            let (Some(form), Some(name), Some(stem)) = (form, words.next(), words.next()) else {
                self.report.warn("irregular line", at, "expected a form, a rule and a stem; this line is ignored");
                continue;
            };
            let name = format!("{name}{suffix}");
            let key = fold_case(&name);
            let Some(&rule) = numbers.get(&*key) else {
                if !self.report.has_errors() {
                    let message = format!("there is no lexical rule `{name}`; this irregular form is ignored");
                    let help = self
                        .report
                        .has_room("irregular rule", file)
                        .then(|| suggest(&key, numbers.keys().map(String::as_str)));
                    self.report.add_like(
                        "irregular rule",
                        Diagnostic::warning(self.report.locate(at), message).with_help(help.flatten()),
                    );
                }
                continue;
            };
            let unchanged = AffixPattern { stem: Vec::new(), surface: Vec::new() };
            rules[rule].affix.get_or_insert_with(|| Affix { side: Side::Suffix, patterns: vec![unchanged] });
            // ACE compares a word in lower case with the table as written. So a form with capitals is never found, and
            // a stem with capitals keeps its regular form.
            let (form, folded_stem) = (compose(form), fold_case(stem));
            if fold_case(&form) == form || folded_stem == compose(stem) {
                lexicon.add_irregular(Irregular { form: &form, rule, stem: &folded_stem });
            }
        }
    }
}
