//! Test suites and profiles, with the derivations and MRSs in them.

use std::hint::black_box;
use std::path::Path;

use sortal_runtime::Grammar;
use sortal_tsdb::{Analyses, Error, Item, Profile, Run, Suite, SuiteOptions, Warnings, compare};

use crate::{Target, replacing};

const RELATIONS: &str = "item:\n  i-id :integer :key\n  i-input :string\n  i-wf :integer # a judgement\n
parse:\n  parse-id :integer :key\n  i-id :integer :key\n  readings :integer\n  error :string\n
result:\n  parse-id :integer :key\n  result-id :integer\n  derivation :string\n  mrs :string\n  flags :string\n";

pub fn target() -> Target {
    let sentence = "Kim saw the dog with the telescope.";
    let parse = Grammar::compile("example:english").unwrap().parser().parse(sentence);
    let result = |(number, reading): (usize, &sortal_runtime::Reading)| {
        format!("1@{number}@{}@{}@((:ascore . 0.5))\n", reading.derivation(), reading.mrs().unwrap().replace('\n', " "))
    };
    let files = [
        ("relations", RELATIONS.to_owned()),
        ("item", format!("1@{sentence}@1\n2@a\\sb\\\\\\n@0\n")),
        ("parse", "1@1@2@\n2@2@-1@timed out\n".to_owned()),
        ("result", parse.readings().iter().enumerate().map(result).collect()),
        ("suite.txt", format!("# a comment\n{sentence}\n*Dog the.\n(2) ?Dogs. ; a note\n")),
        ("table.csv", "id,sentence,judgment\n1,\"Dogs, \"\"bark\"\"\",g\n2,*Dog the.,\n".to_owned()),
        ("glossed.txt", "Lines: orth gloss\n\n#1\nSource: a\nJudgment: u\nDog the.\ndog DEF\n".to_owned()),
    ];
    let files: Vec<_> = files.into_iter().map(|(name, text)| (name.to_owned(), text)).collect();

    let scratch = tempfile::tempdir().unwrap();
    let write = move |files: &[(String, String)]| {
        files.iter().for_each(|(name, text)| std::fs::write(scratch.path().join(name), text).unwrap());
        scratch.path().to_owned()
    };
    let folder = write(&files);
    let first = read(&folder).unwrap().items.remove(0);
    let gold = outcome(&folder, &first).unwrap();
    assert_eq!(gold.readings.len(), 2);

    replacing(
        files,
        |_| true,
        move |files| {
            write(&files);
            black_box(["suite.txt", "table.csv", "glossed.txt", "."].map(|name| read(&folder.join(name)).is_ok()));
            if let Some(outcome) = outcome(&folder, &first) {
                black_box([compare(&gold, &outcome), compare(&outcome, &outcome)]);
            }
        },
    )
}

fn read(path: &Path) -> Result<Suite, Error> {
    Suite::read(path, SuiteOptions::default(), &mut Warnings::default())
}

fn outcome(folder: &Path, item: &Item) -> Option<Analyses> {
    Run::read(&[Profile::open(folder).ok()?], &mut Warnings::default()).ok()?.take(item)
}
