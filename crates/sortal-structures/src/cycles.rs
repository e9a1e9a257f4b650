//! Looks for cycles, where the formalism forbids them.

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
