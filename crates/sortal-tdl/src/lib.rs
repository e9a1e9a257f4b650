//! Internal to Sortal: no stable interface.
//!
//! Reads a TDL grammar, given its configuration file. `syntax` turns the files into flat lists of terms, `settings`
//! knows what a configuration can say, and `compile` builds the [`Grammar`]. They go on after a fault, so that one run
//! reports them all. `lints` looks for slips that take too long to find on every compilation.

mod compile;
mod describe;
mod lints;
mod report;
mod settings;
mod syntax;

use std::path::Path;

use sortal_grammar::{Diagnostic, Grammar, Severity, Sources};
use sortal_order::Order;

pub use describe::describe;
pub use lints::{lints, unread_files};

// What `sortal-lkb` builds on.
pub use crate::compile::find_type;
pub use crate::report::{Position, Report};
pub use crate::settings::LKB_VARIABLES;
pub use crate::syntax::{
    COMMENTS, Conventions, Group, IDIOMS, INSTANCES, Item, LABELS, Op, Piece, Reader, Scanner, Slip, Syntax, TYPES,
    Term, unescape,
};

/// Returns the grammar unless an error is fatal, and the errors and warnings in the order of the source.
pub fn load(config: &Path, sources: &mut Sources) -> (Option<Grammar>, Vec<Diagnostic>) {
    load_by(&|sources, report| syntax::read(config, sources, report), sources)
}

/// Like [`load`], with `read` to choose the files and the settings.
///
/// To report every fault, a reader must keep what it can of a faulty definition. To load what ACE loads, it must drop
/// just what ACE drops. One pass cannot do both, so a grammar with errors that ACE may pass over is read a second time.
pub fn load_by(
    read: &dyn Fn(&mut Sources, &mut Report) -> Option<Syntax>,
    sources: &mut Sources,
) -> (Option<Grammar>, Vec<Diagnostic>) {
    let mut strict = Report::default();
    let syntax = read(sources, &mut strict);
    let was_read = syntax.is_some();
    let grammar = syntax.and_then(|syntax| compile::compile(&syntax, sources, &mut strict));
    if !strict.deserves_leniency() {
        return (grammar.filter(|_| !strict.has_errors()), strict.finish());
    }
    drop(grammar);

    let mut lenient = Report::lenient();
    let syntax = read(sources, &mut lenient).filter(|_| !lenient.has_errors());
    let grammar = syntax.and_then(|syntax| compile::compile(&syntax, sources, &mut lenient));
    let grammar = grammar.filter(|_| !lenient.has_errors());
    let (mut first, mut second) = (strict.finish(), lenient.finish());
    let is_in = |found: &[Diagnostic], wanted: &Diagnostic| {
        found.iter().any(|other| other.is_error() && other.location == wanted.location)
    };
    if grammar.is_some() {
        // These lie in text that was left out.
        first.retain(|error| error.is_error() && !is_in(&second, error));
        second.extend(first.into_iter().map(|error| Diagnostic { severity: Severity::Passable, ..error }));
        second.order_by_key(|diagnostic| diagnostic.location);
        return (grammar, second);
    }
    let obstacle = second.into_iter().find(|error| !was_read && error.is_fatal() && !is_in(&first, error));
    if let Some((error, obstacle)) = first.iter_mut().rfind(|error| error.is_error()).zip(obstacle) {
        error.related.extend(obstacle.location.map(|at| (at, format!("the rest does not load: {}", obstacle.message))));
    }
    (None, first)
}
