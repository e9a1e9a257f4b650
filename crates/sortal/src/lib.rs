//! Sortal parses and generates sentences with typed-feature-structure grammars, written in TDL or for ALE.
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
//! A [`Grammar`] makes a [`Parser`], which turns a sentence into a [`Parse`] with its [`Reading`]s. It also makes a
//! [`Generator`], which turns a meaning into sentences, or a [`Transferer`], which rewrites meanings. All of them are
//! cheap to clone, and can be shared between threads.
//!
//! What these pages list keeps working in later releases. Hidden items are internal, and may change in any.
#![warn(missing_docs)]

mod explanation;
mod generator;
mod grammar;
mod graph;
pub mod paper;
mod parse;
mod parser;
mod settings;
mod structure;
mod transferer;
mod tree;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

pub use explanation::Explanation;
pub use generator::{Generation, Generator, Realisation};
pub use grammar::Grammar;
pub use graph::Graph;
pub use parse::{Parse, Reading};
pub use parser::Parser;
#[doc(inline)]
pub use sortal_grammar::Node;
#[doc(inline)]
pub use sortal_mrs::{ConversionError, GraphNode, Link};
#[doc(inline)]
pub use sortal_runtime::{Diagnostic, Error, Position, Status};
pub use structure::FeatureStructure;
pub use transferer::{Transfer, Transferer};
pub use tree::Tree;
