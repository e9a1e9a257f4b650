//! The abstract machine: a rule as code that matches its daughters where they lie and builds its mother.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Table, stored};

use crate::cell::resolve;
use crate::{Cell, Failure, Feature, Heap, LocalStrings, Place, Signature, Type};

/// Fills the next register with the value of a feature, and unifies that with a type.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Get {
    pub from: u32,
    pub feature: Feature,
    pub ty: Type,
}

/// Made by [`Code::compile`]. The first registers hold the daughters, and each [`Get`] fills one more.
///
/// Instructions of one kind stand together, so the machine runs three tight loops and never dispatches.
#[derive(Debug, Clone, Default)]
pub struct Code {
    pub(crate) daughters: Table<Type>,
    pub(crate) gets: Table<Get>,
    /// Pairs of registers to unify.
    pub(crate) joins: Table<[u32; 2]>,
    /// The nodes that belong to the mother alone. The first cell leads to her root.
    pub(crate) template: Table<Cell>,
    /// A cell of the template, and the register that it points to.
    pub(crate) holes: Table<[u32; 2]>,
}
stored!(Code { daughters, gets, joins, template, holes });

impl Heap {
    /// Applies a rule to daughters that are on the heap, and returns the mother.
    pub fn run(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<Place, Failure> {
        self.match_daughters(signature, code, daughters)?;
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(&code.template);
        for &[hole, register] in code.holes.iter() {
            self.cells[(start + hole) as usize] = Cell::link(start + hole, self.registers[register as usize]);
        }
        Ok(Place(start))
    }

    /// [`Heap::run`], without building the mother.
    pub fn match_daughters(&mut self, signature: &Signature, code: &Code, daughters: &[Place]) -> Result<(), Failure> {
        self.registers.clear();
        for (&daughter, &ty) in daughters.iter().zip(code.daughters.iter()) {
            self.constrain(signature, daughter, ty)?;
            self.registers.push(daughter.0);
        }
        for get in code.gets.iter() {
            let value = self.demand(signature, Place(self.registers[get.from as usize]), get.feature)?;
            if get.ty != Type::TOP {
                self.constrain(signature, value, get.ty)?;
            }
            self.registers.push(value.0);
        }
        for &[a, b] in code.joins.iter() {
            self.unify(signature, Place(self.registers[a as usize]), Place(self.registers[b as usize]))?;
        }
        Ok(())
    }
}

impl Code {
    /// One instruction a line.
    pub fn listing(&self, signature: &Signature) -> String {
        let name = |ty| LocalStrings::default().display(signature, ty);
        let mut lines = String::new();
        let mut line = |operation: &str, operands: String| {
            writeln!(lines, "{operation:<9} {operands}").expect("a string takes any text");
        };
        for (register, &ty) in self.daughters.iter().enumerate() {
            line("daughter", format!("x{register} : {}", name(ty)));
        }
        for (get, register) in self.gets.iter().zip(self.daughters.len()..) {
            let ty = if get.ty == Type::TOP { String::new() } else { format!(" : {}", name(get.ty)) };
            line("get", format!("x{register} = x{}.{}{ty}", get.from, signature.feature_name(get.feature)));
        }
        for [a, b] in self.joins.iter() {
            line("unify", format!("x{a}, x{b}"));
        }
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
