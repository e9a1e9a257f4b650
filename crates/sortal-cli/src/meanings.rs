//! MRSs from arguments, a file or standard input.

use std::sync::mpsc::channel;

use serde_json::Value;
use sortal_grammar::Line;
use sortal_mrs::{Found, Stream, SyntaxError};

use crate::CommandError;
use crate::input::Input;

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
        Some(results_in_json(&line.text).unwrap_or(line.text))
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

fn results_in_json(line: &str) -> Option<String> {
    let record: Value = serde_json::from_str(Some(line).filter(|line| line.starts_with('{'))?).ok()?;
    let results = record.get("results")?.as_array()?.iter();
    Some(results.filter_map(|result| result.get("mrs")?.as_str()).collect::<Vec<_>>().join(" "))
}
