//! Internal to Sortal: no stable interface.
//!
//! From text to the tokens that the lexicon is searched for. [`TokenStages`] is what a grammar compiles to, and a
//! [`TokenWorker`] runs it:
//!
//! ```text
//! text ► tokenize or read_yy ► map_tokens ► (words) ► filter_words
//! (generated words) ► spell_sentence ► text
//! ```
//!
//! The stages behave as ACE's do. `docs/compatibility.md` lists the differences.

mod mapping;
mod pattern;
mod repp;
mod sentence;
mod stages;
mod tagger;
mod token;
mod worker;
mod yy;

pub use pattern::Pattern;
pub use stages::TokenStages;
pub use worker::TokenWorker;
pub use yy::write_yy;
