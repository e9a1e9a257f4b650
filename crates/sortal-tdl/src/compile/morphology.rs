//! Affix patterns.

use sortal_grammar::{Affix, AffixPattern, Diagnostic, Letter, compose, fold_case};

use super::Compiler;
use super::accents::with_composed;
use crate::report::Position;
use crate::syntax::WrittenAffix;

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
                let help = format!("define it with `%(letter-set (!{name} …))`, or write `\\!` for the letter");
                self.report.pass_over(error.with_help(help), "the pattern is left out");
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
}
