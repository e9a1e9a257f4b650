use serde_json::{Value, json};

use crate::support::{Dialogue, SORTAL, Sandbox, column, finish, run};

const AMBIGUOUS: &str = "Kim saw a bird in the park with a telescope.";

#[test]
fn text_has_a_drawn_tree_and_an_indented_mrs() {
    let printed = Sandbox::new().sortal(&["parse", "example:english", "Dogs bark.", "Dogs barks.", "\x1b[2Jwug"]);
    let expected = r#"Dogs bark.
1 reading

Reading 1

      S
   ┌──┴──┐
   NP    VP
   │     │
   N    bark
   │
  Dogs

  [ LTOP: h0
    INDEX: e2 [ e TENSE: pres ]
    RELS: < [ "udef_q"<0:4> LBL: h3 ARG0: x4 [ x PERS: 3 NUM: pl ] RSTR: h5 BODY: h6 ]
            [ "_dog_n_1"<0:4> LBL: h7 ARG0: x4 ]
            [ "_bark_v_1"<5:9> LBL: h1 ARG0: e2 ARG1: x4 ] >
    HCONS: < h0 qeq h1 h5 qeq h7 > ]

Dogs barks.
no parse

�[2Jwug
unknown words: no lexical entry for `�[2Jwug`

"#;
    assert_eq!((printed.out.as_str(), printed.err.as_str(), printed.status), (expected, "", Some(0)));
}

#[test]
fn a_matrix_shows_sharing() {
    let printed = Sandbox::new().sortal(&["parse", "english", "--show", "structure", "Kim slept"]).succeeded().out;
    assert!(printed.contains("  specifier-head-phrase\n") && !printed.contains("LTOP:"), "{printed}");
    let tag = printed.lines().find_map(|line| line.split_once("HOOK   #")?.1.strip_suffix(" hook")).unwrap();
    assert!(printed.contains(&format!("│ │ HOOK   #{tag}\n")), "{printed}");
}

#[test]
fn json_has_a_line_for_each_line() {
    let input = format!("Dogs bark\n\nDogs barks\nthe \"wug\\\n{AMBIGUOUS}\n{}", "dogs ".repeat(1001));
    let records = Sandbox::new().parse(&["english"], &input);
    assert_eq!(column(&records, "input"), input.lines().collect::<Vec<_>>());
    assert_eq!(column(&records, "status"), ["parsed", "empty", "no-parse", "unknown-words", "parsed", "limit"]);
    assert_eq!(column(&records, "readings"), [1, 0, 0, 0, 5, 0]);
    assert_eq!(
        column(&records, "message").iter().map(Value::is_string).collect::<Vec<_>>(),
        [false, false, false, true, false, true]
    );
    let result = &records[0]["results"][0];
    assert!(result["derivation"].is_string() && result["mrs"].is_string() && result["structure"].is_null());
    assert_eq!(result["score"], 0.0);
}

#[test]
fn json_shows_trees_and_structures() {
    let records = Sandbox::new().parse(&["english", "--show", "tree,structure", "Kim slept"], "");
    let result = &records[0]["results"][0];
    let subject = json!({"label": "NP", "name": "kim", "start": 0, "end": 1, "form": "Kim", "daughters": []});
    assert_eq!(result["tree"]["daughters"][0], subject);
    let nodes = &result["structure"];
    let at = |path: &str| {
        path.split('.').fold(0, |node, feature| nodes[node]["features"][feature].as_u64().unwrap() as usize)
    };
    assert_eq!(nodes[at("SYNSEM.CONT.HOOK.INDEX.TENSE")], json!({"type": "past", "features": {}}));
    assert_eq!(at("SYNSEM.CONT.HOOK"), at("C-CONT.HOOK"));
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("many.txt", sandbox.read("english/sentences.txt").repeat(20));
    let with = |jobs| sandbox.parse(&["english", "--input", "many.txt", "--jobs", jobs], "");
    assert_eq!(with("1").len(), 29 * 20);
    assert_eq!(with("5"), with("1"));
}

#[test]
fn each_answer_comes_before_the_next_question() {
    let mut dialogue = Dialogue::start(&Sandbox::new(), &["example:english", "--jobs", "3"]);
    assert_eq!(dialogue.ask(AMBIGUOUS)["readings"], 5);
    assert_eq!(dialogue.ask("")["status"], "empty");
    finish(dialogue.child).succeeded();
}

#[test]
fn options_reach_the_parser() {
    let sandbox = Sandbox::new();
    let first = |arguments: &[&str]| sandbox.parse(&[&["english"], arguments].concat(), "").remove(0);
    assert_eq!(first(&["-n", "2", AMBIGUOUS])["readings"], 2);
    assert_eq!(first(&["--start", "[ SYNSEM.CAT.HEAD preposition ]", "with Kim"])["readings"], 1);
    assert_eq!(first(&["--engine", "reference", "Dogs bark"])["readings"], 1);
    let tokens = r#"(1, 0, 1, <0:3>, 1, "Kim", 0, "null") (2, 1, 2, <4:9>, 1, "slept", 0, "null")"#;
    assert_eq!(first(&["--yy", tokens])["readings"], 1);
}

#[test]
fn a_limit_is_named_and_costs_one_sentence() {
    let (sandbox, endless) = (Sandbox::new(), format!("Kim saw the dog{}", " in the park".repeat(20)));
    for (limits, cause) in [
        (&["--timeout", "0.5"][..], "ran out of time"),
        (&["--max-memory", "8"], "ran out of memory"),
        (&["--max-words", "63"], "too many words: 64, where the limit is 63"),
    ] {
        let records = sandbox.parse(&[&["english", &endless, "Dogs bark"], limits].concat(), "");
        assert_eq!(column(&records, "status"), ["limit", "parsed"]);
        assert!(records[0]["message"].as_str().unwrap().starts_with(cause), "{}", records[0]["message"]);
    }
    assert_eq!(sandbox.parse(&["english", &endless, "--max-words", "64", "-n", "1"], "")[0]["status"], "parsed");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("many.txt", "Dogs bark\n".repeat(100_000));
    for jobs in ["1", "2"] {
        let mut dialogue = Dialogue::start(&sandbox, &["english", "--input", "many.txt", "--jobs", jobs]);
        assert_eq!(dialogue.next()["status"], "parsed");
        drop(dialogue.answers);
        assert_eq!(finish(dialogue.child).succeeded().err, "");
    }
}

#[test]
fn statistics_count_the_work_of_each_rule() {
    let sandbox = Sandbox::new();
    let text = sandbox.sortal(&["parse", "english", "--stats", AMBIGUOUS]).succeeded().err;
    assert!(
        text.starts_with("1 sentence, 1 parsed\n")
            && text.contains("\ntoken mapping ")
            && text.contains("\nhead-modifier ")
    );
    let printed = sandbox.sortal(&["parse", "english", "--stats", "--format", "json", "Kim slept", "Dogs barks"]);
    let report: Value = serde_json::from_str(&printed.err).unwrap();
    assert_eq!([&report["sentences"], &report["parsed"]], [2, 1]);
    let rule = report["rules"].as_array().unwrap().iter().find(|rule| rule["rule"] == "subject-head").unwrap();
    assert_eq!(rule["edges"], 1);
}

#[test]
fn a_folder_needs_one_evident_grammar() {
    let sandbox = Sandbox::new();
    let grammar = "bot sub [s]. s sub []. hello ---> s.";
    sandbox.write("one/greeting.pl", grammar);
    assert_eq!(sandbox.status("one", "hello"), "parsed");
    assert_eq!(sandbox.status(".", "Dogs bark"), "parsed");
    sandbox.write("one/other.pl", grammar);
    sandbox.sortal(&["parse", "one", "hello"]).failed(1, "name one of the grammars in one");
    sandbox.write("none/notes.txt", "");
    sandbox.sortal(&["parse", "none", "hello"]).failed(1, "none holds no config.tdl");
}

#[test]
fn exit_statuses_tell_faults_from_wrong_usage() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["parse", "absent.tdl", "x"]).failed(1, "cannot read absent.tdl");
    sandbox.sortal(&["parse", "example:absent", "x"]).failed(1, "english");
    sandbox.sortal(&["parse", "english", "--input", "absent.txt"]).failed(1, "cannot read absent.txt");
    run(&mut sandbox.command(SORTAL, &["parse", "english", "--input", "english"]), "").failed(1, "cannot read english");
    sandbox.sortal(&["parse"]).failed(2, "GRAMMAR");
    for (option, value) in [("-n", "0"), ("--jobs", "0"), ("--timeout", "nan"), ("--show", "all"), ("--start", "nuon")]
    {
        sandbox.sortal(&["parse", "english", option, value, "x"]).failed(2, value);
    }
}

#[test]
fn slips_in_the_arguments_are_pointed_out() {
    let sandbox = crate::images::compiled();
    sandbox.sortal(&["parse", "Dogs bark.", "english"]).failed(1, "help: a grammar is wanted here");
    sandbox.sortal(&["parse", "paper", "John"]).failed(1, "the built-in example is `example:paper`");
    sandbox.sortal(&["parse", "english", "--input", "english.dat"]).failed(1, "it is a grammar's image");
    sandbox.sortal(&["test", "english/sentences.txt", "english.dat"]).failed(1, "it is a grammar's image");
    sandbox.sortal(&["parse", "english", "-n", "0", "x"]).failed(2, "it must be a positive whole number");
    #[cfg(unix)]
    sandbox.sortal(&["parse", "/dev/stdin", "x"]).failed(1, "it is not a regular file");

    let note = |arguments: &[&str]| sandbox.sortal(&[&["parse", "english"], arguments].concat()).succeeded().err;
    assert!(note(&["english/sentences.txt"]).contains("is taken as a sentence; use --input"));
    assert!(note(&["Dogs bark", "--input", "english/sentences.txt"]).contains("--input is not read"));
    assert!(sandbox.sortal(&["parse", "example:paper", "John loves fish", "--show", "mrs"]).out.contains("(no MRS)"));
}

#[test]
fn completions_name_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Sandbox::new().sortal(&["completions", shell]).succeeded().out.contains("max-memory"));
    }
}

#[test]
fn an_mrs_that_cannot_be_converted_keeps_its_reading() {
    let sandbox = Sandbox::new();
    let arguments = ["english", "Dogs bark", "--show", "dmrs,eds"];
    let result = &sandbox.parse(&arguments, "")[0]["results"][0];
    assert_eq!((&result["dmrs"]["top"], &result["eds"]["top"]), (&10002.into(), &"e2".into()));
    assert!(result.get("dmrs_message").is_none());

    sandbox.edit("english/config.tdl", "mrs-deleted-roles :=", "mrs-deleted-roles := ARG0");
    let result = &sandbox.parse(&arguments, "")[0]["results"][0];
    assert!(result["eds"].is_null() && result["eds_message"].as_str().unwrap().contains("has no `ARG0`"));
    assert!(result["dmrs"].is_object() && result["dmrs_message"].is_string() && result["mrs"].is_string());
    let text = sandbox.sortal(&[&["parse"], &arguments[..]].concat()).succeeded().out;
    assert!(text.contains("dmrs {") && text.contains("(this MRS has no EDS, because"), "{text}");
}
