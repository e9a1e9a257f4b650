//! Ends a search that runs away, and says which routine is to blame.

use sortal_grammar::{Location, Stop};
use sortal_structures::Type;

use super::Machine;
use super::store::Position;
use crate::report::FileNames;
use crate::syntax::NOWHERE;

/// How deeply calls may nest.
const MAX_DEPTH: u32 = 100_000;
/// The memory of one search, with its answers, whatever the budget allows.
const MAX_BYTES: usize = 256 << 20;
/// Work is counted in steps, and in the nodes that a step visits.
pub(super) const WORK_BETWEEN_CHECKS: usize = 4096;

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

    pub fn into_stop(self, files: &FileNames) -> Stop {
        Stop { message: files.cite(&self.message, self.at), is_error: self.is_error }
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

impl Machine<'_> {
    /// This position, and those that it returns to.
    fn chain(&self, from: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(from), |inner| self.store.frames[inner.frame as usize].continuation)
    }

    pub(super) fn note_failed_step(&mut self, here: Position) {
        let (types, frame) = (self.store.heap.clash.take(), self.store.frames[here.frame as usize]);
        let (routine, outer_step) = (frame.routine, frame.outer_step.unwrap_or(here.step));
        if self.failed_step.is_none_or(|furthest| furthest.outer_step <= outer_step) {
            self.failed_step = Some(FailedStep { step: here.step, routine, outer_step, types });
        }
    }

    /// Counts memory that the caller keeps of an answer, and checks the limits if that is due.
    pub fn keep(&mut self, bytes: usize) -> Result<(), SearchError> {
        self.store.answer_bytes += bytes;
        self.work += 1 + bytes / 16;
        if self.work >= self.next_check { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn check_limits(&mut self) -> Result<(), SearchError> {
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
