//! Theorem 4.28: whether all that can enter a cycle has a finite closure under the subsumption filter.
//!
//! A mother's closure may be finite while that of an instance is not: under the rule of section 4.3.4, `[t f:⊥]` stops
//! and `[t f:u]` does not. So a *seed* keeps, before its last element, whatever may make that element more specific, and
//! the filter compares whole multi-rooted structures. What it drops is then dropped for every instance.

use sortal_grammar::{Budget, Formalism, Grammar};
use sortal_structures::Type;

use super::{Allowance, GaveUp, MAX_GROWTH, Step, least_set, may_feed};
use crate::{Abstract, Computation, Filter, Operator, Path, Rule, Rules};

const MAX_CLOSURE: usize = 64;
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
    let takes_anything = |is_word| {
        let seed = Member::seed(Abstract::shared(2), is_word);
        closer.close(seed, MAX_CLOSURE / 4, &mut Allowance(CLASSES_FOR_ANYTHING)).is_ok()
    };
    let allowance = &mut Allowance(CLASSES_FOR_SEEDS);
    if !takes_anything(false) {
        for rule in branching_rules(grammar, rules) {
            closer.close(Member::seed(rule.structure.clone(), false), MAX_CLOSURE, allowance)?;
        }
    }
    if !takes_anything(true) {
        // Spellings and tokens add to a word, which must then stand for all its instances.
        for rule in rules.rules.iter().filter(|rule| rule.is_spelling) {
            closer.close(
                Member::seed(rule.structure.sub_structure([rule.arity(); 2]), true),
                MAX_CLOSURE,
                allowance,
            )?;
        }
        for entry in grammar.lexicon.entries() {
            let Some(mut sign) = rules.sign(grammar, entry) else { continue };
            let is_generic = grammar.lexicon.is_generic(entry);
            if is_generic {
                // Its token may replace a string.
                sign = sign.map_strings(&grammar.signature, |_| Type::TOP);
            }
            let indices = if is_generic || grammar.token_paths.is_some() { vec![0, 0] } else { vec![0] };
            closer.close(
                Member::seed(rules.types.read(&sign).sub_structure(indices).forget(&rules.deleted), true),
                MAX_CLOSURE,
                allowance,
            )?;
        }
    }
    Ok(())
}

/// The rules that may join two daughters which have words, and so start a chain over a new span.
fn branching_rules<'a>(grammar: &Grammar, rules: &'a Rules) -> Vec<&'a Rule> {
    let long = rules.rules.iter().filter(|rule| rule.arity() > 1);
    if rules.rules.iter().all(|rule| rule.arity() > 0) || grammar.formalism == Formalism::Tdl {
        return long.collect();
    }
    let signs = grammar.lexicon.entries().filter_map(|entry| rules.sign(grammar, entry));
    let signs: Vec<Abstract> = signs.map(|sign| rules.types.read(&sign)).collect();
    let with_words = |known: &[&Rule], rule: &Rule| {
        let may_have_words = |&daughter: &usize| {
            signs.iter().any(|sign| sign.may_unify(&rules.types, 0, &rule.structure, daughter))
                || known.iter().any(|below| may_feed(rules, below, rule, daughter))
        };
        (0..rule.arity()).filter(may_have_words).count()
    };
    let overt = least_set(rules, |known, rule| with_words(known, rule) > 0);
    long.filter(|rule| with_words(&overt, rule) > 1).collect()
}

/// Whether no rule tests or passes on a deleted daughter: each is a node of its own, as general as it can be. Only then
/// is a closure that ignores them the true one.
pub(super) fn deletion_is_inert(rules: &Rules) -> bool {
    rules.rules.iter().all(|rule| {
        let (graph, arcs) =
            (rule.structure.graph(), || rule.structure.graph().nodes.iter().flat_map(|node| &node.arcs));
        arcs().filter(|arc| rules.deleted.contains(&arc.0)).all(|&(feature, value)| {
            let introducer = rules.types.constraint(rules.types.signature().introducer(feature));
            let appropriate = introducer.and_then(|owner| owner.type_at(&Path::root(0).then(feature)));
            appropriate.is_some_and(|ty| rules.types.subsumes(graph.nodes[value].ty, ty))
                && graph.nodes[value].arcs.is_empty()
                && !graph.roots.contains(&value)
                && arcs().filter(|arc| arc.1 == value).count() == 1
        })
    })
}

struct Closer<'a> {
    grammar: &'a Rules,
    /// Each step's rule, and its daughter and mother once the sisters have been given empty items in some way.
    unary: Vec<(usize, Abstract)>,
    /// The classes of the largest of them.
    largest_rule: usize,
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
        let largest_rule = unary.iter().map(|(_, rule)| rule.conc().node_count()).max().unwrap_or(0);
        Ok(Self { grammar, unary, largest_rule })
    }

    /// Succeeds if the closure of the seed is finite and acyclic.
    fn close(&self, seed: Member, most: usize, allowance: &mut Allowance) -> Result<(), GaveUp> {
        allowance.spend(seed.structure.conc().node_count())?;
        let (last, largest) =
            (seed.structure.length() - 1, seed.structure.conc().node_count() + self.largest_rule + MAX_GROWTH);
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
                if new.structure.conc().is_cyclic()
                    || closure.len() > most
                    || new.structure.conc().node_count() > largest
                {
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
