//! `sortal-ace -O`, and `sortal update`.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{SORTAL_ACE, Sandbox, run};

#[test]
fn a_forest_has_a_root_edges_and_tokens_and_each_record_ends() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(SORTAL_ACE, &["-g", "english", "-O", "--disable-generalization"]);
    let out = run(&mut command, "Kim saw the dog with the telescope.\nDogs barks.\n\nblorks\n").succeeded().out;
    let records: Vec<&str> = out.split_terminator("\n\n\n").collect();
    let count = |record: usize, start: &str| records[record].lines().filter(|line| line.starts_with(start)).count();
    assert!(records[0].starts_with("root ") && records[0].lines().next().unwrap().ends_with(" sentence"), "{out}");
    assert!(records[0].contains(" 1 7 5 3 [] (") && records[0].contains(r#"+FORM "telescope""#), "{out}");
    assert_eq!([count(0, "token "), count(1, "root "), count(1, "token "), count(2, "SKIP")], [7, 0, 2, 1]);
    assert_eq!(records.len(), 4);
}

/// It also has the example's larger treebank, in the folder `old`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/english-treebanks/train");
    for file in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        sandbox.write(&format!("old/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    sandbox
}

/// The counts that are not zero.
fn update(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let arguments = [&["update", "--format", "json", "english"], arguments].concat();
    let mut summary = sandbox.sortal(&arguments).succeeded().json().remove(0)["summary"].take();
    summary.as_object_mut().unwrap().retain(|_, count| *count != 0);
    summary
}

#[test]
fn an_unchanged_grammar_keeps_every_tree_and_every_row_of_the_annotators() {
    let sandbox = sandbox();
    assert_eq!(update(&sandbox, &["old", "-o", "new"]), json!({"kept": 30, "open": 3}));
    for table in ["item", "tree", "decision", "preference", "result"] {
        assert!(sandbox.read(&format!("old/{table}")) == sandbox.read(&format!("new/{table}")), "{table}");
    }
    sandbox.sortal(&["update", "english", "new", "-o", "old"]).failed(1, "annotations would be lost");
    sandbox.sortal(&["update", "english", "old", "-o", "old"]).failed(1, "annotations would be lost");
}

#[test]
fn decisions_alone_give_the_trees_back() {
    let sandbox = sandbox();
    let trees = sandbox.read("old/result");
    ["old/result", "old/preference"].iter().for_each(|table| sandbox.write(table, ""));
    assert_eq!(update(&sandbox, &["old", "-o", "new"]), json!({"recovered": 30, "open": 3}));
    assert!(sandbox.read("new/result") == trees);
}

#[test]
fn a_changed_grammar_leaves_items_for_a_person_with_their_decisions() {
    let sandbox = sandbox();
    let rival = "walk-along := intransitive-verb & [ ORTH < \"walk\" >, KEYREL.PRED \"_walk_v_along\" ].";
    sandbox.edit("english/lexicon.tdl", "\nfox :=", &format!("\n{rival}\nvixen :="));
    sandbox.edit("english/lexicon.tdl", "< \"puppy\" >", "< \"pup\" >");
    // No decision can tell the two verbs apart, so the old trees stand.
    let summary = update(&sandbox, &["old", "-o", "new"]);
    assert_eq!(summary, json!({"kept": 24, "different": 3, "no-parse": 3, "open": 3}));
    assert!(sandbox.read("old/decision") == sandbox.read("new/decision"));
    assert!(
        String::from_utf8(sandbox.read("new/parse")).unwrap().contains("@(:earlier-tree . (subject-head 0 7 (we 0 1)")
    );
    assert_eq!(update(&sandbox, &["new"]), json!({"kept": 24, "open": 9}));
    let out = sandbox.sortal(&["update", "english", "old"]).succeeded().out;
    assert!(out.contains("5: She carried the puppy in the park.\n    there is no parse: no lexical entry"), "{out}");
}

#[test]
fn an_old_tree_with_new_rivals_is_kept_only_on_request() {
    let sandbox = sandbox();
    sandbox.edit("english/rules.tdl", "\nbare-plural :=", "\nalso-bare := bare-plural-phrase.\nbare-plural :=");
    assert_eq!(update(&sandbox, &["old"]), json!({"kept": 28, "several": 2, "open": 3}));
    assert_eq!(update(&sandbox, &["old", "--keep-old", "-o", "new", "--gzip"]), json!({"kept": 30, "open": 3}));
    assert_eq!(update(&sandbox, &["new"]), json!({"kept": 30, "open": 3}));
    assert_eq!(update(&sandbox, &["new", "--no-inferred"]), json!({"kept": 28, "several": 2, "open": 3}));
}

#[test]
fn a_run_without_annotations_is_no_treebank() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["test", "english", "english/sentences.txt", "--save", "run"]).succeeded();
    sandbox.sortal(&["update", "english", "run"]).failed(1, "no treebank");
    sandbox.sortal(&["serve", "english", "--treebank", "english"]).failed(1, "not a profile");
}
