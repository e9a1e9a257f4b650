//! The English example, for the tests of `sortal` and of the runtime. Each brings its own `Grammar`.

use crate::Grammar;

pub fn english() -> Grammar {
    Grammar::load("example:english").unwrap()
}

/// The example's sentences, each with whether it is grammatical.
pub fn english_sentences() -> impl Iterator<Item = (&'static str, bool)> + Send {
    let lines = include_str!("../examples/english/sentences.txt").lines();
    lines.map(|line| (line.trim_start_matches('*'), !line.starts_with('*')))
}

/// Its readings are as many as the Catalan number after `phrases`: 2, 5, 14, 42, …
pub fn ambiguous(phrases: usize) -> String {
    format!("Kim saw the dog{}", " in the park".repeat(phrases))
}
