mod comparing;
mod files;
mod reading;
mod saving;
mod suites;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod treebanks;

use std::fs;
use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;
use sortal_tsdb::{Error, Judgement, Profile, Run, Suite, SuiteOptions, Warnings};
use tempfile::TempDir;

/// Fewer columns than today's, and in another order.
const RELATIONS: &str = "item:\n  i-id :integer :key\n  i-wf :integer # a comment\n  i-input :string\n\n\
    phenomenon:\n  p-id :integer :key\n  p-name :string\n\n\
    parse:\n  parse-id :integer :key\n  i-id :integer :key\n  readings :integer\n  error :string\n\n\
    result:\n  parse-id :integer :key\n  result-id :integer\n  mrs :string\n\n\
    tree:\n  parse-id :integer :key\n  t-version :integer\n\n\
    preference:\n  parse-id :integer :key\n  t-version :integer\n  result-id :integer\n";

fn gzipped(text: &str) -> Vec<u8> {
    let mut zipped = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(text.as_bytes()).unwrap();
    zipped.finish().unwrap()
}

fn write(folder: &Path, files: &[(&str, &str)]) {
    fs::create_dir_all(folder).unwrap();
    for (name, text) in files {
        fs::write(folder.join(name), if name.ends_with(".gz") { gzipped(text) } else { text.as_bytes().into() })
            .unwrap();
    }
}

fn read(path: &Path) -> Result<Suite, Error> {
    Suite::read(path, SuiteOptions::default(), &mut Warnings::default())
}

fn run(profiles: &[Profile]) -> Result<Run, Error> {
    Run::read(profiles, &mut Warnings::default())
}

fn items(suite: &Suite) -> Vec<(i64, &str, Judgement)> {
    suite.items.iter().map(|item| (item.id, &*item.input, item.judgement)).collect()
}

/// In a folder with a space and an accent in its name.
fn profile(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("my profil é").tempdir().unwrap();
    write(folder.path(), &[("relations", RELATIONS)]);
    write(folder.path(), files);
    folder
}
