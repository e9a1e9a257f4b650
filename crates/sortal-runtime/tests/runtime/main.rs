mod bold;
mod chains;
mod descriptions;
mod endings;
mod equivalence;
mod generation;
mod like_ace;
mod messages;
mod ranking;
mod round_trip;
mod words;

use sortal_runtime::Grammar;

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

/// The English example's files with their texts, the configuration first.
fn english_files() -> Vec<(String, String)> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/english");
    let read = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap())
    };
    let mut files: Vec<(String, String)> = folder.read_dir().unwrap().map(|entry| read(entry.unwrap())).collect();
    files.sort_by_key(|(name, _)| name != "config.tdl");
    files
}

/// The English example, with some text added to the ends of its files.
fn english_with(additions: &[(&str, &str)]) -> Grammar {
    let mut files = english_files();
    for (name, text) in additions {
        match files.iter_mut().find(|(own, _)| own == name) {
            Some((_, own)) => *own += &format!("\n{text}\n"),
            None => files.push((name.to_string(), text.to_string())),
        }
    }
    Grammar::from_files(files).unwrap()
}
