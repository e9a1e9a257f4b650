//! One fuzzer for every reader. `FUZZ_TARGET` chooses the reader, and `FUZZ_CORPUS` is where its seeds are written.
#![no_main]

mod grammars;
mod images;
mod meanings;
mod profiles;
mod text;
mod treebanks;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

type Check = dyn Fn(&[u8]) + Send + Sync;

struct Target {
    seeds: Vec<Vec<u8>>,
    run: Box<Check>,
}

static TARGET: LazyLock<Target> = LazyLock::new(|| match std::env::var("FUZZ_TARGET").unwrap_or_default().as_str() {
    "tdl" => grammars::tdl(),
    "config" => grammars::config(),
    "lkb" => grammars::lkb(),
    "ale" => grammars::ale(),
    "repp" => grammars::repp(),
    "vpm" => grammars::vpm(),
    "yy" => grammars::yy(),
    "model" => grammars::model(),
    "supertagger" => grammars::supertagger(),
    "mrs" => meanings::mrs(),
    "transfer" => meanings::transfer(),
    "profile" => profiles::target(),
    "treebank" => treebanks::target(),
    "image" => images::target(),
    "text" => text::target(),
    other => panic!("there is no target `{other}`"),
});

libfuzzer_sys::fuzz_target!(init: sow(), |input: &[u8]| (TARGET.run)(input));

fn sow() {
    let corpus = PathBuf::from(std::env::var_os("FUZZ_CORPUS").expect("FUZZ_CORPUS names a folder"));
    for (number, seed) in TARGET.seeds.iter().enumerate() {
        std::fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
    }
}

/// Names and texts.
type Files = Vec<(String, String)>;

/// The files in a folder of the repository, in order.
fn folder(name: &str) -> Files {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap();
    let read = |path: PathBuf| Some((path.file_name()?.to_str()?.to_owned(), std::fs::read_to_string(path).ok()?));
    let mut files: Files = entries.filter_map(|entry| read(entry.unwrap().path())).collect();
    files.sort();
    files
}

/// A target whose input replaces one of some files. Its first byte says which.
fn replacing(files: Files, chosen: impl Fn(&str) -> bool, check: impl Fn(Files) + Send + Sync + 'static) -> Target {
    let choices: Vec<usize> = (0..files.len()).filter(|&file| chosen(&files[file].0)).collect();
    let seeds = (0..).zip(&choices).map(|(choice, &file)| [&[choice], files[file].1.as_bytes()].concat()).collect();
    let run = move |input: &[u8]| {
        let Some((&choice, text)) = input.split_first() else { return };
        let mut files = files.clone();
        files[choices[usize::from(choice) % choices.len()]].1 = String::from_utf8_lossy(text).into_owned();
        check(files);
    };
    Target { seeds, run: Box::new(run) }
}
