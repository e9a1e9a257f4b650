//! Generalisation: what two structures have in common.
//!
//! Walking both and taking common supertypes would lose all sharing. Two paths share a node in the result only if they
//! do in both structures, so each node of the result stands for a pair of nodes, and each pair is built once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cell::resolve;
use crate::lanes::{Kernel, Lanes, WIDTH, first_lanes, make_room};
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
#[derive(Clone, Copy)]
struct Pair {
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
        let root = Pair { a, b, result: 1 };
        let end = self.width.run(Pairing { heap: self, signature, root, may_lose, restrictor });
        self.clear();
        Some(&self.output[..end?])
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

fn remembered_supertype(known: &mut FxHashMap<[Type; 2], Type>, signature: &Signature, a: Type, b: Type) -> Type {
    if known.len() > MAX_REMEMBERED {
        known.clear();
    }
    *known.entry([a, b]).or_insert_with(|| signature.common_supertype(a, b))
}

/// Writes the result breadth first, as [`Heap::finish`] would.
struct Pairing<'a> {
    heap: &'a mut Heap,
    signature: &'a Signature,
    root: Pair,
    may_lose: bool,
    restrictor: &'a Restrictor,
}

impl Kernel for Pairing<'_> {
    /// The length of the result.
    type Output = Option<usize>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Option<usize> {
        let Self { heap, signature, root, may_lose, restrictor } = self;
        // For each cell of the first structure, its first partner and their result. Few have more partners.
        let mut more_pairs = SmallVec::<[Pair; 16]>::new();
        heap.notes[1].clear();
        let (mut next, mut waiting, mut end, mut room) = (0, 1, 2, heap.cells.len());
        loop {
            heap.pad();
            make_room(&mut heap.notes[0], heap.cells.len());
            heap.notes[1].resize(heap.cells.len(), 0);
            make_room(&mut heap.output, room);
            heap.queue.iter_mut().for_each(|column| make_room(column, room));
            let (cells, output) = (&heap.cells[..], &mut heap.output[..room + WIDTH]);
            let ([firsts, seconds, results], [partners, homes]) = (&mut heap.queue, &mut heap.notes);
            let (firsts, seconds) = (&mut firsts[..room + WIDTH], &mut seconds[..room + WIDTH]);
            let (results, partners, homes) =
                (&mut results[..room + WIDTH], &mut partners[..cells.len()], &mut homes[..cells.len()]);
            if next == 0 {
                (output[0], firsts[0], seconds[0], results[0]) = (Cell(1), root.a, root.b, root.result);
            }
            // Until there is no room, or a leaf has to be spelled out.
            let unexpanded = loop {
                if next == waiting {
                    return Some(end as usize);
                }
                let ((a, a_cell), (b, b_cell)) =
                    (resolve(cells, firsts[next as usize]), resolve(cells, seconds[next as usize]));
                let (result, mut ty) = (results[next as usize], a_cell.ty());
                let mut layout = signature.layout(ty);
                let (mut shapes, mut is_open) = ([layout.shape; 2], a_cell.is_node());
                if a_cell != b_cell {
                    if ty != b_cell.ty() {
                        ty = remembered_supertype(&mut heap.supertypes, signature, ty, b_cell.ty());
                        (layout, shapes[1]) = (signature.layout(ty), signature.layout(b_cell.ty()).shape);
                    }
                    if !may_lose && ty != a_cell.ty() && ty != b_cell.ty() && shapes != [layout.shape; 2] {
                        return None;
                    }
                    is_open = a_cell != Cell::leaf(ty) && b_cell != Cell::leaf(ty) && layout.arity != 0;
                    if is_open && (a_cell.is_leaf() || b_cell.is_leaf()) {
                        break Some([a, b]);
                    }
                }
                if (end + 1 + layout.arity) as usize > room {
                    break None;
                }
                next += 1;

                let home = if is_open { end } else { result };
                if homes[a as usize] == 0 {
                    (partners[a as usize], homes[a as usize]) = (b, home);
                } else {
                    let known = if partners[a as usize] == b {
                        &mut homes[a as usize]
                    } else {
                        let position =
                            more_pairs.iter().position(|pair| (pair.a, pair.b) == (a, b)).unwrap_or_else(|| {
                                more_pairs.push(Pair { a, b, result: home });
                                more_pairs.len() - 1
                            });
                        &mut more_pairs[position].result
                    };
                    if *known != home {
                        let (link, target) = match *known > result && output[*known as usize].is_leaf() {
                            // A shared leaf lives in the first cell that leads to it.
                            true => (std::mem::replace(known, result), result),
                            false => (result, *known),
                        };
                        output[result as usize] = output[link as usize];
                        output[link as usize] = Cell::link(link, target);
                        continue;
                    }
                }
                if !is_open {
                    output[result as usize] = Cell::leaf(ty);
                    continue;
                }

                (output[result as usize], output[end as usize]) = (Cell::link(result, end), Cell::node(ty));
                let (is_alike, mut done) = (shapes == [layout.shape; 2], 0);
                while is_alike && done < layout.arity {
                    let (a, b, to) = (a + 1 + done, b + 1 + done, end + 1 + done);
                    let kept = first_lanes(layout.arity - done) & !restrictor.forgotten(layout.shape, done);
                    let (values, is_kept, known) = (L::load(cells, a), L::mask(kept), L::load(homes, a));
                    // Equal leaves that have no partner yet go with their node.
                    let are_equal = Cell::leaves(values).and(values.equals(L::load(cells, b)));
                    let is_done = is_kept.and(are_equal).and(known.equals(L::splat(0)));
                    is_kept.select(values, L::splat(Cell::TOP.0)).store(output, to);
                    is_done.select(L::counting_from(b), L::load(partners, a)).store(partners, a);
                    is_done.select(L::counting_from(to), known).store(homes, a);
                    let left = kept & !is_done.bits();
                    L::positions(left).add(L::splat(a)).store(firsts, waiting);
                    L::positions(left).add(L::splat(b)).store(seconds, waiting);
                    L::positions(left).add(L::splat(to)).store(results, waiting);
                    (waiting, done) = (waiting + left.count_ones(), done + WIDTH as u32);
                }
                if !is_alike {
                    for (&feature, slot) in signature.shape_features(layout.shape).iter().zip(1..) {
                        output[(end + slot) as usize] = Cell::TOP;
                        firsts[waiting as usize] = a + signature.slot(shapes[0], feature);
                        seconds[waiting as usize] = b + signature.slot(shapes[1], feature);
                        results[waiting as usize] = end + slot;
                        waiting += u32::from(!restrictor.forgets(layout.shape, slot));
                    }
                }
                end += 1 + layout.arity;
            };
            match unexpanded {
                Some(places) => places.iter().try_for_each(|&at| heap.expand(signature, Place(at)).ok().map(drop))?,
                None => room *= 2,
            }
        }
    }
}
