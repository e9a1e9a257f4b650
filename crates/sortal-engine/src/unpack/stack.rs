//! Recursion as deep as a tree, which the input decides.

use std::cell::Cell;

/// The levels that any thread's stack has room for.
const FIRST_LEVELS: usize = 64;
const MORE_LEVELS: usize = 1024;
const BYTES_PER_LEVEL: usize = 8 << 10;

thread_local! {
    static LEVELS_LEFT: Cell<usize> = const { Cell::new(FIRST_LEVELS) };
}

/// Runs one level of a recursion, on a new thread's stack if this one may be full.
#[inline]
pub fn deeper<R: Send>(level: impl FnOnce() -> R + Send) -> R {
    let Some(left) = LEVELS_LEFT.get().checked_sub(1) else { return on_new_stack(level) };
    LEVELS_LEFT.set(left);
    let result = level();
    LEVELS_LEFT.set(left + 1);
    result
}

#[cold]
fn on_new_stack<R: Send>(level: impl FnOnce() -> R + Send) -> R {
    let mut level = Some(level);
    let mut run = || level.take().map(|level| level());
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(MORE_LEVELS * BYTES_PER_LEVEL).spawn_scoped(scope, || {
            LEVELS_LEFT.set(MORE_LEVELS);
            run()
        });
        thread.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    // If no thread is to be had, this stack has to do.
    result.or_else(run).expect("the level runs once, here or there")
}

#[cfg(test)]
mod tests {
    use super::deeper;

    #[test]
    fn a_recursion_outgrows_the_first_stack() {
        fn depth(levels: u32) -> u32 {
            let ballast = std::hint::black_box([1_u8; 512]);
            if levels == 0 { 0 } else { deeper(|| depth(levels - 1)) + u32::from(std::hint::black_box(&ballast)[0]) }
        }
        assert_eq!(depth(10_000), 10_000);
    }
}
