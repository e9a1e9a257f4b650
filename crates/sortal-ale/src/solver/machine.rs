//! Runs code depth first, from left to right.
//!
//! A grammar's goals may recurse without end, and a rule must be able to stop halfway and wait for its next daughter. An
//! interpreter that recursed in Rust would overflow the stack on the first, and could not do the second. So calls and
//! open choices are rows in the [`Store`], one loop runs every step and checks the limits, and the search can pause
//! anywhere. To take another branch, the machine undoes its changes to the heap and copies nothing.

use sortal_grammar::{Budget, Location};
use sortal_structures::{Feature, Place, Signature, Structure, Type};

use super::store::{Frame, Position, Retry};
use super::{Code, Op, Store};
use crate::syntax::NOWHERE;

/// How deeply calls may nest.
const MAX_DEPTH: u32 = 100_000;
/// The memory of one search, with its answers, whatever the budget allows.
const MAX_BYTES: usize = 256 << 20;
/// Work is counted in steps, and in the nodes that a step visits.
const WORK_BETWEEN_CHECKS: usize = 4096;

/// Why the machine hands control back while choices may remain.
#[derive(Debug, Clone, Copy)]
pub enum Pause {
    Solved,
    /// A rule has reached this position in [`Code::stages`].
    Waiting(u32),
}

/// Why a search cannot go on.
#[derive(Debug, Clone)]
pub struct SearchError {
    pub message: String,
    /// The routine that the message names.
    pub at: Location,
    /// A goal was misused, as opposed to passing a limit.
    pub is_error: bool,
}

impl SearchError {
    pub fn limit(message: String, at: Location) -> Self {
        Self { message, at, is_error: false }
    }
}

/// The failure that came furthest into the outermost routine.
#[derive(Debug, Clone, Copy)]
pub struct FailedStep {
    /// The step that failed, and its routine.
    pub step: u32,
    pub routine: u32,
    /// The step of the outermost routine that led to it.
    pub outer_step: u32,
    pub types: Option<(Type, Type)>,
}

pub struct Machine<'a> {
    pub(super) code: &'a Code,
    pub(super) signature: &'a Signature,
    pub(super) store: &'a mut Store,
    budget: &'a Budget,
    spent: usize,
    pub(super) position: Position,
    /// Whether the latest pause has been handed out, so that the search goes on by backtracking.
    has_paused: bool,
    pub(super) work: usize,
    next_check: usize,
    /// A limit that, unlike time, gives the same verdict on every machine.
    pub max_work: usize,
    pub runs_constraints: bool,
    /// Whether to keep `failed_step`.
    pub explains: bool,
    pub failed_step: Option<FailedStep>,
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
        self.work += self.store.heap.bytes() / 64;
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
            Op::Return {} => self.position = self.frame().continuation.unwrap_or_default(),
            Op::JumpIfEmpty { list, to } => {
                let (ty, Some((empty, non_empty))) = (self.store.heap.ty(self.node(list)), self.code.lists) else {
                    return Ok(false);
                };
                if !signature.subsumes(empty, ty) {
                    return Ok(signature.subsumes(non_empty, ty));
                }
                self.position.step = to;
            }
        }
        Ok(true)
    }

    #[inline]
    fn frame(&self) -> &Frame {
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

    /// Makes a frame for a routine whose arguments are among the registers, and returns its first position.
    fn enter(&mut self, number: u32, arguments: u32, continuation: Option<Position>) -> Position {
        let (routine, store) = (&self.code.routines[number as usize], &mut *self.store);
        let (registers, marks) = (store.registers.len(), store.marks.len());
        store.registers.extend_from_within(arguments as usize..(arguments + routine.arity) as usize);
        store.registers.resize(registers + routine.registers as usize, store.heap.fresh(Type::TOP));
        for &variable in &routine.variables {
            store.registers[registers + variable as usize] = store.heap.fresh(Type::TOP);
        }
        store.marks.resize(marks + routine.marks as usize, 0);
        let depth = continuation.map_or(0, |next| store.frames[next.frame as usize].depth + 1);
        store.frames.push(Frame {
            routine: number,
            registers: registers as u32,
            marks: marks as u32,
            continuation,
            depth,
        });
        Position { frame: store.frames.len() as u32 - 1, step: routine.start }
    }

    pub(super) fn call(&mut self, procedure: u32, arguments: u32) -> Result<bool, SearchError> {
        let callee = &self.code.procedures[procedure as usize];
        if callee.clauses.is_empty() {
            return if callee.may_be_empty { Ok(false) } else { Err(self.misuse(&callee.undefined())) };
        }
        self.try_clause(Retry { procedure, clause: 0, arguments });
        Ok(true)
    }

    fn try_clause(&mut self, retry: Retry) {
        let clauses = &self.code.procedures[retry.procedure as usize].clauses;
        let height = self.store.choices.len() as u32;
        if retry.clause as usize + 1 < clauses.len() {
            self.store.open_choice(self.position, Some(Retry { clause: retry.clause + 1, ..retry }));
        }
        self.position = self.enter(clauses[retry.clause as usize], retry.arguments, Some(self.position));
        let mark = self.frame().marks as usize;
        self.store.marks[mark] = height;
    }

    fn backtrack(&mut self) -> bool {
        let Some(choice) = self.store.backtrack() else { return false };
        self.position = choice.position;
        choice.retry.into_iter().for_each(|retry| self.try_clause(retry));
        true
    }

    /// Puts the constraints that promoted nodes have come under ahead of the next step.
    fn wake_constraints(&mut self) {
        while let Some(promotion) = self.store.heap.promotions.pop() {
            let constraints = self.code.constraints.get(promotion.to.index()).filter(|_| self.runs_constraints);
            for &(ty, routine) in constraints.into_iter().flatten().rev() {
                if !promotion.from.iter().any(|&earlier| self.signature.subsumes(ty, earlier)) {
                    self.store.registers.push(promotion.node);
                    self.position = self.enter(routine, self.store.registers.len() as u32 - 1, Some(self.position));
                }
            }
        }
    }

    /// This position, and those that it returns to.
    fn chain(&self, from: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(from), |inner| self.store.frames[inner.frame as usize].continuation)
    }

    fn note_failed_step(&mut self, here: Position) {
        let (types, routine) = (self.store.heap.clash.take(), self.store.frames[here.frame as usize].routine);
        let outer_step = self.chain(here).skip(1).last().map_or(here.step, |outer| outer.step - 1);
        if self.failed_step.is_none_or(|furthest| furthest.outer_step <= outer_step) {
            self.failed_step = Some(FailedStep { step: here.step, routine, outer_step, types });
        }
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), SearchError> {
        self.next_check = self.work + WORK_BETWEEN_CHECKS;
        let bytes = self.store.bytes();
        let growth = bytes.saturating_sub(self.spent);
        self.spent += growth;
        let cause = match self.budget.spend(growth).and_then(|()| self.budget.check()) {
            Err(limit) => limit.to_string(),
            _ if self.frame().depth > MAX_DEPTH => format!("recursed more than {MAX_DEPTH} calls deep"),
            _ if bytes > MAX_BYTES => format!("needs more than {} MB", MAX_BYTES >> 20),
            _ if self.work > self.max_work => format!("did not end within {} steps", self.max_work),
            _ => return Ok(()),
        };
        // In an endless recursion, the culprit is the routine that fills the stack.
        let mut running: Vec<u32> = self.written_routines().take(64).collect();
        running.reverse();
        let count = |routine: &u32| running.iter().filter(|&other| other == routine).count();
        Err(self.blame(running.iter().copied().max_by_key(count), |title| format!("{title} {cause}")))
    }

    /// The running routines that are not the library's, innermost first.
    fn written_routines(&self) -> impl Iterator<Item = u32> {
        let routines = self.chain(self.position).map(|position| self.store.frames[position.frame as usize].routine);
        routines.filter(|&routine| self.code.routines[routine as usize].at.file != NOWHERE.file)
    }

    pub(super) fn misuse(&self, cause: &str) -> SearchError {
        SearchError { is_error: true, ..self.excess(cause) }
    }

    /// The goal in hand has passed a limit.
    pub(super) fn excess(&self, cause: &str) -> SearchError {
        self.blame(self.written_routines().next(), |title| format!("in {title}, {cause}"))
    }

    fn blame(&self, routine: Option<u32>, message: impl FnOnce(&str) -> String) -> SearchError {
        let routine = &self.code.routines[routine.unwrap_or(self.store.frames[0].routine) as usize];
        SearchError::limit(message(&routine.title), routine.at)
    }
}
