//! Subsumption between multi-rooted structures.
//!
//! Comparing types path by path is not enough: whatever the general structure shares, the specific one must share too.
//! So each node of the one is mapped to a node of the other, in one pass and without recursion.

use crate::cell::resolve;
use crate::{Cell, Heap, Place, Signature, Structure};

/// How two structures are ordered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subsumption {
    Equivalent,
    /// The first is strictly more general.
    Subsumes,
    SubsumedBy,
    Incomparable,
}

impl Heap {
    /// Whether `general` subsumes `specific`, root by root. This clears the heap.
    pub fn subsumes(&mut self, signature: &Signature, general: &Structure, specific: &Structure) -> bool {
        self.subsumes_cells(signature, general.cells(), specific.cells())
    }

    /// This clears the heap.
    pub fn compare(&mut self, signature: &Signature, a: &Structure, b: &Structure) -> Subsumption {
        match (self.subsumes(signature, a, b), self.subsumes(signature, b, a)) {
            (true, true) => Subsumption::Equivalent,
            (true, false) => Subsumption::Subsumes,
            (false, true) => Subsumption::SubsumedBy,
            (false, false) => Subsumption::Incomparable,
        }
    }

    /// [`Heap::subsumes`], on what [`Structure::cells`] returned.
    pub fn subsumes_cells(&mut self, signature: &Signature, general: &[Cell], specific: &[Cell]) -> bool {
        if general[0] != specific[0] {
            return false;
        }
        self.clear();
        self.load_cells(specific);
        let answer = self.embeds(signature, general[0].0, &general[1..]);
        self.clear();
        answer
    }

    /// Maps each cell of `general` to the heap. Most values are leaves that are equal on both sides, and are passed
    /// without a branch. The others wait in the queue, in the order of their cells.
    fn embeds(&mut self, signature: &Signature, roots: u32, general: &[Cell]) -> bool {
        if self.queue.len() <= general.len() {
            self.queue.resize(general.len() + 1, [0; 2]);
        }
        self.counts.resize(self.counts.len().max(general.len()), 0);
        for root in 0..roots {
            (self.queue[root as usize], self.counts[root as usize]) = ([root; 2], root);
        }
        // Nodes lie in the order in which they are first reached, and a shared leaf in the first cell that leads to it.
        let (mut next, mut waiting, mut unreached) = (0, roots as usize, roots);
        while next < waiting {
            let [from, to] = self.queue[next];
            next += 1;
            let ((at, own), (mut to, mut other)) = (resolve(general, from), resolve(&self.cells, to));
            if at != from && at < unreached {
                if resolve(&self.cells, self.counts[at as usize]).0 != to {
                    return false;
                }
                continue;
            } else if !self.types.subsumes(signature, own.ty(), other.ty()) {
                return false;
            } else if own.is_leaf() {
                continue;
            } else if other.is_leaf() {
                let Ok(node) = self.expand(signature, Place(to)) else { return false };
                (to, other) = (node.0, self.cells[node.0 as usize]);
            }
            let (layout, shape) = (signature.layout(own.ty()), signature.layout(other.ty()).shape);
            let (first, arity) = (at as usize + 1, layout.arity as usize);
            (self.counts[at as usize], unreached) = (to, at + 1 + layout.arity);
            let (cells, queue) = (&self.cells[..], &mut self.queue[..]);
            let values = general[first..][..arity].iter().zip(&mut self.counts[first..][..arity]).zip(at + 1..);
            let mut pair = |((&value, image), from): ((&Cell, &mut u32), u32), to: u32| {
                (*image, queue[waiting]) = (to, [from, to]);
                waiting += usize::from(!value.is_leaf() | (value != cells[to as usize]));
            };
            if shape == layout.shape {
                values.zip(to + 1..).for_each(|(value, to)| pair(value, to));
            } else {
                let features = signature.shape_features(layout.shape);
                values.zip(features).for_each(|(value, &feature)| pair(value, to + signature.slot(shape, feature)));
            }
        }
        true
    }
}
