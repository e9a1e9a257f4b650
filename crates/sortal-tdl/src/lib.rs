//! Internal to Sortal: no stable interface.
//!
//! Reads a TDL grammar, given its configuration file. `syntax` turns the files into flat lists of terms, and `compile`
//! builds the [`Grammar`] from those. Both go on after a fault, so that one run reports them all.

mod compile;
mod describe;
mod idle;
mod report;
mod syntax;

use std::path::Path;

use sortal_grammar::{Diagnostic, Grammar, Sources};

pub use describe::describe;
pub use idle::idle_rules;
use report::Report;

/// Returns the grammar unless there are errors, and the errors and warnings in the order of the source.
pub fn load(config: &Path, sources: &mut Sources) -> (Option<Grammar>, Vec<Diagnostic>) {
    let mut report = Report::default();
    let grammar =
        syntax::read(config, sources, &mut report).and_then(|syntax| compile::compile(&syntax, sources, &mut report));
    (grammar.filter(|_| !report.has_errors()), report.finish())
}
