//! Subsumption between multi-rooted structures.
//!
//! Comparing types path by path is not enough: whatever the general structure shares, the specific one must share too.
//! So each node of the one is mapped to a node of the other, in one pass and without recursion.

use crate::cell::resolve;
use crate::{Cell, Heap, Signature, Structure};

const UNMAPPED: u32 = u32::MAX;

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

    /// Maps each cell of `general` to the heap. In breadth-first order a node's image is known before its turn.
    fn embeds(&mut self, signature: &Signature, roots: u32, general: &[Cell]) -> bool {
        self.counts.clear();
        self.counts.resize(general.len(), UNMAPPED);
        if !(0..roots).all(|root| self.maps(signature, general, root, root)) {
            return false;
        }
        let mut node = roots;
        while let Some(cell) = general.get(node as usize) {
            let own = signature.layout(cell.ty());
            let Ok(image) = self.expand(signature, crate::Place(self.counts[node as usize])) else { return false };
            let shape = signature.layout(self.ty(image)).shape;
            let matches = if shape == own.shape {
                (1..=own.arity).all(|slot| self.maps(signature, general, node + slot, image.0 + slot))
            } else {
                let mut features = signature.shape_features(own.shape).iter().zip(node + 1..);
                features
                    .all(|(&feature, at)| self.maps(signature, general, at, image.0 + signature.slot(shape, feature)))
            };
            if !matches {
                return false;
            }
            node += 1 + own.arity;
        }
        true
    }

    #[inline(always)]
    fn maps(&mut self, signature: &Signature, general: &[Cell], from: u32, to: u32) -> bool {
        let (from, own) = resolve(general, from);
        let (to, other) = resolve(&self.cells, to);
        match std::mem::replace(&mut self.counts[from as usize], to) {
            UNMAPPED => self.types.subsumes(signature, own.ty(), other.ty()),
            earlier => earlier == to || resolve(&self.cells, earlier).0 == to,
        }
    }
}
