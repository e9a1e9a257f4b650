//! Which rules can follow one another over one span, and for how long.

use std::collections::{BTreeMap, BTreeSet};

use sortal_order::Order;

use super::{Allowance, GaveUp, MAX_GROWTH, Step, least_set, may_feed};
use crate::{Abstract, Rule, Rules};

/// A cycle is composed for as many rounds as it has rules, and this many more.
const EXTRA_ROUNDS: usize = 32;
/// The most general mothers that one rule may have in a round.
const MAX_MOTHERS: usize = 32;
const CLASSES_PER_CYCLE: usize = 2_000_000;

/// Pairs of rules, of which the first may feed the second.
type Links = BTreeSet<(usize, usize)>;

pub(super) struct Chains<'a> {
    grammar: &'a Rules,
    steps: Vec<Step>,
    links: Links,
}

impl<'a> Chains<'a> {
    /// Spelling rules are no steps, since a word has only so many affixes.
    pub fn of(grammar: &'a Rules) -> Self {
        let rules = || grammar.rules.iter().enumerate();
        let may_be_empty = |nullable: &[&Rule], rule: &Rule, daughter: usize| {
            nullable.iter().any(|empty| may_feed(grammar, empty, rule, daughter))
        };
        let nullable = least_set(grammar, |known, rule| (0..rule.arity()).all(|at| may_be_empty(known, rule, at)));

        let mut steps = Vec::new();
        for (number, rule) in rules().filter(|(_, rule)| !rule.is_spelling) {
            let solid: Vec<usize> = (0..rule.arity()).filter(|&at| !may_be_empty(&nullable, rule, at)).collect();
            let daughters = (0..rule.arity()).filter(|daughter| solid.iter().all(|sister| sister == daughter));
            steps.extend(daughters.map(|daughter| Step { rule: number, daughter }));
        }

        let stepping: BTreeSet<usize> = steps.iter().map(|step| step.rule).collect();
        let pairs = stepping.iter().flat_map(|&from| steps.iter().map(move |to| (from, to)));
        let links = pairs
            .filter(|&(from, to)| may_feed(grammar, &grammar.rules[from], &grammar.rules[to.rule], to.daughter))
            .map(|(from, to)| (from, to.rule))
            .collect();
        Self { grammar, steps, links }
    }

    /// The cycles of links that composing their rules does not rule out.
    pub fn lasting_cycles(&self) -> Vec<Vec<usize>> {
        let mut lasting: Vec<_> = cycles(&self.links).iter().flat_map(|cycle| cycles(&self.compose(cycle))).collect();
        lasting.order();
        lasting
    }

    /// The steps from which a chain may reach one of the cycles.
    pub fn leading_to(&self, cycles: &[Vec<usize>]) -> Vec<Step> {
        let mut rules: BTreeSet<usize> = cycles.iter().flatten().copied().collect();
        while let Some(&(from, _)) = self.links.iter().find(|(from, to)| !rules.contains(from) && rules.contains(to)) {
            rules.insert(from);
        }
        self.steps.iter().copied().filter(|step| rules.contains(&step.rule)).collect()
    }

    /// The links that a chain within the cycle may still take after many rounds.
    ///
    /// After *n* rounds, whatever a rule makes at the end of a chain longer than *n* is subsumed by one of its `mothers`.
    /// So a link that fails in one round fails in all later ones, and the rounds can end at any time.
    fn compose(&self, cycle: &[usize]) -> Links {
        let mut links: Links =
            self.links.iter().copied().filter(|(from, to)| cycle.contains(from) && cycle.contains(to)).collect();
        let mother = |rule: &Rule| rule.structure.sub_structure([rule.arity()]);
        let mut mothers = cycle.iter().map(|&rule| (rule, vec![mother(&self.grammar.rules[rule])])).collect();
        let mut allowance = Allowance(CLASSES_PER_CYCLE);
        let sizes = cycle.iter().map(|&rule| self.grammar.rules[rule].structure.conc().node_count());
        let largest = sizes.max().unwrap_or(0) + MAX_GROWTH;
        let is_small = |made: &Abstract| made.conc().node_count() <= largest;
        for _ in 0..cycle.len() + EXTRA_ROUNDS {
            match self.round(&mothers, &mut links, &mut allowance) {
                Ok(next) if next != mothers && next.values().flatten().all(is_small) => mothers = next,
                _ => break,
            }
        }
        links
    }

    /// Takes each link once more, and removes those that fail.
    fn round(
        &self,
        mothers: &BTreeMap<usize, Vec<Abstract>>,
        links: &mut Links,
        allowance: &mut Allowance,
    ) -> Result<BTreeMap<usize, Vec<Abstract>>, GaveUp> {
        let mut next: BTreeMap<usize, Vec<Abstract>> = BTreeMap::new();
        for (from, to) in links.clone() {
            let (rule, mut holds) = (&self.grammar.rules[to], false);
            for step in self.steps.iter().filter(|step| step.rule == to) {
                for below in mothers.get(&from).into_iter().flatten() {
                    if let Some(joint) = allowance.feed(self.grammar, below, &rule.structure, step.daughter)? {
                        holds = true;
                        self.keep_most_general(next.entry(to).or_default(), joint.sub_structure([rule.arity()]));
                    }
                }
            }
            if !holds {
                links.remove(&(from, to));
            }
        }
        // The mothers of the round before say less, but are still true.
        for (rule, made) in next.iter_mut().filter(|(_, made)| made.len() > MAX_MOTHERS) {
            made.clone_from(mothers.get(rule).ok_or(GaveUp)?);
        }
        Ok(next)
    }

    fn keep_most_general(&self, kept: &mut Vec<Abstract>, new: Abstract) {
        let types = &self.grammar.types;
        if kept.len() <= MAX_MOTHERS && !kept.iter().any(|old| old.subsumes(types, &new)) {
            kept.retain(|old| !new.subsumes(types, old));
            kept.push(new);
        }
    }
}

fn cycles(links: &Links) -> Vec<Vec<usize>> {
    crate::components::cycles(&Vec::from_iter(links.iter().copied()))
}
