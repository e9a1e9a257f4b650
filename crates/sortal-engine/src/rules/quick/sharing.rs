//! What a binary rule wants of one daughter, read off the other.
//!
//! To unify the rule with its key daughter, only to read a vector off the other, costs as much as applying the rule. But
//! nearly all that the key adds comes through the few nodes that the two daughters share. So the compiler lists those,
//! and the vector is read where they lie in the key.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_image::{Table, stored};
use sortal_structures::{Cursor, Feature, Heap, Place, Signature, Structure};

use super::{Answers, QuickCheck, Role, Vector, Walk};

/// The nodes of the key daughter that the other shares. Node zero is the key's root.
#[derive(Debug, Clone, Default)]
pub struct Sharing {
    /// For each further node, an earlier one and the feature that leads on from it.
    steps: Table<[u32; 2]>,
    /// A node, and the quick check's path at which the other daughter has it.
    shared: Table<[u32; 2]>,
}
stored!(Sharing { steps, shared });

impl Sharing {
    /// For a rule whose roots are its mother and two daughters. This clears the heap.
    pub fn compile(signature: &Signature, heap: &mut Heap, check: &QuickCheck, rule: &Structure, key: usize) -> Self {
        heap.clear();
        let mother = heap.load(rule);
        // Each arc of the key, as the arc before it and a feature, and for each node the arcs that lead to it.
        let (mut arcs, mut leading) = (vec![([0, 0], mother.root(1 + key))], FxHashMap::<Place, Vec<u32>>::default());
        let mut next = 0;
        while let Some(&(_, place)) = arcs.get(next as usize) {
            let known = leading.entry(heap.resolve(place)).or_default();
            known.push(next);
            if known.len() == 1 && heap.cursor(place).is_expanded() {
                for &feature in signature.features(heap.ty(place)) {
                    arcs.extend(heap.get(signature, place, feature).map(|value| ([next, feature.0], value)));
                }
            }
            next += 1;
        }

        let (mut shared, mut waiting) = (Vec::new(), vec![(0, mother.root(2 - key))]);
        while let Some((top, place)) = waiting.pop().filter(|_| !check.paths.is_empty()) {
            if let Some(arcs) = leading.get(&heap.resolve(place)) {
                shared.extend(arcs.iter().map(|&arc| [arc, top as u32]));
            } else if heap.cursor(place).is_expanded() {
                for below in check.below(top) {
                    waiting.extend(heap.get(signature, place, check.paths[below].feature).map(|value| (below, value)));
                }
            }
        }

        let mut is_needed = vec![false; arcs.len()];
        shared.iter().for_each(|&[arc, _]| is_needed[arc as usize] = true);
        (1..arcs.len()).rev().for_each(|arc| is_needed[arcs[arc].0[0] as usize] |= is_needed[arc]);
        let (mut numbers, mut steps) = (vec![0; arcs.len()], Vec::new());
        for (arc, &([from, feature], _)) in arcs.iter().enumerate().skip(1).filter(|&(arc, _)| is_needed[arc]) {
            steps.push([numbers[from as usize], feature]);
            numbers[arc] = steps.len() as u32;
        }
        Self { steps: steps.into(), shared: shared.iter().map(|&[arc, path]| [numbers[arc as usize], path]).collect() }
    }

    /// What the key adds to the other daughter's own slot.
    pub fn vector(&self, signature: &Signature, check: &QuickCheck, answers: &mut Answers, key: Cursor<'_>) -> Vector {
        let mut nodes = SmallVec::<[Option<Cursor<'_>>; 64]>::from_elem(Some(key), 1);
        for &[from, feature] in self.steps.iter() {
            nodes.push(nodes[from as usize].and_then(|node| node.get(signature, Feature(feature))));
        }
        let mut walk = Walk::new(check, signature, answers, Role::Slot);
        for &[node, path] in self.shared.iter() {
            nodes[node as usize].into_iter().for_each(|value| walk.add(path as usize, value));
        }
        walk.finish()
    }
}
