//! The abstract machine: a rule as code that matches its daughters where they lie and builds its mother.
//!
//! To unify a rule's graph with a daughter visits every node of the rule, though most say only what the types imply.
//! The code visits just the nodes that the rule tests or passes on, and builds nothing until all daughters have
//! matched.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Table, stored};
use sortal_order::Order;

use crate::cell::resolve;
use crate::unify::Pending;
use crate::{Cell, Failure, Feature, Heap, LocalStrings, Place, Signature, Type};

/// The value of a feature of a node that is open. The daughters count as the first such nodes, and are their own values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Register {
    pub node: u32,
    pub feature: Feature,
}

/// Unifies a register with a type.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Check {
    pub register: Register,
    pub ty: Type,
}

/// A cell of the template, and the register that it points to.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Hole {
    pub cell: u32,
    pub register: Register,
}

/// A node that is spelled out, made ready for looking up its features.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Frame {
    at: u32,
    /// Where its shape's row starts in the signature's table of slots.
    row: u32,
}

impl Frame {
    #[inline(always)]
    fn new(signature: &Signature, at: u32, ty: Type) -> Self {
        Self { at, row: signature.layout(ty).shape * signature.feature_count() as u32 }
    }
}

/// A daughter's row lies past the end of the table of slots, so that every feature leads to the daughter itself.
const DAUGHTER_ROW: u32 = u32::MAX;

/// Made by [`Code::compile`].
///
/// Instructions of one kind stand together, so the machine runs a few tight loops and never dispatches.
#[derive(Debug, Clone, Default)]
pub struct Code {
    pub(crate) arity: usize,
    /// How many roots it builds. Only a [step](Code::compile_steps) builds more than the mother.
    pub(crate) results: usize,
    /// Checks that also open their nodes, which are numbered in this order after the daughters.
    pub(crate) opens: Table<Check>,
    /// The opens after these only fetch values for the mother.
    pub(crate) matching_opens: usize,
    pub(crate) checks: Table<Check>,
    /// Pairs of registers to unify.
    pub(crate) joins: Table<[Register; 2]>,
    /// The nodes that belong to the mother alone. The first cells are the roots.
    pub(crate) template: Table<Cell>,
    pub(crate) holes: Table<Hole>,
}
stored!(Code { arity, results, opens, matching_opens, checks, joins, template, holes });

impl Register {
    #[inline(always)]
    fn address(self, opened: &[Frame], slots: &[u16]) -> u32 {
        let Frame { at, row } = opened[self.node as usize];
        at + slots.get((row as usize).saturating_add(self.feature.index())).map_or(0, |&slot| u32::from(slot))
    }
}

impl Heap {
    /// Applies a rule to daughters that are on the heap, and returns the mother, or the first of the roots that a
    /// step builds.
    pub fn run(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<Place, Failure> {
        self.match_daughters(signature, code, daughters)?;
        self.open(signature, &code.opens[code.matching_opens..], code.arity + code.matching_opens)?;
        let start = self.cells.len();
        self.cells.extend_from_slice(&code.template);
        let (mother, opened, slots) = (&mut self.cells[start..], &self.opened[..], signature.slots(0));
        for hole in code.holes.iter() {
            mother[hole.cell as usize] = Cell::link(start as u32 + hole.cell, hole.register.address(opened, slots));
        }
        Ok(Place(start as u32))
    }

    /// [`Heap::run`], without building the mother.
    pub fn match_daughters(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<(), Failure> {
        self.opened.resize(self.opened.len().max(code.arity + code.opens.len()), Frame::zeroed());
        for (opened, daughter) in self.opened.iter_mut().zip(daughters) {
            *opened = Frame { at: daughter.0, row: DAUGHTER_ROW };
        }
        self.open(signature, &code.opens[..code.matching_opens], code.arity)?;
        self.check(signature, &code.checks)?;
        self.pending.clear();
        let (opened, slots) = (&self.opened[..], signature.slots(0));
        let pair =
            |[a, b]: &[Register; 2]| Pending { a: a.address(opened, slots), b: b.address(opened, slots), count: 1 };
        self.pending.extend(code.joins.iter().map(pair));
        self.unify_pending(signature)
    }

    /// Opens nodes, and numbers them from `number`.
    #[inline(never)]
    fn open(&mut self, signature: &Signature, opens: &[Check], mut number: usize) -> Result<(), Failure> {
        let (slots, mut opens) = (signature.slots(0), opens.iter());
        loop {
            let (cells, opened) = (&self.cells[..], &mut self.opened[..]);
            let (at, ty) = loop {
                let Some(&Check { register, ty }) = opens.next() else { return Ok(()) };
                let (at, cell) = resolve(cells, register.address(opened, slots));
                let unified = self.types.unify(signature, cell.ty(), ty).ok_or(Failure::Clash)?;
                if cell != Cell::node(unified) {
                    break (at, unified);
                }
                opened[number] = Frame::new(signature, at, unified);
                number += 1;
            };
            self.narrow(signature, at, ty)?;
            let node = self.expand(signature, Place(at))?.0;
            self.opened[number] = Frame::new(signature, node, self.cells[node as usize].ty());
            number += 1;
        }
    }

    #[inline(always)]
    fn check(&mut self, signature: &Signature, checks: &[Check]) -> Result<(), Failure> {
        let (slots, mut checks) = (signature.slots(0), checks.iter());
        loop {
            let (cells, opened) = (&mut self.cells[..], &self.opened[..]);
            let (at, ty) = loop {
                let Some(&Check { register, ty }) = checks.next() else { return Ok(()) };
                let (at, cell) = resolve(cells, register.address(opened, slots));
                let unified = self.types.unify(signature, cell.ty(), ty).ok_or(Failure::Clash)?;
                if cell.is_node() & (cell.ty() != unified) {
                    break (at, unified);
                }
                cells[at as usize] = cell.with_type(unified);
            };
            self.narrow(signature, at, ty)?;
        }
    }
}

impl Code {
    pub fn results(&self) -> usize {
        self.results
    }

    /// Every register that an instruction names, in order.
    fn registers(&self) -> Vec<Register> {
        let checked = self.opens.iter().chain(self.checks.iter()).map(|check| check.register);
        let daughters = (0..self.arity as u32).map(|node| Register { node, feature: Feature(0) });
        let others = self.joins.iter().flatten().copied().chain(self.holes.iter().map(|hole| hole.register));
        let mut registers: Vec<Register> = daughters.chain(checked).chain(others).collect();
        registers.order();
        registers.dedup();
        registers
    }

    /// Whether the rule tests or passes on something at or under this feature of a daughter.
    pub fn reads(&self, feature: Feature) -> bool {
        self.registers()[self.arity..].iter().any(|register| register.feature == feature)
    }

    /// The features that lead to a register from its daughter.
    fn path(&self, register: Register) -> Vec<Feature> {
        let above = |register: &Register| Some(self.opens[(register.node as usize).checked_sub(self.arity)?].register);
        let mut path: Vec<Feature> = std::iter::successors(Some(register), above).map(|it| it.feature).collect();
        path.pop();
        path.reverse();
        path
    }

    /// The paths into the daughters that the rule tests or unifies.
    pub fn tested_paths(&self) -> Vec<Vec<Feature>> {
        let registers = self.checks.iter().map(|check| check.register).chain(self.joins.iter().flatten().copied());
        registers.map(|register| self.path(register)).collect()
    }

    /// The paths into the daughters whose values the mother gets, by way of features that pass the test.
    pub fn passed_paths(&self, signature: &Signature, test: impl Fn(Feature) -> bool) -> Vec<Vec<Feature>> {
        let mut reached = vec![false; self.template.len()];
        let mut work = vec![0];
        while let Some(from) = work.pop() {
            let (at, cell) = resolve(&self.template, from);
            if !std::mem::replace(&mut reached[at as usize], true) && cell.is_node() {
                let arcs = signature.features(cell.ty()).iter().zip(at + 1..);
                work.extend(arcs.filter(|(feature, _)| test(**feature)).map(|(_, slot)| slot));
            }
        }
        self.holes.iter().filter(|hole| reached[hole.cell as usize]).map(|hole| self.path(hole.register)).collect()
    }

    /// One instruction a line.
    pub fn listing(&self, signature: &Signature) -> String {
        let name = |ty| LocalStrings::default().display(signature, ty);
        let mut lines = String::new();
        let mut line = |operation: &str, operands: String| {
            writeln!(lines, "{operation:<9} {operands}").expect("a string takes any text");
        };
        let registers = self.registers();
        let x = |register: &Register| format!("x{}", registers.partition_point(|other| other < register));
        let check = |check: &Check| format!("{} : {}", x(&check.register), name(check.ty));
        let open = |number: usize| {
            let values = registers.iter().filter(|register| register.node as usize == self.arity + number);
            let arcs: Vec<_> = values.map(|it| format!("{} {}", signature.feature_name(it.feature), x(it))).collect();
            format!("{} [{}]", check(&self.opens[number]), arcs.join(", "))
        };
        registers[..self.arity].iter().for_each(|register| line("daughter", x(register)));
        (0..self.matching_opens).for_each(|number| line("open", open(number)));
        self.checks.iter().for_each(|one| line("check", check(one)));
        self.joins.iter().for_each(|[a, b]| line("unify", format!("{}, {}", x(a), x(b))));
        (self.matching_opens..self.opens.len()).for_each(|number| line("open", open(number)));
        let shared = |at: u32| (0..).zip(self.template.iter()).any(|(from, c)| c.is_link() && c.target(from) == at);
        let value = |at: u32| match (self.holes.iter().find(|hole| hole.cell == at), resolve(&self.template, at)) {
            (Some(hole), _) => x(&hole.register),
            (None, (target, _)) if target != at => format!("m{target}"),
            (None, (_, cell)) if shared(at) => format!("m{at} : {}", name(cell.ty())),
            (None, (_, cell)) => name(cell.ty()),
        };
        for (at, cell) in (0..).zip(self.template.iter()).filter(|(_, cell)| cell.is_node()) {
            let arcs = signature.features(cell.ty()).iter().zip(at + 1..);
            let arcs: Vec<_> = arcs.map(|(&f, at)| format!("{} {}", signature.feature_name(f), value(at))).collect();
            line("put", format!("m{at} : {} [{}]", name(cell.ty()), arcs.join(", ")));
        }
        line("mother", value(0));
        lines
    }
}
