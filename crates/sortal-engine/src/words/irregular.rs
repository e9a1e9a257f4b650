//! Which irregular forms take the place of a regular one, for explanations.

use sortal_grammar::{Grammar, Irregular};

use super::spelling::rewrite;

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
