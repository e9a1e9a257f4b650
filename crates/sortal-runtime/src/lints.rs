//! What takes too long to look for on every compilation.

use std::collections::HashSet;
use std::time::Duration;

use sortal_grammar::{Budget, EntryId, Formalism, Lattice};
use sortal_structures::LocalStrings;

use crate::{Diagnostic, Grammar, Options};

/// In a larger lexicon, only the words that have more than letters in them are tried.
const MAX_PLAIN_WORDS: usize = 2000;
const MAX_UNTYPABLE: usize = 5;

impl Grammar {
    /// The warnings that `check` adds to [`Grammar::warnings`].
    pub fn lints(&self) -> Vec<Diagnostic> {
        let model = self.model();
        if model.formalism != Formalism::Tdl {
            return Vec::new();
        }
        let unread = sortal_tdl::unread_files(model, self.compiled().sources());
        self.resolve(&[unread, sortal_tdl::lints(model), self.untypable_entries()].concat())
    }

    fn untypable_entries(&self) -> Vec<sortal_grammar::Diagnostic> {
        let lexicon = &self.model().lexicon;
        let is_small = lexicon.entries().len() <= MAX_PLAIN_WORDS;
        let mut typable = HashSet::new();
        let untypable = lexicon.entries().filter(|&entry| !lexicon.is_generic(entry)).filter_map(|entry| {
            let mut doubtful = lexicon.words(entry).filter(|word| is_small || !word.chars().all(char::is_alphabetic));
            doubtful.find_map(|word| {
                let warning = typable.insert(word).then(|| self.untypable(entry, word))?;
                warning.inspect(|_| _ = typable.remove(word))
            })
        });
        let mut warnings: Vec<_> = untypable.collect();
        if let Some(more @ 1..) = warnings.len().checked_sub(MAX_UNTYPABLE) {
            warnings.truncate(MAX_UNTYPABLE);
            warnings[MAX_UNTYPABLE - 1].message += &format!(" (and {more} more like it)");
        }
        warnings
    }

    /// A warning if the tokenizer never leaves a word of an entry whole.
    ///
    /// The word alone does not show that: a period may be split off only at the end, and a clitic only from its host.
    /// So it is tried in several places. Nor does a word that is merely rewritten count, since another may become it.
    pub fn untypable(&self, entry: EntryId, word: &str) -> Option<sortal_grammar::Diagnostic> {
        let (model, name) = (self.model(), self.model().lexicon.name(entry));
        let budget = Budget::new(Some(Duration::from_secs(1)), Some(Options::DEFAULT_MAX_MEMORY), None);
        let has_word = |lattice: &Lattice| lattice.tokens.iter().any(|token| model.fold(&token.form) == word);
        let mut pieces: Vec<String> = Vec::new();
        for (number, text) in
            [word.to_owned(), format!("x {word} x"), format!("x{word} x"), format!("x {word}x"), word.to_uppercase()]
                .into_iter()
                .enumerate()
        {
            let strings = &mut LocalStrings::default();
            let tokens = self.with_stages(|stages| stages.tokens.tokenize(&text, strings, &budget)).ok()?;
            if has_word(&tokens)
                || has_word(&self.with_stages(|stages| stages.tokens.map_tokens(&tokens, strings, &budget)).ok()?)
            {
                return None;
            } else if number == 0 {
                pieces = tokens.tokens.into_iter().map(|token| token.form).collect();
            }
        }
        let (what, help) = match &pieces[..] {
            [only] if !word.contains(&*model.fold(only)) || model.fold(only) == word => return None,
            [] if word.trim().is_empty() => {
                ("gives no token".to_owned(), "spell it with at least one letter".to_owned())
            }
            [] => ("removes it".to_owned(), "change the tokenizer's rules, so that they keep it".to_owned()),
            [only] => (
                format!("cuts it down to “{only}”"),
                format!("spell it `< \"{only}\" >`, or change the tokenizer's rules"),
            ),
            _ => (
                format!("splits it into “{}”", pieces.join("”, “")),
                format!("spell it `< \"{}\" >`, or change the tokenizer's rules", pieces.join("\", \"")),
            ),
        };
        let message = format!("the entry `{name}` is spelled “{word}”, but the tokenizer {what}");
        Some(sortal_grammar::Diagnostic::warning(model.lexicon.location(entry), message).with_help(help))
    }
}
