//! Descriptions that are given to a compiled grammar.

use sortal_grammar::{Diagnostic, FileId, Grammar, Location};
use sortal_structures::Structure;

use crate::compile::Compiler;
use crate::report::Report;
use crate::resolve::{Functions, Resolver};
use crate::solver::{Assembler, Code, Language};
use crate::syntax::{ClauseReader, NOWHERE, Term};
use crate::{Program, kept};

/// Stands for the description's own text, as opposed to a macro that it uses.
pub const QUERY: FileId = FileId(u32::MAX - 1);

/// The most general structures that satisfy a description, one for each disjunct. It may use the grammar's macros, and
/// with a program also inequations and functions. The errors have no location.
pub fn describe(grammar: &Grammar, program: Option<&Program>, text: &str) -> Result<Vec<Structure>, Vec<Diagnostic>> {
    let mut report = Report::default();
    let variants = read(grammar, text, &mut report);
    let functions = program.map(|program| functions(&program.code)).unwrap_or_default();
    let resolver = Resolver::new(&grammar.signature, &functions, &mut report);
    let mut compiler = Compiler::new(match program {
        Some(program) => Assembler::extending((*program.code).clone(), resolver),
        None => Assembler::new(resolver, &kept::extensional(grammar)),
    });
    let solve = |term| compiler.description(term).map(|sign| compiler.satisfiers("the description", NOWHERE, &sign));
    let structures: Vec<Structure> = variants.iter().filter_map(solve).flatten().collect();
    if program.is_none() && structures.iter().any(|structure| structure.root_count() > 1) {
        report.error(NOWHERE, "an inequation cannot be kept, since this grammar runs by unification alone");
    }
    let errors = report.finish().into_iter().filter(Diagnostic::is_error);
    let errors: Vec<_> = errors.map(|error| Diagnostic { location: None, related: Vec::new(), ..error }).collect();
    if errors.is_empty() { Ok(structures) } else { Err(errors) }
}

/// The description once for each way of expanding its macros.
pub fn read(grammar: &Grammar, text: &str, report: &mut Report) -> Vec<Term> {
    let (text, operators) = (format!("{}\n.", without_full_stop(text)), kept::operators(grammar));
    let mut reader = ClauseReader::new(&text, QUERY);
    let Some(clause) = reader.clause(&operators, report) else { return Vec::new() };
    if let Some(second) = reader.clause(&operators, report) {
        let start = second.term.subterms().map(|term| term.at).min();
        report.add(Diagnostic::error(start, "a description cannot have a full stop inside it"));
    }
    kept::macros(grammar).expand(&clause, report)
}

fn without_full_stop(text: &str) -> &str {
    text.trim_end().trim_end_matches('.')
}

pub fn functions(code: &Code) -> Functions {
    let functions = code.procedures.iter().filter(|procedure| procedure.language == Language::Function);
    functions.map(|function| (function.name.as_str().into(), function.arity as usize - 1)).collect()
}

/// A diagnostic about a description in one line, which says where in `text` it is.
pub fn point_at(text: &str, diagnostic: &Diagnostic) -> String {
    /// How much of the text is quoted.
    const LETTERS: usize = 20;
    let text = without_full_stop(text);
    let places = diagnostic.related.iter().map(|related| related.0).chain(diagnostic.location);
    let place = places.into_iter().find(|at| at.file == QUERY).map(|Location { line, column, .. }| {
        let rest = text.lines().nth(line as usize - 1).unwrap_or_default().chars().skip(column as usize - 1);
        let (quoted, is_cut) = (String::from_iter(rest.clone().take(LETTERS)), rest.count() > LETTERS);
        let line = if text.contains('\n') { format!("line {line}, ") } else { String::new() };
        match quoted.trim() {
            "" => "at the end of the description: ".to_owned(),
            quoted => format!("at {line}column {column}, `{quoted}{}`: ", if is_cut { "…" } else { "" }),
        }
    });
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}"));
    format!("{}{}{}", place.unwrap_or_default(), diagnostic.message, help.unwrap_or_default())
}
