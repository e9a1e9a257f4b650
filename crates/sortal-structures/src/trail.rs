//! A heap whose changes can be undone, for search that backtracks.
//!
//! Goals try many alternatives on one large structure, and a copy of the heap for each would cost more than the search.
//! So each overwritten cell is noted on a trail, as in Prolog, and going back restores only those.

use rustc_hash::FxHashMap;

use crate::cell::resolve;
use crate::unify::Pending;
use crate::{Cell, Failure, Feature, Heap, Place, Signature, Structure, Type};

/// Extraction copies the heap first. From a larger one, many small answers would then take quadratic time.
const CELLS_TO_COPY_WHOLE: usize = 1 << 13;

/// A node has taken a type that neither of the nodes it was made from had.
#[derive(Debug, Clone, Copy)]
pub struct Promotion {
    pub node: Place,
    pub from: [Type; 2],
    pub to: Type,
}

/// A state of a [`TrailedHeap`] to go back to. Unlike a [`Snapshot`](crate::Snapshot), it copies nothing.
#[derive(Debug, Clone, Copy)]
pub struct Checkpoint {
    cells: usize,
    changes: usize,
}

/// A [`Heap`] that records each cell it overwrites. Its methods do what the heap's do.
#[derive(Debug, Default)]
pub struct TrailedHeap {
    heap: Heap,
    changes: Vec<(u32, Cell)>,
    /// Every promotion since the caller last emptied this.
    pub promotions: Vec<Promotion>,
    /// The two types behind the latest failure.
    pub clash: Option<(Type, Type)>,
}

impl TrailedHeap {
    pub fn clear(&mut self) {
        self.undo(Checkpoint { cells: 0, changes: self.changes.len() });
        self.changes.clear();
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + size_of_val(&self.changes[..])
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { cells: self.heap.cells.len(), changes: self.changes.len() }
    }

    #[inline]
    pub fn undo(&mut self, to: Checkpoint) {
        for (at, cell) in self.changes.drain(to.changes..).rev() {
            self.heap.cells[at as usize] = cell;
        }
        self.heap.cells.truncate(to.cells);
        self.promotions.clear();
    }

    #[inline]
    pub fn load(&mut self, structure: &Structure) -> Place {
        self.heap.load(structure)
    }

    #[inline]
    pub fn fresh(&mut self, ty: Type) -> Place {
        self.heap.fresh(ty)
    }

    #[inline]
    pub fn resolve(&self, place: Place) -> Place {
        self.heap.resolve(place)
    }

    #[inline]
    pub fn ty(&self, place: Place) -> Type {
        self.heap.ty(place)
    }

    /// Whether the node may say more than its type's constraint.
    pub fn is_expanded(&self, place: Place) -> bool {
        self.heap.cursor(place).is_expanded()
    }

    pub fn extract(&mut self, signature: &Signature, roots: &[Place]) -> Result<Structure, Failure> {
        if self.heap.cells.len() <= CELLS_TO_COPY_WHOLE {
            return self.heap.extract(signature, roots);
        }
        let part = self.part_under(signature, roots);
        let whole = std::mem::replace(&mut self.heap.cells, part);
        let structure = self.heap.extract(signature, &Vec::from_iter((0..roots.len() as u32).map(Place)));
        self.heap.cells = whole;
        structure
    }

    /// The cells that `roots` lead to, with the roots first.
    fn part_under(&self, signature: &Signature, roots: &[Place]) -> Vec<Cell> {
        let (mut part, mut copies) = (vec![Cell::TOP; roots.len()], FxHashMap::default());
        let mut waiting: Vec<(u32, u32)> = (0..).zip(roots.iter().map(|root| root.0)).collect();
        while let Some((to, from)) = waiting.pop() {
            let (at, cell) = resolve(&self.heap.cells, from);
            let copy = *copies.entry(at).or_insert_with(|| {
                let (copy, arity) =
                    (part.len() as u32, if cell.is_node() { signature.layout(cell.ty()).arity } else { 0 });
                part.resize((copy + 1 + arity) as usize, cell);
                waiting.extend((1..=arity).map(|slot| (copy + slot, at + slot)));
                copy
            });
            part[to as usize] = Cell::link(to, copy);
        }
        part
    }

    #[inline]
    pub fn get(&mut self, signature: &Signature, place: Place, feature: Feature) -> Option<Place> {
        let (at, cell) = resolve(&self.heap.cells, place.0);
        if cell.is_leaf() {
            self.changes.push((at, cell));
        }
        self.heap.get(signature, Place(at), feature)
    }

    #[inline]
    pub fn demand(&mut self, signature: &Signature, place: Place, feature: Feature) -> Result<Place, Failure> {
        if let Some(value) = self.get(signature, place, feature) {
            return Ok(value);
        }
        self.constrain(signature, place, signature.introducer(feature))?;
        self.get(signature, place, feature).ok_or(Failure::Clash)
    }

    #[inline]
    pub fn constrain(&mut self, signature: &Signature, place: Place, ty: Type) -> Result<(), Failure> {
        let old = self.ty(place);
        let Some(new) = self.heap.unify_types(signature, old, ty) else {
            self.clash = Some((old, ty));
            return Err(Failure::Clash);
        };
        if new == old {
            return Ok(());
        }
        self.promotions.push(Promotion { node: place, from: [old; 2], to: new });
        let other = self.fresh(new);
        self.unify(signature, place, other)
    }

    pub fn unify(&mut self, signature: &Signature, a: Place, b: Place) -> Result<(), Failure> {
        self.heap.pending.clear();
        let mut run = Pending { a: a.0, b: b.0, count: 1 };
        loop {
            for offset in 0..run.count {
                self.merge(signature, run.a + offset, run.b + offset)?;
            }
            match self.heap.pending.pop() {
                Some(next) => run = next,
                None => return Ok(()),
            }
        }
    }

    /// Of the cells that exist, a merge overwrites only those of its two nodes.
    #[inline]
    fn merge(&mut self, signature: &Signature, a: u32, b: u32) -> Result<(), Failure> {
        let (a, b) = (resolve(&self.heap.cells, a), resolve(&self.heap.cells, b));
        if a.0 == b.0 {
            return Ok(());
        }
        self.changes.extend([a, b]);
        let from = [a.1.ty(), b.1.ty()];
        // Only `finish_acyclic` reads these, and here they would pile up.
        self.heap.hosts.clear();
        self.heap.merge(signature, a.0, b.0).inspect_err(|_| self.clash = Some(from.into()))?;
        let (node, to) = (Place(a.0), self.ty(Place(a.0)));
        if !from.contains(&to) {
            self.promotions.push(Promotion { node, from, to });
        }
        Ok(())
    }
}
