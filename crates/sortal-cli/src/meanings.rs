//! MRSs from arguments, a file or standard input.

use std::path::PathBuf;
use std::sync::mpsc::channel;

use clap::{Args, ValueHint};
use serde_json::Value;
use sortal_grammar::{Encoding, Line};
use sortal_mrs::{Found, Stream, SyntaxError};
use sortal_runtime::Options;

use crate::CommandError;
use crate::input::{self, Input};
use crate::options::{Format, Limits, positive};

pub const NONE_FOUND: &str =
    "note: the input holds no meaning; an MRS must be in MRS JSON, or in SimpleMRS, which begins like `[ TOP: h0`";

/// The options of the commands that take meanings.
#[derive(Args)]
pub struct MeaningOptions {
    /// A file with the meanings
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// The encoding of lines that are not UTF-8, such as latin-1
    #[arg(long, value_name = "NAME", value_parser = input::encoding)]
    encoding: Option<Encoding>,
    /// Text for people, or a line of JSON for each meaning
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Give only the first N results [default: all]
    #[arg(short = 'n', long, value_name = "N", value_parser = positive)]
    best: Option<usize>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
    #[command(flatten)]
    limits: Limits,
}

impl MeaningOptions {
    pub fn lines(&self) -> Result<Input, CommandError> {
        input::long_lines(self.input.as_deref(), self.encoding)
    }

    pub fn work(&self) -> Options {
        Options { best: self.best.unwrap_or(usize::MAX), threads: self.jobs, ..self.limits.options() }
    }
}

/// It ends after an error.
pub type Meanings = Box<dyn Iterator<Item = Result<Found, CommandError>> + Send>;

/// Each argument is one MRS.
pub fn in_arguments(arguments: Vec<String>) -> Meanings {
    Box::new(arguments.into_iter().map(|text| Ok(Found::whole(&text))))
}

/// The MRSs among other text, such as the output of a parser. A line of our own JSON stands for those of its results.
pub fn in_lines(lines: Input) -> Meanings {
    let ((tell_error, errors), (tell_fault, faults)) = (channel(), channel());
    let text = move |line: Result<Line, CommandError>| {
        let line = line.map_err(|error| tell_error.send(error)).ok()?;
        line.fault.map(|fault| tell_fault.send((line.number, fault)));
        Some(
            results_in_json(&line.text)
                .or_else(|| results_in_tsdb(&line.text))
                .map_or(line.text, |results| results.join(" ")),
        )
    };
    let mut stream = Stream::new(lines.map_while(text).fuse());
    Box::new(std::iter::from_fn(move || {
        let Some(mut found) = stream.next() else { return errors.try_recv().ok().map(Err) };
        // What could not be decoded around an MRS does no harm.
        if let Some((line, cause)) = faults.try_iter().find(|(line, _)| *line >= found.line) {
            found.mrs = Err(SyntaxError { line, column: 1, cause });
        }
        Some(Ok(found))
    }))
}

/// The MRSs of the results, if the line is a record of ours.
pub fn results_in_json(line: &str) -> Option<Vec<String>> {
    let record: Value = serde_json::from_str(Some(line).filter(|line| line.starts_with('{'))?).ok()?;
    let results = record.get("results")?.as_array()?.iter();
    Some(results.filter_map(|result| result.get("mrs")?.as_str()).map(str::to_owned).collect())
}

/// The same for a record of ACE's `--tsdb-stdout`, in which each MRS is a string with its quotation marks escaped.
fn results_in_tsdb(line: &str) -> Option<Vec<String>> {
    let unescaped = |rest: &str| {
        let (mut letters, mut mrs) = (rest.chars(), String::new());
        while let Some(letter) = letters.next().filter(|&letter| letter != '"') {
            mrs.extend(if letter == '\\' { letters.next() } else { Some(letter) });
        }
        mrs
    };
    let (_, results) = line.split_once("(:results . (").filter(|_| line.starts_with("(:"))?;
    Some(results.split("(:mrs . \"").skip(1).map(unescaped).collect())
}
