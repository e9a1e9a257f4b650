//! A second quick check, learnt from the failures of the input in hand.
//!
//! Word order keeps most edges of a sentence apart, but here any two may meet. So a large input tries one rule on
//! thousands of pairs that all fail in the same few places, which the compiler's sample need not have seen. Each rule
//! notes those paths, and compares the types there before it unifies.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_structures::{Cursor, Feature, Place, Type};

use crate::rules::Scratch;
use crate::rules::index::BinaryRule;
use crate::store::{Category, CategoryId, Combiner};

/// To find where a unification failed takes as long as several, so only one failure in this many is looked into.
const FAILURES_PER_LESSON: u32 = 16;
const MAX_PATHS: usize = 24;

#[derive(Default)]
pub struct FailurePaths(FxHashMap<u32, OfRule>);

#[derive(Default)]
struct OfRule {
    failures: u32,
    paths: Vec<Vec<Feature>>,
    /// For each key daughter, the types that the rule then wants of the other at those paths.
    wanted: FxHashMap<CategoryId, SmallVec<[Type; 8]>>,
}

impl FailurePaths {
    /// [`Combiner::binary`].
    pub fn mother(
        &mut self,
        combiner: Combiner<'_>,
        scratch: &mut Scratch,
        rule: &BinaryRule,
        daughters: [&Category; 2],
    ) -> Option<CategoryId> {
        let known = self.0.entry(rule.number).or_default();
        if known.rules_out(combiner, scratch, rule, daughters) {
            return None;
        }
        let mother = combiner.binary(scratch, rule.number, daughters);
        known.failures += u32::from(mother.is_none());
        if known.failures == FAILURES_PER_LESSON && combiner.rules.options.quick_check {
            known.failures = 0;
            known.learn(combiner, scratch, rule, daughters);
        }
        mother
    }
}

/// Leaves the rule on the heap with its key daughter alone, and returns what it wants of the other.
fn slot(combiner: Combiner<'_>, scratch: &mut Scratch, rule: &BinaryRule, daughters: [&Category; 2]) -> Option<Place> {
    let key = [0, 1].map(|side| (side == rule.key).then_some(daughters[side]));
    Some(combiner.matches(scratch, rule.number, &key)?[1 - rule.key])
}

impl OfRule {
    fn rules_out(
        &mut self,
        combiner: Combiner<'_>,
        scratch: &mut Scratch,
        rule: &BinaryRule,
        daughters: [&Category; 2],
    ) -> bool {
        if self.paths.is_empty() {
            return false;
        }
        let signature = &*combiner.rules.grammar.signature;
        let type_at = |root: Cursor<'_>, path: &[Feature]| root.path(signature, path).map_or(Type::TOP, Cursor::ty);
        let wanted = self.wanted.entry(daughters[rule.key].id).or_default();
        if wanted.len() < self.paths.len() {
            let Some(slot) = slot(combiner, scratch, rule, daughters) else { return true };
            let known = wanted.len();
            wanted.extend(self.paths[known..].iter().map(|path| type_at(scratch.heap.cursor(slot), path)));
        }
        let other = Cursor::of_cells(&daughters[1 - rule.key].cells);
        let mut asked = wanted.iter().zip(&self.paths).filter(|(wanted, _)| **wanted != Type::TOP);
        asked.any(|(&wanted, path)| scratch.heap.unify_types(signature, wanted, type_at(other, path)).is_none())
    }

    fn learn(
        &mut self,
        combiner: Combiner<'_>,
        scratch: &mut Scratch,
        rule: &BinaryRule,
        daughters: [&Category; 2],
    ) -> Option<()> {
        let slot = slot(combiner, scratch, rule, daughters).filter(|_| self.paths.len() < MAX_PATHS)?;
        let other = scratch.heap.load_cells(&daughters[1 - rule.key].cells);
        let clash = scratch.heap.explain(&combiner.rules.grammar.signature, slot, other, 1).ok()?.pop()?;
        self.paths.push(clash.path);
        // A clash that only comes about through sharing does not show in the types.
        if !self.rules_out(combiner, scratch, rule, daughters) {
            self.paths.pop();
            self.wanted.entry(daughters[rule.key].id).or_default().truncate(self.paths.len());
        }
        Some(())
    }
}
