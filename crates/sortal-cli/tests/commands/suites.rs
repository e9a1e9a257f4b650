use std::path::Path;

use serde_json::{Value, json};

use crate::support::{SORTAL, SORTAL_ACE, Sandbox, column, finish, run};

const SUITE: &str = "Kim slept.\nKim saw the dog with the telescope.\n*Her sleeps.\n";

/// With the suite above in `suite`, and a run of it in `gold`.
fn with_gold() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("suite", SUITE);
    sandbox.sortal(&["test", "english", "suite", "--save", "gold"]).succeeded();
    sandbox
}

/// The JSON report, once the exit status is known to agree with it.
pub fn report(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let finished = sandbox.sortal(&[&["test", "--format", "json"], arguments].concat());
    let [report] = &finished.json()[..] else { panic!("{finished:?}") };
    assert_eq!(finished.status, Some(i32::from(report["failed"] != 0)));
    report.clone()
}

pub fn faults(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    column(report(sandbox, arguments)["items"].as_array().unwrap(), "faults").into()
}

#[test]
fn without_an_earlier_run_each_sentence_is_held_to_its_mark() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", format!("{SUITE}\nDogs barks.\n*Dogs bark.\nKim zorked.\n"));
    let finished = sandbox.sortal(&["test", "english", "suite"]);
    let expected = "\
5: Dogs barks.
  no parse

6: *Dogs bark.
  ungrammatical, but has 1 reading

7: Kim zorked.
  no parse: no lexical entry for `zorked`

Coverage        2 of 4 grammatical sentences (50.0%)
Overgeneration  1 of 2 ungrammatical sentences (50.0%)
Ambiguity       1.33 readings a parsed sentence, and at most 2 (item 2)
Unknown words   1 sentence
3 passed, 3 failed (2 without a parse, 1 wrongly parsed)
";
    assert_eq!((finished.status, &*finished.out), (Some(1), expected));
}

#[test]
fn faults_that_the_earlier_run_had_too_are_no_failures() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "Dogs barks.\n*Dogs bark.\nKim zorked.\n");
    assert_eq!(sandbox.sortal(&["test", "english", "suite", "--save", "gold", "--gzip"]).status, Some(1));
    assert_eq!(faults(&sandbox, &["english", "gold"]), json!([[], [], []]));
    assert_eq!(
        faults(&sandbox, &["english", "gold", "--no-compare"]),
        json!([["no-parse"], ["overgenerates"], ["no-parse"]])
    );
}

#[test]
fn an_edit_shows_as_readings_gained_lost_and_changed() {
    let sandbox = with_gold();
    sandbox.edit("english/lexicon.tdl", "_sleep_v_1", "_doze_v_1");
    sandbox.edit("english/lexicon.tdl", "her := object-pronoun", "her := pronoun");
    sandbox.edit("english/lexicon.tdl", "< \"telescope\" >", "< \"spyglass\" >");
    let finished = sandbox.sortal(&["test", "english", "suite", "--compare", "gold"]);
    assert_eq!(finished.status, Some(1));
    for expected in [
        "1: Kim slept.\n  the MRS of 1 reading changed\n    - _sleep_v_1\n    + _doze_v_1\n",
        "telescope.\n  lost 2 readings (2 → 0): no lexical entry for `telescope`\n    - (subject-head 0 7 ",
        "3: *Her sleeps.\n  gained 1 reading (0 → 1)\n    + (subject-head 0 2 (her 0 1) ",
        "0 passed, 3 failed (1 gained readings, 1 lost readings, 1 changed in meaning)\n",
    ] {
        assert!(finished.out.contains(expected), "{}", finished.out);
    }
}

#[test]
fn a_renamed_entry_counts_only_when_derivations_do() {
    let sandbox = with_gold();
    sandbox.edit("english/lexicon.tdl", "telescope :=", "telescope-1 :=");
    assert_eq!(faults(&sandbox, &["english", "gold"]), json!([[], [], []]));
    assert_eq!(faults(&sandbox, &["english", "gold", "--derivations"]), json!([[], ["rederived"], []]));
}

#[test]
fn sentences_are_matched_by_their_text_and_new_ones_are_held_to_their_marks() {
    let sandbox = with_gold();
    sandbox.write("suite", "Dogs barks.\n*Her  sleeps.\nKim slept.\n");
    let report = report(&sandbox, &["english", "suite", "--compare", "gold"]);
    assert_eq!(
        report["comparison"],
        json!({"profile": "gold", "same": 2, "different": 0, "new": 1, "dropped": 1, "uncompared": 0})
    );
    assert_eq!(report["items"][0]["faults"], json!(["no-parse"]));

    sandbox.write("suite", "Dogs bark.\n");
    sandbox.sortal(&["test", "english", "suite", "--compare", "gold"]).failed(1, "none of the suite's sentences");
}

#[test]
fn giving_up_is_neither_a_rejection_nor_a_loss() {
    let sandbox = with_gold();
    for suite in ["suite", "gold"] {
        let expected = json!([["gave-up"], ["gave-up"], ["gave-up"]]);
        assert_eq!(faults(&sandbox, &["english", suite, "--max-words", "1"]), expected);
    }
}

#[test]
fn a_run_of_the_best_readings_agrees_with_a_run_of_all() {
    let sandbox = with_gold();
    sandbox.sortal(&["test", "english", "gold", "-n", "1", "--save", "best"]).succeeded();
    sandbox.sortal(&["test", "english", "best"]).succeeded();
}

#[test]
fn readings_without_an_mrs_are_compared_by_their_structures() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "tiny.pl",
        "bot sub [sign, number].\nsign intro [number:number].\nnumber sub [one, many].\nit ---> number:one.\n",
    );
    sandbox.write("suite", "it\n");
    sandbox.sortal(&["test", "tiny.pl", "suite", "--save", "gold"]).succeeded();
    assert_eq!(faults(&sandbox, &["tiny.pl", "gold"]), json!([[]]));
    sandbox.edit("tiny.pl", "number:one", "number:many");
    assert_eq!(faults(&sandbox, &["tiny.pl", "gold"]), json!([["changed"]]));
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_profile() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "Dogs barks.\n");
    let mut child = sandbox.command(SORTAL, &["test", "english", "suite", "--save", "run"]).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(finish(child).status, Some(1));
    sandbox.sortal(&["test", "english", "run"]).succeeded();
}

#[test]
fn wrong_paths_are_refused() {
    let sandbox = with_gold();
    sandbox.sortal(&["test", "english", "missing"]).failed(1, "cannot read missing");
    sandbox.sortal(&["test", "english", "english"]).failed(1, "it is not a profile");
    sandbox.sortal(&["test", "english", "suite", "--save", "english"]).failed(1, "neither empty nor a profile");
    sandbox.sortal(&["test", "english", "suite", "--save", "suite"]).failed(1, "cannot save the profile suite");
}

#[test]
fn a_starred_sentence_that_passes_through_unknown_words_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("suite", "*The dgos bark.\n*Dogs bark. ; a note\n");
    let out = sandbox.sortal(&["test", "english", "suite"]).out;
    assert!(
        out.starts_with("1: *The dgos bark.\n  passes, but only through unknown words: no lexical entry for `dgos`")
    );
    let items = &report(&sandbox, &["english", "suite"])["items"];
    assert_eq!((&items[0]["untested"], &items[1]["faults"]), (&json!(true), &json!(["overgenerates"])));
}

#[test]
fn a_profile_without_derivations_is_only_partly_compared() {
    let sandbox = with_gold();
    let results = String::from_utf8(sandbox.read("gold/result")).unwrap();
    let is_derivation = |field: &str| field.starts_with('(') && !field.starts_with("(:") && !field.starts_with("((");
    let blank = |row: &str| Vec::from_iter(row.split('@').map(|it| if is_derivation(it) { "" } else { it })).join("@");
    sandbox.write("gold/result", Vec::from_iter(results.lines().map(blank)).join("\n") + "\n");
    let out = sandbox.sortal(&["test", "english", "gold", "--derivations"]).succeeded().out;
    assert!(out.contains("Partly compared 2 sentences: the earlier run holds MRSs, but no derivation"), "{out}");
}

#[test]
fn what_a_profile_lacks_is_not_called_unchanged() {
    let sandbox = with_gold();
    sandbox.write("gold/result", "");
    let out = sandbox.sortal(&["test", "english", "gold"]).succeeded().out;
    assert!(out.contains("Unchanged       1 of 1 sentence") && out.contains("Not compared    2 sentences"), "{out}");
    assert_eq!(report(&sandbox, &["english", "gold"])["items"][0]["on_record"], "only-count");

    let parses = String::from_utf8(sandbox.read("gold/parse")).unwrap();
    sandbox.write("gold/parse", parses.lines().next().unwrap());
    assert!(sandbox.sortal(&["test", "english", "gold"]).err.contains("`parse` has no row for 2 sentences of `item`"));
    std::fs::remove_file(sandbox.path("gold/parse")).unwrap();
    sandbox.sortal(&["test", "english", "gold"]).failed(1, "its table `parse` is missing");
    sandbox.sortal(&["test", "english", "gold", "--no-compare"]).succeeded();
    sandbox.write("gold/run", "");
    assert!(sandbox.sortal(&["test", "english", "gold"]).succeeded().out.contains("Not compared"));
}

#[test]
fn a_profile_of_another_tool_speaks_only_for_the_readings_that_it_holds() {
    let sandbox = with_gold();
    sandbox.sortal(&["test", "english", "suite", "-n", "1", "--save", "best"]).succeeded();
    sandbox.edit("best/parse", "(:only-best . t)", "");
    let run = |options: &str| format!("1@@@@@ACE@{options}@@@@@@@@@@@@@@\n");
    for options in ["-n 1 --tsdb-stdout", "-n1", "-1Tf", ""] {
        sandbox.write("best/run", run(options));
        assert_eq!(report(&sandbox, &["english", "best"])["items"][1]["on_record"], "some-readings", "{options}");
    }
    sandbox.write("best/run", run("-n 2"));
    assert_eq!(faults(&sandbox, &["english", "best"]), json!([[], ["gained"], []]));

    sandbox.write("best/result", "");
    sandbox.write("best/edge", "1@1@a@0@0@0@1@@@@\n1@2@a@0@0@0@1@@@@\n");
    let comparison = &report(&sandbox, &["english", "best"])["comparison"];
    assert_eq!((&comparison["same"], &comparison["uncompared"]), (&json!(1), &json!(2)));
}

#[test]
fn a_virtual_profile_is_run_compared_and_saved() {
    let sandbox = with_gold();
    sandbox.write("more", "Dogs bark.\n");
    sandbox.sortal(&["test", "english", "more", "--save", "other"]).succeeded();
    sandbox.write("both/virtual", "\"gold\"\n\"other\"\n");
    assert_eq!(report(&sandbox, &["english", "both", "--save", "joined"])["comparison"]["same"], 4);
    assert_eq!(report(&sandbox, &["english", "joined", "--compare", "both"])["comparison"]["same"], 4);
}

#[test]
fn odd_names_and_empty_categories_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.pl", "bot sub [n].\n'new york' ---> n.\n'(' ---> n.\n'\"' ---> n.\n'@' ---> n.\n");
    for (grammar, suite) in [("odd.pl", "new york\n(\n\"\n@\n"), ("example:gaps", "herons the otter chases\n")] {
        sandbox.write("suite", suite);
        sandbox.sortal(&["test", grammar, "suite", "--save", "run"]).succeeded();
        let report = report(&sandbox, &[grammar, "run", "--derivations"]);
        assert_eq!(report["comparison"]["same"], suite.lines().count());
    }
}

#[test]
fn every_command_names_input_of_another_kind() {
    let sandbox = with_gold();
    sandbox.write("packed", b"\xFD7zXZ\0\0\x04");
    for (file, cure) in [("packed", "xzcat"), ("gold/item", "the profile's folder"), ("english/rules.tdl", "grammar")] {
        sandbox.sortal(&["test", "english", file]).failed(1, cure);
        sandbox.sortal(&["parse", "english", "--input", file]).failed(1, cure);
        run(&mut sandbox.command(SORTAL_ACE, &["-g", "english", file]), "").failed(255, cure);
    }
    run(&mut sandbox.command(SORTAL, &["parse", "english"]), sandbox.read("packed")).failed(1, "xzcat");
}

/// The fixtures are never made again. Each later format adds its own.
#[test]
fn profiles_that_the_first_release_saved_still_compare() {
    let (sandbox, fixtures) = (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for (grammar, profile) in [("english-0.1.0.dat", "profile-0.1"), ("agreement.pl", "profile-0.1-ale")] {
        let [grammar, profile] = [grammar, profile].map(|name| fixtures.join(name).display().to_string());
        let report = report(&sandbox, &[&grammar, &profile, "--derivations"]);
        assert_eq!((&report["comparison"]["same"], &report["failed"]), (&json!(3), &json!(0)));
    }
}
