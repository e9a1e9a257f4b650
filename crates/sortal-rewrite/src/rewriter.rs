//! Applies a set of rules in order, each until it matches no more.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Stop};
use sortal_semantics::{Meaning, Semantics};
use sortal_structures::{LocalStrings, Signature};

use crate::index::{Agenda, Remembered};
use crate::matching::Matcher;
use crate::outcomes::{Distinct, Held};
use crate::rules::{Job, Part, Rewriting, Rule, Selection};
use crate::unifier::{Context, Unifier};

/// One rule may apply to its own output so many times, and twice more for each relation that it began with.
const SPARE_APPLICATIONS: usize = 500;
/// How many ways of applying one idiom rule to a reading are followed.
const MAX_IDIOM_OUTCOMES: usize = 10_000;

/// One thread's scratch for one grammar. It remembers which predicates pass which tests, so keep it.
#[derive(Debug, Default)]
pub struct Scratch {
    pub(crate) unifier: Unifier,
    pub(crate) remembered: [Remembered; Job::ALL.len()],
}

/// A grammar's rules, at work on one input.
#[derive(Debug)]
pub struct Rewriter<'a> {
    pub grammar: &'a Grammar,
    pub semantics: &'a Semantics,
    pub rules: &'a Rewriting,
    pub scratch: &'a mut Scratch,
    /// Those of the meanings that it is given.
    pub strings: &'a LocalStrings,
    pub budget: &'a Budget,
}

/// What stays the same throughout.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub grammar: &'a Grammar,
    pub signature: &'a Signature,
    pub semantics: &'a Semantics,
    pub rules: &'a Rewriting,
    pub strings: &'a LocalStrings,
    pub budget: &'a Budget,
}

impl<'a> Setting<'a> {
    pub fn context(self) -> Context<'a> {
        Context { signature: self.signature, skolem: self.semantics.skolem }
    }
}

impl<'a> Rewriter<'a> {
    pub(crate) fn setting(&self) -> Setting<'a> {
        let Self { grammar, semantics, rules, strings, budget, .. } = *self;
        Setting { grammar, signature: &grammar.signature, semantics, rules, strings, budget }
    }

    /// Every outcome of the transfer rules, or of some of them. There is at least one.
    pub fn transfer(&mut self, input: Meaning, selection: Option<&Selection>) -> Result<Vec<Meaning>, Stop> {
        self.rewrite(Job::Transfer, input, selection)
    }

    /// What the generator is to express, given its input.
    pub fn fix_up(&mut self, mut input: Meaning) -> Result<Meaning, Stop> {
        // In ACE, a grammar with such rules makes each role of a relation's type a part of the input.
        if !self.rules.set(Job::FixUps).headers.is_empty() {
            input
                .values
                .iter_mut()
                .filter(|term| term.is_implied)
                .for_each(|term| Arc::make_mut(term).is_implied = false);
        }
        Ok(self.rewrite(Job::FixUps, input, None)?.swap_remove(0))
    }

    /// What a reading or a realisation is to show, given its sign's meaning.
    pub fn clean_up(&mut self, meaning: Meaning) -> Result<Meaning, Stop> {
        Ok(self.rewrite(Job::CleanUps, meaning, None)?.swap_remove(0))
    }

    pub(crate) fn rewrite(
        &mut self,
        job: Job,
        input: Meaning,
        selection: Option<&Selection>,
    ) -> Result<Vec<Meaning>, Stop> {
        let (setting, set) = (self.setting(), self.rules.set(job));
        if set.headers.is_empty() {
            return Ok(vec![input]);
        }
        let Scratch { unifier, remembered } = self.scratch;
        let mut agenda = Agenda::new(&set.index, set.headers.len(), setting, &mut remembered[job as usize]);
        agenda.admit(&input, &input.bag.relations)?;
        let mut pass = Pass { setting, job, agenda, unifier };
        let (mut outcomes, mut from) = (vec![Held::new(input, setting.budget)?], 0);
        while let Some(number) = pass.agenda.next_rule(from) {
            if selection.is_none_or(|selection| selection.0[number]) {
                let rule = set.get(number);
                let during = |stop: Stop| {
                    stop.during(format_args!("in the {} `{}`", job.noun(), rule.instance(setting.grammar).name))
                };
                outcomes = pass.apply(rule, outcomes).map_err(during)?;
            }
            from = number + 1;
        }
        Ok(outcomes.into_iter().filter_map(Rc::into_inner).map(|mut held| std::mem::take(&mut held.meaning)).collect())
    }
}

struct Pass<'a, 's> {
    setting: Setting<'a>,
    job: Job,
    agenda: Agenda<'s>,
    unifier: &'s mut Unifier,
}

impl<'a> Pass<'a, '_> {
    /// What is left of some distinct MRSs when one rule is done with them, those that it changed least coming first.
    fn apply(&mut self, rule: Rule<'_>, earlier: Vec<Rc<Held<'a>>>) -> Result<Vec<Rc<Held<'a>>>, Stop> {
        let is_optional = rule.header().is_optional != 0;
        let takes_all = self.job == Job::Idioms || is_optional && self.job == Job::Transfer;
        // Where a rule branches, an MRS that has been met needs no second look. Elsewhere, meeting one again is a loop.
        let branches = takes_all || is_optional;
        let allowance = |held: &Held<'_>| SPARE_APPLICATIONS + 2 * held.meaning.bag.relations.len();
        let mut waiting: VecDeque<_> = earlier.iter().map(|held| (held.clone(), allowance(held), 0)).collect();
        let (mut kept, mut seen, mut count) = (Vec::with_capacity(earlier.len()), None::<Distinct<'a>>, 0);
        while let Some((held, allowance, rounds)) = waiting.pop_front() {
            self.setting.budget.check()?;
            let mut results = Vec::new();
            Matcher::new(self.setting, rule, &held.meaning, &self.agenda, self.unifier).run(&mut |matcher| {
                count += 1;
                if self.job == Job::Idioms && count > MAX_IDIOM_OUTCOMES {
                    return Err(Stop::limit(format!("there are more than {MAX_IDIOM_OUTCOMES} matches")));
                }
                results.push(Held::new(matcher.output(), self.setting.budget)?);
                Ok(!takes_all)
            })?;
            if results.is_empty() || is_optional {
                kept.push((held, rounds > 0));
            }
            for result in results {
                if branches && !seen.get_or_insert_with(|| distinct(earlier.iter())).insert(&result) {
                    continue;
                } else if rounds == allowance {
                    let cause = format!("rewriting does not end: after {rounds} rounds there is still a match");
                    return Err(Stop::limit(cause));
                }
                let relations = &result.meaning.bag.relations;
                self.agenda
                    .admit(&result.meaning, &relations[relations.len() - rule.relations(Part::Output).len()..])?;
                waiting.push_back((result, allowance, rounds + 1));
            }
        }
        if !branches && count > 0 && kept.len() > 1 {
            let mut seen = distinct(kept.iter().filter(|(_, is_changed)| !is_changed).map(|(held, _)| held));
            kept.retain(|(held, is_changed)| !is_changed || seen.insert(held));
        }
        Ok(kept.into_iter().map(|(held, _)| held).collect())
    }
}

fn distinct<'h, 'a: 'h>(known: impl Iterator<Item = &'h Rc<Held<'a>>>) -> Distinct<'a> {
    let mut distinct = Distinct::default();
    known.for_each(|held| distinct.add(held));
    distinct
}
