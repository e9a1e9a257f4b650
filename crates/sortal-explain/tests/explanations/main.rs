//! Explanations.

mod forks;
mod generation;
mod repairs;
mod since;

use serde_json::{Value, json};
use sortal_explain::{Explanation, why, why_rule};
use sortal_runtime::{Grammar, Parser, Status};

fn example(name: &str) -> Parser {
    Grammar::load(format!("example:{name}")).unwrap().parser()
}

fn ale(text: &str) -> Parser {
    Grammar::from_files(vec![("grammar.pl", text)]).unwrap().parser()
}

/// The English example, with some text of its files replaced.
fn edited_english(edits: &[(&str, &str)]) -> Parser {
    let grammar = Grammar::load("example:english").unwrap();
    let files = grammar.compiled().sources().files();
    assert!(edits.iter().all(|(old, _)| files.iter().any(|file| file.text.contains(old))));
    let edit = |text: &str| edits.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
    Grammar::from_files(files.iter().map(|file| (file.path.clone(), edit(&file.text))).collect()).unwrap().parser()
}

fn report(explanation: &Explanation) -> Value {
    serde_json::from_str(&explanation.to_json()).unwrap()
}

fn first_cause(parser: &Parser, sentence: &str) -> Value {
    report(&why(parser, sentence))["causes"][0].clone()
}

/// The path and the two types of a cause's first clash.
fn clash(cause: &Value) -> [String; 3] {
    let clash = &cause["clashes"][0];
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let path: Vec<String> = clash["path"].as_array().into_iter().flatten().map(text).collect();
    [path.join("."), text(&clash["wanted"]["type"]), text(&clash["found"]["type"])]
}

#[test]
fn the_one_fault_of_a_sentence_comes_first() {
    let (english, cooking) = (example("english"), example("cooking"));
    let (mut count, mut wrong) = (0, Vec::new());
    for line in include_str!("faults.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let columns: Vec<&str> = line.split('|').map(str::trim).collect();
        let [grammar, sentence, kind, rule, path, wanted, found] = columns[..] else { panic!("{line}") };
        let parser = if grammar == "english" { &english } else { &cooking };
        let cause = first_cause(parser, sentence);
        let [actual_path, actual_wanted, actual_found] = clash(&cause);
        let is_named = match path {
            "" => found.is_empty() || cause["suggestions"][0] == found,
            _ => actual_path.ends_with(path) && actual_wanted == wanted && actual_found == found,
        };
        if !(is_named && cause["kind"] == kind && (rule.is_empty() || cause["rule"] == rule)) {
            wrong.push(format!("{line}\n{}", why(parser, sentence)));
        }
        count += 1;
    }
    assert!(count == 45 && wrong.is_empty(), "{} of {count}:\n\n{}", wrong.len(), wrong.join("\n\n"));
}

#[test]
fn each_type_is_traced_to_the_line_that_states_it() {
    let cause = first_cause(&example("english"), "Her sleeps.");
    let origin = |side: &str| {
        let origin = &cause["clashes"][0][side]["origins"][0];
        assert!(origin["text"].as_str().unwrap().contains(cause["clashes"][0][side]["type"].as_str().unwrap()));
        ["file", "definition", "through", "words"].map(|key| origin[key].as_str().unwrap().replace('\\', "/"))
    };
    assert_eq!(origin("wanted"), ["english/signs.tdl", "subject", "sleep", "sleeps"]);
    assert_eq!(origin("found"), ["english/words.tdl", "object-pronoun", "her", "Her"]);
    assert_eq!((&cause["decisive"], &cause["clashes"][0]["daughter"]), (&json!(true), &json!(1)));
}

#[test]
fn a_sentence_that_parses_has_no_cause() {
    for (sentence, status) in [("Dogs bark.", Status::Parsed), (" ", Status::Empty)] {
        let explanation = why(&example("english"), sentence);
        assert_eq!((explanation.status(), &report(&explanation)["causes"]), (status, &json!([])));
    }
}

#[test]
fn with_two_faults_no_cause_is_decisive() {
    let report = report(&why(&example("english"), "These dog saw she."));
    let causes = report["causes"].as_array().unwrap();
    let pieces: Vec<_> = report["cover"].as_array().unwrap().iter().map(|piece| &piece["text"]).collect();
    assert_eq!(pieces, ["These", "dog", "saw", "she"]);
    assert!(causes.iter().all(|cause| cause["decisive"] == false));
    for text in ["These dog", "saw she"] {
        assert!(causes.iter().any(|cause| cause["text"] == text), "{text}");
    }
}

#[test]
fn every_root_says_where_it_rejects() {
    let parser = example("english").start(["sentence", "[ SYNSEM.CAT.HEAD adverb ]"]).unwrap();
    let cause = first_cause(&parser, "the dog");
    let mut wanted = [&cause["clashes"][0], &cause["other_roots"][0]].map(|clash| clash["wanted"]["type"].to_string());
    wanted.sort();
    assert_eq!(wanted, ["\"adverb\"", "\"verb\""]);
}

#[test]
fn a_word_that_a_stage_drops_is_told_from_an_unknown_one() {
    let picky = "every := singular-determiner & [ TOKENS.+LIST < [ +CLASS capitalized ] >,";
    let cause = first_cause(&edited_english(&[("every := singular-determiner & [", picky)]), "Kim saw every dog.");
    assert_eq!(cause["kind"], "token");
    assert!(cause["message"].as_str().unwrap().contains("`capitalized` at +CLASS"), "{cause}");

    let filter = [("+CONTEXT < [ GUESSED - ] >", "+CONTEXT < >"), ("\"I1@C1\"", "\"\"")];
    assert_eq!(first_cause(&edited_english(&filter), "Robin sleeps.")["kind"], "filtered");

    let dependency = [(
        "invent-ltop ",
        "chart-dependencies := \"SYNSEM CAT COMPS FIRST CAT HEAD\" \"SYNSEM CAT HEAD\".\ninvent-ltop ",
    )];
    let cause = first_cause(&edited_english(&dependency), "Kim thinks.");
    assert_eq!(cause["kind"], "dependency");
    assert!(cause["message"].as_str().unwrap().contains("`complementizer` at SYNSEM.CAT.HEAD"), "{cause}");
}

#[test]
fn a_word_of_an_idiom_without_the_rest_is_named_as_the_cause() {
    let parser = edited_english(&[
        ("invent-ltop ", "non-idiom-root := literal.\ninvent-ltop "),
        ("sentence := sign", "literal := sign & [ INFLECTED - ].\nsentence := sign"),
        ("_bark_v_1", "_bark_v_i"),
    ]);
    assert_eq!(
        ["Dogs sleep.", "Dogs bark."].map(|text| parser.parse(text).status()),
        [Status::Parsed, Status::NoParse]
    );
    let cause = first_cause(&parser, "Dogs bark.");
    assert_eq!(
        [&cause["kind"], &cause["text"], &cause["daughters"][0]["name"]],
        ["idiom", "Dogs bark", "subject-head"]
    );
    assert_eq!(first_cause(&parser, "Dogs barks.")["kind"], "rule");
}

#[test]
fn a_guessed_word_is_noted() {
    let notes = report(&why(&example("english"), "Sandi bark."))["notes"].to_string();
    assert!(notes.contains("`unknown-name`") && notes.contains("“sandy”"), "{notes}");
}

#[test]
fn one_rule_can_be_asked_about() {
    let parser = example("english");
    let ask = |rule, spans: &[_]| why_rule(&parser, "Her sees the dog", rule, spans).map(|answer| report(&answer));
    let cause = |rule, spans: &[_]| ask(rule, spans).unwrap()["causes"][0].clone();
    assert_eq!(cause("head-complement", &[1..2, 2..4])["kind"], "applies");
    assert_eq!(clash(&cause("subject-head", &[0..1, 1..4])), ["SYNSEM.CAT.HEAD.CASE", "nominative", "accusative"]);
    assert_eq!(cause("SUBJECT-HEAD", &[])["text"], "Her sees the dog");
    assert_eq!(clash(&cause("sentence", std::slice::from_ref(&(1..4))))[0], "SYNSEM.CAT.SPR");
    assert_eq!(clash(&cause("past-verb", std::slice::from_ref(&(3..4))))[1..], ["verb", "noun"]);
    let summary = ask("subject-head", &[0..1, 1..3]).unwrap()["summary"].to_string();
    assert!(summary.contains("no constituent over “sees the”"), "{summary}");

    let error = |rule, spans: &[_]| ask(rule, spans).unwrap_err().to_string();
    assert!(error("subjct-head", &[]).contains("did you mean `subject-head`?"));
    assert!(error("subject-head", &[0..1, 1..2, 2..3]).contains("one span for each daughter"));
    assert!(error("subject-head", &[0..1, 1..9]).contains("within the sentence"));
    assert!(error("subject-head", &[0..1, 2..4]).contains("where the one before it ends"));
}

const SIGNATURE: &str = "bot sub [cat, case]. case sub [nom, acc].
    cat sub [s, np, vp, and] intro [case:case, name:(a_ _)].
    she ---> np, case:nom, name:(a_ f(x)). her ---> np, case:acc, name:(a_ f(y)).
    runs ---> vp, case:nom, name:(a_ f(x)). and ---> and.
    start_symbol(s).\n";

#[test]
fn a_value_that_fails_a_goal_is_found() {
    let rule = "clause rule s ===> cat> (np, A), cat> (vp, B), goal> agree(A, B). agree(case:C, case:C) if true.";
    let cause = first_cause(&ale(&format!("{SIGNATURE}{rule}")), "her runs");
    assert_eq!((&cause["kind"], &cause["decisive"]), (&json!("goal"), &json!(true)));
    assert_eq!(clash(&cause), ["case", "nom", "acc"]);

    let cause = first_cause(&ale(&format!("{SIGNATURE}clause rule s ===> cat> np, cat> vp, goal> fail.")), "she runs");
    assert_eq!((&cause["kind"], &cause["rule"], &cause["clashes"]), (&json!("goal"), &json!("clause"), &json!([])));
}

#[test]
fn an_atom_clashes_as_a_whole() {
    let parser = ale(&format!("{SIGNATURE}clause rule s ===> cat> (np, name:N), cat> (vp, name:N)."));
    let [path, wanted, found] = clash(&first_cause(&parser, "her runs"));
    assert_eq!((&*path, [wanted.as_str().min(&found), wanted.as_str().max(&found)]), ("name", ["a_ f(x)", "a_ f(y)"]));
}

#[test]
fn any_daughter_of_a_long_rule_may_be_at_fault() {
    let rule = "empty and. both rule s ===> cat> (np, case:nom), cat> and, cat> (np, case:nom), cat> vp.";
    let parser = ale(&format!("{SIGNATURE}{rule}"));
    for (sentence, daughter) in [("her and she runs", 1), ("she and her runs", 3), ("she her runs", 3)] {
        let cause = first_cause(&parser, sentence);
        assert_eq!(
            (&cause["clashes"][0]["daughter"], clash(&cause)),
            (&json!(daughter), ["case", "nom", "acc"].map(String::from))
        );
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let text = why(&example("cooking"), "the \u{1b}[2Jcook").to_string();
    assert!(text.contains("[2Jcook") && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn a_rule_that_would_close_a_cycle_says_so() {
    let parser = edited_english(&[
        ("HEAD head, SPR list, COMPS list ]", "HEAD head, SPR list, COMPS list, A list, B list ]"),
        ("nominative ] ].", "nominative ], CAT [ A #same, B #same ] ]."),
        ("it := pronoun & [", "it := pronoun & [ SYNSEM.CAT [ A #inner, B < #inner > ],"),
    ]);
    let cause = first_cause(&parser, "It sleeps.");
    assert_eq!((&cause["kind"], &cause["rule"]), (&json!("cycle"), &json!("subject-head")));
}

#[test]
fn a_unification_that_grows_without_end_counts_as_a_cycle() {
    let config = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root.";
    let top = r#":begin :type.
        string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        w := *top* & [ F *top* ]. z := *top*. s := *top* & [ G *top* ]. u := *top*.
        t := w & z & [ F s & [ G z ] ]. v := u & s & [ G w & [ F u ] ].
        sign := *top* & [ ORTH list, ANY *top*, ARGS list ]. word := sign. phrase := sign.
        :end :type.
        :begin :instance. root := phrase. :end :instance.
        :begin :instance :status lex-entry. owl := word & [ ORTH < "owl" >, ANY.F u ]. :end :instance.
        :begin :instance :status rule. lift := phrase & [ ARGS < word & [ ANY t ] > ]. :end :instance."#;
    let parser = Grammar::from_files(vec![("config.tdl", config), ("top.tdl", top)]).unwrap().parser();
    assert_eq!(parser.parse("owl").status(), Status::NoParse);
    let cause = &report(&why_rule(&parser, "owl", "lift", std::slice::from_ref(&(0..1))).unwrap())["causes"][0];
    assert_eq!((&cause["kind"], &cause["rule"]), (&json!("cycle"), &json!("lift")));
}
