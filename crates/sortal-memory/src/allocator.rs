//! The system's allocator, with a count for each thread.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

/// About what the system's allocator adds to each block.
const BLOCK_OVERHEAD: isize = 16;

/// What a thread has allocated since it last reported.
#[derive(Clone, Copy, Default)]
pub struct Count {
    /// Less what it has freed.
    pub bytes: isize,
    pub largest_block: usize,
}

thread_local! {
    pub static UNREPORTED: Cell<Count> = const { Cell::new(Count { bytes: 0, largest_block: 0 }) };
}

static HAS_PROCESS_LIMIT: AtomicBool = AtomicBool::new(false);
static BYTES_LEFT: AtomicIsize = AtomicIsize::new(0);
static EXHAUSTED: OnceLock<fn() -> !> = OnceLock::new();

/// A program that makes this its global allocator has its limits held by measurement, and not by estimates alone.
pub struct CountingAllocator;

/// Says how the process is to end when it can have no more memory. `end` must not allocate.
pub fn when_exhausted(end: fn() -> !) {
    EXHAUSTED.get_or_init(|| end);
}

/// While it lives, the process ends as [`when_exhausted`] says if it takes more than so many further bytes. This is for
/// work that has no budget to check.
pub struct ProcessLimit(());

impl ProcessLimit {
    pub fn new(bytes: usize) -> Self {
        BYTES_LEFT.store(bytes.min(isize::MAX as usize / 2) as isize, Relaxed);
        HAS_PROCESS_LIMIT.store(true, Relaxed);
        Self(())
    }
}

impl Drop for ProcessLimit {
    fn drop(&mut self) {
        HAS_PROCESS_LIMIT.store(false, Relaxed);
    }
}

#[inline]
fn count(change: isize, block: usize) {
    UNREPORTED.with(|count| {
        let Count { bytes, largest_block } = count.get();
        count.set(Count { bytes: bytes.wrapping_add(change), largest_block: largest_block.max(block) });
    });
    if HAS_PROCESS_LIMIT.load(Relaxed) && BYTES_LEFT.fetch_sub(change, Relaxed) < change {
        exhausted();
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exhausted();
    }
    block
}

#[cold]
fn exhausted() {
    if let Some(end) = EXHAUSTED.get() {
        end();
    }
}

// The methods are not inlined, so that they are optimised here, whatever the level of the program that uses them.
// SAFETY: each call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as isize).wrapping_add(BLOCK_OVERHEAD), layout.size());
        // SAFETY: the caller's promises are those that `System` needs.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as isize).wrapping_add(BLOCK_OVERHEAD), layout.size());
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize, size);
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize) - BLOCK_OVERHEAD, 0);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
