//! Unifies a rule with parts of an MRS, and undoes that.
//!
//! The engine's heap keeps every structure well typed, and a rewritten MRS is not: a rule may overwrite a variable's type
//! and leave its features, and a relation may lack a role that its type has. Rules must also tell what they found from
//! what they supplied. So matching has this plain unifier, into which nodes are copied only when a match reaches them.

use rustc_hash::FxHashMap;
use sortal_semantics::{Shape, Term};
use sortal_structures::{Feature, Heap, Signature, Type};

use crate::rules::NONE;

/// One unification adds no more cells than this. Only overwritten types can make it endless.
const MAX_GROWTH: usize = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell {
    pub ty: Type,
    /// The cell that it has become one with.
    forward: u32,
    /// The head of its list of arcs.
    arcs: u32,
    /// If it is a part of the MRS, the type that it has there.
    pub found_as: Option<Type>,
    /// Which of the MRS's values it is.
    pub value: u32,
}

#[derive(Debug, Clone, Copy)]
struct Arc {
    feature: Feature,
    to: u32,
    next: u32,
}

/// A state to go back to.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Mark([usize; 5]);

#[derive(Debug, Default)]
pub(crate) struct Unifier {
    cells: Vec<Cell>,
    arcs: Vec<Arc>,
    changed: Vec<(u32, Cell)>,
    /// The cell of each node of the rule, and then of each value of the MRS, once it has one.
    slots: Vec<u32>,
    filled: Vec<u32>,
    first_value: usize,
    /// Pairs of the MRS's values that have become one.
    pub merged: Vec<[u32; 2]>,
    pending: Vec<[u32; 2]>,
    waiting: Vec<u32>,
    constraints: FxHashMap<Type, Term>,
    pub heap: Heap,
}

impl Unifier {
    pub fn start(&mut self, rule_nodes: usize, values: usize) {
        self.undo(Mark::default());
        self.first_value = rule_nodes;
        self.slots.resize(rule_nodes + values, NONE);
    }

    pub fn mark(&self) -> Mark {
        Mark([self.cells.len(), self.arcs.len(), self.changed.len(), self.filled.len(), self.merged.len()])
    }

    pub fn undo(&mut self, Mark([cells, arcs, changed, filled, merged]): Mark) {
        self.changed.drain(changed..).rev().for_each(|(at, cell)| self.cells[at as usize] = cell);
        self.filled.drain(filled..).for_each(|slot| self.slots[slot as usize] = NONE);
        self.cells.truncate(cells);
        self.arcs.truncate(arcs);
        self.merged.truncate(merged);
    }

    #[inline]
    pub fn find(&self, mut cell: u32) -> u32 {
        while self.cells[cell as usize].forward != NONE {
            cell = self.cells[cell as usize].forward;
        }
        cell
    }

    #[inline]
    pub fn cell(&self, cell: u32) -> Cell {
        self.cells[self.find(cell) as usize]
    }

    pub fn arcs(&self, cell: u32) -> impl Iterator<Item = (Feature, u32)> {
        let arc = |at: u32| self.arcs.get(at as usize);
        std::iter::successors(arc(self.cell(cell).arcs), move |last| arc(last.next))
            .map(|arc| (arc.feature, self.find(arc.to)))
    }

    /// The cell of a rule's node, if matching has reached it.
    #[inline]
    pub fn reached(&self, node: u32) -> Option<u32> {
        Some(self.slots[node as usize]).filter(|&cell| cell != NONE).map(|cell| self.find(cell))
    }

    pub fn reached_value(&self, value: usize) -> Option<u32> {
        self.reached((self.first_value + value) as u32)
    }

    /// A cell with no arcs.
    pub fn fresh(&mut self, ty: Type, is_found: bool) -> u32 {
        self.cells.push(Cell { ty, forward: NONE, arcs: NONE, found_as: is_found.then_some(ty), value: NONE });
        self.cells.len() as u32 - 1
    }

    /// The cell must be new, or be on the trail.
    pub fn attach(&mut self, cell: u32, feature: Feature, to: u32) {
        let next = std::mem::replace(&mut self.cells[cell as usize].arcs, self.arcs.len() as u32);
        self.arcs.push(Arc { feature, to, next });
    }

    pub fn overwrite(&mut self, cell: u32, ty: Type) {
        let cell = self.find(cell);
        self.changed.push((cell, self.cells[cell as usize]));
        self.cells[cell as usize].ty = ty;
    }

    fn fill(&mut self, slot: u32, cell: u32) {
        self.slots[slot as usize] = cell;
        self.filled.push(slot);
    }

    fn copy(&mut self, term: &Term, is_found: bool) -> u32 {
        let first = self.cells.len() as u32;
        for (number, node) in (0..).zip(&term.nodes) {
            let cell = self.fresh(node.ty, is_found);
            term.shape()
                .branches(number)
                .iter()
                .for_each(|branch| self.attach(cell, branch.feature, first + branch.node));
        }
        first
    }

    pub fn value(&mut self, number: usize, term: &Term) -> u32 {
        self.reached_value(number).unwrap_or_else(|| {
            let cell = self.copy(term, true);
            self.cells[cell as usize].value = number as u32;
            self.fill((self.first_value + number) as u32, cell);
            cell
        })
    }

    fn constraint(&mut self, context: Context<'_>, ty: Type) -> u32 {
        if context.signature.features(ty).is_empty() {
            return self.fresh(ty, false);
        }
        let mut known = std::mem::take(&mut self.constraints);
        let term = known.entry(ty).or_insert_with(|| {
            self.heap.clear();
            let place = self.heap.fresh(ty);
            Term::read(context.signature, &mut self.heap, place, context.skolem)
        });
        let cell = self.copy(term, false);
        self.constraints = known;
        cell
    }

    /// The cell of a rule's node, with all that is under it.
    pub fn node(&mut self, context: Context<'_>, rule: Shape<'_>, node: u32) -> u32 {
        let cell = self.open(context, rule, node);
        while let Some(next) = self.waiting.pop() {
            for branch in rule.branches(next) {
                let to = self.open(context, rule, branch.node);
                self.attach(self.slots[next as usize], branch.feature, to);
            }
        }
        cell
    }

    fn open(&mut self, context: Context<'_>, rule: Shape<'_>, node: u32) -> u32 {
        self.reached(node).unwrap_or_else(|| {
            let is_leaf = rule.branches(node).is_empty();
            let cell = if is_leaf { self.constraint(context, rule.ty(node)) } else { self.fresh(rule.ty(node), false) };
            self.waiting.extend((!is_leaf).then_some(node));
            self.fill(node, cell);
            cell
        })
    }

    /// After a failure, undo.
    pub fn unify(&mut self, context: Context<'_>, one: u32, other: u32) -> bool {
        let most = self.cells.len() + MAX_GROWTH;
        self.pending.clear();
        self.pending.push([one, other]);
        while let Some(pair) = self.pending.pop() {
            let [host, guest] = pair.map(|cell| self.find(cell));
            if host == guest {
                continue;
            }
            let (own, other) = (self.cells[host as usize], self.cells[guest as usize]);
            let ty = self.heap.unify_types(context.signature, own.ty, other.ty);
            let Some(ty) = ty.filter(|_| self.cells.len() <= most) else { return false };
            self.changed.extend([(host, own), (guest, other)]);
            self.merged.extend((own.value != NONE && other.value != NONE).then_some([own.value, other.value]));
            self.cells[guest as usize].forward = host;
            self.cells[host as usize] =
                Cell { ty, found_as: own.found_as.or(other.found_as), value: own.value.min(other.value), ..own };
            let mut next = other.arcs;
            while let Some(&arc) = self.arcs.get(next as usize) {
                let twin = self.arcs(host).find(|&(feature, _)| feature == arc.feature);
                match twin {
                    Some((_, to)) => self.pending.push([to, arc.to]),
                    None => self.attach(host, arc.feature, arc.to),
                }
                next = arc.next;
            }
            if ty != own.ty && ty != other.ty && !context.signature.features(ty).is_empty() {
                let constraint = self.constraint(context, ty);
                self.pending.push([host, constraint]);
            }
        }
        true
    }

    /// All that is under a cell, less the arcs to the `dropped` cells.
    pub fn term(&self, cell: u32, dropped: &[u32]) -> Term {
        let mut visit = |cell, values: &mut Vec<_>| {
            values.extend(self.arcs(cell).filter(|(_, to)| !dropped.contains(to)));
            self.cell(cell).ty
        };
        Term::copy(&[self.find(cell)], &mut visit).0
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Context<'a> {
    pub signature: &'a Signature,
    /// Left out of every structure, since it would tie the two ends of a `qeq`.
    pub skolem: Option<Feature>,
}
