//! `sortal parse`.

pub mod json;
mod part;
pub mod progress;
mod statistics;
mod text;

use std::io::{IsTerminal, stdin, stdout};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use sortal_grammar::{Encoding, Line};
use sortal_runtime::{Grammar, Parser, WithOptions, in_order};

pub use self::part::Part;
use self::progress::Progress;
use self::statistics::Totals;
pub use self::text::Page;
use crate::options::{BatchOptions, Format, GrammarPath, Models};
use crate::{CommandError, input, output, prompt};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    pub grammar: GrammarPath,
    /// The sentences; without them, one a line from --input or standard input, with a prompt on a terminal
    #[arg(value_name = "SENTENCE")]
    sentences: Vec<String>,
    /// A file with one sentence a line
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// The encoding of lines that are not UTF-8, such as latin-1
    #[arg(long, value_name = "NAME", value_parser = input::encoding)]
    encoding: Option<Encoding>,
    /// Text for people, or a line of JSON for each input line
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// What to print of each reading [default for text: tree,mrs]
    #[arg(long, value_enum, value_delimiter = ',', value_name = "PARTS")]
    pub show: Vec<Part>,
    #[command(flatten)]
    batch: BatchOptions,
    #[command(flatten)]
    pub models: Models,
    /// Print every reading, even on a terminal
    #[arg(long, conflicts_with = "best")]
    all: bool,
    /// The reference engine follows the paper to the letter; it is slow, and ranks nothing
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// At the end, print the time of each stage and the work of each rule on standard error
    #[arg(long)]
    stats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
enum Engine {
    #[default]
    Tuned,
    Reference,
}

impl Arguments {
    pub fn parser(&self, grammar: &Grammar) -> Result<Parser, CommandError> {
        let parser = self.models.prune(self.batch.parser(grammar)?)?.statistics(self.stats);
        Ok(if self.engine == Engine::Reference { parser.reference()? } else { parser })
    }

    /// The page for text, and a parser that finds no more than it needs.
    pub fn paged(&self, parser: Parser, may_be_brief: bool) -> (Parser, Page) {
        let is_brief = may_be_brief && self.batch.best() == usize::MAX && !self.all;
        (if is_brief { parser.best(text::COUNTED_WHEN_BRIEF + 1) } else { parser }, Page::new(&self.show, is_brief))
    }

    fn wants_prompt(&self) -> bool {
        let is_plain = self.sentences.is_empty() && self.input.is_none() && self.encoding.is_none() && !self.stats;
        is_plain && self.format == Format::Text && stdin().is_terminal() && stdout().is_terminal()
    }
}

pub fn run(mut arguments: Arguments) -> Result<(), CommandError> {
    if arguments.wants_prompt() {
        return prompt::run(arguments);
    }
    let (sentences, format, show) =
        (std::mem::take(&mut arguments.sentences), arguments.format, arguments.show.clone());
    let file = arguments.input.as_deref();
    let slip = likely_slip(&sentences, file, &arguments.models);
    let progress = Progress::new(file, sentences.len());
    let lines =
        if sentences.is_empty() { input::lines(file, arguments.encoding)? } else { input::arguments(sentences) };
    let grammar = arguments.models.grammar(&arguments.grammar.load()?)?;
    if let Some(slip) = slip {
        output::note(&format!("note: {slip}"));
    }
    let (parser, page) = arguments.paged(arguments.parser(&grammar)?, format == Format::Text && stdout().is_terminal());
    let jobs = parser.options.thread_count();
    let record = move |line: Result<Line, CommandError>, threads| {
        let (parse, readings) = input::parse(&parser, &line?, threads, |number, reading| match format {
            Format::Text => page.reading(number, reading),
            Format::Json => json::reading(reading, &show),
        });
        let record = match format {
            Format::Text => page.record(&parse, readings),
            Format::Json => json::record(&parse, readings),
        };
        Ok::<_, CommandError>((record, Totals::of(&parse)))
    };
    let mut totals = Totals::default();
    let weigh = |record: &Result<(Vec<String>, _), _>| record.as_ref().map_or(0, |(parts, _)| output::bytes(parts));
    for record in in_order(lines, jobs, record, weigh) {
        let (text, own) = record?;
        totals.add(&own);
        progress.advance(totals.parsed, || output::print_parts(&text))?;
    }
    drop(progress);
    if arguments.stats {
        output::note(&totals.report(&grammar, format));
    }
    Ok(())
}

/// What the arguments do that was probably not meant.
fn likely_slip(sentences: &[String], file: Option<&Path>, models: &Models) -> Option<String> {
    match (sentences, file) {
        ([first, ..], _) if models.prunes_by_default() && crate::options::probability(first).is_ok() => {
            Some(format!("`{first}` is taken as a sentence; a threshold is written `--prune={first}`"))
        }
        ([_, ..], Some(_)) => Some("--input is not read, since sentences are given as arguments".to_owned()),
        ([only], None) if Path::new(only).is_file() => {
            Some(format!("`{}` is taken as a sentence; use --input for the lines of a file", output::printable(only)))
        }
        _ => None,
    }
}
