//! Sums that come out the same on any number of threads.
//!
//! Rounding depends on the order of a sum. So the work is cut into a fixed number of shards, whatever the threads.

use std::sync::Mutex;

/// Does the work for each shard, with its number.
pub fn each_shard<T: Send>(shards: &mut [T], threads: usize, work: &(dyn Fn(usize, &mut T) + Sync)) {
    let helpers = threads.min(shards.len()).saturating_sub(1);
    let waiting = Mutex::new(shards.iter_mut().enumerate());
    run(helpers, &|| {
        while let Some((number, shard)) = waiting.lock().ok().and_then(|mut waiting| waiting.next()) {
            work(number, shard);
        }
    });
}

fn run(helpers: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        // Without a thread, the others do its share.
        (0..helpers).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, work));
        work();
    });
}
