//! `sortal check`.

use clap::Args;
use serde_json::{Value, json};
use sortal::paper::{Termination, Theory, Verdict};
use sortal_runtime::{Diagnostic, Grammar, Leniency, Position};

use crate::options::{Format, GrammarPath};
use crate::output::counted;
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// Text for people, or JSON
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let loaded = Grammar::compile_with(&arguments.grammar.path, Leniency::Lenient);
    let diagnostics = match &loaded {
        Ok(grammar) => [grammar.warnings(), grammar.lints()].concat(),
        Err(error) => error.diagnostics().to_vec(),
    };
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
    let sound = loaded.as_ref().ok().filter(|_| errors.is_empty());
    let termination = sound.map(|grammar| Theory::of_parser(&grammar.parser().into()).termination());
    let is_passable = loaded.is_ok() && !errors.is_empty();
    let report = match arguments.format {
        Format::Text => {
            // Errors come last, where they stay on the screen.
            let listed = output::diagnostics(warnings.iter().chain(&errors).copied(), console::colors_enabled());
            let mut totals = format!("{}, {}", counted(errors.len(), "error"), counted(warnings.len(), "warning"));
            totals.extend(termination.as_ref().map(termination_text));
            totals.extend(
                is_passable
                    .then_some("\n`--lenient` lets the other commands pass over these errors, as `sortal-ace` does"),
            );
            if listed.is_empty() { totals } else { format!("{listed}\n\n{totals}") }
        }
        Format::Json => {
            let list = |diagnostics: &[&Diagnostic]| diagnostics.iter().copied().map(to_json).collect::<Value>();
            let mut report = json!({"errors": list(&errors), "warnings": list(&warnings)});
            if let Some(termination) = termination {
                report["termination"] = termination.verdict().to_string().into();
                report["cycles"] = json!(termination.cycles());
            }
            report.to_string()
        }
    };
    let printed = output::print(&(report + "\n"));
    if errors.is_empty() { printed } else { Err(CommandError::Reported) }
}

fn termination_text(termination: &Termination) -> String {
    let meaning = match termination.verdict() {
        Verdict::Strong => "every parse ends, with finitely many readings",
        Verdict::Weak => "every parse ends, but a sentence may have infinitely many readings",
        _ if termination.cycles().is_empty() => "the grammar does more than unify",
        _ => "a parse may end only at its limits",
    };
    let cycles = termination
        .cycles()
        .iter()
        .map(|cycle| format!("\n  may loop over the same words: {}", output::printable(&cycle.join(", "))));
    format!("\ntermination: {} ({meaning}){}", termination.verdict(), cycles.collect::<String>())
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
