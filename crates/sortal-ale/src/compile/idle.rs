//! Finds rules with a daughter that nothing fits.

use sortal_grammar::{Grammar, Origin, Rule};
use sortal_order::grouped;
use sortal_structures::Heap;

use crate::report::Report;

/// A daughter that so many signs come close to is given the benefit of the doubt.
const MAX_TRIES: usize = 2000;

pub fn warn_of_idle_rules(grammar: &Grammar, report: &mut Report) {
    let (signature, lexicon, mut heap) = (&*grammar.signature, &grammar.lexicon, Heap::default());
    let mothers = grammar.rules.iter().enumerate().map(|(at, rule)| (rule.structure.root(0).ty(), Origin::Rule(at)));
    let entries = lexicon.entries().map(|entry| (lexicon.lexical_type(entry), Origin::Entry(entry)));
    let signs = grouped(mothers.chain(entries).collect());
    let mut can_be_filled = |rule: &Rule, daughter: usize| {
        let wanted = rule.structure.root(daughter).ty();
        let candidates = signs.iter().filter(|(ty, _)| signature.unify(*ty, wanted).is_some());
        candidates.flat_map(|(_, signs)| signs).enumerate().any(|(tries, &sign)| {
            heap.clear();
            let wanted = heap.load(&rule.structure).root(daughter);
            let sign = match sign {
                Origin::Rule(other) => Ok(heap.load(&grammar.rules[other].structure)),
                Origin::Entry(entry) => lexicon.load(signature, &mut heap, entry),
            };
            tries == MAX_TRIES || sign.and_then(|sign| heap.unify(signature, wanted, sign)).is_ok()
        })
    };
    for disjuncts in grammar.rules.chunk_by(|a, b| a.definitions == b.definitions) {
        let rule = &disjuncts[0];
        let is_idle = |&daughter: &usize| !disjuncts.iter().any(|disjunct| can_be_filled(disjunct, daughter));
        if let Some(daughter) = (1..=rule.arity()).find(is_idle) {
            let message = format!("the rule `{}` can never apply: no word or phrase fits this daughter", rule.name);
            report.warn(grammar.definitions.get(rule.definitions[daughter]).location, message);
        }
    }
}
