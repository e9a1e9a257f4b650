//! `sortal transfer`, and `sortal-ace` with a transfer grammar.

use serde_json::{Value, json};

use crate::support::{Finished, SORTAL, SORTAL_ACE, Sandbox, column, run};

const PUPPY: &str = "[ TOP: h0 INDEX: e1 [ e TENSE: pres ] RELS: < [ _puppy_n_1<0:5> LBL: h2 ARG0: x3 ] \
    [ _watch_v_1<6:13> LBL: h4 ARG0: e1 ARG1: x3 ] > ]";

fn transfer(sandbox: &Sandbox, arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    run(sandbox.command(SORTAL, &["transfer", "example:retell"]).args(arguments), input)
}

/// The predicates of each result.
fn predicates(record: &Value) -> Vec<String> {
    let of = |result: &Value| {
        let mrs: sortal_mrs::Mrs = result["mrs"].as_str().unwrap().parse().unwrap();
        mrs.predications.iter().map(|own| own.predicate.as_str()).collect::<Vec<_>>().join(" ")
    };
    record["results"].as_array().unwrap().iter().map(of).collect()
}

#[test]
fn each_mrs_gets_a_record() {
    let sandbox = Sandbox::new();
    let records = transfer(&sandbox, &["--format", "json", PUPPY, "[ TOP: h0 RELS < > ]", " "], "").succeeded().json();
    assert_eq!(column(&records, "status"), ["transferred", "error", "empty"]);
    assert_eq!(predicates(&records[0]), ["_puppy_n_1 _see_v_1", "_see_v_1 _small_a_1 _dog_n_1"]);
    assert!(records[0]["results"][0]["mrs"].as_str().unwrap().contains("[ e TENSE: past ]"));
    assert!(
        records[1]["message"].as_str().unwrap().starts_with("ill-formed MRS at line 1, column 11: expected `TOP:`")
    );
    assert_eq!(predicates(&transfer(&sandbox, &["--format", "json", "-n", "1", PUPPY], "").json()[0]).len(), 1);
}

#[test]
fn the_output_of_a_parser_or_of_transfer_pipes_in() {
    let (sandbox, sentence) = (Sandbox::new(), "The dogs run quickly.");
    let parsed = |options: &[&str]| sandbox.sortal(&[&["parse", "example:english", sentence], options].concat()).out;
    let ace =
        |options: &[&str]| run(sandbox.command(SORTAL_ACE, &["-g", "example:english"]).args(options), sentence).out;
    let again = transfer(&sandbox, &[], parsed(&[])).out;
    let long_record = parsed(&["--format", "json"]).replace(sentence, &"a".repeat(2 << 20));
    for input in [parsed(&[]), long_record, ace(&[]), ace(&["-f"]), again] {
        let records = transfer(&sandbox, &["--format", "json"], &input).succeeded().json();
        assert_eq!(records.iter().map(predicates).collect::<Vec<_>>(), [["_the_q _dog_n_1 _run_v_1"]], "{input}");
    }
    assert!(transfer(&sandbox, &[], sentence).succeeded().err.contains("the input holds no meaning"));
}

#[test]
fn a_bad_input_never_costs_the_next_its_answer() {
    let many: String = (2..40)
        .map(|n| format!("[ _puppy_n_1 LBL: h{n} ARG0: x{n} ] [ a LBL: h{n} ARG0: e{n} ARG1: x{} ] ", n + 1))
        .collect();
    let input = [
        &PUPPY.as_bytes()[..60],
        b"[ TOP: h0 RELS: < [ caf\xe9 LBL: h1 ] > ]",
        format!("[ RELS: < {many} > ]").as_bytes(),
        PUPPY.as_bytes(),
    ]
    .join(&b'\n');
    let records = transfer(&Sandbox::new(), &["--format", "json", "--max-memory", "5"], input).succeeded().json();
    assert_eq!(column(&records, "status"), ["error", "error", "limit", "transferred"]);
    assert_eq!(records[2]["results"], json!([]));
}

#[test]
fn a_property_that_is_dropped_is_noted_once() {
    let input = PUPPY.replace("pres", "pres MOOD: indicative");
    let finished = transfer(&Sandbox::new(), &["--format", "json", &input, &input], "").succeeded();
    assert_eq!(finished.err, "note: the grammar's VPM does not take the property `MOOD`\n");
    assert_eq!(finished.json()[1]["notes"], json!(["the grammar's VPM does not take the property `MOOD`"]));
}

#[test]
fn a_file_may_choose_the_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("rules.txt", "\u{feff}; just one\r\n\r\n Watch-as-see \r\n");
    let records =
        transfer(&sandbox, &["--format", "json", "--transfer-config", "rules.txt", PUPPY], "").succeeded().json();
    assert_eq!(predicates(&records[0]), ["_puppy_n_1 _see_v_1"]);
    sandbox.write("rules.txt", "");
    transfer(&sandbox, &["--transfer-config", "rules.txt", PUPPY], "").failed(1, "rules.txt names no rule");
    sandbox.write("rules.txt", "into-the-past\nwatch-as-sea\n");
    let message = "rules.txt:2: there is no transfer rule `watch-as-sea`; did you mean `watch-as-see`?";
    run(&mut sandbox.command(SORTAL_ACE, &["-g", "example:retell", "--transfer-config", "rules.txt"]), "")
        .failed(255, message);
}

#[test]
fn the_wrong_kind_of_grammar_is_named() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["transfer", "example:english", PUPPY]).failed(1, "this is not a transfer grammar");
    assert_eq!(
        sandbox.parse(&["example:retell", "Dogs bark."], "")[0]["message"],
        "this is a transfer grammar, which takes MRSs and parses nothing"
    );
}

#[test]
fn aces_protocol_is_one_mrs_a_line_and_one_empty_line() {
    let input = format!("{PUPPY}\n[ junk ]\n[ more junk ]\n{PUPPY}\n");
    let out = run(&mut Sandbox::new().command(SORTAL_ACE, &["-g", "example:retell"]), input).succeeded().out;
    let starts: Vec<_> = out.lines().map(|line| line.get(..6).unwrap_or(line)).collect();
    assert_eq!(starts, ["[ LTOP", "[ LTOP", "", "ERROR:", "", "ERROR:", "", "[ LTOP", "[ LTOP", ""]);
}
