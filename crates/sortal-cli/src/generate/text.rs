//! Generated sentences as text for people.

use std::collections::HashMap;

use console::style;
use sortal_runtime::{Generation, Realisation, Status};

use crate::output::{counted, printable};
use crate::parse::Page;

/// A sentence, with the parts of the page under it if there is one.
pub fn result(result: &Realisation, page: Option<&Page>) -> String {
    let sentence = printable(&result.sentence);
    match page {
        Some(page) => format!("{}\n\n{}", style(sentence).cyan(), page.parts(&result.reading())),
        None => format!("  {sentence}"),
    }
}

/// Results that read the same are printed once.
pub fn record(generation: &Generation, results: Vec<String>) -> Vec<String> {
    let mut counts = HashMap::new();
    results.iter().for_each(|result| *counts.entry(result).or_insert(0) += 1);
    let (count, message) = (counted(results.len(), "result"), generation.message.as_deref().map(printable));
    let with_message =
        |verdict: &str| style(message.as_ref().map_or(verdict.to_owned(), |message| format!("{verdict}: {message}")));
    let verdict = match generation.status {
        Status::Generated => with_message(&count).green(),
        Status::NoResult => with_message("nothing generated").red(),
        Status::Empty => with_message("empty input").dim(),
        Status::Limit if results.is_empty() => with_message("gave up").yellow(),
        Status::Limit => with_message(&format!("gave up after {count}")).yellow(),
        status => with_message(&status.to_string()).red(),
    };
    let line = |result: &String| match counts.remove(result)? {
        1 => Some(format!("{result}\n")),
        count => Some(format!("{result}  {}\n", style(format!("({count} derivations)")).dim())),
    };
    [format!("{verdict}\n")].into_iter().chain(results.iter().filter_map(line)).chain(["\n".to_owned()]).collect()
}
