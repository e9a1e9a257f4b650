//! `sortal transfer`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use console::style;
use serde_json::json;
use sortal_runtime::{Status, Transfer, Transferer, in_order};

use crate::meanings::{self, MeaningOptions, Meanings};
use crate::options::{Format, GrammarPath};
use crate::output::{counted, printable};
use crate::{CommandError, input, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The MRSs; without them, those in --input or standard input, which may be a parser's output
    #[arg(value_name = "MRS", conflicts_with = "input")]
    inputs: Vec<String>,
    /// Apply only the rules that this file names, one a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    transfer_config: Option<PathBuf>,
    #[command(flatten)]
    options: MeaningOptions,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let inputs = match arguments.inputs.is_empty() {
        true => meanings::in_lines(arguments.options.lines()?),
        false => meanings::in_arguments(arguments.inputs),
    };
    let mut transferer = arguments.grammar.load()?.transferer()?;
    transferer.options = arguments.options.work();
    let transferer = with_rules_of(transferer, arguments.transfer_config.as_deref())?;
    let show = if arguments.options.format == Format::Json { json_record } else { text_record };
    if run_all(transferer, inputs, show, "note")?.0 == 0 {
        output::note(meanings::NONE_FOUND);
    }
    Ok(())
}

/// Keeps the rules that a file names, if there is one.
pub fn with_rules_of(transferer: Transferer, file: Option<&Path>) -> Result<Transferer, CommandError> {
    let Some(file) = file else { return Ok(transferer) };
    let mut names = Vec::new();
    for line in input::lines(Some(file), None)? {
        let line = line?;
        let name = line.text.split(';').next().unwrap_or_default().trim().to_owned();
        match line.fault {
            _ if name.is_empty() => {}
            Some(fault) => return Err(CommandError::Message(fault)),
            None => names.push((line.number, name)),
        }
    }
    if names.is_empty() {
        return Err(CommandError::Message(printable(&format!("{} names no rule", file.display()))));
    }
    let chosen = transferer.only_rules(&names.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>());
    chosen.map_err(|(at, cause)| {
        CommandError::Message(printable(&format!("{}:{}: {cause}", file.display(), names[at].0)))
    })
}

/// Prints a record for each input, and each distinct note once. Returns how many inputs there were, and how many had
/// results.
pub fn run_all(
    transferer: Transferer,
    inputs: Meanings,
    show: fn(&Transfer) -> String,
    note_mark: &str,
) -> Result<(usize, usize), CommandError> {
    let threads = transferer.options.thread_count();
    let record = move |found: Result<_, CommandError>, _| {
        let transfer = transferer.transfer_found(found?);
        Ok::<_, CommandError>((show(&transfer), transfer.status, transfer.notes))
    };
    let (mut noted, mut all, mut transferred) = (HashSet::new(), 0, 0);
    for record in in_order(inputs, threads, record, |record| record.as_ref().map_or(0, |record| record.0.len())) {
        let (text, status, notes) = record?;
        for note in notes.into_iter().filter(|note| noted.insert(note.clone())) {
            output::note(&format!("{note_mark}: {}", printable(&note)));
        }
        output::print(&text)?;
        all += 1;
        transferred += usize::from(status == Status::Transferred);
    }
    Ok((all, transferred))
}

pub fn json_record(transfer: &Transfer) -> String {
    let mut record = json!({"input": transfer.input, "status": transfer.status.to_string()});
    if let Some(message) = &transfer.message {
        record["message"] = message.as_str().into();
    }
    record["notes"] = transfer.notes.clone().into();
    record["results"] = transfer.results.iter().map(|mrs| json!({"mrs": mrs.to_string()})).collect();
    format!("{record}\n")
}

/// The input is not repeated, or the next command of a pipe would take it for a result.
fn text_record(transfer: &Transfer) -> String {
    let message = printable(transfer.message.as_deref().unwrap_or_default());
    let verdict = match transfer.status {
        Status::Transferred => style(counted(transfer.results.len(), "result")).green(),
        Status::Empty => style("empty input".to_owned()).dim(),
        Status::Limit => style(format!("gave up: {message}")).yellow(),
        status => style(format!("{status}: {message}")).red(),
    };
    let mut text = format!("{verdict}\n\n");
    for mrs in &transfer.results {
        printable(&mrs.indented()).lines().for_each(|line| text.extend(["  ", line, "\n"]));
        text.push('\n');
    }
    text
}
