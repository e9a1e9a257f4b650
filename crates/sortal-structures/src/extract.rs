//! Copies a result off the heap, in canonical order, restricting it on the way.
//!
//! After a unification the result lies scattered among dead cells and chains of links, in an order that depends on how
//! it came about. One breadth-first copy (Cheney's) makes it compact, and makes equal results equal blocks, so that a
//! hash can find them.
//!
//! Most values are leaves in their node's own cells, and go with it eight at a time. To mark each of those as copied
//! would make every load wait for the last store. So the first pass copies only nodes, and a second one settles the links
//! that lead to leaves and to nodes already copied.

use std::hint::select_unpredictable;

use crate::cell::resolve;
use crate::lanes::{Kernel, Lanes, WIDTH};
use crate::room::Room;
use crate::{Cell, Cycles, Failure, Heap, Place, Restrictor, Signature, Structure};

/// How far the first pass has come. The header of each node that it copied says where the node has moved to.
#[derive(Clone, Copy, Default)]
struct Copied {
    /// No buffer needs more places.
    room: Room,
    /// The number of cells in the result's body.
    length: u32,
    /// So many of them are links that are left to the second pass.
    unsettled: u32,
    /// So many arcs between nodes have been noted.
    arcs: u32,
    /// Whether a forgotten value was a link.
    has_cut_link: bool,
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
        let start = self.start_copy(roots.len(), 0);
        let copied = self.copy_nodes::<false>(signature, roots, restrictor, start);
        self.settle_links(copied)
    }

    /// [`Heap::finish`], unless there is a forbidden cycle under the `roots`, even through the restrictor's features, or
    /// unification has made one anywhere else since the heap was cleared.
    pub fn finish_acyclic(
        &mut self,
        signature: &Signature,
        roots: &[Place],
        restrictor: &Restrictor,
    ) -> Result<&[Cell], Failure> {
        if signature.cycles() == Cycles::Legal {
            return Ok(self.finish(signature, roots, restrictor));
        }
        let start = self.start_copy(roots.len(), self.hosts.len());
        let copied = self.copy_nodes::<true>(signature, roots, restrictor, start);
        // Any other cycle passes through a host. To copy what lies under those is far quicker than to search it.
        let hosts = std::mem::take(&mut self.hosts);
        let all = self.copy_nodes::<true>(signature, &hosts, Restrictor::NONE, copied);
        self.hosts = hosts;
        if !all.has_cut_link && self.is_plainly_acyclic(all.length, all.arcs as usize) {
            return Ok(self.settle_links(copied));
        }
        for cell in &mut self.cells {
            *cell = cell.moved_to().map_or(*cell, |to| self.output[1 + to as usize]);
        }
        self.check_cycles_under(signature, &[roots, &self.hosts].concat())?;
        Ok(self.finish(signature, roots, restrictor))
    }

    fn start_copy(&mut self, roots: usize, others: usize) -> Copied {
        self.pad();
        let room = Room::at_least(self.cells.len() + roots + others + 1);
        room.make(&mut self.output);
        self.queue[..2].iter_mut().for_each(|column| room.make(column));
        room.make(&mut self.copied);
        room.make(&mut self.arcs);
        self.copied[..self.cells.len() / 8 + 2].fill(0);
        self.output[0] = Cell(roots as u32);
        Copied { room, ..Copied::default() }
    }

    fn copy_nodes<const FOR_CYCLES: bool>(
        &mut self,
        signature: &Signature,
        roots: &[Place],
        restrictor: &Restrictor,
        so_far: Copied,
    ) -> Copied {
        self.width.run(Copier::<FOR_CYCLES> { heap: self, signature, roots, restrictor, so_far })
    }

    /// A shared leaf lives in the first cell that leads to it, so that the layout is canonical.
    fn settle_links(&mut self, Copied { length, unsettled, .. }: Copied) -> &[Cell] {
        let (cells, output) = (&mut self.cells[..], &mut self.output[1..]);
        for &to in &self.queue[0][..unsettled as usize] {
            let at = output[to as usize].0;
            let cell = cells[at as usize];
            if cell.is_leaf() & (self.copied[at as usize / 8] >> (at % 8) & 1 != 0) {
                let back = cells[..at as usize].iter().rev().zip(1..);
                let mut twins = back.filter_map(|(header, distance)| Some(header.moved_to()? + distance));
                let twin = twins.next().expect("a copied leaf follows its node's header");
                let (first, second) = (twin.min(to), twin.max(to));
                (output[first as usize], output[second as usize]) = (cell, Cell::link(second, first));
                cells[at as usize] = Cell::settled(first);
            } else {
                output[to as usize] = select_unpredictable(cell.is_leaf(), cell, Cell::link(to, cell.operand()));
                cells[at as usize] = select_unpredictable(cell.is_leaf(), Cell::settled(to), cell);
            }
        }
        self.clear();
        &self.output[..=length as usize]
    }
}

/// Only `FOR_CYCLES` does it note the arcs between nodes, and whether a link was cut.
struct Copier<'a, const FOR_CYCLES: bool> {
    heap: &'a mut Heap,
    signature: &'a Signature,
    roots: &'a [Place],
    restrictor: &'a Restrictor,
    so_far: Copied,
}

impl<const FOR_CYCLES: bool> Kernel for Copier<'_, FOR_CYCLES> {
    type Output = Copied;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Copied {
        let Self { heap, signature, roots, restrictor, so_far } = self;
        let (layouts, fates, shapes) = (&signature.layouts[..], restrictor.fates(signature), signature.shape_count());
        let (room, cells) = (so_far.room, &mut heap.cells[..]);
        let [queue, owners, _] = &mut heap.queue;
        let (mut queue, mut owners) = (room.of(queue), room.of(owners));
        let (mut output, mut copied) = (room.of(&mut heap.output[1..]), room.of(&mut heap.copied));
        let mut arcs = room.of(&mut heap.arcs);
        let Copied { length: mut end, unsettled: mut left, arcs: mut noted, has_cut_link, .. } = so_far;
        let (mut next, mut waiting, mut cut_links) = (left, left, L::splat(has_cut_link.into()));
        // A cell of the result waits in the queue while it holds the place on the heap that it is to be filled from.
        for root in roots {
            (queue[waiting], owners[waiting], output[end]) = (end, end, Cell(root.0));
            (waiting, end) = (waiting + 1, end + 1);
        }
        while next != waiting {
            let to = queue[next];
            let (at, cell) = resolve(cells, output[to].0);
            if FOR_CYCLES {
                arcs[noted] = [owners[next], select_unpredictable(cell.is_node(), end, cell.operand())];
                noted += u32::from(!cell.is_leaf());
            }
            next += 1;
            if !cell.is_node() {
                (queue[left], output[to]) = (to, Cell(at));
                left += 1;
                continue;
            }
            cells[at as usize] = Cell::moved(end);
            (output[to], output[end]) = (Cell::link(to, end), cell);
            let layout = &layouts[cell.ty().index()];
            let owner = L::splat(end);
            let (mut from, mut to, mut piece) = (at + 1, end + 1, layout.shape as usize);
            end = to + layout.arity;
            loop {
                let (values, fates) = (L::load(cells, from), L::widen(fates[piece]));
                let leaves = Cell::leaves(values);
                let filled = leaves.select(values, Cell::targets(values, from));
                output.store(to, fates.select(filled, L::splat(Cell::TOP.0)));
                let marks = copied.several::<2>(from / 8);
                *marks = (u16::from_le_bytes(*marks) | u16::from(fates.bits()) << (from % 8)).to_le_bytes();
                let links = fates.and_not(leaves).bits();
                queue.store(waiting, L::positions(links).add(L::splat(to)));
                if FOR_CYCLES {
                    owners.store(waiting, owner);
                    cut_links = cut_links.or(fates.and_not(values));
                }
                waiting += links.count_ones();
                (from, to) = (from + WIDTH as u32, to + WIDTH as u32);
                if to >= end {
                    break;
                }
                piece += shapes;
            }
        }
        Copied { room, length: end, unsettled: left, arcs: noted, has_cut_link: cut_links.odd().bits() != 0 }
    }
}
