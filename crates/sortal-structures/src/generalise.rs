//! Generalisation: what two structures have in common.
//!
//! Walking both and taking common supertypes would lose all sharing. Two paths share a node in the result only if they
//! do in both structures, so each node of the result stands for a pair of nodes, and each pair is built once.

use std::hint::select_unpredictable;

use smallvec::SmallVec;

use crate::cell::resolve;
use crate::{Cell, Heap, Place, Restrictor, Signature, Type};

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

/// A cell of the first structure, its partner in the second, and the cell of the result that stands for both.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Pair {
    a: u32,
    b: u32,
    result: u32,
}

impl Heap {
    /// The cells of a structure that subsumes two others of one root, less the restrictor's features. Unless
    /// `may_lose`, it fails where it would lose features though neither's type there subsumes the other's: an empty list
    /// and a full one, say. Such a difference tends to matter. This clears the heap.
    pub fn generalise(
        &mut self,
        signature: &Signature,
        [a, b]: [&[Cell]; 2],
        may_lose: bool,
        restrictor: &Restrictor,
    ) -> Option<&[Cell]> {
        self.clear();
        let (a, b) = (self.load_cells(a).0, self.load_cells(b).0);
        let end = self.pair_up(signature, Pair { a, b, result: 1 }, may_lose, restrictor);
        self.clear();
        Some(&self.output[..end?])
    }

    /// Writes the result breadth first, as [`Heap::finish`] would, and returns its length.
    fn pair_up(&mut self, signature: &Signature, root: Pair, may_lose: bool, restrictor: &Restrictor) -> Option<usize> {
        // For each cell of the first structure, its first partner and their result. Few have more partners.
        self.queue.clear();
        self.queue.resize(self.cells.len(), [0; 2]);
        let mut more_pairs = SmallVec::<[Pair; 16]>::new();
        self.make_room(2);
        (self.output[0], self.pairs[0]) = (Cell(1), root);
        let (mut next, mut waiting, mut end) = (0, 1, 2);
        while next < waiting {
            let Pair { a, b, result } = self.pairs[next];
            next += 1;
            let ((mut a, a_cell), (mut b, b_cell)) = (resolve(&self.cells, a), resolve(&self.cells, b));
            let (a_type, b_type) = (a_cell.ty(), b_cell.ty());
            let ty = if a_type == b_type { a_type } else { self.common_supertype(signature, a_type, b_type) };
            let (layout, shapes) = (signature.layout(ty), [a_type, b_type].map(|ty| signature.layout(ty).shape));
            if !may_lose && ty != a_type && ty != b_type && shapes != [layout.shape; 2] {
                return None;
            }
            let is_open = a_cell != Cell::leaf(ty) && b_cell != Cell::leaf(ty) && layout.arity != 0;
            if is_open && (a_cell.is_leaf() || b_cell.is_leaf()) {
                (a, b) = (self.expand(signature, Place(a)).ok()?.0, self.expand(signature, Place(b)).ok()?.0);
                self.queue.resize(self.cells.len(), [0; 2]);
            }

            let home = if is_open { end } else { result };
            let [partner, known] = &mut self.queue[a as usize];
            let known = if *known == 0 {
                (*partner, *known) = (b, home);
                known
            } else if *partner == b {
                known
            } else {
                let position = more_pairs.iter().position(|pair| (pair.a, pair.b) == (a, b)).unwrap_or_else(|| {
                    more_pairs.push(Pair { a, b, result: home });
                    more_pairs.len() - 1
                });
                &mut more_pairs[position].result
            };
            if *known != home {
                let (link, target) = match *known > result && self.output[*known as usize].is_leaf() {
                    // A shared leaf lives in the first cell that leads to it.
                    true => (std::mem::replace(known, result), result),
                    false => (result, *known),
                };
                self.output[result as usize] = self.output[link as usize];
                self.output[link as usize] = Cell::link(link, target);
                continue;
            } else if !is_open {
                self.output[result as usize] = Cell::leaf(ty);
                continue;
            }

            self.make_room((end + 1 + layout.arity) as usize);
            (self.output[result as usize], self.output[end as usize]) = (Cell::link(result, end), Cell::node(ty));
            let (cells, partners, pairs) = (&self.cells[..], &mut self.queue[..], &mut self.pairs[..]);
            let (is_alike, mut forgotten) = (shapes == [layout.shape; 2], 0);
            for (slot, value) in (1..).zip(&mut self.output[end as usize + 1..][..layout.arity as usize]) {
                if slot % 64 == 1 {
                    forgotten = restrictor.mask(layout.shape, slot as usize / 64);
                }
                let [a, b] = match is_alike {
                    true => [a + slot, b + slot],
                    false => {
                        let feature = signature.shape_features(layout.shape)[slot as usize - 1];
                        [a + signature.slot(shapes[0], feature), b + signature.slot(shapes[1], feature)]
                    }
                };
                // Equal leaves that have no partner yet go without a branch.
                let (cell, partner, is_kept) = (cells[a as usize], &mut partners[a as usize], forgotten & 1 == 0);
                let is_done = is_kept & cell.is_leaf() & (cell == cells[b as usize]) & (partner[1] == 0);
                forgotten >>= 1;
                *value = select_unpredictable(is_kept, cell, Cell::TOP);
                *partner = select_unpredictable(is_done, [b, end + slot], *partner);
                pairs[waiting] = Pair { a, b, result: end + slot };
                waiting += usize::from(is_kept & !is_done);
            }
            end += 1 + layout.arity;
        }
        Some(end as usize)
    }

    #[inline]
    fn make_room(&mut self, cells: usize) {
        if self.output.len().min(self.pairs.len()) < cells {
            self.output.resize(self.output.len().max(2 * cells), Cell::TOP);
            self.pairs.resize(2 * cells, Pair::default());
        }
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
