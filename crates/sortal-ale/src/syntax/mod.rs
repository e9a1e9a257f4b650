//! Prolog's syntax, in which ALE grammars are written.

mod lexer;
mod operators;
mod parser;
mod term;
mod writer;

pub use lexer::COMMENTS;
pub use operators::Operators;
pub use parser::{Clause, ClauseReader};
pub use term::{Kind, LIST, MAX_DEPTH, NIL, NOWHERE, Term};
pub use writer::write;
