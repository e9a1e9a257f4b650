//! Compiles a rule for the abstract machine.
//!
//! The compiler runs its own output on daughters about which nothing is known, and leaves out each instruction that
//! the earlier ones and the types' constraints already imply. That is most of a rule's graph.

use std::collections::VecDeque;

use crate::cell::resolve;
use crate::machine::{Check, Hole, Register};
use crate::{Cell, Code, Failure, Feature, Heap, Place, Restrictor, Signature, Structure, Type};

const UNSEEN: u32 = u32::MAX;

/// One path into a daughter.
struct Visit {
    /// The visit that it extends, and by which feature.
    from: Option<(u32, Feature)>,
    /// Where it leads in the trial run.
    trial: Place,
    /// The type that has to be asked for.
    ty: Type,
    /// It passes through a restricted feature.
    is_hidden: bool,
}

/// The first stage that needs a visit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Build,
    Match,
}

struct Compiler<'a> {
    signature: &'a Signature,
    rule: &'a [Cell],
    visits: Vec<Visit>,
    /// For each cell of the rule, the first visit to it.
    first_visits: Vec<u32>,
    joins: Vec<[u32; 2]>,
    /// Whether to leave out what types imply under restricted features too. A daughter may have lost that, which matters
    /// only if the mother takes a value from there.
    trusts_types: bool,
}

impl Code {
    /// Compiles a rule whose roots are its mother and its daughters. The mother is built without the restrictor's
    /// features, and the daughters may lack them. This clears the heap.
    pub fn compile(signature: &Signature, heap: &mut Heap, rule: &Structure, restrictor: &Restrictor) -> Self {
        let daughters: Vec<u32> = (1..rule.root_count() as u32).collect();
        Self::between(signature, heap, rule.body(), &daughters, &[0], restrictor)
    }

    /// The same rule, for daughters that come one by one from the left: code that starts it, and code for each daughter.
    ///
    /// Between daughters the rule has a *state*. Its first root is what the rule wants of the next daughter, and the
    /// others are the nodes of the earlier daughters that the rest of the rule refers to. A step takes the daughter and
    /// those other roots, and gives the next state or, at the end, the mother.
    pub fn compile_steps(
        signature: &Signature,
        heap: &mut Heap,
        rule: &Structure,
        restrictor: &Restrictor,
    ) -> Vec<Self> {
        let (arity, mut inputs) = (rule.root_count() as u32 - 1, Vec::new());
        let step = |taken: u32| {
            let outputs = match taken < arity {
                true => [vec![taken + 1], still_needed(signature, rule, taken, restrictor)].concat(),
                false => vec![0],
            };
            let code = Self::between(signature, heap, rule.body(), &inputs, &outputs, restrictor);
            inputs = outputs;
            code
        };
        (0..=arity).map(step).collect()
    }

    /// Code that matches some of a rule's nodes, and builds others. Both are given by their cells.
    fn between(
        signature: &Signature,
        heap: &mut Heap,
        rule: &[Cell],
        inputs: &[u32],
        outputs: &[u32],
        restrictor: &Restrictor,
    ) -> Self {
        let mut compile = |trusts_types| {
            let first_visits = vec![UNSEEN; rule.len()];
            let mut compiler = Compiler { signature, rule, visits: vec![], first_visits, joins: vec![], trusts_types };
            heap.clear();
            compiler.describe_daughters(heap, inputs, restrictor).expect("a rule's own daughters satisfy it");
            heap.clear();
            let (template, holes) = compiler.template(outputs, restrictor);
            let passes_hidden = holes.iter().any(|&[_, visit]| compiler.visits[visit as usize].is_hidden);
            (Self { results: outputs.len(), ..compiler.assemble(inputs.len(), template, holes) }, passes_hidden)
        };
        match compile(true) {
            (code, false) => code,
            (_, true) => compile(false).0,
        }
    }
}

/// The nodes under a rule's first daughters at which its later daughters and its mother enter them.
fn still_needed(signature: &Signature, rule: &Structure, taken: u32, restrictor: &Restrictor) -> Vec<u32> {
    let (cells, mut needed) = (rule.body(), Vec::new());
    // For each cell, the first of these searches that reached it.
    let searches =
        [(1..taken + 1, Restrictor::NONE), (taken + 1..rule.root_count() as u32, Restrictor::NONE), (0..1, restrictor)];
    let mut reached_by = vec![None; cells.len()];
    for (search, (roots, restrictor)) in searches.into_iter().enumerate() {
        let mut waiting: Vec<u32> = roots.collect();
        while let Some((at, cell)) = waiting.pop().map(|from| resolve(cells, from)) {
            match reached_by[at as usize] {
                Some(0) if search > 0 && !needed.contains(&at) => needed.push(at),
                Some(_) => {}
                None => {
                    reached_by[at as usize] = Some(search);
                    let layout = signature.layout(cell.ty());
                    let slots = (1..=layout.arity)
                        .filter(|&slot| cell.is_node() && !restrictor.forgets(signature, layout.shape, slot));
                    waiting.extend(slots.map(|slot| at + slot));
                }
            }
        }
    }
    needed
}

impl Compiler<'_> {
    fn describe_daughters(&mut self, heap: &mut Heap, roots: &[u32], restrictor: &Restrictor) -> Result<(), Failure> {
        let signature = self.signature;
        let mut queue: VecDeque<(u32, Option<(u32, Feature)>)> = roots.iter().map(|&root| (root, None)).collect();
        // A daughter may lack a restricted feature, so a node is reached through one only if there is no other way.
        let mut last_resort = VecDeque::new();
        let mut is_hidden = false;
        while let Some((at, from)) = queue.pop_front().or_else(|| {
            is_hidden = true;
            last_resort.pop_front()
        }) {
            let trial = match from {
                Some((visit, feature)) => heap.demand(signature, self.visits[visit as usize].trial, feature)?,
                None => heap.fresh(Type::TOP),
            };
            let visit = self.visits.len() as u32;

            let must_ask = is_hidden && !self.trusts_types;
            self.visits.push(Visit { from, trial, ty: Type::TOP, is_hidden });
            let (at, cell) = resolve(self.rule, at);
            let first = self.first_visits[at as usize];
            if first != UNSEEN {
                let earlier = self.visits[first as usize].trial;
                if must_ask || heap.resolve(earlier) != heap.resolve(trial) {
                    heap.unify(signature, earlier, trial)?;
                    self.joins.push([first, visit]);
                }
                continue;
            }
            self.first_visits[at as usize] = visit;
            if must_ask || !signature.subsumes(cell.ty(), heap.ty(trial)) {
                heap.constrain(signature, trial, cell.ty())?;
                self.visits[visit as usize].ty = cell.ty();
            }
            if cell.is_node() {
                let shape = signature.layout(cell.ty()).shape;
                for (&feature, slot) in signature.features(cell.ty()).iter().zip(1..) {
                    let line = if restrictor.forgets(signature, shape, slot) { &mut last_resort } else { &mut queue };
                    line.push_back((at + slot, Some((visit, feature))));
                }
            }
        }
        Ok(())
    }

    /// Copies the nodes that no daughter reaches. A hole is a cell and the visit that fills it.
    fn template(&self, roots: &[u32], restrictor: &Restrictor) -> (Vec<Cell>, Vec<[u32; 2]>) {
        let (mut template, mut holes) = (vec![Cell::TOP; roots.len()], Vec::new());
        let mut copies = vec![UNSEEN; self.rule.len()];
        let mut queue = VecDeque::from_iter(roots.iter().copied().zip(0..));
        while let Some((from, to)) = queue.pop_front() {
            let (at, cell) = resolve(self.rule, from);
            let (visit, copy) = (self.first_visits[at as usize], &mut copies[at as usize]);
            if visit != UNSEEN {
                holes.push([to, visit]);
            } else if *copy != UNSEEN {
                template[to as usize] = Cell::link(to, *copy);
            } else if cell.is_leaf() {
                (*copy, template[to as usize]) = (to, cell);
            } else {
                let (start, layout) = (template.len() as u32, self.signature.layout(cell.ty()));
                (*copy, template[to as usize]) = (start, Cell::link(to, start));
                template.push(cell);
                template.resize((start + 1 + layout.arity) as usize, Cell::TOP);
                let kept = (1..=layout.arity).filter(|&slot| !restrictor.forgets(self.signature, layout.shape, slot));
                queue.extend(kept.map(|slot| (at + slot, start + slot)));
            }
        }
        (template, holes)
    }

    /// Gives a register to each visit that matters, and to those on the way to it.
    fn assemble(self, arity: usize, template: Vec<Cell>, holes: Vec<[u32; 2]>) -> Code {
        let mut uses: Vec<Use> =
            self.visits.iter().map(|v| if v.ty == Type::TOP { Use::None } else { Use::Match }).collect();
        self.joins.iter().flatten().for_each(|&visit| uses[visit as usize] = Use::Match);
        holes.iter().for_each(|&[_, visit]| uses[visit as usize] = uses[visit as usize].max(Use::Build));
        let mut below: Vec<Vec<(usize, Feature)>> = vec![Vec::new(); uses.len()];
        for (number, visit) in self.visits.iter().enumerate().rev() {
            if let Some((from, feature)) = visit.from.filter(|_| uses[number] != Use::None) {
                uses[from as usize] = uses[from as usize].max(uses[number]);
                below[from as usize].insert(0, (number, feature));
            }
        }

        let mut registers: Vec<_> = (0..uses.len() as u32).map(|node| Register { node, feature: Feature(0) }).collect();
        let (mut opens, mut checks) = (Vec::new(), Vec::new());
        let mut matching_opens = 0;
        for stage in [Use::Match, Use::Build] {
            matching_opens = opens.len();
            for number in (0..uses.len()).filter(|&number| uses[number] == stage) {
                let (register, ty) = (registers[number], self.visits[number].ty);
                if below[number].is_empty() {
                    checks.extend((ty != Type::TOP).then_some(Check { register, ty }));
                    continue;
                }
                let introducers = below[number].iter().map(|&(_, feature)| self.signature.introducer(feature));
                let ty = introducers.fold(ty, |ty, other| self.signature.unify(ty, other).unwrap_or(ty));
                for &(visit, feature) in &below[number] {
                    registers[visit] = Register { node: (arity + opens.len()) as u32, feature };
                }
                opens.push(Check { register, ty });
            }
        }
        let register = |visit: u32| registers[visit as usize];
        Code {
            arity,
            results: 1,
            opens: opens.into(),
            matching_opens,
            checks: checks.into(),
            joins: self.joins.iter().map(|join| join.map(register)).collect(),
            template: template.into(),
            holes: holes.iter().map(|&[cell, visit]| Hole { cell, register: register(visit) }).collect(),
        }
    }
}
