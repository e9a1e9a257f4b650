//! What ACE prints with `-e`.

use sortal_runtime::{Generation, Grammar, Realisation, Status, in_order};
use sortal_text::quote_on_one_line;

use super::options::{self, Options};
use super::record::{Costs, derivation, labelled_tree};
use crate::generate::{Meaning, generate_unexplained, in_lines, shown};
use crate::input::Input;
use crate::{CommandError, output};

struct Record {
    parts: Vec<String>,
    /// For standard error.
    note: String,
    has_results: bool,
}

pub fn run(grammar: &Grammar, lines: Input, options: Options) -> Result<(), CommandError> {
    let generator = options.generator(grammar)?;
    let inputs = in_lines(&generator, lines);
    let record = move |meaning: Result<Meaning, CommandError>, _| {
        let costs = Costs::start();
        let (generation, results) =
            shown(&generator, generate_unexplained, meaning?, &|number, result| match options.detail.tsdb_stdout {
                true => tsdb_result(number, result, &options),
                false if options.output.no_results => String::new(),
                false => plain_result(result, &options),
            });
        Ok::<_, CommandError>(Record::new(&generation, results, &costs, &options))
    };
    let weigh = |record: &Result<Record, _>| record.as_ref().map_or(0, |record| output::bytes(&record.parts));
    let (mut all, mut generated) = (0, 0);
    for record in in_order(inputs, options::jobs()?, record, weigh) {
        let record = record?;
        output::note(&output::printable(&record.note));
        output::print_protocol(&record.parts)?;
        (all, generated) = (all + 1, generated + usize::from(record.has_results));
    }
    output::note(&format!("NOTE: generated {generated} / {all} sentences"));
    if all > 0 && generated == 0 { Err(CommandError::Reported) } else { Ok(()) }
}

impl Record {
    fn new(generation: &Generation, mut parts: Vec<String>, costs: &Costs, options: &Options) -> Self {
        let (count, work) = (parts.len(), &generation.statistics);
        // The reason for having no result would pass for giving up.
        let error =
            generation.message.as_deref().filter(|_| matches!(generation.status, Status::Limit | Status::Error));
        let figures = format!(
            "(:readings . {count}) (:pedges . {}) (:aedges . {}) (:copies . {}) (:unifications . {}) {}",
            work.passive_edges,
            work.active_edges,
            work.copies,
            work.unifications,
            costs.pairs(generation.bytes, error),
        );
        if options.detail.tsdb_stdout {
            parts.insert(0, "(:results . (".to_owned());
            parts.push(format!(")) {figures}\n"));
        } else if options.detail.tsdb_notes {
            parts.push(format!("NOTE: tsdb parse: {figures}\n"));
        }
        parts.push("\n".to_owned());
        let cause = generation.message.as_ref().map(|message| format!("NOTE: {message}\n")).unwrap_or_default();
        let note =
            format!("{cause}NOTE: {} passive edges in the generation chart. [{count} results]", work.passive_edges);
        Self { parts, note, has_results: count > 0 }
    }
}

fn plain_result(result: &Realisation, options: &Options) -> String {
    let mut text = result.sentence.replace(['\n', '\r'], " ") + "\n";
    if options.task.show_realization_trees {
        text += &format!("DTREE = {}\n", derivation(&result.reading(), options));
    }
    if options.task.show_realization_mrses {
        text += &format!("MRS = {}\n", result.mrs.as_ref().map_or_else(|| "[ ]".to_owned(), ToString::to_string));
    }
    text
}

fn tsdb_result(number: usize, result: &Realisation, options: &Options) -> String {
    let (reading, mrs) = (result.reading(), result.mrs.as_ref().map(ToString::to_string).unwrap_or_default());
    let mut text = format!("((:result-id . {number}) (:surface . {})", quote_on_one_line(&result.sentence));
    text += &format!(
        " (:derivation . {}) (:mrs . {})",
        quote_on_one_line(&derivation(&reading, options)),
        quote_on_one_line(&mrs)
    );
    if options.detail.report_labels {
        text += &format!(" (:tree . {})", quote_on_one_line(&labelled_tree(&reading, options)));
    }
    text + &format!(" (:score . {:.6}))", result.score())
}
