//! The memory of one input, over all the threads that work on it.

use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

use crate::allocator::{Count, UNREPORTED};
use crate::room::{return_free_memory, room};

/// A thread reports no smaller change than this, so that threads seldom write to one place.
const REPORT_BYTES: usize = 32 << 10;
/// The system is asked for its room each time that an input has grown by this much.
const STEP_BYTES: usize = 4 << 20;
/// What is left free in any case, for the record of the input and for small inputs beside it.
const RESERVE_BYTES: usize = 16 << 20;

#[derive(Debug)]
pub struct Meter {
    limit: usize,
    bytes: AtomicIsize,
    largest_block: AtomicUsize,
    /// The size at which the system is next asked.
    next_step: AtomicUsize,
}

impl Meter {
    /// Starts to count what this thread allocates from now on, and what any other does that calls [`Meter::is_full`].
    pub fn start(limit: usize) -> Self {
        UNREPORTED.set(Count::default());
        Self { limit, bytes: 0.into(), largest_block: 0.into(), next_step: STEP_BYTES.into() }
    }

    /// Whether the work must stop, because it has passed its limit or the process is near its own. The `estimate`
    /// serves a program that has another allocator.
    #[inline]
    pub fn is_full(&self, estimate: usize) -> bool {
        if UNREPORTED.get().bytes.unsigned_abs() >= REPORT_BYTES {
            let count = UNREPORTED.take();
            self.bytes.fetch_add(count.bytes, Relaxed);
            self.largest_block.fetch_max(count.largest_block, Relaxed);
        }
        let bytes = self.bytes().max(estimate);
        bytes > self.limit || bytes >= self.next_step.load(Relaxed) && self.lacks_room(bytes)
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed).max(0) as usize
    }

    /// The largest table may double before the next check. A larger input also leaves more free, so where several run
    /// side by side, the largest stops first.
    #[cold]
    fn lacks_room(&self, bytes: usize) -> bool {
        let needed = RESERVE_BYTES + 2 * self.largest_block.load(Relaxed) + bytes / 8;
        let is_short = || room().is_some_and(|room| room < needed);
        let lacks_room = is_short() && {
            return_free_memory();
            is_short()
        };
        if !lacks_room {
            self.next_step.store(bytes + STEP_BYTES.max(bytes / 32), Relaxed);
        }
        lacks_room
    }
}

/// Builds what all inputs share, so that the one which happens to come first does not pay for it.
pub fn uncounted<T>(build: impl FnOnce() -> T) -> T {
    let count = UNREPORTED.get();
    let built = build();
    UNREPORTED.set(count);
    built
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[global_allocator]
    static ALLOCATOR: crate::CountingAllocator = crate::CountingAllocator;

    #[test]
    fn it_counts_what_its_own_threads_hold() {
        let (_earlier, meter) = (black_box(vec![1u8; 2 << 20]), Meter::start(1 << 20));
        let _shared = uncounted(|| black_box(vec![1u8; 2 << 20]));
        let held = black_box(vec![1u8; 600 << 10]);
        let _foreign = std::thread::spawn(|| black_box(vec![1u8; 2 << 20])).join();
        assert!(!meter.is_full(0));
        std::thread::scope(|scope| {
            scope.spawn(|| {
                black_box(vec![1u8; 600 << 10]).leak();
                assert!(meter.is_full(0));
            });
        });
        drop(held);
        assert!(!meter.is_full(0) && meter.is_full(2 << 20));
    }
}
