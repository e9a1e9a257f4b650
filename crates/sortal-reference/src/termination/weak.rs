//! Theorem 4.28: whether all that can enter a cycle has a finite closure under the subsumption filter.
//!
//! A mother's closure may be finite while that of an instance is not: under the rule of section 4.3.4, `[t f:⊥]` stops
//! and `[t f:u]` does not. So a *seed* keeps, before its last element, whatever may make that element more specific, and
//! the filter compares whole multi-rooted structures. What it drops is then dropped for every instance.

use sortal_grammar::{Budget, Grammar};
use sortal_structures::Structure;

use super::{Allowance, GaveUp, Step};
use crate::{Abstract, Computation, Filter, Operator, Rules};

const MAX_CLOSURE: usize = 128;
const CLASSES_FOR_ANYTHING: usize = 300_000;
const CLASSES_FOR_SEEDS: usize = 3_000_000;
const BYTES_FOR_EMPTY_ITEMS: usize = 1 << 18;

/// A member of a closure. It covers only those that can stand in the same places.
#[derive(Clone)]
struct Member {
    structure: Abstract,
    is_word: bool,
    spans_all: bool,
}

impl Member {
    fn seed(structure: Abstract, is_word: bool) -> Self {
        Self { structure, is_word, spans_all: false }
    }
}

pub(super) fn closures_are_finite(grammar: &Grammar, rules: &Rules, steps: &[Step]) -> Result<(), GaveUp> {
    let closer = Closer::new(rules, steps)?;
    // Some cycles end whatever enters them.
    let anything =
        |is_word| closer.close(Member::seed(Abstract::shared(2), is_word), &mut Allowance(CLASSES_FOR_ANYTHING));
    let allowance = &mut Allowance(CLASSES_FOR_SEEDS);
    if anything(false).is_err() {
        for rule in rules.rules.iter().filter(|rule| rule.arity() > 1) {
            closer.close(Member::seed(rule.structure.clone(), false), allowance)?;
        }
    }
    if anything(true).is_err() {
        // An affix rewrites its mother's spelling, and tokens add to an entry, so these stand for all their instances.
        for rule in rules.rules.iter().filter(|rule| rule.is_spelling) {
            let ty = rule.structure.conc().ty(rule.structure.graph().roots[rule.arity()]);
            let mother = rules.types.read(&Structure::of_type(ty));
            closer.close(Member::seed(mother.sub_structure([0, 0]), true), allowance)?;
        }
        for entry in grammar.lexicon.entries() {
            let Some(sign) = rules.sign(grammar, entry) else { continue };
            let is_exact = grammar.token_paths.is_none() && !grammar.lexicon.is_generic(entry);
            let sign = rules.types.read(&sign).sub_structure(if is_exact { vec![0] } else { vec![0, 0] });
            closer.close(Member::seed(sign, true), allowance)?;
        }
    }
    Ok(())
}

struct Closer<'a> {
    grammar: &'a Rules,
    /// Each step's rule, and its daughter and mother once the sisters have been given empty items in some way.
    unary: Vec<(usize, Abstract)>,
}

impl<'a> Closer<'a> {
    fn new(grammar: &'a Rules, steps: &[Step]) -> Result<Self, GaveUp> {
        let empties = empty_items(grammar)?;
        let allowance = &mut Allowance(CLASSES_FOR_ANYTHING);
        let mut unary = Vec::new();
        for &Step { rule, daughter } in steps {
            let arity = grammar.rules[rule].arity();
            let mut instances = vec![grammar.rules[rule].structure.clone()];
            for sister in (0..arity).filter(|&sister| sister != daughter) {
                for instance in std::mem::take(&mut instances) {
                    for empty in &empties {
                        instances.extend(allowance.feed(grammar, empty, &instance, sister)?);
                    }
                }
            }
            unary.extend(instances.iter().map(|instance| (rule, instance.sub_structure([daughter, arity]))));
        }
        Ok(Self { grammar, unary })
    }

    /// Succeeds if the closure of the seed is finite and acyclic.
    fn close(&self, seed: Member, allowance: &mut Allowance) -> Result<(), GaveUp> {
        allowance.spend(seed.structure.conc().node_count())?;
        let last = seed.structure.length() - 1;
        let mut closure = vec![seed];
        let mut next = 0;
        while let Some(member) = closure.get(next).cloned() {
            next += 1;
            for (rule, unary) in &self.unary {
                let rule = &self.grammar.rules[*rule];
                if rule.is_lexical && !member.is_word {
                    continue;
                }
                let Some(joint) = allowance.feed(self.grammar, &member.structure, unary, 0)? else { continue };
                let new = Member {
                    structure: joint.sub_structure((0..last).chain([last + 1])),
                    is_word: rule.is_lexical,
                    spans_all: member.spans_all || rule.is_spanning_only,
                };
                if new.structure.conc().is_cyclic() || closure.len() > MAX_CLOSURE {
                    return Err(GaveUp);
                }
                if !closure.iter().any(|old| self.covers(old, &new)) {
                    closure.push(new);
                }
            }
        }
        Ok(())
    }

    fn covers(&self, old: &Member, new: &Member) -> bool {
        old.is_word == new.is_word
            && (new.spans_all || !old.spans_all)
            && old.structure.subsumes(&self.grammar.types, &new.structure)
    }
}

/// The most general items over an empty span, which are the same at every position.
fn empty_items(grammar: &Rules) -> Result<Vec<Abstract>, GaveUp> {
    let mut computation = Computation::new(Operator { grammar, words: &[], length: 1 }, Filter::Subsumption);
    computation.run(&Budget::new(None, Some(BYTES_FOR_EMPTY_ITEMS), None)).map_err(|_| GaveUp)?;
    let items = computation.current().filter(|(_, item)| item.is_constituent() && item.start == 0);
    let empties: Vec<Abstract> = items.map(|(_, item)| item.structure.clone()).collect();
    if empties.iter().any(|empty| empty.conc().is_cyclic()) { Err(GaveUp) } else { Ok(empties) }
}
