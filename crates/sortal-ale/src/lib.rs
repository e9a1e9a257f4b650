//! Internal to Sortal: no stable interface.
//!
//! Reads grammars written for ALE, and solves their goals.
//!
//! `syntax` reads Prolog terms, `source` sorts them and expands macros, `types` builds the signature, and `compile`
//! builds the lexicon and the rules. It runs the `solver` to do so, which is how disjunctions, functions and lexical
//! rules come to cost nothing later. Only if a rule still needs the solver does the grammar come with a [`Program`].

mod compile;
mod description;
mod encoding;
mod kept;
mod program;
mod report;
mod resolve;
mod show;
mod solver;
mod source;
mod syntax;
mod types;

use std::path::Path;

use sortal_grammar::{Diagnostic, Grammar, Location, Sources};
use sortal_structures::Structure;

use crate::compile::Compiler;
pub use crate::encoding::is_hidden;
pub use crate::program::Program;
use crate::report::Report;
use crate::resolve::{Functions, Resolver};
pub use crate::show::{Shown, show};
use crate::solver::{Assembler, Language};
use crate::syntax::{COMMENTS, ClauseReader, NOWHERE};

#[derive(Debug, Clone)]
pub struct Loaded {
    /// A rule's definitions are its mother's and then each daughter's. With a program, a rule's structure is only a
    /// sketch of what is certain, and lacks the daughters of `cats>`.
    pub grammar: Grammar,
    /// Present only if parsing needs more than unification.
    pub program: Option<Program>,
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

/// The most general structures that satisfy a description, one for each disjunct. It may use the grammar's macros, and
/// with a program also inequations and functions. The errors have no location.
pub fn describe(grammar: &Grammar, program: Option<&Program>, text: &str) -> Result<Vec<Structure>, Vec<Diagnostic>> {
    let mut report = Report::default();
    let structures = satisfiers(grammar, program, text, &mut report);
    if program.is_none() && structures.iter().any(|structure| structure.root_count() > 1) {
        report.error(NOWHERE, "an inequation cannot be kept, since this grammar runs by unification alone");
    }
    let errors = report.finish().into_iter().filter(Diagnostic::is_error);
    let errors: Vec<_> = errors.map(|error| Diagnostic { location: None, related: Vec::new(), ..error }).collect();
    if errors.is_empty() { Ok(structures) } else { Err(errors) }
}

fn satisfiers(grammar: &Grammar, program: Option<&Program>, text: &str, report: &mut Report) -> Vec<Structure> {
    let (text, operators) = (format!("{}\n.", text.trim_end().trim_end_matches('.')), kept::operators(grammar));
    let mut reader = ClauseReader::new(&text, NOWHERE.file);
    let Some(clause) = reader.clause(&operators, report) else { return Vec::new() };
    if reader.clause(&operators, report).is_some() {
        report.error(NOWHERE, "a description cannot have a full stop inside it");
    }
    let variants = kept::macros(grammar).expand(&clause, report);
    let procedures = program.iter().flat_map(|program| &program.code.procedures);
    let functions = procedures.filter(|procedure| procedure.language == Language::Function);
    let functions: Functions =
        functions.map(|function| (function.name.as_str().into(), function.arity as usize - 1)).collect();
    let resolver = Resolver::new(&grammar.signature, &functions, report);
    let mut compiler = Compiler::new(match program {
        Some(program) => Assembler::extending((*program.code).clone(), resolver),
        None => Assembler::new(resolver, &kept::extensional(grammar)),
    });
    let solve = |term| compiler.description(term).map(|sign| compiler.satisfiers("the description", NOWHERE, &sign));
    variants.iter().filter_map(solve).flatten().collect()
}
