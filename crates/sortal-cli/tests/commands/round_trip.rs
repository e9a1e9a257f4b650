use serde_json::json;

use crate::suites::{faults, report};
use crate::support::Sandbox;

#[test]
fn the_examples_give_their_sentences_back() {
    let sandbox = Sandbox::new();
    sandbox.write("cooking", include_str!("../../../../examples/cooking/sentences.txt"));
    for (grammar, suite) in [("english", "english/sentences.txt"), ("example:cooking", "cooking")] {
        let report = report(&sandbox, &[grammar, suite, "--round-trip"]);
        let grammatical = &report["coverage"]["sentences"];
        assert_eq!(report["round_trip"], json!({"sentences": grammatical, "returned": grammatical}), "{report}");
        assert_eq!(report["failed"], 0);
    }
}

#[test]
fn a_sentence_that_does_not_come_back_fails() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "Dogs, bark!\nKim slept.\n?Kim slept.\n");
    let config = String::from_utf8(sandbox.read("english/config.tdl")).unwrap();
    sandbox.write("english/config.tdl", config + "generation-ignore-lexemes := \"ignored.set\".\n");
    sandbox.write("english/ignored.set", "sleep\n");
    assert_eq!(faults(&sandbox, &["english", "suite"]), json!([[], [], []]));
    assert_eq!(faults(&sandbox, &["english", "suite", "--round-trip"]), json!([[], ["not-generated"], []]));
    let out = sandbox.sortal(&["test", "english", "suite", "--round-trip"]).out;
    assert!(out.starts_with("2: Kim slept.\n  does not come back: ") && out.contains("_sleep_v_1"), "{out}");
    assert!(out.contains("Round trip      1 of 2 sentences came back"), "{out}");
}

#[test]
fn a_starred_sentence_fails_if_any_meaning_generates_it() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "*Kim dozed.\nKim slept.\n*KIM SLEPT\n");
    let synonym = r#"doze := intransitive-verb & [ ORTH < "doze" >, KEYREL.PRED "_sleep_v_1" ]."#;
    sandbox.edit("english/lexicon.tdl", "\nsleep :=", &format!("\n{synonym}\nsleep :="));
    let items = &report(&sandbox, &["english", "suite", "--round-trip"])["items"];
    assert_eq!(items[0]["faults"], json!(["overgenerates", "generated"]));
    assert_eq!(items[0]["generated_from"], json!([1, 2, 3]));
    assert_eq!((&items[1]["faults"], &items[2]["faults"]), (&json!([]), &json!(["overgenerates"])));
}

#[test]
fn start_symbols_hold_in_both_directions_and_a_grammar_must_be_able_to_generate() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "the dog\n");
    let arguments = ["english", "suite", "--round-trip", "--start", "[ SYNSEM.CAT.HEAD noun ]"];
    assert_eq!(faults(&sandbox, &arguments), json!([[]]));
    sandbox.write("mute.pl", "bot sub [n].\nthe ---> n.\n");
    sandbox.sortal(&["test", "mute.pl", "suite", "--round-trip"]).failed(1, "cannot generate");
}
