//! Copies a result off the heap, in canonical order, restricting it on the way.

use crate::cell::resolve;
use crate::{Cell, Cycles, Failure, Feature, Heap, Place, Signature, Structure};

/// Features whose values are forgotten, at every depth.
#[derive(Debug, Clone, Default)]
pub struct Restrictor {
    /// For each shape, the distances from a node to the cells to forget. Empty if nothing is.
    slots: Vec<Box<[u32]>>,
}

impl Restrictor {
    pub const NONE: &Self = &Self { slots: Vec::new() };

    pub fn new(signature: &Signature, features: &[Feature]) -> Self {
        let of_shape = |shape| features.iter().map(|&f| signature.slot(shape, f)).filter(|&slot| slot != 0).collect();
        Self { slots: (0..signature.shape_count() as u32).map(of_shape).collect() }
    }

    #[inline(always)]
    pub(crate) fn slots(&self, shape: u32) -> &[u32] {
        self.slots.get(shape as usize).map_or(&[], |slots| slots)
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
        // Cheney's copy: the output is its own queue. A cell beyond `scan` is a node, a forgotten value, or
        // `Cell::moved` of the heap address that it will be copied from.
        let (cells, output) = (&mut self.cells[..], &mut self.output);
        output.clear();
        output.push(Cell(roots.len() as u32));
        output.extend(roots.iter().map(|root| Cell::moved(root.0)));
        let mut scan = 0;
        while scan + 1 < output.len() as u32 {
            scan += 1;
            let waiting = output[scan as usize];
            if waiting.is_node() || waiting.is_leaf() {
                continue;
            }
            let (at, cell) = resolve(cells, waiting.operand());
            output[scan as usize] = if cell.is_leaf() {
                cells[at as usize] = Cell::moved(scan);
                cell
            } else if cell.is_node() {
                let (start, layout) = (output.len() as u32, signature.layout(cell.ty()));
                cells[at as usize] = Cell::moved(start);
                output.push(cell);
                output.extend((at + 1..at + 1 + layout.arity).map(Cell::moved));
                for slot in restrictor.slots(layout.shape) {
                    output[(start + slot) as usize] = Cell::TOP;
                }
                Cell::link(scan, start)
            } else {
                Cell::link(scan, cell.operand())
            };
        }
        self.cells.clear();
        &self.output
    }

    /// Fails if the signature forbids cycles and there is one under `roots`.
    pub fn check_cycles_under(&mut self, signature: &Signature, roots: &[Place]) -> Result<(), Failure> {
        const LEAVE: u32 = 1 << 31;
        const OPEN: u32 = 1;
        const DONE: u32 = 2;
        if signature.cycles() == Cycles::Legal {
            return Ok(());
        }
        self.counts.clear();
        self.counts.resize(self.cells.len(), 0);
        self.stack.clear();
        self.stack.extend(roots.iter().map(|root| resolve(&self.cells, root.0).0));
        while let Some(at) = self.stack.pop() {
            if at & LEAVE != 0 {
                self.counts[(at & !LEAVE) as usize] = DONE;
                continue;
            }
            let cell = self.cells[at as usize];
            if self.counts[at as usize] == DONE || !cell.is_node() {
                continue;
            }
            self.counts[at as usize] = OPEN;
            self.stack.push(at | LEAVE);
            for slot in at + 1..=at + signature.layout(cell.ty()).arity {
                let (value, cell) = resolve(&self.cells, slot);
                match self.counts[value as usize] {
                    OPEN => return Err(Failure::Cycle),
                    0 if cell.is_node() => self.stack.push(value),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// Fails if the signature forbids cycles and the structure with these cells has one.
    pub fn check_cycles(&mut self, signature: &Signature, cells: &[Cell]) -> Result<(), Failure> {
        if signature.cycles() == Cycles::Legal {
            return Ok(());
        }
        // A node is removed once everything that points to it has been. Only a cycle leaves some behind.
        let body = &cells[1..];
        self.counts.clear();
        self.counts.resize(body.len(), 0);
        let mut links = 0;
        for (at, cell) in (0..).zip(body) {
            let is_link = u32::from(cell.is_link());
            self.counts[if cell.is_link() { cell.target(at) } else { at } as usize] += is_link;
            links += is_link;
        }
        self.stack.clear();
        let mut slots = 0..cells[0].0;
        loop {
            for at in slots {
                let cell = body[at as usize];
                if cell.is_link() {
                    let target = cell.target(at);
                    links -= 1;
                    self.counts[target as usize] -= 1;
                    if self.counts[target as usize] == 0 && body[target as usize].is_node() {
                        self.stack.push(target);
                    }
                }
            }
            let Some(node) = self.stack.pop() else {
                return if links == 0 { Ok(()) } else { Err(Failure::Cycle) };
            };
            slots = node + 1..node + 1 + signature.layout(body[node as usize].ty()).arity;
        }
    }
}
