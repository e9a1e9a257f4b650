//! Counts, discriminants and decisions on packed forests, against a list of all the readings.

mod edges;
mod failing;
mod random;

use sortal_grammar::Budget;
use sortal_runtime::{Grammar, Parser};
use sortal_treebank::{Candidates, Remaining, forest_parser};
use sortal_tsdb::Decision;

fn parser(source: &str) -> Parser {
    forest_parser(Grammar::from_files(vec![("test.pl", source)]).unwrap().parser())
}

fn candidates(parser: &Parser, sentence: &str) -> Candidates {
    Candidates::parse(parser, sentence, 1).1.unwrap()
}

fn narrow(candidates: &Candidates, decisions: &[Decision]) -> Remaining {
    candidates.narrow(decisions, &Budget::default(), 1.0).unwrap()
}

fn decision(state: i64, kind: i64, key: &str, start: i64, end: i64) -> Decision {
    Decision { state, kind, key: key.to_owned(), start, end, ..Decision::default() }
}

const BRACKETS: &str = "bot sub [s]. a ---> s. join rule s ===> cat> s, cat> s.";

#[test]
fn counts_stay_exact_beyond_a_float_s_digits() {
    let all = candidates(&parser(BRACKETS), &"a ".repeat(51));
    // The fiftieth Catalan number.
    assert_eq!(all.count().exact(), Some(1_978_261_657_756_160_653_623_774_456));
    assert_eq!(all.count().to_string(), "2.0e27");
}

#[test]
fn what_all_trees_share_is_no_discriminant_even_among_very_many() {
    let all = candidates(&parser(BRACKETS), &"a ".repeat(80));
    assert_eq!(all.count().exact(), None);
    let discriminants = narrow(&all, &[]).discriminants(&Budget::default()).unwrap();
    // Every span but the words and the whole.
    assert_eq!(discriminants.len(), 80 * 79 / 2 - 1);
}

#[test]
fn a_decision_outside_the_sentence_can_only_be_false() {
    let all = candidates(&parser(BRACKETS), "a a a");
    for (start, end) in [(2, 9), (-1, 2), (2, 2), (i64::MAX, i64::MIN)] {
        assert!(narrow(&all, &[decision(Decision::YES, Decision::RULE, "join", start, end)]).is_empty());
        assert_eq!(narrow(&all, &[decision(Decision::NO, Decision::RULE, "join", start, end)]).readings.len(), 2);
    }
}

#[test]
fn case_is_ignored_and_other_tools_decisions_have_no_effect() {
    let all = candidates(&parser(BRACKETS), "a a a");
    assert_eq!(narrow(&all, &[decision(Decision::INFERRED_NO, Decision::RULE, "JOIN", 0, 2)]).readings.len(), 1);
    assert_eq!(narrow(&all, &[decision(1, 5, "join", 0, 2), decision(-1, 3, "join", 0, 2)]).readings.len(), 2);
}
