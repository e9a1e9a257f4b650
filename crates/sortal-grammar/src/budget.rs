//! One budget of time and memory for every stage of a sentence.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sortal_memory::Meter;

/// Why a stage gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("ran out of time")]
    Time,
    #[error("ran out of memory")]
    Memory,
    #[error("was cancelled")]
    Cancelled,
}

/// Why a stage gave up or failed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Stop {
    pub message: String,
    /// The grammar asked for what cannot be done, so no greater budget would help.
    pub is_error: bool,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::limit(limit)
    }
}

impl Stop {
    pub fn limit(message: impl ToString) -> Self {
        Self { message: message.to_string(), is_error: false }
    }

    pub fn error(message: impl ToString) -> Self {
        Self { message: message.to_string(), is_error: true }
    }

    pub fn during(self, stage: impl std::fmt::Display) -> Self {
        Self { message: format!("{} {stage}", self.message), ..self }
    }
}

/// Stages call [`Budget::spend`] for what they keep, and [`Budget::check`] often enough to stop within moments.
#[derive(Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: Option<usize>,
    spent: AtomicUsize,
    /// What is really allocated, which `spent` only estimates.
    meter: Option<Arc<Meter>>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Budget {
    /// Starts the clock. Setting `cancel`, from any thread, stops the sentence.
    pub fn new(time: Option<Duration>, bytes: Option<usize>, cancel: Option<Arc<AtomicBool>>) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { deadline, memory: bytes, spent: AtomicUsize::new(0), meter: None, cancel }
    }

    /// Also counts what this thread and its helpers really allocate from now on, and stops short of the process's own
    /// limits. A thread has one such budget at a time.
    pub fn metered(self) -> Self {
        Self { meter: Some(Arc::new(Meter::start(self.memory.unwrap_or(usize::MAX)))), ..self }
    }

    /// A budget for an early stage, which leaves the later ones a part of what remains. Spend [`Budget::spent`] of it
    /// here afterwards.
    pub fn portion(&self, fraction: f64) -> Self {
        let time = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).mul_f64(fraction));
        let bytes = self.memory.map(|bytes| (bytes.saturating_sub(self.spent()) as f64 * fraction) as usize);
        Self { meter: self.meter.clone(), ..Self::new(time, bytes, self.cancel.clone()) }
    }

    #[inline]
    pub fn spend(&self, bytes: usize) -> Result<(), Limit> {
        let spent = self.spent.fetch_add(bytes, Relaxed) + bytes;
        if self.is_full(spent) { Err(Limit::Memory) } else { Ok(()) }
    }

    #[inline]
    fn is_full(&self, spent: usize) -> bool {
        self.memory.is_some_and(|most| spent > most) || self.meter.as_ref().is_some_and(|meter| meter.is_full(spent))
    }

    /// Gives back memory that was spent and is now free.
    pub fn release(&self, bytes: usize) {
        self.spent.fetch_sub(bytes.min(self.spent()), Relaxed);
    }

    pub fn spent(&self) -> usize {
        self.spent.load(Relaxed)
    }

    /// Reads the clock, which costs some tens of nanoseconds.
    pub fn check(&self) -> Result<(), Limit> {
        if self.cancel.as_ref().is_some_and(|cancel| cancel.load(Relaxed)) {
            Err(Limit::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else if self.is_full(self.spent()) {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }
}
