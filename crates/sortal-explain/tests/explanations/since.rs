//! The edit that lost a parse.

use serde_json::Value;
use sortal_explain::{Earlier, why_since};

use crate::{ale, clash, edited_english, example, report};

const CASE: (&str, &str) = ("[ CASE nominative ]", "[ CASE accusative ]");
const FOX: (&str, &str) = ("\"fox\"", "\"wolf\"");
/// These touch the sentences below, and do them no harm.
const HARMLESS: [(&str, &str); 2] = [("_sleep_v_1", "_doze_v_1"), ("\nsubject :=", "\n; Who does it.\n\nsubject  :=")];

fn since(edits: &[(&str, &str)], sentence: &str) -> Value {
    report(&why_since(&edited_english(edits), sentence, &Earlier::new(example("english").grammar)))
}

fn new_lines(report: &Value) -> Vec<String> {
    let edits = report["edits"].as_array().unwrap();
    assert!(edits.iter().all(|edit| edit["confirmed"] == true));
    edits.iter().map(|edit| edit["after"].to_string()).collect()
}

#[test]
fn the_guilty_line_is_told_from_harmless_ones() {
    let report = since(&[CASE, FOX, HARMLESS[0], HARMLESS[1]], "She sleeps.");
    assert!(matches!(&new_lines(&report)[..], [line] if line.contains(CASE.1)), "{report}");
    assert_eq!(report["edits"][0]["line"].as_u64(), report["edits"][0]["earlier_line"].as_u64().map(|line| line + 2));
    assert_eq!(clash(&report["causes"][0]), ["SYNSEM.CAT.HEAD.CASE", "accusative", "nominative"]);
}

#[test]
fn two_edits_may_both_be_to_blame() {
    let lines = new_lines(&since(&[CASE, FOX, HARMLESS[0]], "She sees the fox."));
    assert!(lines.len() == 2 && lines.concat().contains("wolf") && lines.concat().contains(CASE.1), "{lines:?}");
}

#[test]
fn a_word_or_a_rule_that_is_gone_is_named() {
    for (edit, message) in [
        (FOX, "“fox” is no longer read as `fox`"),
        (("\ndeterminer-head :=", "\n;determiner-head :="), "the rule `determiner-head` is gone"),
    ] {
        let report = since(&[edit, HARMLESS[0]], "The fox sleeps.");
        assert!(report["causes"][0]["message"].as_str().unwrap().contains(message), "{report}");
        assert_eq!(new_lines(&report).len(), 1);
    }
}

#[test]
fn an_edit_that_no_clash_points_to_is_found() {
    let grammar = |hierarchy: &str, comment: &str| {
        ale(&format!(
            "% {comment}\nbot sub [cat, case].\ncat sub [s, np] intro [case:case].\n{hierarchy}\n% {comment}\n
            she ---> np, case:nom.\nstart_symbol(s).\nlift rule s ===> cat> (np, case:direct).\n% {comment}"
        ))
    };
    let earlier = Earlier::new(grammar("case sub [direct]. direct sub [nom].", "old").grammar);
    let report = report(&why_since(&grammar("case sub [direct, nom].", "new"), "she", &earlier));
    assert_eq!(new_lines(&report), ["[\"case sub [direct, nom].\"]"]);
    assert_eq!(clash(&report["causes"][0]), ["case", "direct", "nom"]);
}

#[test]
fn no_edit_is_blamed_for_a_parse_that_was_not_lost() {
    for (sentence, note) in [("She sleeps.", "still parses"), ("Her sleeps.", "no parse either")] {
        let report = since(&[FOX], sentence);
        assert!(new_lines(&report).is_empty() && report["notes"].to_string().contains(note), "{report}");
    }
}
