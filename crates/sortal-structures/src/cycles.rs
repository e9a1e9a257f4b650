//! Looks for cycles, where the formalism forbids them.

use std::hint::select_unpredictable;

use smallvec::SmallVec;

use crate::cell::resolve;
use crate::{Cell, Cycles, Failure, Heap, Place, Signature, Structure};

impl Heap {
    /// Fails if the signature forbids cycles and there is one under `roots`.
    pub fn check_cycles_under(&mut self, signature: &Signature, roots: &[Place]) -> Result<(), Failure> {
        const LEAVE: u32 = 1 << 31;
        const OPEN: u32 = 1;
        const DONE: u32 = 2;
        if signature.cycles() == Cycles::Legal {
            return Ok(());
        }
        self.notes[0].clear();
        self.notes[0].resize(self.cells.len(), 0);
        // Each cell is on the stack at most once: a value's to be visited, and a node's to be left.
        self.stack.resize(self.stack.len().max(roots.len() + self.cells.len() + 1), 0);
        self.stack.iter_mut().zip(roots).for_each(|(waiting, root)| *waiting = root.0);
        let (cells, marks, stack) = (&self.cells[..], &mut self.notes[0][..], &mut self.stack[..]);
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

    /// Whether a quick look at the first arcs of a copy, which has this many cells, shows that they form no cycle.
    ///
    /// A cycle has an arc that leads back in the copy, and few arcs do. Each sweep, from the end, keeps only the arcs that
    /// may still lead to one of those. If none is left, there is no cycle.
    pub(crate) fn is_plainly_acyclic(&mut self, length: u32, arcs: usize) -> bool {
        const MAX_SWEEPS: u8 = 8;
        // For each node, the last sweep that kept one of its arcs.
        self.marks.clear();
        self.marks.resize(length as usize, 0);
        let (marks, mut left) = (&mut self.marks[..], &mut self.arcs[..arcs]);
        for sweep in 1..=MAX_SWEEPS {
            let mut first_kept = left.len();
            for next in (0..left.len()).rev() {
                let [from, to] = left[next];
                let is_kept = marks[to as usize] + u8::from(to <= from) >= sweep;
                marks[from as usize] = select_unpredictable(is_kept, sweep, marks[from as usize]);
                left[first_kept - 1] = [from, to];
                first_kept -= usize::from(is_kept);
            }
            left = &mut left[first_kept..];
        }
        left.is_empty()
    }

    /// [`Heap::check_cycles_under`] the roots of the structure with these cells. The heap stays as it is.
    pub fn check_cycles(&mut self, signature: &Signature, cells: &[Cell]) -> Result<(), Failure> {
        let own = std::mem::replace(&mut self.cells, std::mem::take(&mut self.spare));
        self.clear();
        let first = self.load_cells(cells);
        let roots: SmallVec<[Place; 4]> = (0..Structure::root_count_of(cells)).map(|root| first.root(root)).collect();
        let verdict = self.check_cycles_under(signature, &roots);
        self.spare = std::mem::replace(&mut self.cells, own);
        verdict
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cycles, Failure, Feature, Heap, Hierarchy, Restrictor, Signature};

    #[test]
    fn a_long_chain_of_arcs_that_lead_back_is_no_cycle() {
        let (hierarchy, types) = Hierarchy::complete(&["top", "link", "string"].map(|it| (it, Vec::new()))).unwrap();
        let signature = &Signature::new(hierarchy, &[("NEXT", types[1])], types[2], Cycles::Fail).unwrap();
        for is_closed in [false, true] {
            let mut heap = Heap::default();
            let nodes: Vec<_> = (0..30).map(|_| heap.bare(signature, types[1])).collect();
            for at in usize::from(!is_closed)..30 {
                let next = heap.get(signature, nodes[at], Feature(0)).unwrap();
                heap.unify(signature, next, nodes[(at + 29) % 30]).unwrap();
            }
            let length = heap.finish_acyclic(signature, &nodes, Restrictor::NONE).map(<[_]>::len);
            assert_eq!(length, if is_closed { Err(Failure::Cycle) } else { Ok(1 + 30 * 3) });
        }
    }
}
