//! What ACE does with a transfer grammar.

use sortal_runtime::{Grammar, Transfer, WithOptions};

use super::options::{self, Options};
use crate::input::Input;
use crate::transfer::{run_all, with_rules_of};
use crate::{CommandError, meanings, output};

pub fn run(grammar: &Grammar, lines: Input, options: &Options) -> Result<(), CommandError> {
    let mut transferer = grammar.transferer()?;
    *transferer.options_mut() = options.limits();
    let transferer = with_rules_of(transferer.threads(options::jobs()?), options.task.transfer_config.as_deref())?;
    let show = if options.output.line_breaks { |own: &_| record(own, true) } else { |own: &_| record(own, false) };
    let (all, transferred) = run_all(transferer, meanings::in_lines(lines), show, "NOTE")?;
    output::note(&format!("NOTE: transferred {transferred} / {all} MRSs"));
    if all > 0 && transferred == 0 { Err(CommandError::Reported) } else { Ok(()) }
}

/// pyDelphin puts a line that begins `ERROR: ` among a response's errors, and ACE's generator skips it.
fn record(transfer: &Transfer, line_breaks: bool) -> String {
    let error = transfer.message.iter().map(|message| format!("ERROR: {}\n", message.replace(['[', '\n'], " ")));
    let results = transfer.results.iter().map(|mrs| if line_breaks { mrs.lines() } else { mrs.to_string() } + "\n");
    error.chain(results).collect::<String>() + "\n"
}
