//! Sentences for the empty page: from the grammar's own suite, or else from the examples in its docstrings.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sortal_order::Order;
use sortal_runtime::{EXAMPLES, Grammar};
use sortal_tsdb::{Judgement, Suite, SuiteOptions, Warnings};

use super::names::Kind;
use super::pieces::each_piece;

const GOOD: usize = 10;
const BAD: usize = 4;
/// A larger file is a corpus, and would be slow to read.
const MAX_BYTES: u64 = 1 << 20;
/// How the name of a suite in the grammar's folder begins.
const SUITE_NAMES: [&str; 3] = ["sentences", "test", "suite"];
/// Its extension, if it has one.
const SUITE_EXTENSIONS: [&str; 5] = ["txt", "items", "all", "csv", "tsv"];
const PROFILE_FOLDERS: [&str; 2] = ["tsdb/gold", "tsdb/skeletons"];
/// So many files and profiles are tried.
const MAX_TRIES: usize = 8;

/// Each sentence with whether it is grammatical.
type Sentences = Vec<(String, bool)>;

pub fn suggestions(grammar: &Grammar) -> Value {
    let files = grammar.compiled().sources().files().iter();
    let folder = files.filter_map(|file| file.path.parent()).min_by_key(|folder| folder.components().count());
    let suite = folder.and_then(|folder| if folder.is_absolute() { on_disk(folder) } else { of_example(folder) });
    let (source, sentences) = suite.unwrap_or_else(|| ("the grammar's docstrings".to_owned(), in_docstrings(grammar)));
    let sample = |wanted: bool, most: usize| {
        let own: Vec<_> = sentences.iter().filter(|(_, is_good)| *is_good == wanted).map(|(text, _)| text).collect();
        let count = most.min(own.len());
        (0..count).map(|at| own[at * own.len() / count].as_str()).collect::<Value>()
    };
    json!({"source": source, "good": sample(true, GOOD), "bad": sample(false, BAD)})
}

fn on_disk(folder: &Path) -> Option<(String, Sentences)> {
    let is_small = |path: &Path| path.metadata().is_ok_and(|data| data.is_file() && data.len() <= MAX_BYTES);
    let is_suite = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_text = path.extension().is_none_or(|own| SUITE_EXTENSIONS.iter().any(|known| own == *known));
        SUITE_NAMES.iter().any(|start| name.starts_with(start)) && is_text && is_small(path)
    };
    let is_profile = |path: &PathBuf| ["item", "item.gz"].iter().any(|table| is_small(&path.join(table)));
    let mut profiles: Vec<_> = PROFILE_FOLDERS.iter().flat_map(|name| listed(&folder.join(name))).collect();
    // Many grammars have a translation of this suite, whose sentences are short.
    profiles.order_by_key(|path| !path.ends_with("mrs"));
    let candidates = listed(folder).into_iter().filter(is_suite).chain(profiles.into_iter().filter(is_profile));
    candidates.take(MAX_TRIES).find_map(|path| {
        let items = Suite::read(&path, SuiteOptions::default(), &mut Warnings::default()).ok()?.items.into_iter();
        let sentences = items.map(|item| (item.input, item.judgement != Judgement::Ungrammatical)).collect();
        Some((path.strip_prefix(folder).ok()?.display().to_string(), sentences))
    })
}

fn listed(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.order();
    paths
}

/// The suite of a built-in example is a plain list.
fn of_example(folder: &Path) -> Option<(String, Sentences)> {
    let (_, text) = EXAMPLES.iter().find(|(path, _)| Path::new(path) == folder.join("sentences.txt"))?;
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with([';', '#']));
    let sentence = |line: &str| (line.trim_start_matches('*').to_owned(), !line.starts_with('*'));
    Some(("sentences.txt".to_owned(), lines.map(sentence).collect()))
}

/// By convention, a line of a docstring that begins with `<ex>` is an example, and one with `<nex>` is ungrammatical.
fn in_docstrings(grammar: &Grammar) -> Sentences {
    let mut sentences = Vec::new();
    each_piece(grammar.model(), &[Kind::Rule, Kind::Type], &mut |_, _, piece| {
        for (mark, is_good) in [("<ex>", true), ("<nex>", false)] {
            let examples = piece.documentation.lines().filter_map(|line| line.trim().strip_prefix(mark));
            // Brackets and the like are the author's remarks, and no part of the sentence.
            let plain = examples.filter(|text| !text.is_empty() && !text.contains(['[', '(', '|', '*']));
            sentences.extend(plain.map(|text| (text.trim().to_owned(), is_good)));
        }
    });
    sentences
}
