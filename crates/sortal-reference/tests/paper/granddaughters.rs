//! What a rule asks under a deleted daughter is held against the rule that made the daughter.

use sortal_grammar::Tree;

use crate::engine::{Tuned, by_reference};
use crate::source::{Loaded, Source, memory};

fn grammar(lexical_rules: &str, rules: &str) -> Loaded {
    let text = format!(
        r#":begin :type.
        string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        cat := *top*. s := cat. n := cat. np := cat. v := cat.
        sign := *top* & [ STEM list, CAT cat, ARGS list ].
        branching := sign & [ ARGS < sign, sign > ].
        :end :type.
        :begin :instance. root := sign & [ CAT s ]. :end :instance.
        :begin :instance :status lex-entry.
        owls := sign & [ STEM < "owls" >, CAT n ]. hoot := sign & [ STEM < "hoot" >, CAT v ].
        :end :instance.
        :begin :instance :status lex-rule. {lexical_rules} :end :instance.
        :begin :instance :status rule. {rules} :end :instance."#
    );
    Source::tdl("parsing-roots := root. deleted-daughters := ARGS.", &text).load()
}

const NOUN_PHRASES: &str = "bare := sign & [ CAT np, ARGS < [ CAT n ] > ].
    pair := sign & [ CAT np, ARGS < [ CAT n ], [ CAT n ] > ].";

fn names(loaded: &Loaded, tree: &Tree) -> String {
    let below = tree.daughters.iter().map(|daughter| format!(" {}", names(loaded, daughter)));
    format!("{}{}", tree.origin.name(&loaded.grammar), String::from_iter(below))
}

/// Each reading is its rules and entries in preorder.
#[track_caller]
fn assert_readings(loaded: &Loaded, sentence: &str, expected: &[&str]) {
    let tuned = Tuned::of(&loaded.grammar).parse(sentence, 1, 100, &memory(1 << 24));
    for answer in [tuned, by_reference(&loaded.input(sentence), &memory(1 << 24))] {
        let mut found = Vec::from_iter(answer.readings.iter().map(|reading| names(loaded, &reading.tree)));
        found.sort();
        assert_eq!(
            (found, answer.infinite, answer.stop),
            (expected.iter().map(|&it| it.into()).collect(), false, None)
        );
    }
}

#[test]
fn in_a_rule_or_in_its_daughter_s_type() {
    for subject in ["[ CAT np, ARGS < sign, sign > ]", "branching & [ CAT np ]"] {
        let loaded = grammar("", &format!("{NOUN_PHRASES} clause := sign & [ CAT s, ARGS < {subject}, [ CAT v ] > ]."));
        assert_readings(&loaded, "owls hoot", &[]);
        assert_readings(&loaded, "owls owls hoot", &["clause pair owls owls hoot"]);
    }
}

#[test]
fn in_any_daughter_of_a_long_rule() {
    let rule = "three := sign & [ CAT s, ARGS < [ CAT np ], [ CAT np, ARGS < sign > ], [ CAT v ] > ].";
    let loaded = grammar("", &format!("{NOUN_PHRASES} {rule}"));
    assert_readings(&loaded, "owls owls owls hoot", &["three pair owls owls bare owls hoot"]);
}

#[test]
fn it_keeps_a_rule_from_its_own_equal_result() {
    let rules = "wrap := sign & [ CAT np, ARGS < [ CAT np, ARGS < sign, sign > ] > ].
        clause := sign & [ CAT s, ARGS < [ CAT np ], [ CAT v ] > ].";
    let loaded = grammar("", &format!("{NOUN_PHRASES} {rules}"));
    assert_readings(&loaded, "owls owls hoot", &["clause pair owls owls hoot", "clause wrap pair owls owls hoot"]);
}

#[test]
fn lexical_rules_ask_and_are_asked() {
    let lexical = "of-noun := sign & [ CAT np, ARGS < [ CAT n ] > ]. of-verb := sign & [ CAT np, ARGS < [ CAT v ] > ].
        again := sign & [ CAT np, ARGS < [ CAT np, ARGS < [ CAT n ] > ] > ].";
    let loaded = grammar(lexical, "top := sign & [ CAT s, ARGS < [ CAT np, ARGS < [ CAT np ] > ] > ].");
    assert_readings(&loaded, "owls", &["top again of-noun owls"]);
    assert_readings(&loaded, "hoot", &[]);
}
