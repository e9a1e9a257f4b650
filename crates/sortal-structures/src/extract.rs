//! Copies a result off the heap, in canonical order, restricting it on the way.
//!
//! After a unification the result lies scattered among dead cells and chains of links, in an order that depends on how
//! it came about. One breadth-first copy makes it compact, and makes equal results equal blocks, so that a hash can
//! find them.

use std::hint::select_unpredictable;

use crate::cell::resolve;
use crate::lanes::make_room;
use crate::{Cell, Failure, Feature, Heap, Place, Signature, Structure};

/// Features whose values are forgotten, at every depth.
#[derive(Debug, Clone, Default)]
pub struct Restrictor {
    /// For each shape, a bit for each feature to forget, 64 features a word. Empty if nothing is.
    masks: Vec<u64>,
    words_per_shape: usize,
}

impl Restrictor {
    pub const NONE: &Self = &Self { masks: Vec::new(), words_per_shape: 0 };

    pub fn new(signature: &Signature, features: &[Feature]) -> Self {
        let shapes = 0..signature.shape_count() as u32;
        let widest = shapes.clone().map(|shape| signature.shape_features(shape).len()).max();
        let words_per_shape = widest.unwrap_or(0).div_ceil(64);
        let mut masks = vec![0; shapes.len() * words_per_shape];
        for (shape, &feature) in shapes.flat_map(|shape| features.iter().map(move |feature| (shape, feature))) {
            if let Some(position) = (signature.slot(shape, feature) as usize).checked_sub(1) {
                masks[shape as usize * words_per_shape + position / 64] |= 1 << (position % 64);
            }
        }
        Self { masks, words_per_shape }
    }

    #[inline(always)]
    fn mask(&self, shape: u32, word: usize) -> u64 {
        self.masks.get(shape as usize * self.words_per_shape + word).copied().unwrap_or(0)
    }

    /// Which it forgets of the eight values that follow the first `done`, a multiple of eight.
    #[inline(always)]
    pub(crate) fn forgotten(&self, shape: u32, done: u32) -> u8 {
        (self.mask(shape, done as usize / 64) >> (done % 64)) as u8
    }

    /// Whether it forgets the cell at this distance from a node of the shape.
    pub(crate) fn forgets(&self, shape: u32, slot: u32) -> bool {
        self.mask(shape, (slot as usize - 1) / 64) >> ((slot - 1) % 64) & 1 != 0
    }
}

impl Heap {
    /// The structure under `roots`. The heap stays as it is.
    pub fn extract(&mut self, signature: &Signature, roots: &[Place]) -> Result<Structure, Failure> {
        self.extract_restricted(signature, roots, Restrictor::NONE)
    }

    /// The structure under `roots`, less the restrictor's features. A cycle under those goes unnoticed.
    pub fn extract_restricted(
        &mut self,
        signature: &Signature,
        roots: &[Place],
        restrictor: &Restrictor,
    ) -> Result<Structure, Failure> {
        self.spare.clone_from(&self.cells);
        let structure = Structure::from_cells(self.finish(signature, roots, restrictor));
        std::mem::swap(&mut self.cells, &mut self.spare);
        self.check_cycles(signature, structure.cells()).map(|()| structure)
    }

    /// The cells of the structure under `roots`, not yet checked for cycles. This clears the heap.
    pub fn finish(&mut self, signature: &Signature, roots: &[Place], restrictor: &Restrictor) -> &[Cell] {
        // Cheney's copy. Most values are leaves in their node's own cells, and go with it without a branch. The others
        // wait in `queue`, each as the cell to fill and the place to fill it from.
        let most = self.cells.len() + roots.len() + 1;
        make_room(&mut self.output, most);
        make_room(&mut self.queue[0], 2 * most);
        let (cells, queue) = (&mut self.cells[..], self.queue[0].as_chunks_mut::<2>().0);
        self.output[0] = Cell(roots.len() as u32);
        let output = &mut self.output[1..];
        roots.iter().zip(0..).for_each(|(root, to)| queue[to as usize] = [to, root.0]);
        let (mut next, mut waiting, mut end) = (0, roots.len(), roots.len() as u32);
        while next < waiting {
            let [to, from] = queue[next];
            next += 1;
            let (at, cell) = resolve(cells, from);
            if cell.is_node() {
                let layout = signature.layout(cell.ty());
                cells[at as usize] = Cell::moved(end);
                (output[to as usize], output[end as usize]) = (Cell::link(to, end), cell);
                let sources = &mut cells[at as usize + 1..][..layout.arity as usize];
                let targets = &mut output[end as usize + 1..][..layout.arity as usize];
                let mut forgotten = 0;
                for (slot, (source, target)) in (0..).zip(sources.iter_mut().zip(targets)) {
                    if slot % 64 == 0 {
                        forgotten = restrictor.mask(layout.shape, slot as usize / 64);
                    }
                    let (value, is_kept) = (*source, forgotten & 1 == 0);
                    forgotten >>= 1;
                    *target = select_unpredictable(is_kept, value, Cell::TOP);
                    *source = select_unpredictable(is_kept & value.is_leaf(), Cell::moved(end + 1 + slot), value);
                    queue[waiting] = [end + 1 + slot, at + 1 + slot];
                    waiting += usize::from(is_kept & !value.is_leaf());
                }
                end += 1 + layout.arity;
            } else if cell.is_leaf() {
                (cells[at as usize], output[to as usize]) = (Cell::moved(to), cell);
            } else if cell.operand() > to && output[cell.operand() as usize].is_leaf() {
                // A shared leaf lives in the first cell that leads to it, so that the layout is canonical.
                let later = cell.operand();
                (output[to as usize], output[later as usize]) = (output[later as usize], Cell::link(later, to));
                cells[at as usize] = Cell::moved(to);
            } else {
                output[to as usize] = Cell::link(to, cell.operand());
            }
        }
        self.cells.clear();
        &self.output[..=end as usize]
    }
}
