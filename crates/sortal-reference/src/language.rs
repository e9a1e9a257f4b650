//! Definitions 4.1, 4.10 and 4.11: the language of a grammar, found from the top down and with no chart.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sortal_grammar::Budget;

use crate::{Abstract, Computation, Filter, NoFixPoint, Operator, Rules, Word};

/// The outcome of a search for a derivation. The question is undecidable, so a search has a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Search {
    /// There is none.
    Exhausted,
    /// There is none within the bound.
    CutOff,
    Found,
}

/// Definition 4.1: PT, for the words between two positions.
pub fn pre_terminals(words: &[Word], start: usize, end: usize) -> impl Iterator<Item = Abstract> {
    let mut partial = vec![(start, Abstract::default())];
    std::iter::from_fn(move || {
        loop {
            let (at, so_far) = partial.pop()?;
            if at >= end {
                return Some(so_far);
            }
            let next = words.iter().rev().filter(|word| word.tree.start == at && word.tree.end <= end);
            partial.extend(next.map(|word| (word.tree.end, so_far.concatenate(&word.category))));
        }
    })
}

impl Rules {
    /// Definition 4.1, for a grammar with lexical rules: Cat(wᵢ) is what they make of the entries.
    pub fn apply_lexical_rules(&self, words: &[Word], length: usize, budget: &Budget) -> Result<Vec<Word>, NoFixPoint> {
        // A spelling rule that no word calls for never applies.
        let mut lexical = self.clone();
        lexical
            .rules
            .iter_mut()
            .filter(|rule| !rule.is_lexical)
            .for_each(|rule| (rule.is_lexical, rule.is_spelling) = (true, true));
        let mut computation = Computation::new(Operator { grammar: &lexical, words, length }, Filter::Subsumption);
        computation.run(budget)?;
        let finished = computation.current().filter(|(_, item)| item.is_constituent()).filter_map(|(_, item)| {
            let entry = words.iter().find(|word| (word.tree.start, word.tree.end) == (item.start, item.end))?;
            Some(Word { tree: entry.tree.clone(), category: item.structure.clone(), affixes: None })
        });
        Ok(finished.collect())
    }

    /// Definition 4.11: whether the words are in L(G), by a derivation of at most `steps` steps.
    pub fn generates(
        &self,
        words: &[Word],
        length: usize,
        steps: usize,
        budget: &Budget,
    ) -> Result<Search, NoFixPoint> {
        let anything = [Abstract::shared(1)];
        let mut best = Search::Exhausted;
        for b in pre_terminals(words, 0, length) {
            for start in if self.start.is_empty() { &anything[..] } else { &self.start } {
                best = best.max(self.derives(start, &b, steps, budget)?);
                if best == Search::Found {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    /// Definition 4.10: A ⇝ B, in at most `steps` steps, by rules that are not lexical.
    ///
    /// By lemma 4.7 it is enough to expand A itself, making it more specific as rules require, until it unifies with B.
    /// A state is what is left of both, concatenated, with the length of the first part. Only its first element is
    /// worked on, since the order of steps does not matter.
    pub fn derives(&self, a: &Abstract, b: &Abstract, steps: usize, budget: &Budget) -> Result<Search, NoFixPoint> {
        let forms_can_shrink = self.rules.iter().any(|rule| rule.arity() == 0);
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(a.concatenate(b), a.length())]);
        let mut next = 0;
        for step in 0..=steps {
            // Matching an element of B takes no step, so its results join this round.
            let mut expanded = Vec::new();
            while let Some((state, left)) = states.get_index(next).cloned() {
                next += 1;
                budget.check()?;
                if state.length() == 0 {
                    return Ok(Search::Found);
                }
                if left == 0 || !forms_can_shrink && left > state.length() - left {
                    continue;
                }
                if left < state.length() && state.may_unify(&self.types, 0, &state, left) {
                    let rest = (1..left).chain(left + 1..state.length());
                    states
                        .extend(state.equate(&self.types, 0, left).map(|joint| (joint.sub_structure(rest), left - 1)));
                }
                for rule in self.rules.iter().filter(|rule| !rule.is_lexical) {
                    if state.may_unify(&self.types, 0, &rule.structure, rule.arity())
                        && let Some(form) = rule.admit(self.expand(&state, 0, rule))?
                    {
                        budget.spend(form.bytes())?;
                        expanded.push((form, left - 1 + rule.arity()));
                    }
                }
            }
            if expanded.iter().all(|state| states.contains(state)) {
                return Ok(Search::Exhausted);
            }
            if step < steps {
                states.extend(expanded);
            }
        }
        Ok(Search::CutOff)
    }
}
