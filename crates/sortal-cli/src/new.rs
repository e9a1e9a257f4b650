//! `sortal new`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use sortal_runtime::{example_files, example_names};

use crate::{CommandError, output};

const SUITE: &str = "sentences.txt";

#[derive(Args)]
pub struct Arguments {
    /// Where to put the grammar: a new folder, or an empty one
    #[arg(value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    /// The built-in example to start from, such as english, or cooking for ALE
    #[arg(long, value_name = "EXAMPLE", default_value = "starter")]
    from: String,
}

pub fn run(Arguments { folder, from }: Arguments) -> Result<(), CommandError> {
    let name = from.strip_prefix("example:").unwrap_or(&from);
    let Some(files) = with_suite(name) else {
        let names: Vec<_> = example_names().into_iter().filter(|name| with_suite(name).is_some()).collect();
        return Err(CommandError::usage(format!(
            "`{name}` is no example to start from; choose one of {}",
            names.join(", ")
        )));
    };
    let failure =
        |cause: String| CommandError::Message(format!("cannot start a grammar in {}: {cause}", folder.display()));
    fs::create_dir_all(&folder).map_err(|cause| failure(cause.to_string()))?;
    // A new repository has only hidden files.
    let mut entries = fs::read_dir(&folder).map_err(|cause| failure(cause.to_string()))?.flatten();
    if entries.any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        return Err(failure("the folder is not empty".to_owned()));
    }
    let treebanks = example_files(&format!("{name}-treebanks"));
    let treebanks = treebanks.iter().map(|(file, text)| (folder.join("treebanks").join(file), text));
    for (path, text) in files.iter().map(|(file, text)| (folder.join(file), text)).chain(treebanks) {
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, text));
        written.map_err(|cause| failure(cause.to_string()))?;
    }
    output::print(&next_steps(&folder, &files))
}

/// An example's files under their new names, if it has a suite.
fn with_suite(name: &str) -> Option<Vec<(&'static str, &'static str)>> {
    let renamed = |(file, text): (&'static str, _)| (if file == format!("{name}.txt") { SUITE } else { file }, text);
    let files: Vec<_> = example_files(name).into_iter().map(renamed).collect();
    files.iter().any(|file| file.0 == SUITE).then_some(files)
}

fn next_steps(folder: &Path, files: &[(&str, &str)]) -> String {
    let suite = files.iter().filter(|file| file.0 == SUITE).flat_map(|file| file.1.lines());
    let good = suite.clone().next().unwrap_or_default();
    let bad = suite.filter_map(|line| line.strip_prefix('*')).next().unwrap_or(good);
    let words = files.iter().find(|file| file.0 == "lexicon.tdl" || file.0.ends_with(".pl")).map_or("", |file| file.0);
    let [grammar, suite, words] =
        [folder.to_owned(), folder.join(SUITE), folder.join(words)].map(|path| argument(&path));
    let steps = [
        ("Parse a sentence", format!("parse {grammar} \"{good}\"")),
        ("Ask why one fails", format!("why {grammar} \"{bad}\"")),
        ("Run the test suite", format!("test {grammar} {suite}")),
        ("Type sentences at a prompt", format!("parse {grammar}")),
        ("Look at it in a browser", format!("serve {grammar}")),
    ];
    let steps: String = steps.iter().map(|(what, command)| format!("  {what:<28}sortal {command}\n")).collect();
    format!("Started a grammar in {grammar}. Try these next:\n\n{steps}\nThen add a word of your own to {words}.\n")
}

/// A path as it must be typed in a shell.
fn argument(path: &Path) -> String {
    let text = output::printable(&path.to_string_lossy()).to_string();
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    let is_plain =
        |letter: char| letter.is_alphanumeric() || "/._-:+".contains(letter) || letter == std::path::MAIN_SEPARATOR;
    match text.chars().all(is_plain) {
        true => text,
        false if cfg!(windows) => format!("\"{text}\""),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
