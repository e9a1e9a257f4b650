//! Sortal parses sentences with typed-feature-structure grammars, written in TDL or for ALE.
//!
//! ```
//! use sortal::{Grammar, Status};
//!
//! let grammar = Grammar::load("example:english")?;
//! let parse = grammar.parser().parse("Kim saw the dog with the telescope.");
//! assert_eq!((parse.status(), parse.readings().len()), (Status::Parsed, 2));
//! for reading in parse.readings() {
//!     println!("{}\n{}", reading.tree(), reading.mrs().unwrap_or_default());
//! }
//! # Ok::<(), sortal::Error>(())
//! ```
//!
//! A [`Grammar`] makes a [`Parser`], which turns a sentence into a [`Parse`] with its [`Reading`]s. All of them are
//! cheap to clone, and can be shared between threads.
//!
//! What these pages list keeps working in later releases. Hidden items are internal, and may change in any.
#![warn(missing_docs)]

mod algebra;
mod cache;
mod compiled;
mod drawing;
mod error;
mod figures;
mod grammar;
mod image;
#[doc(hidden)]
pub mod internal;
mod locate;
mod matrix;
mod outcome;
pub mod paper;
mod parser;
mod pipeline;
mod pool;
mod reading;
mod reference;
mod stream;
mod structure;
mod why;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

pub use error::{Diagnostic, Error, Position};
pub use grammar::Grammar;
pub use outcome::{Parse, Status};
pub use parser::Parser;
pub use reading::{Reading, Tree};
pub use structure::{FeatureStructure, Node};
pub use why::Explanation;
