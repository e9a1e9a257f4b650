mod bold;
mod chains;
mod descriptions;
mod endings;
#[path = "../../../../tests/english.rs"]
mod english;
mod equivalence;
mod generation;
mod like_ace;
mod messages;
mod ranking;
mod round_trip;
mod words;

use sortal_runtime::Grammar;

use crate::english::{ambiguous, english, english_sentences};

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
