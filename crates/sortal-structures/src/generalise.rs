//! Generalisation: what two structures have in common.
//!
//! Walking both and taking common supertypes would lose all sharing. Two paths share a node in the result only if they
//! do in both structures, so each node of the result stands for a pair of nodes, and each pair is built once.

use smallvec::SmallVec;

use crate::cell::resolve;
use crate::{Cell, Heap, Place, Signature, Type};

const MAX_REMEMBERED: usize = 1 << 14;

impl Signature {
    /// The most specific type that subsumes both.
    pub fn common_supertype(&self, a: Type, b: Type) -> Type {
        if self.subsumes(a, b) || self.subsumes(b, a) {
            return a.min(b);
        }
        // Climbs while a parent does not yet subsume `b`. The hierarchy is complete, so those that do have one meet.
        let mut seen = SmallVec::<[Type; 32]>::from_elem(if self.is_string(a) { self.string_type() } else { a }, 1);
        let (mut common, mut next) = (Type::TOP, 0);
        while let Some(&ty) = seen.get(next) {
            if self.subsumes(ty, b) {
                common = self.unify(common, ty).unwrap_or(common);
            } else {
                for parent in self.parents(ty) {
                    if !seen.contains(parent) {
                        seen.push(*parent);
                    }
                }
            }
            next += 1;
        }
        common
    }
}

impl Heap {
    /// Builds a node that subsumes two others. Unless `may_lose`, it fails where it would lose features though
    /// neither's type there subsumes the other's: an empty list and a full one, say. Such a difference tends to matter.
    pub fn generalise(&mut self, signature: &Signature, a: Place, b: Place, may_lose: bool) -> Option<Place> {
        let root = self.fresh(Type::TOP);
        // For each node under `a`, a chain through `pairs` of its partners under `b` and their results.
        let mut pairs: Vec<[u32; 3]> = Vec::with_capacity(self.cells.len() / 2);
        pairs.push([0; 3]);
        let mut work = SmallVec::<[_; 64]>::from_elem((a.0, b.0, root.0), 1);
        self.counts.clear();
        while let Some((a, b, slot)) = work.pop() {
            let ((mut a, a_cell), (mut b, b_cell)) = (resolve(&self.cells, a), resolve(&self.cells, b));
            let (a_type, b_type) = (a_cell.ty(), b_cell.ty());
            let ty = if a_type == b_type { a_type } else { self.common_supertype(signature, a_type, b_type) };
            let (layout, shapes) = (signature.layout(ty), [a_type, b_type].map(|ty| signature.layout(ty).shape));
            if !may_lose && ty != a_type && ty != b_type && shapes != [layout.shape; 2] {
                return None;
            }
            let is_open = a_cell != Cell::leaf(ty) && b_cell != Cell::leaf(ty) && layout.arity != 0;
            if is_open {
                (a, b) = (self.expand(signature, Place(a)).ok()?.0, self.expand(signature, Place(b)).ok()?.0);
            }
            if self.counts.len() <= a as usize {
                self.counts.resize(self.cells.len(), 0);
            }
            let first = self.counts[a as usize];
            let chain = std::iter::successors(Some(first), |&pair| Some(pairs[pair as usize][2]));
            if let Some(known) = chain.take_while(|&pair| pair != 0).find(|&pair| pairs[pair as usize][0] == b) {
                self.cells[slot as usize] = Cell::link(slot, pairs[known as usize][1]);
                continue;
            }
            self.counts[a as usize] = pairs.len() as u32;
            pairs.push([b, slot, first]);
            self.cells[slot as usize] = Cell::leaf(ty);
            if is_open {
                let node = self.bare(signature, ty).0;
                self.cells[slot as usize] = Cell::link(slot, node);
                let arcs = signature.shape_features(layout.shape).iter().zip(node + 1..);
                work.extend(
                    arcs.map(|(&f, slot)| (a + signature.slot(shapes[0], f), b + signature.slot(shapes[1], f), slot)),
                );
            }
        }
        Some(root)
    }

    fn common_supertype(&mut self, signature: &Signature, a: Type, b: Type) -> Type {
        if self.supertypes.len() > MAX_REMEMBERED {
            self.supertypes.clear();
        }
        *self.supertypes.entry([a, b]).or_insert_with(|| signature.common_supertype(a, b))
    }

    /// A node of a more general type than this one, with the same values for that type's features.
    pub fn widen(&mut self, signature: &Signature, place: Place, ty: Type) -> Place {
        let wider = self.bare(signature, ty);
        for (&feature, slot) in signature.features(ty).iter().zip(wider.0 + 1..) {
            if let Some(value) = self.get(signature, place, feature) {
                self.cells[slot as usize] = Cell::link(slot, value.0);
            }
        }
        wider
    }
}
