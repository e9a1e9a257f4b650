//! Internal to Sortal: no stable interface.
//!
//! A program that links this crate counts its allocations. Every allocation passes through code that is compiled where
//! the allocator is declared, so that cannot be in the commands, which are not optimised. Nor can it be in
//! `sortal-memory`, since a program that uses the library chooses its own allocator.

use sortal_memory::CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;
