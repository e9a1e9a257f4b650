//! Section 4.3.4: the verdict, and what both engines do on grammars with loops.

use sortal_reference::{Computation, Filter, Restrictor, Verdict, separates_strongly, separates_weakly};

use crate::engine::{Answer, Tuned, by_reference};
use crate::source::{Loaded, Source, memory};

const SIGNATURE: &str = "bot sub [t, u, a, b, c, box]. t intro [f:bot]. box intro [in:bot, tag:bot].";
/// The rule of section 4.3.4, as it is printed and as the text describes it.
const PRINTED: &str = "shrink rule (X, t) ===> cat> (t, f:X).";
const DESCRIBED: &str = "grow rule (t, f:X) ===> cat> (X, t).";
const BYTES: usize = 1 << 20;

fn grammar(parts: &[&str]) -> Loaded {
    Source::ale(&format!("{SIGNATURE}\n{}", parts.join("\n"))).load()
}

fn verdict(parts: &[&str]) -> (Verdict, String) {
    let loaded = grammar(parts);
    let termination = loaded.termination();
    let names =
        |cycle: &Vec<usize>| Vec::from_iter(cycle.iter().map(|&rule| &*loaded.grammar.rules[rule].name)).join(" ");
    (termination.verdict, Vec::from_iter(termination.cycles.iter().map(names)).join("; "))
}

fn both_engines(loaded: &Loaded, sentence: &str) -> [Answer; 2] {
    let budget = || memory(2 * BYTES);
    [by_reference(&loaded.input(sentence), &budget()), Tuned::of(&loaded.grammar).parse(sentence, 1, 10_000, &budget())]
}

#[test]
fn the_rule_as_printed_reaches_a_fix_point_unaided() {
    let loaded = grammar(&[PRINTED, "w ---> f:f:f:bot."]);
    assert_eq!(loaded.input("w").fix_point(Filter::Off, BYTES).unwrap().successes().count(), 3);
    assert_eq!(loaded.termination().verdict, Verdict::Weak);
}

#[test]
fn the_rule_as_described_stops_only_with_the_filter() {
    let loaded = grammar(&[DESCRIBED, "w ---> t."]);
    let input = loaded.input("w");
    assert!(input.fix_point(Filter::Off, BYTES).is_err());
    let computation = input.fix_point(Filter::Subsumption, BYTES).unwrap();
    let [(dropped, general)] = computation.stages()[2].dropped[..] else { panic!("{:?}", computation.stages()) };
    assert_eq!(computation.item(dropped).structure, loaded.describe("f:t"));
    assert_eq!(Vec::from_iter(computation.successes()), [general]);
    assert_eq!(verdict(&[DESCRIBED, "w ---> t."]), (Verdict::Weak, "grow".into()));
}

#[test]
fn the_rule_as_described_runs_away_from_another_lexicon() {
    assert!(grammar(&[DESCRIBED, "w ---> f:u."]).input("w").fix_point(Filter::Subsumption, BYTES).is_err());
    assert_eq!(verdict(&[DESCRIBED, "w ---> f:u."]), (Verdict::Unknown, "grow".into()));
}

#[test]
fn definitions_4_26_and_4_27_tell_the_two_lexicons_apart() {
    for (entry, is_weak) in [("w ---> t.", true), ("w ---> f:u.", false)] {
        let loaded = grammar(&[DESCRIBED, entry]);
        let input = loaded.input("w");
        let mut computation = Computation::new(input.operator(), Filter::Off);
        let f = Restrictor { depth: 3, features: Vec::new() };
        for stage in 1..=12 {
            computation.step(&memory(BYTES)).unwrap();
            let items: Vec<_> = computation.current().map(|(_, item)| item).collect();
            // The first two items that are alike down to the restrictor's depth come at stages 7 and 9.
            assert_eq!(separates_strongly(&f, &items), stage < 9);
            assert_eq!(separates_weakly(loaded.types(), &f, &items), stage < 9 || is_weak);
        }
    }
}

#[test]
fn a_cycle_that_fails_when_composed_is_harmless() {
    let step = "step rule (in:X, tag:a) ===> cat> (in:b, tag:X).";
    assert_eq!(verdict(&[step, "w ---> box."]), (Verdict::Strong, String::new()));
}

#[test]
fn cycles_are_named_apart_and_without_their_feeders() {
    let rules = "ab rule b ===> cat> a. ba rule a ===> cat> b. ca rule a ===> cat> c. uu rule u ===> cat> u.";
    assert_eq!(verdict(&[rules, "w ---> c."]), (Verdict::Weak, "ab ba; uu".into()));
}

#[test]
fn empty_sisters_make_cycles() {
    let rule = "wrap rule (t, f:X) ===> cat> a, cat> (X, t), cat> b.";
    assert_eq!(verdict(&[rule, "empty a.", "w ---> f:u."]).0, Verdict::Strong);
    let through_a_rule = "empty a. pair rule b ===> cat> a, cat> a.";
    assert_eq!(verdict(&[rule, through_a_rule, "w ---> f:u."]), (Verdict::Unknown, "wrap".into()));
    assert_eq!(verdict(&[rule, through_a_rule, "w ---> t."]), (Verdict::Weak, "wrap".into()));
}

#[test]
fn what_a_phrase_brings_into_a_cycle_counts() {
    let (closed, open) = ("join rule t ===> cat> u, cat> u.", "join rule f:X ===> cat> (X, u), cat> u.");
    let anything = "join rule f:X ===> cat> (tag:X), cat> u.";
    assert_eq!(verdict(&[DESCRIBED, closed, "w ---> u."]).0, Verdict::Weak);
    assert_eq!(verdict(&[DESCRIBED, open, "w ---> u."]).0, Verdict::Unknown);
    assert_eq!(verdict(&[DESCRIBED, anything, "w ---> u. w ---> tag:u."]).0, Verdict::Unknown);
    assert_eq!(verdict(&[DESCRIBED, "empty f:u.", "w ---> u."]).0, Verdict::Unknown);
}

#[test]
fn figure_1_defeats_the_filter() {
    let parts = [DESCRIBED, "w ---> X, f:X."];
    assert!(grammar(&parts).input("w").fix_point(Filter::Subsumption, BYTES).is_err());
    assert_eq!(verdict(&parts).0, Verdict::Unknown);
}

#[test]
fn both_engines_give_the_most_general_of_endless_readings() {
    let same = "same rule X ===> cat> (X, t).";
    let doubling = "empty box. double rule (in:X, tag:Y) ===> cat> (X, box), cat> (Y, box).";
    for (parts, general) in
        [([DESCRIBED, "w ---> t."], "t"), ([same, "w ---> f:u."], "f:u"), ([doubling, "w ---> box."], "box")]
    {
        let loaded = grammar(&parts);
        let general = loaded.describe(general);
        for answer in both_engines(&loaded, "w") {
            assert_eq!((answer.stop, answer.infinite), (None, true), "{parts:?}");
            let structures =
                Vec::from_iter(answer.readings.iter().map(|reading| loaded.types().read(&reading.tree.structure)));
            assert!(structures.contains(&general) && structures.len() < 20, "{parts:?}");
        }
    }
}

#[test]
fn a_loop_that_no_reading_uses_costs_no_reading() {
    let loaded = grammar(&[DESCRIBED, "start_symbol(box). w ---> t. w ---> box. w ---> in:u."]);
    let summary = |answer: Answer| (answer.readings.len(), answer.stop, answer.infinite);
    assert_eq!(both_engines(&loaded, "w").map(summary), [(2, None, false), (2, None, false)]);
}

#[test]
fn both_engines_stop_a_runaway_grammar_and_name_the_rule() {
    for entry in ["w ---> f:u.", "w ---> X, f:X."] {
        for answer in both_engines(&grammar(&[DESCRIBED, "other rule a ===> cat> b.", entry]), "w") {
            let message = answer.stop.unwrap();
            assert!(message.contains("grow") && !message.contains("other"), "{message}");
        }
    }
}
