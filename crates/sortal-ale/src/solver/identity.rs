//! Token identity: inequations, `=@` and extensional types.
//!
//! Two nodes of an extensional type are one if their values are. Keeping that true would mean searching the whole heap
//! for equal nodes after each unification. So, as in ALE, they are never merged, and only count as one wherever identity
//! is tested. An inequation that is neither broken nor safe yet is kept, and tested again later.

use rustc_hash::FxHashSet;
use sortal_structures::{Place, Type};

use super::Machine;

/// A few declarations can give a type exponentially many values. Past so many pairs, two nodes count as different.
const MAX_PAIRS: usize = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Identity {
    Same,
    /// Unification may yet make them one.
    Open,
    Distinct,
}

impl Machine<'_> {
    fn is_extensional(&self, ty: Type) -> bool {
        self.signature.is_string(ty) || self.code.extensional.binary_search(&ty).is_ok()
    }

    fn identity(&mut self, a: Place, b: Place) -> Identity {
        let mut verdict = Identity::Same;
        let (mut waiting, mut assumed) = (Vec::new(), FxHashSet::default());
        let mut next = Some((a, b));
        while let Some((a, b)) = next.take().or_else(|| waiting.pop()) {
            self.work += 1;
            let heap = &self.store.heap;
            let (a, b, ty) = (heap.resolve(a), heap.resolve(b), heap.ty(a));
            if a == b {
                continue;
            } else if self.signature.unify(ty, heap.ty(b)).is_none() {
                return Identity::Distinct;
            } else if ty != heap.ty(b) || !self.is_extensional(ty) || assumed.len() > MAX_PAIRS {
                verdict = Identity::Open;
            } else if !self.signature.features(ty).is_empty() && assumed.insert((a, b)) {
                for &feature in self.signature.features(ty) {
                    waiting.extend(self.value(a, feature).zip(self.value(b, feature)));
                }
            }
        }
        verdict
    }

    pub(super) fn are_identical(&mut self, a: Place, b: Place) -> bool {
        self.identity(a, b) == Identity::Same
    }

    pub(super) fn add_inequation(&mut self, a: Place, b: Place) -> bool {
        let identity = self.identity(a, b);
        self.store.inequations.extend((identity == Identity::Open).then_some((a, b)));
        identity != Identity::Same
    }

    #[inline]
    pub(super) fn inequations_hold(&mut self) -> bool {
        (0..self.store.inequations.len()).all(|position| {
            let (a, b) = self.store.inequations[position];
            !self.are_identical(a, b)
        })
    }

    /// The sides of each inequation that a change to the nodes under `roots` could still break. `None` if one is broken.
    pub(super) fn open_inequations(&mut self, roots: &[Place]) -> Option<Vec<Place>> {
        let mut open = Vec::new();
        for (a, b) in self.store.inequations.clone() {
            match self.identity(a, b) {
                Identity::Same => return None,
                Identity::Open => open.push([a, b]),
                Identity::Distinct => {}
            }
        }
        if !open.is_empty() {
            let reached = self.reach(roots);
            let (heap, mut seen) = (&self.store.heap, FxHashSet::default());
            let is_reached = |side: &Place| reached.contains(side);
            open.iter_mut().flatten().for_each(|side| *side = heap.resolve(*side));
            // A node that is out of reach can meet another only by being extensional, and change only in its values.
            let can_change = |side: &Place| is_reached(side) || heap.is_expanded(*side);
            let can_meet = |side: &Place| is_reached(side) || self.is_extensional(heap.ty(*side));
            open.retain(|sides| sides.iter().all(can_meet) && sides.iter().any(can_change) && seen.insert(*sides));
        }
        Some(open.into_flattened())
    }

    fn reach(&mut self, roots: &[Place]) -> FxHashSet<Place> {
        let (mut reached, mut waiting) = (FxHashSet::default(), roots.to_vec());
        while let Some(node) = waiting.pop() {
            if reached.insert(self.store.heap.resolve(node)) && self.store.heap.is_expanded(node) {
                let features = self.signature.features(self.store.heap.ty(node));
                waiting.extend(features.iter().filter_map(|&feature| self.value(node, feature)));
            }
        }
        self.work += reached.len();
        reached
    }
}
