mod figures;
mod meanings;
mod paper;
mod parsing;
#[path = "../../../../tests/released/0.1.0/library.rs"]
#[allow(clippy::all, deprecated, reason = "it is never edited")]
mod released_0_1_0;

use sortal::Grammar;

fn english() -> Grammar {
    Grammar::load("example:english").unwrap()
}

/// The example's sentences, each with whether it is grammatical.
fn english_sentences() -> impl Iterator<Item = (&'static str, bool)> + Send {
    let lines = include_str!("../../../../examples/english/sentences.txt").lines();
    lines.map(|line| (line.trim_start_matches('*'), !line.starts_with('*')))
}

/// Its readings are as many as the Catalan number after `phrases`: 2, 5, 14, 42, …
fn ambiguous(phrases: usize) -> String {
    format!("Kim saw the dog{}", " in the park".repeat(phrases))
}
