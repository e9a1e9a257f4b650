//! `sortal check`.

use clap::Args;
use serde_json::{Value, json};
use sortal::internal::reference::Verdict;
use sortal::{Diagnostic, Grammar, Position};

use crate::options::{Format, GrammarPath};
use crate::output::counted;
use crate::{Failure, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (diagnostics, termination) = match Grammar::compile(&arguments.grammar.path) {
        Ok(grammar) => ([grammar.warnings(), grammar.idle_rules()].concat(), Some(Termination::of(&grammar))),
        Err(error) => (error.diagnostics().to_vec(), None),
    };
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
    let report = match arguments.format {
        Format::Text => {
            // Errors come last, where they stay on the screen.
            let listed = output::diagnostics(warnings.iter().chain(&errors).copied(), console::colors_enabled());
            let mut totals = format!("{}, {}", counted(errors.len(), "error"), counted(warnings.len(), "warning"));
            totals.extend(termination.as_ref().map(Termination::text));
            if listed.is_empty() { totals } else { format!("{listed}\n\n{totals}") }
        }
        Format::Json => {
            let list = |diagnostics: &[&Diagnostic]| diagnostics.iter().copied().map(to_json).collect::<Value>();
            let mut report = json!({"errors": list(&errors), "warnings": list(&warnings)});
            if let Some(Termination { verdict, cycles, .. }) = termination {
                (report["termination"], report["cycles"]) = (verdict.into(), cycles.into());
            }
            report.to_string()
        }
    };
    let printed = output::print(&(report + "\n"));
    if errors.is_empty() { printed } else { Err(Failure::Reported) }
}

struct Termination {
    verdict: &'static str,
    meaning: &'static str,
    /// The names of rules that may go on feeding one another over the same words.
    cycles: Vec<Vec<String>>,
}

impl Termination {
    fn of(grammar: &Grammar) -> Self {
        let found = grammar.termination();
        let (verdict, meaning) = match found.verdict {
            Verdict::Strong => ("strong", "every parse ends, with finitely many readings"),
            Verdict::Weak => ("weak", "every parse ends, but a sentence may have infinitely many readings"),
            Verdict::Unknown if found.cycles.is_empty() => ("unknown", "the grammar does more than unify"),
            Verdict::Unknown => ("unknown", "a parse may end only at its limits"),
        };
        let names = |cycle: &Vec<usize>| cycle.iter().map(|&rule| grammar.model().rules[rule].name.clone()).collect();
        Self { verdict, meaning, cycles: found.cycles.iter().map(names).collect() }
    }

    fn text(&self) -> String {
        let cycles = self.cycles.iter().map(|cycle| format!("\n  may loop over the same words: {}", cycle.join(", ")));
        format!("\ntermination: {} ({}){}", self.verdict, self.meaning, cycles.collect::<String>())
    }
}

fn to_json(diagnostic: &Diagnostic) -> Value {
    let at = |position: Option<&Position>, message: &str| {
        json!({
            "file": position.map(|position| position.file().to_string_lossy()),
            "line": position.map(Position::line),
            "column": position.map(Position::column),
            "message": message,
        })
    };
    let mut value = at(diagnostic.position(), diagnostic.message());
    value["related"] = diagnostic.related().map(|(position, note)| at(Some(position), note)).collect();
    value["help"] = diagnostic.help().into();
    value
}
