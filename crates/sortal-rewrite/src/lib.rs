//! Internal to Sortal: no stable interface.
//!
//! Rewrites an MRS by rules that a grammar writes as feature structures. One matcher serves five jobs: the idiom check,
//! the triggers and the fix-ups of generation, the clean-up of each result, and transfer. [`Rewriting`] is what a grammar
//! compiles to, and a [`Rewriter`] runs it.

mod compile;
mod idioms;
mod index;
mod matching;
mod outcomes;
mod output;
mod overwrites;
mod rewriter;
mod rules;
mod triggers;
mod unifier;

pub use rewriter::{Rewriter, Scratch};
pub use rules::{Rewriting, Selection};
pub use triggers::Triggered;
