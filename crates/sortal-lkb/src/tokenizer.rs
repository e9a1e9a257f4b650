//! How an LKB grammar splits a sentence: by the REPP that it reads, or else at spaces and punctuation.

use sortal_grammar::{Diagnostic, Settings};

use crate::functions::Splitting;
use crate::settings::Translator;

impl Translator<'_> {
    pub(super) fn tokenizer(&mut self) {
        let script = self.script;
        let modules: Vec<_> = script.files.iter().filter(|file| file.0 == "preprocessor").collect();
        let named = |keyword: &String| {
            let stem = |name: &str| name.rsplit('/').next()?.split('.').next().map(str::to_lowercase);
            modules.iter().rfind(|file| stem(&file.1).as_deref() == keyword.strip_prefix(':')).copied()
        };
        let active = script.words("*repp-interactive*");
        // A script that chooses none is taken to mean the last one that it reads.
        let main = active.first().map_or(modules.last().copied(), named);
        if let (Some(keyword), None) = (active.first(), main) {
            let message = format!("`*repp-interactive*` names `{keyword}`, which the script does not read");
            self.report.add(Diagnostic::warning(script.location("*repp-interactive*"), message));
        }
        let Some(main) = main.filter(|_| script.functions.splitting().is_none()) else {
            let lines = self.usual_rules();
            return self.put(&Settings::text_key("preprocessor"), lines, script.start);
        };
        self.put("preprocessor", vec![main.1.clone()], main.2);
        let called = active.get(1..).map_or_else(|| script.words("*repp-calls*"), <[_]>::to_vec);
        self.put("preprocessor-modules", called.iter().filter_map(named).map(|file| file.1.clone()).collect(), main.2);
    }

    /// The LKB's own way, as REPP rules. An apostrophe may start a word, splits one, and after one stands for `s`.
    fn usual_rules(&self) -> Vec<String> {
        let functions = &self.script.functions;
        let punctuation =
            functions.punctuation().unwrap_or_else(|| self.script.words("*punctuation-characters*").concat());
        let escaped = |letter: char| if letter.is_ascii_punctuation() { format!("\\{letter}") } else { letter.into() };
        let class: String =
            punctuation.chars().filter(|&it| it != '\'' && !it.is_ascii_whitespace()).map(escaped).collect();
        let (in_word, between_words) = match functions.splitting() {
            Some(Splitting::AtAllButLetters) => (r"[\p{L}\p{M}\p{N}]".to_owned(), r"[^\p{L}\p{M}\p{N}']+".to_owned()),
            _ => (format!(r"[^\s'{class}]"), format!(r"[\s{class}]+")),
        };
        let rules =
            [format!("!({in_word})'( |$)\t\\1 s\\2"), format!("!({in_word})'\t\\1 "), "!'( |$)\t\\1".to_owned()];
        rules.into_iter().chain([format!(":{between_words}")]).collect()
    }
}
