//! Internal to Sortal: no stable interface.
//!
//! How much memory some work has taken, and how much the process may still have.
//!
//! Stages estimate what they keep, but an estimate misses spare capacity, side tables and whatever was added last. The
//! size of the process would miss nothing, but it cannot tell apart the sentences that run side by side. So the
//! [`CountingAllocator`] counts for each thread, and each thread hands its count to the [`Meter`] of the input in hand.

mod allocator;
mod meter;
mod room;

pub use allocator::{CountingAllocator, ProcessLimit, when_exhausted};
pub use meter::{Meter, uncounted};
pub use room::{fit_address_space, return_free_memory};
