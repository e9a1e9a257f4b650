//! The settings that every kind of work on a grammar has.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sortal_grammar::Budget;

/// How many results are wanted, and what one input may cost.
#[derive(Debug, Clone)]
pub struct Options {
    /// At least one.
    pub best: usize,
    pub timeout: Duration,
    /// Set if several steps share one timeout.
    pub started: Option<Instant>,
    /// In bytes.
    pub max_memory: usize,
    /// While it is set, all work ends within moments.
    pub cancel: Option<Arc<AtomicBool>>,
    /// By default one input has one thread, and a stream of them has one for each core.
    pub threads: Option<usize>,
}

impl Options {
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
    pub const DEFAULT_MAX_MEMORY: usize = 1500 << 20;

    /// A fresh budget for one input.
    pub fn budget(&self) -> Budget {
        let time = self.timeout.saturating_sub(self.started.map_or(Duration::ZERO, |started| started.elapsed()));
        Budget::new(Some(time), Some(self.max_memory), self.cancel.clone()).metered()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed))
    }

    /// The threads for a stream of inputs.
    pub fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get))
    }
}

impl Default for Options {
    fn default() -> Self {
        let (timeout, max_memory) = (Self::DEFAULT_TIMEOUT, Self::DEFAULT_MAX_MEMORY);
        Self { best: usize::MAX, timeout, started: None, max_memory, cancel: None, threads: None }
    }
}

/// Sets the [`Options`] of a parser, or of its like, one at a time.
pub trait WithOptions: Sized {
    fn options_mut(&mut self) -> &mut Options;

    fn best(mut self, count: usize) -> Self {
        self.options_mut().best = count.max(1);
        self
    }

    fn timeout(mut self, timeout: Duration) -> Self {
        self.options_mut().timeout = timeout;
        self
    }

    /// Starts one clock for all that is done from now on, where each step would otherwise have the whole timeout.
    fn started(mut self) -> Self {
        self.options_mut().started.get_or_insert_with(Instant::now);
        self
    }

    fn max_memory(mut self, bytes: usize) -> Self {
        self.options_mut().max_memory = bytes;
        self
    }

    fn threads(mut self, count: usize) -> Self {
        self.options_mut().threads = Some(count.max(1));
        self
    }

    fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.options_mut().cancel = Some(flag);
        self
    }
}
