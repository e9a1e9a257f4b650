//! Generalisation: what two structures have in common.
//!
//! Walking both and taking common supertypes would lose all sharing. Two paths share a node in the result only if they
//! do in both structures, so each node of the result stands for a pair of nodes, and each pair is built once.

use smallvec::SmallVec;

use crate::cell::resolve;
use crate::lanes::{Kernel, Lanes, WIDTH};
use crate::room::Room;
use crate::{Cell, Heap, Place, Restrictor, Signature, Type};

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
        let (fates, shape_count) = (restrictor.fates(signature), signature.shape_count());
        // For each cell of the first structure, its first partner and their result. Few have more partners.
        let mut more_pairs = SmallVec::<[Pair; 16]>::new();
        let (mut next, mut waiting, mut end, mut cleared, mut room) = (0, 1, 2, 0, Room::default());
        loop {
            heap.pad();
            room = Room::at_least(heap.cells.len().max(room.len()));
            room.make(&mut heap.output);
            heap.queue.iter_mut().chain(&mut heap.notes).for_each(|column| room.make(column));
            heap.notes[1][std::mem::replace(&mut cleared, heap.cells.len())..heap.cells.len()].fill(0);
            let (cells, mut output) = (&heap.cells[..], room.of(&mut heap.output));
            let ([firsts, seconds, results], [partners, homes]) = (&mut heap.queue, &mut heap.notes);
            let (mut firsts, mut seconds, mut results) = (room.of(firsts), room.of(seconds), room.of(results));
            let (mut partners, mut homes) = (room.of(partners), room.of(homes));
            if next == 0 {
                (output[0], firsts[0], seconds[0], results[0]) = (Cell(1), root.a, root.b, root.result);
            }
            // Until there is no room, or a leaf has to be spelled out.
            let unexpanded = loop {
                if next == waiting {
                    return Some(end as usize);
                }
                let ((a, a_cell), (b, b_cell)) = (resolve(cells, firsts[next]), resolve(cells, seconds[next]));
                let (result, mut ty) = (results[next], a_cell.ty());
                let mut layout = signature.layout(ty);
                let (mut shapes, mut is_open) = ([layout.shape; 2], a_cell.is_node());
                if a_cell != b_cell {
                    if ty != b_cell.ty() {
                        ty = heap.supertypes.common(signature, ty, b_cell.ty());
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
                if (end + 1 + layout.arity) as usize >= room.len() {
                    break None;
                }
                next += 1;

                let home = if is_open { end } else { result };
                if homes[a] == 0 {
                    (partners[a], homes[a]) = (b, home);
                } else {
                    let known = if partners[a] == b {
                        &mut homes[a]
                    } else {
                        let position =
                            more_pairs.iter().position(|pair| (pair.a, pair.b) == (a, b)).unwrap_or_else(|| {
                                more_pairs.push(Pair { a, b, result: home });
                                more_pairs.len() - 1
                            });
                        &mut more_pairs[position].result
                    };
                    if *known != home {
                        let (link, target) = match *known > result && output[*known].is_leaf() {
                            // A shared leaf lives in the first cell that leads to it.
                            true => (std::mem::replace(known, result), result),
                            false => (result, *known),
                        };
                        output[result] = output[link];
                        output[link] = Cell::link(link, target);
                        continue;
                    }
                }
                if !is_open {
                    output[result] = Cell::leaf(ty);
                    continue;
                }

                (output[result], output[end]) = (Cell::link(result, end), Cell::node(ty));
                let (is_alike, mut done) = (shapes == [layout.shape; 2], 0);
                while is_alike && done < layout.arity {
                    let (a, b, to) = (a + 1 + done, b + 1 + done, end + 1 + done);
                    let is_kept = L::widen(fates[done as usize / WIDTH * shape_count + layout.shape as usize]);
                    let (values, known) = (L::load(cells, a), homes.load::<L>(a));
                    // Equal leaves that have no partner yet go with their node.
                    let are_equal = Cell::leaves(values).and(values.equals(L::load(cells, b)));
                    let is_done = is_kept.and(are_equal).and(known.equals(L::splat(0)));
                    output.store(to, is_kept.select(values, L::splat(Cell::TOP.0)));
                    partners.store(a, is_done.select(L::counting_from(b), partners.load(a)));
                    homes.store(a, is_done.select(L::counting_from(to), known));
                    let left = is_kept.and_not(is_done).bits();
                    firsts.store(waiting, L::positions(left).add(L::splat(a)));
                    seconds.store(waiting, L::positions(left).add(L::splat(b)));
                    results.store(waiting, L::positions(left).add(L::splat(to)));
                    (waiting, done) = (waiting + left.count_ones(), done + WIDTH as u32);
                }
                if !is_alike {
                    for (&feature, slot) in signature.shape_features(layout.shape).iter().zip(1..) {
                        output[end + slot] = Cell::TOP;
                        firsts[waiting] = a + signature.slot(shapes[0], feature);
                        seconds[waiting] = b + signature.slot(shapes[1], feature);
                        results[waiting] = end + slot;
                        waiting += u32::from(!restrictor.forgets(signature, layout.shape, slot));
                    }
                }
                end += 1 + layout.arity;
            };
            match unexpanded {
                Some(places) => places.iter().try_for_each(|&at| heap.expand(signature, Place(at)).ok().map(drop))?,
                None => room = Room::at_least(2 * room.len()),
            }
        }
    }
}
