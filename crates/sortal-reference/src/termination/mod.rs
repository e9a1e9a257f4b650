//! Section 4.3.4: sufficient conditions for off-line parsability, which is undecidable.
//!
//! An input has finitely many spans, so a computation can go on for ever only by making items from items of the same
//! span. Every bound here counts work and not time, so a grammar always gets the same verdict, and whatever passes a
//! bound is taken to loop.

mod cycles;
mod weak;

use sortal_grammar::Grammar;

use crate::{Abstract, NoUnifier, Rule, Rules};

/// The classes that a chain may add to what it started from. Each step costs more than the last, so a chain that keeps
/// growing is taken to loop long before it meets any other bound.
const MAX_GROWTH: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// Definition 4.26: chains of rules over one span have a bounded length, so every computation terminates, even
    /// without the filter, and has finitely many readings.
    Strong,
    /// Definition 4.27 and theorem 4.28: every computation terminates with the filter.
    Weak,
    Unknown,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Termination {
    pub verdict: Verdict,
    /// The groups of rules that may go on feeding one another over one span, as positions in the grammar's rules.
    pub cycles: Vec<Vec<usize>>,
}

pub fn termination(grammar: &Grammar, rules: &Rules) -> Termination {
    // Rules that ignore deleted daughters apply wherever the real ones do, and make nothing more specific.
    let mut lenient = rules.clone();
    lenient.rules.iter_mut().for_each(|rule| rule.structure = rule.structure.forget(&rules.deleted));
    let chains = cycles::Chains::of(&lenient);
    let cycles = chains.lasting_cycles();
    let verdict = if cycles.is_empty() {
        Verdict::Strong
    } else if weak::deletion_is_inert(rules)
        && weak::closures_are_finite(grammar, &lenient, &chains.leading_to(&cycles)).is_ok()
    {
        Verdict::Weak
    } else {
        Verdict::Unknown
    };
    Termination { verdict, cycles }
}

/// The least set of rules such that a rule is in it if `holds` says so, given the others.
fn least_set(grammar: &Rules, holds: impl Fn(&[&Rule], &Rule) -> bool) -> Vec<&Rule> {
    let (mut numbers, mut rules) = (Vec::new(), Vec::new());
    while let Some(new) =
        (0..grammar.rules.len()).find(|new| !numbers.contains(new) && holds(&rules, &grammar.rules[*new]))
    {
        numbers.push(new);
        rules.push(&grammar.rules[new]);
    }
    rules
}

fn may_feed(grammar: &Rules, from: &Rule, to: &Rule, daughter: usize) -> bool {
    (from.is_lexical || !to.is_lexical)
        && from.structure.may_unify(&grammar.types, from.arity(), &to.structure, daughter)
}

/// A way for a mother to have the span of a daughter: all the sisters of that daughter may be empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Step {
    rule: usize,
    daughter: usize,
}

/// A bound was passed, or something was met that the argument does not cover.
struct GaveUp;

/// The number of classes that may still be visited.
struct Allowance(usize);

impl Allowance {
    fn spend(&mut self, classes: usize) -> Result<(), GaveUp> {
        self.0 = self.0.checked_sub(classes).ok_or(GaveUp)?;
        Ok(())
    }

    /// Gives a rule a daughter, which is the last element of `below`. The result has the other elements of `below`, and
    /// then those of the rule.
    fn feed(
        &mut self,
        grammar: &Rules,
        below: &Abstract,
        rule: &Abstract,
        daughter: usize,
    ) -> Result<Option<Abstract>, GaveUp> {
        let (last, size) = (below.length() - 1, below.conc().node_count() + rule.conc().node_count());
        self.spend(1 + size / 32)?;
        if !below.may_unify(&grammar.types, last, rule, daughter) {
            return Ok(None);
        }
        self.spend(size)?;
        match below.concatenate(rule).equate(&grammar.types, last, last + 1 + daughter) {
            Ok(joint) => Ok(Some(
                joint.sub_structure((0..joint.length()).filter(|&index| index != last)).forget(&grammar.deleted),
            )),
            Err(NoUnifier::Endless) => Err(GaveUp),
            Err(_) => Ok(None),
        }
    }
}
