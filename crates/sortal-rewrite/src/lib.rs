//! Internal to Sortal: no stable interface.
//!
//! Rewrites an MRS by rules that a grammar writes as feature structures.

mod idioms;
mod matching;
mod rule;

pub use idioms::Idioms;
