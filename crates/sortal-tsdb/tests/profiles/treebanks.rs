//! Annotations, read and saved in place.

use std::fs;
use std::path::Path;

use sortal_tsdb::{Annotation, Chosen, Decision, Profile, Treebank, Verdict};
use tempfile::TempDir;

use crate::{profile, write};

const RELATIONS: &str = "item:\ni-id :integer\ni-input\nrun:\nrun-id :integer\n\
    parse:\nparse-id :integer\nrun-id :integer\ni-id :integer\nresult:\nparse-id\nresult-id\nderivation\nmrs\n\
    tree:\nparse-id\nt-version\nt-active\nt-confidence\nt-author\nt-start\nt-end\nt-comment\n\
    decision:\nparse-id\nt-version\nd-state\nd-type\nd-key\nd-value\nd-start\nd-end\nd-date\n\
    preference:\nparse-id\nt-version\nresult-id\n";
const ITEMS: &str = "1@Dogs bark.\n2@Cats sleep.\n";

fn treebank(files: &[(&str, &str)]) -> TempDir {
    profile(&[&[("relations", RELATIONS), ("item", ITEMS)], files].concat())
}

fn table(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn tree(name: &str) -> Chosen {
    Chosen { derivation: format!("(0 {name} 0.0 0 1 (\"a@b\"))"), mrs: "[ ]".to_owned() }
}

fn accepted() -> Annotation {
    let decision = Decision { state: 1, kind: 7, key: "up@noun".into(), start: 0, end: 1, ..Decision::default() };
    let comment = " at@sign\\ and\r\nline ".to_owned();
    Annotation { verdict: Verdict::Accepted, decisions: vec![decision], comment, ..Annotation::default() }
}

fn revision(treebank: &Treebank, item: i64) -> String {
    treebank.entry(item).unwrap().annotation.revision()
}

fn accept(treebank: &mut Treebank, item: i64, name: &str) {
    assert_eq!(treebank.save(item, &revision(treebank, item), accepted(), Some(&tree(name))), Ok(true));
}

#[test]
fn a_skeleton_gets_fftb_s_rows_and_a_new_reader_finds_the_same() {
    let folder = treebank(&[]);
    let mut first = Treebank::open(folder.path()).unwrap();
    accept(&mut first, 2, "one");
    accept(&mut first, 1, "two");
    assert_eq!(table(folder.path(), "decision"), "2@-1@1@7@up\\snoun@@0@1@\n3@-1@1@7@up\\snoun@@0@1@\n");
    assert_eq!(table(folder.path(), "preference"), "2@1@0\n3@1@0\n");
    assert_eq!([table(folder.path(), "parse"), table(folder.path(), "run")], ["2@1@2\n3@1@1\n", "1\n"]);
    let second = Treebank::open(folder.path()).unwrap();
    assert_eq!(second.entry(1).unwrap().annotation, first.entry(1).unwrap().annotation);
    assert_eq!(second.chosen(1).unwrap().unwrap().derivation, tree("two").derivation);
}

#[test]
fn two_writers_keep_each_other_s_work() {
    let folder = treebank(&[("parse.gz", "1@1@1\n2@1@2\n"), ("decision.gz", "")]);
    let [mut one, mut other] = [(); 2].map(|()| Treebank::open(folder.path()).unwrap());
    let stale = revision(&other, 1);
    accept(&mut one, 1, "one");
    assert_eq!(other.save(1, &stale, Annotation::default(), None), Ok(false));
    accept(&mut other, 2, "two");
    // This leaves every table as long as it was.
    accept(&mut one, 1, "uno");
    other.refresh().unwrap();
    let trees: Vec<_> = other.entries().iter().map(|entry| entry.annotation.tree.as_deref()).collect();
    assert_eq!(trees, [Some("(uno 0 1)"), Some("(two 0 1)")]);
    assert!(!folder.path().join("decision").exists());
}

#[test]
fn earlier_versions_and_other_items_stay_as_they_are() {
    let folder = treebank(&[
        ("parse", "1@1@1\n2@1@2\n"),
        ("tree", "1@1@1@3@ann@@@old\n1@2@1@3@bo@@@\n2@1@0@-1@cy@@@no \\s tree\n"),
        ("decision", "1@1@1@3@old@@0@1@\n1@2@-1@5@foreign@value@0@1@\n2@-1@4@2@other@@0@1@\n"),
        ("preference", "1@1@0\n1@2@1\n"),
        ("result", "1@0@(0 first 0 0 1 (\"a\"))@\n1@1@(0 second 0 0 1 (\"a\"))@\n"),
    ]);
    let mut treebank = Treebank::open(folder.path()).unwrap();
    let old = treebank.entry(1).unwrap().annotation.clone();
    assert_eq!((old.tree.as_deref(), &*old.author, old.decisions.len()), (Some("(second 0 1)"), "bo", 1));
    let decisions = [old.decisions.clone(), accepted().decisions].concat();
    assert_eq!(
        treebank.save(1, &old.revision(), Annotation { verdict: Verdict::Open, decisions, ..old }, None),
        Ok(true)
    );
    let wanted = [
        ("tree", "1@1@1@3@ann@@@old\n1@2@-1@3@bo@@@\n2@1@0@-1@cy@@@no \\s tree\n"),
        ("decision", "1@1@1@3@old@@0@1@\n1@2@-1@5@foreign@value@0@1@\n1@2@1@7@up\\snoun@@0@1@\n2@-1@4@2@other@@0@1@\n"),
        ("preference", "1@1@0\n"),
        ("result", "1@0@(0 first 0 0 1 (\"a\"))@\n"),
    ];
    wanted.iter().for_each(|(name, rows)| assert_eq!(table(folder.path(), name), *rows));
}

#[test]
fn a_kill_leaves_a_save_whole_or_not_at_all() {
    let new = [("decision", "1@-1@1@3@rule@@0@1@\n"), ("tree", "1@1@0@-1@@@@\n")];
    let folder = treebank(&[("parse", "1@1@1\n")]);
    write(&folder.path().join(".sortal-unfinished"), &new);
    let mut opened = Treebank::open(folder.path()).unwrap();
    assert_eq!(opened.entry(1).unwrap().annotation, Annotation::default());
    accept(&mut opened, 1, "one");

    // One table was moved into place, and the other not yet. Any reader completes the save.
    let folder = treebank(&[("parse", "1@1@1\n"), new[0]]);
    write(&folder.path().join(".sortal-saved"), &new[1..]);
    Profile::open(folder.path()).unwrap();
    assert_eq!(table(folder.path(), "tree"), new[1].1);
}

#[test]
fn a_damaged_treebank_is_refused_with_its_place() {
    let error = |files: &[(&str, &str)]| Treebank::open(treebank(files).path()).unwrap_err().to_string();
    assert!(error(&[("decision", "1@-1@1\n")]).contains("decision:1: the row has 3 fields"));
    assert!(error(&[("tree", "7@1@1@-1@@@@\n")]).contains("annotates the parse 7"));
    assert!(error(&[("relations", crate::RELATIONS)]).contains("needs the column `t-active` in `tree`"));
}
