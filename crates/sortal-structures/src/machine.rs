//! The abstract machine: a rule as code that matches its daughters where they lie and builds its mother.
//!
//! To unify a rule's graph with a daughter visits every node of the rule, though most say only what the types imply.
//! The code visits just the nodes that the rule tests or passes on, and builds nothing until all daughters have
//! matched.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Table, stored};

use crate::cell::resolve;
use crate::unify::Pending;
use crate::{Cell, Failure, Feature, Heap, LocalStrings, Place, Signature, Type};

/// Unifies a register with a type, and puts the values of some of its features in the next registers.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Open {
    pub register: u32,
    pub ty: Type,
    /// The first of those registers.
    pub first: u32,
    pub count: u32,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Check {
    pub register: u32,
    pub ty: Type,
}

/// Made by [`Code::compile`]. The first registers hold the daughters.
///
/// Instructions of one kind stand together, so the machine runs a few tight loops and never dispatches.
#[derive(Debug, Clone, Default)]
pub struct Code {
    pub(crate) arity: usize,
    /// For each register, the feature that fills it.
    pub(crate) features: Table<Feature>,
    pub(crate) opens: Table<Open>,
    /// The opens after these only fetch values for the mother.
    pub(crate) matching_opens: usize,
    pub(crate) checks: Table<Check>,
    /// Pairs of registers to unify.
    pub(crate) joins: Table<[u32; 2]>,
    /// The nodes that belong to the mother alone. The first cell leads to her root.
    pub(crate) template: Table<Cell>,
    /// A cell of the template, and the register that it points to.
    pub(crate) holes: Table<[u32; 2]>,
}
stored!(Code { arity, features, opens, matching_opens, checks, joins, template, holes });

impl Heap {
    /// Applies a rule to daughters that are on the heap, and returns the mother.
    pub fn run(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<Place, Failure> {
        self.match_daughters(signature, code, daughters)?;
        self.open(signature, code, &code.opens[code.matching_opens..])?;
        let start = self.cells.len();
        self.cells.extend_from_slice(&code.template);
        let mother = &mut self.cells[start..];
        for &[hole, register] in code.holes.iter() {
            mother[hole as usize] = Cell::link(start as u32 + hole, self.registers[register as usize]);
        }
        Ok(Place(start as u32))
    }

    /// [`Heap::run`], without building the mother.
    pub fn match_daughters(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<(), Failure> {
        self.registers.resize(self.registers.len().max(code.features.len()), 0);
        self.registers.iter_mut().zip(daughters).for_each(|(register, daughter)| *register = daughter.0);
        self.open(signature, code, &code.opens[..code.matching_opens])?;
        for check in code.checks.iter() {
            self.constrain(signature, Place(self.registers[check.register as usize]), check.ty)?;
        }
        self.pending.clear();
        let pair =
            |&[a, b]: &[u32; 2]| Pending { a: self.registers[a as usize], b: self.registers[b as usize], count: 1 };
        self.pending.extend(code.joins.iter().map(pair));
        self.unify_pending(signature)
    }

    #[inline(always)]
    fn open(&mut self, signature: &Signature, code: &Code, opens: &[Open]) -> Result<(), Failure> {
        for open in opens {
            let (mut at, mut cell) = resolve(&self.cells, self.registers[open.register as usize]);
            if !(cell.is_node() && self.types.subsumes(signature, open.ty, cell.ty())) {
                (at, cell) = self.specialise(signature, Place(at), open.ty)?;
            }
            let slots = signature.slots(signature.layout(cell.ty()).shape);
            let filled = open.first as usize..(open.first + open.count) as usize;
            for (register, feature) in self.registers[filled.clone()].iter_mut().zip(&code.features[filled]) {
                *register = at + u32::from(slots[feature.index()]);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn specialise(&mut self, signature: &Signature, place: Place, ty: Type) -> Result<(u32, Cell), Failure> {
        self.constrain(signature, place, ty)?;
        self.expand(signature, place).map(|node| (node.0, self.cells[node.0 as usize]))
    }
}

impl Code {
    /// Whether the rule tests or passes on something at or under this feature of a daughter.
    pub fn reads(&self, feature: Feature) -> bool {
        self.features.get(self.arity..).is_some_and(|features| features.contains(&feature))
    }

    /// For each register, the features that lead to it from its daughter.
    fn paths(&self) -> Vec<Vec<Feature>> {
        let mut paths = vec![Vec::new(); self.features.len()];
        for open in self.opens.iter() {
            for register in open.first as usize..(open.first + open.count) as usize {
                paths[register] = [&paths[open.register as usize][..], &[self.features[register]]].concat();
            }
        }
        paths
    }

    /// The paths into the daughters that the rule tests or unifies.
    pub fn tested_paths(&self) -> Vec<Vec<Feature>> {
        let paths = self.paths();
        let registers = self.checks.iter().map(|check| check.register).chain(self.joins.iter().flatten().copied());
        registers.map(|register| paths[register as usize].clone()).collect()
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
        let paths = self.paths();
        self.holes.iter().filter(|hole| reached[hole[0] as usize]).map(|hole| paths[hole[1] as usize].clone()).collect()
    }

    /// One instruction a line.
    pub fn listing(&self, signature: &Signature) -> String {
        let name = |ty| LocalStrings::default().display(signature, ty);
        let mut lines = String::new();
        let mut line = |operation: &str, operands: String| {
            writeln!(lines, "{operation:<9} {operands}").expect("a string takes any text");
        };
        let open = |open: &Open| {
            let arc = |at: u32| format!("{} x{at}", signature.feature_name(self.features[at as usize]));
            let arcs: Vec<_> = (open.first..open.first + open.count).map(arc).collect();
            format!("x{} : {} [{}]", open.register, name(open.ty), arcs.join(", "))
        };
        (0..self.arity).for_each(|register| line("daughter", format!("x{register}")));
        self.opens[..self.matching_opens].iter().for_each(|one| line("open", open(one)));
        self.checks.iter().for_each(|check| line("check", format!("x{} : {}", check.register, name(check.ty))));
        self.joins.iter().for_each(|[a, b]| line("unify", format!("x{a}, x{b}")));
        self.opens[self.matching_opens..].iter().for_each(|one| line("open", open(one)));
        let shared = |at: u32| (0..).zip(self.template.iter()).any(|(from, c)| c.is_link() && c.target(from) == at);
        let value = |at: u32| match (self.holes.iter().find(|hole| hole[0] == at), resolve(&self.template, at)) {
            (Some([_, register]), _) => format!("x{register}"),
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
