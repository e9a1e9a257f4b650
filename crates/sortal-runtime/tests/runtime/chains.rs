//! Chains of rules: the limits on their length, and the bounds past which they are taken to loop.

use sortal_runtime::{Grammar, Parser, Status, WithOptions};

const TYPES: &str = ":begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
mark := *top*. a := mark. b := mark.
sign := *top* & [ ORTH list, ARGS list, FUEL list, TRAIL list, MARK mark ].
:end :type.
:begin :instance. root := sign. :end :instance.";

fn parser(settings: &str, entries: &str, status: &str, rules: &str) -> Parser {
    let config = format!(
        "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.\n{settings}"
    );
    let top = format!(
        "{TYPES}\n:begin :instance :status lex-entry. {entries} :end :instance.\n\
         :begin :instance :status {status}.\n{rules}\n:end :instance."
    );
    Grammar::from_files(vec![("config.tdl", config), ("top.tdl", top)]).unwrap().parser()
}

/// Each rule burns one unit of a word's fuel and leaves its name on the trail, so every chain is finite and makes a sign
/// of its own. The word has two entries, of which one is more general.
fn burners(status: &str, names: &[&str], fuel: usize) -> Parser {
    let entry = format!("sign & [ ORTH < \"w\" >, TRAIL < >, FUEL < {} > ]", vec!["a"; fuel].join(", "));
    let rule = |name| {
        format!(
            "burn-{name} := sign & [ FUEL #fuel, TRAIL < {name} . #trail >, MARK #mark,
                                     ARGS < [ FUEL < a . #fuel >, TRAIL #trail, MARK #mark ] > ]."
        )
    };
    let entries = format!("general := {entry}. specific := {entry} & [ MARK a ].");
    // It never applies, but it makes the chart keep the trails apart.
    let reader = "read := sign & [ ARGS < [ FUEL < b >, TRAIL < a > ] > ].".to_owned();
    parser("", &entries, status, &String::from_iter(names.iter().map(rule).chain([reader])))
}

/// Either all the readings, of both entries, or fewer with the general ones among them and a message.
#[track_caller]
fn assert_readings(parser: &Parser, of_each_entry: usize, is_cut: bool) {
    let parse = parser.parse("w");
    let said = parse.message().is_some_and(|message| message.contains("most general"));
    assert_eq!((parse.status(), said), (Status::Parsed, is_cut));
    let general = parse.readings().iter().filter(|reading| reading.derivation().contains(" general ")).count();
    assert_eq!((general, parse.readings().len() < 2 * of_each_entry), (of_each_entry, is_cut));
}

#[test]
fn a_chain_of_over_200_rules_is_taken_for_a_loop() {
    assert_readings(&burners("rule", &["a"], 200), 200, false);
    assert_readings(&burners("rule", &["a"], 201), 201, true);
}

#[test]
fn over_1000_chains_that_repeat_a_rule_are_taken_for_a_loop() {
    assert_readings(&burners("rule", &["a", "b"], 7), 254, false);
    assert_readings(&burners("rule", &["a", "b"], 10), 2046, true);
}

#[test]
fn over_300_signs_that_repeat_a_lexical_rule_are_taken_for_a_loop() {
    assert_readings(&burners("lex-rule", &["a", "b"], 7), 254, false);
    assert_readings(&burners("lex-rule", &["a", "b"], 8), 510, true);
}

#[test]
fn the_reference_engine_takes_64_redundant_items_for_a_loop() {
    assert_readings(&burners("rule", &["a"], 64).reference().unwrap(), 64, false);
    assert_readings(&burners("rule", &["a"], 65).reference().unwrap(), 65, true);
}

#[test]
fn a_word_takes_1000_lexical_rules_and_no_more() {
    let rule = "more := %suffix (* s) sign & [ ARGS < sign > ].";
    let parser = parser("ortho-max-rules := 2000.", "w := sign & [ ORTH < \"w\" > ].", "lex-rule", rule);
    let [most, more] = [1000, 1001].map(|count| parser.parse(&format!("w{}", "s".repeat(count))));
    assert_eq!((most.status(), more.status()), (Status::Parsed, Status::Limit));
    assert!(more.message().unwrap().contains("1000 lexical rules"), "{:?}", more.message());
}

#[test]
fn a_restrictor_that_hides_why_a_rule_stops_does_not_cost_the_packing() {
    let rules = "once := sign & [ MARK b, TRAIL #trail, ARGS < [ MARK a, TRAIL #trail ] > ].
                 pair := sign & [ MARK a, TRAIL < #left, #right >, ARGS < [ TRAIL #left ], [ TRAIL #right ] > ].";
    let entry = "w := sign & [ ORTH < \"w\" >, MARK a ].";
    let parser = parser("parsing-packing-restrictor := MARK TRAIL.", entry, "rule", rules);
    assert_eq!(parser.parse("w w").readings().len(), 8);
    // Whole signs differ for each of the billions of bracketings.
    let parse = parser.best(1).max_memory(50 << 20).parse(&"w ".repeat(22));
    assert_eq!((parse.status(), parse.readings().len()), (Status::Parsed, 1));
}
