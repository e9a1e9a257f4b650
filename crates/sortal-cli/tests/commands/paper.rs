//! `trace`, `unify`, the reference engine and the termination verdict.

use serde_json::{Value, json};

use crate::support::{Sandbox, column};

const GROWING: &str = "bot sub [t, u]. t intro [f:bot]. grow rule (t, f:X) ===> cat> (X, t). w ---> t. x ---> f:u.";

fn json(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.sortal(&[arguments, &["--format", "json"]].concat()).succeeded().json().remove(0)
}

fn list<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().unwrap()
}

#[test]
fn the_page_on_tracing_shows_what_its_commands_print() {
    let (sandbox, page) = (Sandbox::new(), include_str!("../../../../docs/tracing.md").replace('\r', ""));
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(grammar) = block.strip_prefix("prolog\n% grow.pl") {
            sandbox.write("grow.pl", grammar);
        }
        for run in block.split("$ sortal ").skip(1) {
            let (command, shown) = run.split_once('\n').unwrap();
            let quoted = command.split('"').enumerate();
            let arguments =
                quoted.flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
            let printed = sandbox.sortal(&Vec::from_iter(arguments)).succeeded().out;
            for excerpt in shown.split("⋮\n") {
                assert!(printed.contains(excerpt.trim()), "{command} does not print\n{excerpt}\nbut\n{printed}");
            }
            commands += 1;
        }
    }
    assert!(commands >= 6);
}

#[test]
fn a_trace_has_the_sets_of_the_appendix() {
    let trace = json(&Sandbox::new(), &["trace", "example:paper", "John loves fish"]);
    let cases = |set: &Value| Value::from(column(list(set, "items"), "case"));
    let expected = json!([[3, 3, 3, 3, 5, 5, 5], [1, 1, 1], [2, 2], [1, 1, 1], [2], [1], [2]]);
    assert_eq!(Value::from_iter(list(&trace, "sets").iter().map(cases)), expected);
    assert_eq!([&trace["fixpoint"], &trace["successes"], &trace["message"]], [&json!(7), &json!([18]), &Value::Null]);
    let item = &trace["sets"][5]["items"][0];
    assert_eq!(
        [&item["status"], &item["name"], &item["roots"], &item["end"]],
        [&json!("active"), &json!("rule1"), &json!([0, 1]), &json!(3)]
    );
}

#[test]
fn a_trace_tells_what_the_filter_drops_and_what_loops() {
    let sandbox = Sandbox::new();
    sandbox.write("grow.pl", GROWING);
    assert_eq!(json(&sandbox, &["trace", "grow.pl", "w"])["sets"][2]["dropped"], json!([{"item": 5, "by": 3}]));
    for arguments in
        [&["w", "--no-filter"][..], &["x", "--max-items", "20"], &["x", "--derivation", "--max-memory", "1"]]
    {
        let trace = json(&sandbox, &[&["trace", "grow.pl"], arguments].concat());
        assert!(
            trace["fixpoint"].is_null() && trace["message"].as_str().unwrap().ends_with("rule `grow` may loop"),
            "{trace}"
        );
    }
}

#[test]
fn a_tdl_grammar_has_a_trace_and_a_derivation() {
    let trace = json(&Sandbox::new(), &["trace", "english", "Dogs bark.", "--derivation"]);
    let forms = list(&trace["derivations"][0], "forms");
    assert_eq!([list(&forms[0], "roots").len(), list(&forms[forms.len() - 1], "roots").len()], [1, 2]);
}

#[test]
fn latex_is_balanced_and_sets_names_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "odd.pl",
        "bot sub [a_b, 'c&d']. a_b intro [f_g:bot]. r_1 rule 'c&d' ===> cat> (X, f_g:X). '%' ---> a_b.",
    );
    for extra in [&[][..], &["--derivation"]] {
        let latex = sandbox.sortal(&[&["trace", "odd.pl", "%", "--format", "latex"], extra].concat()).succeeded().out;
        for (open, close) in [("{", "}"), (r"\left", r"\right]"), (r"\begin", r"\end")] {
            assert_eq!(latex.matches(open).count(), latex.matches(close).count(), "{latex}");
        }
        assert!([r"{\%}", r"a\_b", r"c\&d", r"r\_1", r"\fbox"].iter().all(|part| latex.contains(part)), "{latex}");
    }
}

#[test]
fn latex_has_no_letter_of_ours_that_pdflatex_lacks() {
    let printed = Sandbox::new().sortal(&["trace", "example:gaps", "herons the otter chases", "--format", "latex"]);
    assert!(printed.out.is_ascii() && printed.out.contains(r"$\varepsilon$-rule"), "{printed:?}");
}

#[test]
fn what_cannot_be_traced_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["trace", "example:paper", "John loves chips"]).failed(1, "no lexical entry for `chips`");
    sandbox.sortal(&["trace", "example:cooking", "stir"]).failed(1, "goals");
    sandbox.sortal(&["parse", "example:cooking", "--engine", "reference", "stir"]).failed(1, "goals");
    assert_eq!(json(&sandbox, &["check", "example:cooking"])["termination"], "unknown");
    assert_eq!(json(&sandbox, &["trace", "example:gaps", ""])["successes"], json!([]));
}

#[test]
fn unify_gives_the_result_or_the_clash_and_the_order() {
    let sandbox = Sandbox::new();
    let report = json(&sandbox, &["unify", "example:paper", "num:sg", "agr", "--abstract"]);
    assert_eq!([&report["unifies"], &report["a_subsumes_b"], &report["b_subsumes_a"]], [true, false, true]);
    assert_eq!(column(list(&report["abstract"], "paths"), "type"), ["agr", "sg", "pers"]);
    let report = json(&sandbox, &["unify", "example:paper", "subj:X, head:(X, agr:num:pl)", "subj:agr:num:sg"]);
    assert_eq!(report["clash"], json!({"path": ["head", "agr", "num"], "types": ["pl", "sg"]}));
    let disjuncts = sandbox.sortal(&["unify", "example:paper", "(nom ; acc)", "acc", "--format", "json"]).json();
    assert_eq!(column(&disjuncts, "unifies"), [false, true]);
    sandbox.sortal(&["unify", "example:paper", "colour:red", "agr"]).failed(2, "colour");
}

#[test]
fn cycles_are_legal_in_ale_and_fail_in_tdl() {
    let sandbox = Sandbox::new();
    let report = json(&sandbox, &["unify", "example:counting", "X, than:X", "more", "--abstract", "--depth", "2"]);
    assert_eq!(
        (column(list(&report["abstract"], "paths"), "class"), &report["abstract"]["complete"]),
        (vec![json!(0); 3], &json!(false))
    );
    let report = json(&sandbox, &["unify", "english", "[ FIRST #x, REST #x ]", "[ FIRST #y, REST.REST #y ]"]);
    assert_eq!(report["message"], "the result would be cyclic");
}

#[test]
fn strings_and_atoms_clash_whole() {
    let sandbox = Sandbox::new();
    let report = json(&sandbox, &["unify", "english", r#"< "zig" >"#, r#"< "zag" >"#]);
    assert_eq!(report["clash"], json!({"path": ["FIRST"], "types": ["\"zig\"", "\"zag\""]}));
    sandbox.write("atoms.pl", "bot sub [t]. t intro [f:bot]. w ---> f:(a_ p(x)). v ---> f:(a_ p(y)).");
    let report = json(&sandbox, &["unify", "atoms.pl", "f:(a_ p(x))", "f:(a_ p(y))"]);
    assert_eq!(report["clash"], json!({"path": ["f"], "types": ["a_ p(x)", "a_ p(y)"]}));
}

#[test]
fn both_engines_stop_on_loops_and_say_why() {
    let sandbox = Sandbox::new();
    sandbox.write("grow.pl", GROWING);
    for engine in ["tuned", "reference"] {
        let records = sandbox.parse(&["grow.pl", "--engine", engine, "--max-memory", "2", "w", "x"], "");
        assert_eq!(column(&records, "status"), ["parsed", "limit"]);
        assert!(records[0]["message"].as_str().unwrap().contains("most general"));
        let message = records[1]["message"].as_str().unwrap();
        assert!(message.contains("rule `grow` ") && message.ends_with("may loop"), "{message}");
    }
    let report = json(&sandbox, &["check", "grow.pl"]);
    assert_eq!((&report["termination"], &report["cycles"]), (&json!("unknown"), &json!([["grow"]])));
}

#[test]
fn a_trace_that_is_cut_short_is_successful_if_some_set_is() {
    let sandbox = Sandbox::new();
    // Each new sign is more general than the last, so the filter drops every success in turn.
    sandbox.write("g.pl", "bot sub [t]. t intro [f:bot]. g rule (t, f:X) ===> cat> (X, t). w ---> (X, t, f:X).");
    for option in ["--max-sets", "--max-items"] {
        for most in ["3", "4", "5", "6"] {
            let trace = json(&sandbox, &["trace", "g.pl", "w", option, most]);
            assert_eq!((list(&trace, "successes").len(), &trace["fixpoint"]), (1, &Value::Null), "{option} {most}");
        }
    }
}
