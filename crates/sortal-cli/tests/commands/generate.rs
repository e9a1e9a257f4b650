use serde_json::Value;

use crate::support::{Finished, SORTAL, SORTAL_ACE, Sandbox, column, run};

const ENGLISH: &str = "example:english";

fn mrs(sentence: &str) -> String {
    Sandbox::new().parse(&[ENGLISH, sentence], "")[0]["results"][0]["mrs"].as_str().unwrap().to_owned()
}

fn generate(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    run(Sandbox::new().command(SORTAL, &["generate"]).args(arguments), input)
}

fn records(more: &[&str], input: impl AsRef<[u8]>) -> Vec<Value> {
    generate(&[&[ENGLISH, "--format", "json"], more].concat(), input).succeeded().json()
}

fn sentences(record: &Value) -> Vec<Value> {
    column(record["results"].as_array().unwrap(), "sentence")
}

fn ace(options: &[&str], input: &str) -> Finished {
    run(Sandbox::new().command(SORTAL_ACE, &["-g", ENGLISH]).args(options), input)
}

/// Without a tense, it has a present and a past sentence.
fn untensed() -> String {
    mrs("Dogs bark").replace("TENSE: pres", "")
}

#[test]
fn a_record_has_the_sentence_and_its_parts() {
    let input = mrs("Dogs bark");
    let [record] = &records(&[&input, "--show", "tree,structure"], "")[..] else { panic!() };
    assert_eq!((&record["input"], &record["status"]), (&input.as_str().into(), &"generated".into()));
    let result = &record["results"][0];
    assert_eq!(
        (&result["sentence"], &result["score"], &result["tree"]["label"]),
        (&"Dogs bark".into(), &0.0.into(), &"S".into())
    );
    assert!(
        result["derivation"].as_str().unwrap().contains("subject-head") && result["structure"][0]["type"].is_string()
    );
    assert!(result["mrs"].as_str().unwrap().contains("_bark_v_1"));
    assert_eq!(generate(&[ENGLISH, &input], "").succeeded().out, "1 result\n  Dogs bark\n\n");
    assert!(generate(&[ENGLISH, &input, "--show", "tree"], "").out.contains("VP"));
}

#[test]
fn every_form_of_a_parse_pipes_in() {
    let text = "Dogs bark\nDogs [barks]\nKim slept\n";
    let parse = |more: &[&str]| run(Sandbox::new().command(SORTAL, &["parse", ENGLISH]).args(more), text).out;
    let outputs = [
        parse(&[]),
        parse(&["--format", "json"]),
        parse(&["--show", "tree,derivation,mrs,structure"]),
        ace(&[], text).out,
        ace(&["-1Tf"], text).out,
        ace(&["--tsdb-notes", "--report-labels"], text).out,
        ace(&["--tsdb-stdout"], text).out,
    ];
    for output in outputs {
        assert_eq!(
            Vec::from_iter(records(&[], &output).iter().map(sentences)),
            [["Dogs bark"], ["Kim slept"]],
            "{output}"
        );
    }
}

#[test]
fn one_bad_input_never_costs_the_next_its_answer() {
    let good = mrs("Dogs bark");
    let unknown = good.replace("_dog_n_1", "_dgo_n_1");
    let mut input = [&good[..good.len() - 20], &good, &unknown, "[ LTOP h0 ]", &good, ""].join("\n").into_bytes();
    input.extend(good.bytes().map(|byte| if byte == b'k' { 0xff } else { byte }).chain(*b"\n").chain(good.bytes()));
    for jobs in ["1", "3"] {
        let records = records(&["--jobs", jobs], &input);
        assert_eq!(
            column(&records, "status"),
            ["error", "generated", "no-result", "error", "generated", "error", "generated"]
        );
        assert!(records[2]["message"].as_str().unwrap().contains("did you mean `_dog_n_1`"));
    }
}

#[test]
fn options_choose_the_results_and_limit_the_work() {
    let input = untensed();
    let count = |more: &[&str]| sentences(&records(&[&[&*input], more].concat(), "")[0]).len();
    assert_eq!([count(&[]), count(&["-n", "1"]), count(&["--start", "[ SYNSEM.CAT.HEAD noun ]"])], [2, 1, 0]);
    assert_eq!(column(&records(&[&input, "", "--timeout", "1e-9"], ""), "status"), ["limit", "empty"]);
    generate(&[ENGLISH, &input, "--start", "nonsense"], "").failed(2, "nonsense");
    assert!(generate(&[ENGLISH], "Dogs bark\n").succeeded().err.contains("no meaning"));
}

#[test]
fn an_ale_grammar_takes_a_description_a_line() {
    let input = "facts:[name:(a_ two), name:(a_ egg), name:(a_ boil)]\nfacts:[\n\n";
    let records = generate(&["example:cooking", "--format", "json"], input).succeeded().json();
    assert_eq!(column(&records, "status"), ["generated", "error", "empty"]);
    assert!(sentences(&records[0]).contains(&"two eggs boil".into()));
    generate(&["example:paper", "sign"], "").failed(1, "semantics");
}

#[test]
fn each_record_of_ace_ends_with_one_empty_line() {
    let input = [untensed(), "[ LTOP h0 ]".into(), untensed().replace("_dog_", "_dgo_"), mrs("Kim slept")].join("\n");
    assert_eq!(ace(&["-e"], &input).succeeded().out, "Dogs bark\nDogs barked\n\n\n\nKim slept\n\n");
    let out = ace(&["-e1", "--tsdb-stdout"], &input).succeeded().out;
    let counts: Vec<_> = out.split("(:readings . ").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!((counts, out.matches("\n\n").count(), out.matches("(:error").count()), (vec!["1", "0", "0", "1"], 4, 1));
    ace(&["-e"], "[ LTOP h0 ]").failed(255, "generated 0 / 1");
}

#[test]
fn ace_can_skip_the_final_test() {
    let input = mrs("Dogs bark").replace("ARG1:", "ARG3: x99 ARG1:");
    assert_eq!(ace(&["-e"], &input).out, "\n");
    assert_eq!(ace(&["-e", "--disable-subsumption-test"], &input).out, "Dogs bark\n\n");
}
