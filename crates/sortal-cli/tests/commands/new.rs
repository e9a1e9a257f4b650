//! `sortal new`.

use crate::support::Sandbox;

#[test]
fn every_example_with_sentences_starts_a_grammar_whose_suite_passes() {
    for example in ["starter", "english", "lkb", "cooking", "counting", "gaps", "example:paper"] {
        let sandbox = Sandbox::new();
        let said = sandbox.sortal(&["new", "a/b", "--from", example]).succeeded().out;
        assert!(said.contains("sortal test a/b a/b"), "{said}");
        assert!(sandbox.sortal(&["test", "a/b", "a/b/sentences.txt"]).succeeded().out.contains(" 0 failed"));
        assert!(sandbox.sortal(&["check", "a/b"]).succeeded().out.contains("0 errors, 0 warnings"), "{example}");
        let suggested = said.split('"').nth(1).unwrap();
        assert_eq!(sandbox.status("a/b", suggested), "parsed", "{example}");
    }
}

#[test]
fn nothing_is_overwritten() {
    let sandbox = Sandbox::new();
    let before = sandbox.read("english/lexicon.tdl");
    sandbox.sortal(&["new", "english"]).failed(1, "the folder is not empty");
    sandbox.sortal(&["new", "english/lexicon.tdl"]).failed(1, "cannot start a grammar in");
    assert_eq!(sandbox.read("english/lexicon.tdl"), before);
    sandbox.write("my grammar/.gitignore", "runs");
    let said = sandbox.sortal(&["new", "my grammar"]).succeeded().out;
    assert!(said.contains(if cfg!(windows) { "parse \"my grammar\"" } else { "parse 'my grammar'" }), "{said}");
}

#[test]
fn an_example_that_cannot_be_started_from_leaves_no_folder() {
    let sandbox = Sandbox::new();
    for example in ["retell", "englis", ""] {
        sandbox.sortal(&["new", "mine", "--from", example]).failed(2, "cooking, counting, english");
    }
    assert!(!sandbox.path("mine").exists());
}
