//! Runs code depth first, from left to right.
//!
//! A grammar's goals may recurse without end, and a rule must be able to stop halfway and wait for its next daughter.
//! An interpreter that recursed in Rust would overflow the stack on the first, and could not do the second. So calls
//! and open choices are rows in the [`Store`], one loop runs every step and checks the limits, and the search can pause
//! anywhere. To take another branch, the machine undoes its changes to the heap and copies nothing.

use sortal_grammar::Budget;
use sortal_structures::{Feature, Place, Signature, Structure, Type};

use super::limits::WORK_BETWEEN_CHECKS;
use super::store::{Frame, Position};
use super::{Code, FailedStep, Generating, Note, Op, SearchError, Sighting, Store};

/// Why the machine hands control back while choices may remain.
#[derive(Debug, Clone, Copy)]
pub enum Pause {
    Solved,
    /// A rule has reached this position in [`Code::stages`].
    Waiting(u32),
    Watched(Sighting),
}

pub struct Machine<'a> {
    pub(super) code: &'a Code,
    pub(super) signature: &'a Signature,
    pub(super) store: &'a mut Store,
    pub(super) budget: &'a Budget,
    pub(super) spent: usize,
    pub(super) position: Position,
    /// Whether the latest pause has been handed out, so that the search goes on by backtracking.
    has_paused: bool,
    pub(super) work: usize,
    pub(super) next_check: usize,
    /// A limit that, unlike time, gives the same verdict on every machine.
    pub max_work: usize,
    pub runs_constraints: bool,
    /// Whether to keep `failed_step`.
    pub explains: bool,
    pub failed_step: Option<FailedStep>,
    pub generating: Generating<'a>,
}

impl Drop for Machine<'_> {
    fn drop(&mut self) {
        self.budget.release(self.spent);
    }
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, signature: &'a Signature, store: &'a mut Store, budget: &'a Budget) -> Self {
        store.clear();
        Self {
            code,
            signature,
            store,
            budget,
            spent: 0,
            position: Position::default(),
            has_paused: false,
            work: 0,
            next_check: WORK_BETWEEN_CHECKS,
            max_work: usize::MAX,
            runs_constraints: true,
            explains: false,
            failed_step: None,
            generating: Generating::default(),
        }
    }

    pub fn fresh(&mut self, ty: Type) -> Place {
        self.store.heap.fresh(ty)
    }

    /// Loads what [`Machine::extract`] made of so many `roots`, and returns the first.
    pub fn load(&mut self, structure: &Structure, roots: usize) -> Place {
        let first = self.store.heap.load(structure);
        let pairs = (roots..structure.root_count().saturating_sub(1)).step_by(2);
        self.store.inequations.extend(pairs.map(|root| (first.root(root), first.root(root + 1))));
        first
    }

    /// The structure under `roots`, with two more roots for each inequation that still matters. `None` if one fails.
    pub fn extract(&mut self, mut roots: Vec<Place>) -> Option<Structure> {
        roots.extend(self.open_inequations(&roots)?);
        let structure = self.store.heap.extract(self.signature, &roots).ok()?;
        self.store.answer_bytes += structure.bytes();
        self.work += structure.bytes() / 16;
        Some(structure)
    }

    pub fn start(&mut self, routine: u32, arguments: &[Place]) {
        self.store.registers.extend(arguments);
        self.position = self.enter(routine, 0, None);
    }

    /// Starts a rule where it waited, with the nodes that [`Machine::kept`] gave, loaded as the roots from `kept` on.
    pub fn resume(&mut self, stage: u32, mother: Place, kept: Place, daughter: Place) {
        let stage = &self.code.stages[stage as usize];
        self.start(stage.routine, &[mother]);
        self.position.step = stage.resume;
        self.set(stage.daughter, daughter);
        stage.kept.iter().enumerate().for_each(|(root, &(_, register))| self.set(register, kept.root(root)));
    }

    /// The nodes that a waiting rule will need.
    pub fn kept(&self, stage: u32) -> impl Iterator<Item = Place> {
        self.code.stages[stage as usize].kept.iter().map(|&(register, _)| self.node(register))
    }

    /// Runs to the next pause, or to the end of the search.
    pub fn next_pause(&mut self) -> Result<Option<Pause>, SearchError> {
        let mut succeeded = !std::mem::replace(&mut self.has_paused, true);
        loop {
            if !succeeded && !self.backtrack() {
                return Ok(None);
            }
            self.work += 1;
            if self.work >= self.next_check {
                self.check_limits()?;
            }
            let here = self.position;
            self.position.step += 1;
            succeeded = match self.code.ops[here.step as usize] {
                Op::Wait { stage } => return Ok(Some(Pause::Waiting(stage))),
                Op::Return {} if self.frame().continuation.is_none() => return Ok(Some(Pause::Solved)),
                Op::Watch { point, node, goal } if self.generating.is_watched => {
                    // Watching must not change the search, so it goes on from here.
                    self.has_paused = false;
                    let (node, goal, routine) = (self.node(node), self.node(goal), self.frame().routine);
                    return Ok(Some(Pause::Watched(Sighting { point, node, goal, routine, step: here.step })));
                }
                op => self.execute(op)?,
            };
            if succeeded && !self.store.heap.promotions.is_empty() {
                self.wake_constraints();
            } else if !succeeded && self.explains {
                self.note_failed_step(here);
            }
        }
    }

    #[inline]
    fn execute(&mut self, op: Op) -> Result<bool, SearchError> {
        let signature = self.signature;
        match op {
            Op::Fresh { node } => {
                let fresh = self.fresh(Type::TOP);
                self.set(node, fresh);
            }
            Op::Is { node, ty } => return Ok(self.store.heap.constrain(signature, self.node(node), ty).is_ok()),
            Op::Get { node, feature, value } => match self.store.heap.demand(signature, self.node(node), feature) {
                Ok(place) => self.set(value, place),
                Err(_) => return Ok(false),
            },
            Op::Unify { a, b } => return Ok(self.store.heap.unify(signature, self.node(a), self.node(b)).is_ok()),
            Op::Differ { a, b } => return Ok(self.add_inequation(self.node(a), self.node(b))),
            Op::Identical { a, b } => return Ok(self.are_identical(self.node(a), self.node(b))),
            Op::CheckInequations {} => return Ok(self.inequations_hold()),
            Op::Try { to } => self.store.open_choice(Position { step: to, ..self.position }, None),
            Op::Jump { to } => self.position.step = to,
            Op::Fail {} | Op::Wait { .. } => return Ok(false),
            Op::Mark { mark } => {
                let mark = (self.frame().marks + mark) as usize;
                self.store.marks[mark] = self.store.choices.len() as u32;
            }
            Op::Cut { mark } => {
                let height = self.store.marks[(self.frame().marks + mark) as usize];
                self.store.choices.truncate(height as usize);
            }
            Op::Call { procedure, arguments } => {
                let (arity, base) = (self.code.procedures[procedure as usize].arity, self.store.registers.len() as u32);
                for &register in &self.code.arguments[arguments as usize..(arguments + arity) as usize] {
                    self.store.registers.push(self.node(register));
                }
                return self.call(procedure, base);
            }
            Op::Builtin { builtin } => return self.builtin(builtin),
            Op::Return {} => self.position = self.frame().returns_to,
            Op::JumpIfEmpty { list, to } => {
                let (ty, Some((empty, non_empty))) = (self.store.heap.ty(self.node(list)), self.code.lists) else {
                    return Ok(false);
                };
                if !signature.subsumes(empty, ty) {
                    return Ok(signature.subsumes(non_empty, ty));
                }
                self.position.step = to;
            }
            Op::BeginChain {} => self.store.frames[self.position.frame as usize].chain_length = 0,
            Op::LengthenChain {} => return Ok(self.lengthen_chain()),
            Op::Word { node, mark } => return Ok(self.try_next_word(self.node(node), mark)),
            Op::Open { rule, mother } => self.store.notes.push(Note::Open(rule, self.node(mother))),
            Op::PlaceHead {} => self.store.notes.push(Note::PlaceHead),
            Op::Close {} => self.store.notes.push(Note::Close),
            Op::Watch { .. } => {}
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn frame(&self) -> &Frame {
        &self.store.frames[self.position.frame as usize]
    }

    #[inline]
    pub(super) fn node(&self, register: u32) -> Place {
        self.store.registers[(self.frame().registers + register) as usize]
    }

    #[inline]
    fn set(&mut self, register: u32, node: Place) {
        let register = (self.frame().registers + register) as usize;
        self.store.registers[register] = node;
    }

    pub(super) fn value(&mut self, node: Place, feature: Feature) -> Option<Place> {
        self.store.heap.get(self.signature, node, feature)
    }
}
