//! The spelling analysis of a token, for explanations.

use sortal_grammar::{Budget, Grammar, Irregular, Limit, Token};

use super::spelling::{Form, rewrite};
use crate::Engine;

impl Engine {
    /// The forms behind a token, whether or not they have entries. The first is the token's own.
    pub fn forms(&self, token: &Token, budget: &Budget) -> Result<Vec<Form>, Limit> {
        self.0.spelling.analyse(&self.0.grammar, token, budget)
    }
}

/// The irregular forms that stand where a rule's patterns would have given `form`.
pub fn overridden<'g>(grammar: &'g Grammar, form: &str) -> Vec<Irregular<'g>> {
    let mut found = Vec::new();
    for (rule, affix) in grammar.rules.iter().enumerate().filter_map(|(at, rule)| Some((at, rule.affix.as_ref()?))) {
        let patterns = affix.patterns.iter();
        for stem in patterns.filter_map(|pattern| rewrite(form, affix.side, &pattern.surface, &pattern.stem)) {
            let of_rule = || grammar.lexicon.irregulars_of_stem(&stem).filter(|irregular| irregular.rule == rule);
            found.extend(of_rule().next().filter(|_| of_rule().all(|irregular| irregular.form != form)));
        }
    }
    found
}
