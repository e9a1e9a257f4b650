//! Subsumption between multi-rooted structures.
//!
//! Comparing types path by path is not enough: whatever the general structure shares, the specific one must share too.
//! So each node of the one is mapped to a node of the other, in one pass and without recursion.

use crate::cell::resolve;
use crate::lanes::{Kernel, Lanes, WIDTH, first_lanes};
use crate::room::Room;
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
        if let Some(answer) = self.subsumes_alike(signature, general, specific) {
            return answer;
        }
        self.load_cells(general);
        let first = self.load_cells(specific).0;
        self.pad();
        let answer = self.width.run(Embedding { heap: self, signature, roots: general[0].0, first });
        self.clear();
        answer
    }

    /// Near relatives are often laid out alike, and can be compared cell by cell. `None` if the layouts part before
    /// the answer is known.
    #[inline]
    fn subsumes_alike(&mut self, signature: &Signature, general: &[Cell], specific: &[Cell]) -> Option<bool> {
        for (own, other) in differences(general, specific) {
            if own.is_link() || other.is_link() {
                return None;
            } else if !self.types.subsumes(signature, own.ty(), other.ty()) {
                return Some(false);
            } else if own.is_node() && signature.layout(own.ty()).shape != signature.layout(other.ty()).shape {
                return None;
            }
        }
        Some(true)
    }
}

/// The cells of two blocks that differ, position by position. They are taken to be few.
#[inline(always)]
fn differences<'a>(a: &'a [Cell], b: &'a [Cell]) -> impl Iterator<Item = (Cell, Cell)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let stretches = a[at..].as_chunks::<4>().0.iter().zip(b[at..].as_chunks::<4>().0);
        at +=
            4 * stretches.take_while(|&(a, b)| bytemuck::cast::<_, u128>(*a) == bytemuck::cast::<_, u128>(*b)).count();
        at += a[at..].iter().zip(&b[at..]).take_while(|(a, b)| a == b).count() + 1;
        Some((*a.get(at - 1)?, *b.get(at - 1)?))
    })
}

/// Maps each cell of the general structure, which starts the heap, to one of the specific structure. Most values are
/// leaves that are equal on both sides, and are passed together. The others wait in a queue, in the order of their cells.
struct Embedding<'a> {
    heap: &'a mut Heap,
    signature: &'a Signature,
    roots: u32,
    /// Where the specific structure starts.
    first: u32,
}

impl Kernel for Embedding<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        let Self { heap, signature, roots, first } = self;
        let room = Room::at_least(first as usize + 1);
        room.make(&mut heap.queue[0]);
        room.make(&mut heap.notes[0]);
        for root in 0..roots {
            (heap.queue[0][root as usize], heap.notes[0][root as usize]) = (root, first + root);
        }
        // Nodes lie in the order in which they are first reached, and a shared leaf in the first cell that leads to it.
        let (mut next, mut waiting, mut unreached) = (0, roots, roots);
        loop {
            let (cells, mut queue, mut images) =
                (&heap.cells[..], room.of(&mut heap.queue[0]), room.of(&mut heap.notes[0]));
            let unexpanded = loop {
                if next == waiting {
                    return true;
                }
                let from = queue[next];
                let ((at, own), (to, other)) = (resolve(cells, from), resolve(cells, images[from]));
                if at != from && at < unreached {
                    if resolve(cells, images[at]).0 != to {
                        return false;
                    }
                } else if own != other && !heap.types.subsumes(signature, own.ty(), other.ty()) {
                    return false;
                } else if own.is_node() {
                    if other.is_leaf() {
                        break to;
                    }
                    let (layout, shape) = (signature.layout(own.ty()), signature.layout(other.ty()).shape);
                    (images[at], unreached) = (to, at + 1 + layout.arity);
                    let mut done = 0;
                    while shape == layout.shape && done < layout.arity {
                        let (from, to) = (at + 1 + done, to + 1 + done);
                        let values = L::load(cells, from);
                        let is_done = Cell::leaves(values).and(values.equals(L::load(cells, to)));
                        let left = first_lanes(layout.arity - done) & !is_done.bits();
                        images.store(from, L::counting_from(to));
                        queue.store(waiting, L::positions(left).add(L::splat(from)));
                        (waiting, done) = (waiting + left.count_ones(), done + WIDTH as u32);
                    }
                    if shape != layout.shape {
                        for (&feature, from) in signature.shape_features(layout.shape).iter().zip(at + 1..) {
                            (images[from], queue[waiting]) = (to + signature.slot(shape, feature), from);
                            waiting += 1;
                        }
                    }
                }
                next += 1;
            };
            if heap.expand(signature, Place(unexpanded)).is_err() {
                return false;
            }
            heap.pad();
        }
    }
}
