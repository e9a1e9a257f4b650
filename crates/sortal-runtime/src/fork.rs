//! Going on in a process that was forked.
//!
//! A forked process has only the thread that forked it. Whatever the other threads had locked, or were just filling in,
//! stays so for ever, and the child would hang on it. No lock of the parent's can be trusted, so the child leaves all
//! such state alone and makes its own.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static FORKS: AtomicUsize = AtomicUsize::new(0);

/// A program that forks calls this in the child, before it uses a grammar there.
pub fn forked() {
    FORKS.fetch_add(1, Relaxed);
}

/// What takes the place of its owner in a child process.
pub struct AfterFork<T> {
    forks: usize,
    replacement: OnceLock<T>,
}

impl<T> AfterFork<T> {
    pub fn new() -> Self {
        Self { forks: FORKS.load(Relaxed), replacement: OnceLock::new() }
    }

    /// `None` in the process that made the owner.
    pub fn replacement(&self, make: impl FnOnce() -> T) -> Option<&T> {
        (self.forks != FORKS.load(Relaxed)).then(|| self.replacement.get_or_init(make))
    }
}
