//! The nearest sentence that parses.

use serde_json::json;
use sortal_explain::why;
use sortal_runtime::Parser;

use crate::{ale, clash, example, first_cause, report};

#[test]
fn each_kind_of_slip_is_mended_and_explained() {
    let parser = example("english");
    for (sentence, change, mended, path) in [
        ("Her sleeps.", "replace", "She sleeps.", "CASE"),
        ("Kim can walks.", "replace", "Kim can walk.", "VFORM"),
        ("Kim slept the dog.", "drop", "Kim slept.", "COMPS"),
        ("Dog the barks!", "swap", "The dog barks!", ""),
    ] {
        let cause = first_cause(&parser, sentence);
        assert_eq!([&cause["repairs"][0]["change"], &cause["repairs"][0]["sentence"]], [change, mended]);
        assert!(clash(&cause)[0].ends_with(path), "{cause}");
    }
    let cause = first_cause(&parser, "Kim chased.");
    let repair = &cause["repairs"][0];
    assert_eq!([&repair["change"], &repair["start"], &repair["end"]], [&json!("add"), &json!(2), &json!(2)]);
    assert!(clash(&cause)[0].ends_with("COMPS"), "{cause}");
}

#[test]
fn both_ways_to_mend_a_disagreement_share_a_cause() {
    let answer = report(&why(&example("english"), "The dogs barks."));
    let repairs = answer["causes"][0]["repairs"].as_array().unwrap();
    let mut sentences: Vec<_> = repairs.iter().map(|repair| repair["sentence"].as_str().unwrap()).collect();
    sentences.sort();
    assert_eq!((sentences, &answer["clear"]), (vec!["The dog barks.", "The dogs bark."], &json!(true)));
}

#[test]
fn every_sentence_that_is_offered_parses() {
    let (parser, mut offered) = (example("english"), 0);
    for sentence in
        ["Saw Kim dog.", "  “Them”  chased  Kim…", "é the dog barks", "The the dog barks.", "Barks.", "Kim, gave"]
    {
        for cause in &why(&parser, sentence).report().causes {
            assert!(cause.repairs.iter().all(|repair| !parser.parse(&repair.sentence).readings().is_empty()));
            offered += cause.repairs.len();
        }
    }
    assert!(offered > 0);
}

#[test]
fn rival_faults_are_called_guesses() {
    let parser = ale("bot sub [cat]. cat sub [s, a, b, c]. x ---> a. y ---> b. z ---> c. start_symbol(s).
        one rule s ===> cat> a, cat> b. two rule s ===> cat> b, cat> c.");
    let explanation = why(&parser, "x y z");
    assert!(
        !explanation.report().clear && explanation.to_string().contains("No one cause stands out"),
        "{explanation}"
    );
}

#[test]
fn a_goal_may_fail_on_two_values_at_once() {
    let parser = ale("bot sub [cat, per, num]. per sub [first, third]. num sub [sg, pl].
        cat sub [s, np, vp] intro [per:per, num:num]. start_symbol(s).
        we ---> np, per:first, num:pl. runs ---> vp, per:third, num:sg.
        clause rule s ===> cat> (np, A), cat> (vp, B), goal> agree(A, B). agree((per:P, num:N), (per:P, num:N)) if true.");
    let cause = first_cause(&parser, "we runs");
    let mut paths: Vec<_> =
        cause["clashes"].as_array().unwrap().iter().map(|clash| clash["path"][0].to_string()).collect();
    paths.sort();
    assert_eq!(paths, ["\"num\"", "\"per\""]);
}

/// The change, and the stretch and the sentence of the first repair.
fn first_repair(parser: &Parser, sentence: &str) -> [String; 3] {
    let repair = &first_cause(parser, sentence)["repairs"][0];
    ["change", "text", "sentence"].map(|key| repair[key].as_str().unwrap_or_default().to_owned())
}

#[test]
fn a_word_that_is_said_twice_is_dropped() {
    let [change, _, sentence] = first_repair(&example("english"), "Kim chased the the dog.");
    assert_eq!([change, sentence], ["drop", "Kim chased the dog."]);
}

/// As in the ERG, the last word must take its mark before it joins a phrase.
const MARKED: &str = "bot sub [cat, bool]. bool sub [yes, no]. cat sub [s, np, det, n, bare_n, v, mark] intro [last:bool].
    start_symbol(s). kim ---> np, last:no. slept ---> v. the ---> det. dog ---> bare_n. '!' ---> mark.
    marked rule n ===> cat> bare_n, cat> mark. noun_phrase rule (np, last:yes) ===> cat> det, cat> n.
    clause rule s ===> cat> (np, last:no), cat> v. exclamation rule (s, last:yes) ===> cat> (np, last:no), cat> v, cat> mark.";

#[test]
fn a_phrase_that_needs_its_punctuation_can_be_dropped() {
    let text = why(&ale(MARKED), "kim slept the dog !").to_string();
    assert!(text.contains("Did you mean “kim slept !”?"), "{text}");
}

#[test]
fn a_missing_argument_may_need_two_words() {
    let parser = ale("bot sub [s, np, det, n, v]. start_symbol(s). the ---> det. dog ---> n. chased ---> v.
        noun_phrase rule np ===> cat> det, cat> n. clause rule s ===> cat> np, cat> v, cat> np.");
    assert_eq!(first_repair(&parser, "the dog chased"), ["add", "", "the dog chased the dog"]);
}

#[test]
fn a_missing_argument_may_need_an_affix() {
    let parser = example("english");
    let [change, _, sentence] = first_repair(&parser, "The old bark.");
    assert!(change == "add" && sentence.starts_with("The old ") && sentence.ends_with(" bark."), "{sentence}");
}
