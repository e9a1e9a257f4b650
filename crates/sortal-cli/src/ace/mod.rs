//! `sortal-ace`: ACE's command line and protocol.

mod forest;
mod generate;
mod options;
mod record;
mod transfer;

use std::ffi::OsString;
use std::time::Instant;

use sortal_grammar::Line;
use sortal_runtime::{Grammar, Leniency, in_order};

use self::options::Options;
use self::record::Record;
use crate::options::with_models;
use crate::{CommandError, compile, guard, input, output};

pub fn run(arguments: impl IntoIterator<Item = OsString>) -> Result<(), CommandError> {
    let options = Options::read(arguments)?;
    if let Some(image) = &options.image {
        return compile::compile(&options.grammar, image, Leniency::Lenient);
    }
    let lines = input::requests(options.file.as_deref())?;
    let grammar = Grammar::load_with(&options.grammar, Leniency::Lenient).inspect(output::passed_over)?;
    guard::watch(&grammar);
    let grammar = with_models(&grammar, options.effort.maxent.as_deref(), options.effort.supertagger.as_deref())?;
    let parser = options.parser(&grammar)?;
    if options.detail.tsdb_notes || options.detail.tsdb_stdout {
        output::print_protocol(&[record::run_note(&grammar)])?;
    }

    if options.task.generates {
        return generate::run(&grammar, lines, options);
    }
    if grammar.is_transfer() || options.task.transfer_config.is_some() {
        return transfer::run(&grammar, lines, &options);
    }

    let (began, tokens_only) = (Instant::now(), options.output.tokens_only);
    let (mut sentences, mut parsed, mut bytes) = (0, 0, 0);
    let record = move |line: Result<Line, CommandError>, threads| match tokens_only {
        true => line.map(|line| Record::tokens(&parser, &line, &options)),
        false if options.exports_forests() => line.map(|line| forest::record(&parser, &line, threads, &options)),
        false => line.map(|line| Record::parse(&parser, &line, threads, &options)),
    };
    let weigh = |record: &Result<Record, _>| record.as_ref().map_or(0, |record| output::bytes(&record.parts));
    for record in in_order(lines, options::jobs()?, record, weigh) {
        let record = record?;
        // The note goes first, since a client may end us as soon as it has the record.
        if let Some(note) = &record.note {
            output::note(&output::printable(note));
        }
        output::print_protocol(&record.parts)?;
        sentences += 1;
        parsed += usize::from(record.succeeded);
        bytes += record.bytes;
    }
    if sentences == 0 || tokens_only {
        return Ok(());
    }
    let (kilobytes, seconds) = (bytes / sentences / 1024, began.elapsed().as_secs_f64());
    output::note(&format!("NOTE: parsed {parsed} / {sentences} sentences, avg {kilobytes}k, time {seconds:.5}s"));
    if parsed == 0 { Err(CommandError::Reported) } else { Ok(()) }
}
