//! Internal to Sortal: no stable interface.
//!
//! The DELPH-IN stages around the engine. [`Stages`] is what a grammar compiles to, and a [`Worker`] runs it:
//!
//! ```text
//! text ► tokenize or read_yy ► map_tokens ► (words) ► filter_words ► (parse) ► is_idiomatic ► mrs, labels, derivation
//! ```
//!
//! The stages behave as ACE's do. `docs/compatibility.md` lists the differences.

mod compiler;
mod derivation;
mod halt;
mod idioms;
mod labels;
mod mapping;
mod mrs;
mod pattern;
mod probe;
mod quote;
mod repp;
mod stages;
mod tagger;
mod token;
mod worker;
mod yy;

pub use derivation::{DerivationStyle, Udx, derivation};
pub use halt::Halt;
pub use mrs::Mrs;
pub use stages::Stages;
pub use worker::Worker;
pub use yy::write_yy;
