//! Looks for cycles, where the formalism forbids them.

use crate::cell::resolve;
use crate::{Cell, Cycles, Failure, Heap, Place, Signature};

impl Heap {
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
        self.stack.extend(roots.iter().map(|root| root.0));
        // Each cell is on the stack at most once: a value's to be visited, and a node's to be left.
        self.stack.resize(roots.len() + self.cells.len() + 1, 0);
        let (cells, marks, stack) = (&self.cells[..], &mut self.counts[..], &mut self.stack[..]);
        let mut height = roots.len();
        while height > 0 {
            height -= 1;
            if stack[height] & LEAVE != 0 {
                marks[(stack[height] & !LEAVE) as usize] = DONE;
                continue;
            }
            let (at, cell) = resolve(cells, stack[height]);
            if marks[at as usize] == OPEN {
                return Err(Failure::Cycle);
            } else if cell.is_node() && marks[at as usize] != DONE {
                (marks[at as usize], stack[height]) = (OPEN, at | LEAVE);
                height += 1;
                let values = &cells[at as usize + 1..][..signature.layout(cell.ty()).arity as usize];
                for (value, slot) in values.iter().zip(at + 1..) {
                    stack[height] = slot;
                    height += usize::from(value.is_link());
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
