//! Replays a unification slowly, to say where it fails.

use std::collections::VecDeque;

use crate::cell::resolve;
use crate::unify::MAX_GROWTH;
use crate::{Cell, Failure, Feature, Heap, Place, Signature, Type};

/// Two types that do not unify, and where they meet.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Clash {
    pub path: Vec<Feature>,
    /// The type on the side of the first argument.
    pub left: Type,
    pub right: Type,
}

/// What stands for two nodes that clash.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Settlement {
    Left,
    Right,
    Type(Type),
}

impl Heap {
    /// Unifies like [`Heap::unify`], but goes on past a clash, and returns up to `most` of them, shortest paths first.
    /// No clash means that the nodes are unified. It fails only if the result grows without end before any clash.
    pub fn explain(&mut self, signature: &Signature, a: Place, b: Place, most: usize) -> Result<Vec<Clash>, Failure> {
        self.replay(signature, (a, b), most, &mut |_, _| None)
    }

    /// [`Heap::explain`], but two nodes that clash become one, as `settle` decides from their types.
    pub fn force(
        &mut self,
        signature: &Signature,
        a: Place,
        b: Place,
        most: usize,
        mut settle: impl FnMut(Type, Type) -> Settlement,
    ) -> Result<Vec<Clash>, Failure> {
        self.replay(signature, (a, b), most, &mut |left, right| Some(settle(left, right)))
    }

    fn replay(
        &mut self,
        signature: &Signature,
        (a, b): (Place, Place),
        most: usize,
        settle: &mut dyn FnMut(Type, Type) -> Option<Settlement>,
    ) -> Result<Vec<Clash>, Failure> {
        let most_cells = self.cells.len() + MAX_GROWTH;
        let mut clashes = Vec::new();
        // Paths as a tree: each step is its predecessor's number and a feature.
        let mut steps: Vec<(Option<usize>, Feature)> = Vec::new();
        let mut queue = VecDeque::from([(a.0, b.0, None)]);
        while let Some((a, b, step)) = queue.pop_front() {
            if self.cells.len() > most_cells {
                return if clashes.is_empty() { Err(Failure::Cycle) } else { Ok(clashes) };
            }
            let sides = [resolve(&self.cells, a), resolve(&self.cells, b)];
            self.pending.clear();
            if self.merge(signature, a, b).is_err() {
                let trail = std::iter::successors(step, |&step: &usize| steps[step].0);
                let mut path: Vec<Feature> = trail.map(|step| steps[step].1).collect();
                path.reverse();
                let [(a, left), (b, right)] = sides.map(|(at, cell)| (at, cell.ty()));
                clashes.push(Clash { path, left, right });
                match settle(left, right) {
                    Some(Settlement::Left) => self.cells[b as usize] = Cell::link(b, a),
                    Some(Settlement::Right) => self.cells[a as usize] = Cell::link(a, b),
                    Some(Settlement::Type(ty)) => {
                        (self.cells[a as usize], self.cells[b as usize]) = (Cell::leaf(ty), Cell::link(b, a));
                    }
                    None => {}
                }
                if clashes.len() >= most {
                    break;
                }
                continue;
            }
            let (host, cell) = resolve(&self.cells, a);
            let features = signature.features(cell.ty());
            for run in &self.pending {
                for (a, b) in (run.a..run.a + run.count).zip(run.b..) {
                    let own = [a, b].into_iter().find_map(|at| features.get(at.wrapping_sub(host + 1) as usize));
                    steps.extend(own.map(|&feature| (step, feature)));
                    queue.push_back((a, b, steps.len().checked_sub(1)));
                }
            }
        }
        Ok(clashes)
    }
}
