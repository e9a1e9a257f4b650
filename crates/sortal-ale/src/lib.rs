//! Internal to Sortal: no stable interface.
//!
//! Reads grammars written for ALE, and solves their goals.
//!
//! `syntax` reads Prolog terms, `source` sorts them and expands macros, `types` builds the signature, and `compile`
//! builds the lexicon and the rules. It runs the `solver` to do so, which is how disjunctions, functions and lexical
//! rules come to cost nothing later. Only if a rule still needs the solver does the grammar come with a [`Program`].
//! A [`Generator`] always runs on the solver.

mod compile;
mod description;
mod encoding;
mod generate;
mod kept;
mod program;
mod query;
mod report;
mod resolve;
mod show;
mod solver;
mod source;
mod syntax;
mod types;

use std::path::Path;

use sortal_grammar::{Diagnostic, Grammar, Location, Sources};

pub use crate::encoding::is_hidden;
pub use crate::generate::{Ending, Generator, Realisation};
pub use crate::program::Program;
pub use crate::query::describe;
use crate::report::Report;
pub use crate::show::{Shown, show};
use crate::syntax::COMMENTS;

#[derive(Debug, Clone)]
pub struct Loaded {
    /// A rule's definitions are its mother's and then each daughter's. With a program, a rule's structure is only a
    /// sketch of what is certain, and lacks the daughters of `cats>`.
    pub grammar: Grammar,
    /// Present only if parsing needs more than unification.
    pub program: Option<Program>,
    pub generator: Generator,
}

/// Reads the grammar in a file and those that it loads. There is a grammar unless some diagnostic is an error.
pub fn load(path: &Path, sources: &mut Sources) -> (Option<Loaded>, Vec<Diagnostic>) {
    let file = match sources.read_commented(path, COMMENTS) {
        Ok(file) => file,
        Err(error) => return (None, vec![error.diagnostic(None)]),
    };
    let mut report = Report::default();
    let source = source::read(file, sources, &mut report);
    let start = Location { file, line: 1, column: 1 };
    let loaded = (!source.is_incomplete).then(|| compile::compile(source, start, sources, &mut report));
    (loaded.flatten(), report.finish())
}
