//! The nearest sentence that parses.

use serde_json::json;
use sortal_explain::why;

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
