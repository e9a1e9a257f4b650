use crate::support::{Finished, SORTAL_ACE, Sandbox, run};

const AMBIGUOUS: &str = "Kim saw a bird in the park with a telescope.\n";

fn ace(options: &[&str], input: impl AsRef<[u8]>) -> Finished {
    run(Sandbox::new().command(SORTAL_ACE, &["-g", "example:english"]).args(options), input)
}

fn readings(options: &[&str], input: &str) -> usize {
    ace(options, input).out.lines().filter(|line| line.starts_with("[ LTOP")).count()
}

#[test]
fn the_version_names_an_ace_that_pydelphin_trusts() {
    let printed = run(&mut Sandbox::new().command(SORTAL_ACE, &["-V"]), "").succeeded();
    assert!(printed.out.ends_with(" (compatible with ACE version 0.9.34)\n"));
}

#[test]
fn plain_records_look_like_those_of_ace() {
    let printed = ace(&["-1Tf"], "Kim slept\nKim\n").succeeded();
    let expected = r#"SENT: Kim slept
[ LTOP: h0
INDEX: e2 [ e TENSE: past ]
RELS: < [ "named"<0:3> LBL: h3 CARG: "Kim" ARG0: x5 [ x PERS: 3 NUM: sg ] ]
 [ "proper_q"<0:3> LBL: h6 ARG0: x5 RSTR: h7 BODY: h8 ]
 [ "_sleep_v_1"<4:9> LBL: h1 ARG0: e2 ARG1: x5 ] >
HCONS: < h0 qeq h1 h7 qeq h3 > ]


SKIP: Kim


"#;
    assert_eq!(printed.out, expected);
    assert!(printed.err.starts_with("NOTE: 1 readings, ") && printed.err.contains("\nNOTE: parsed 1 / 2 sentences, "));
}

#[test]
fn every_record_ends_with_exactly_two_empty_lines() {
    let input = [&b"Dogs bark\n\n \n?\nwug\nDogs barks\n\xff\n"[..], &b"dogs ".repeat(70), b"\nDogs bark"].concat();
    let modes: [&[&str]; 6] = [&[], &["--tsdb-notes"], &["--tsdb-stdout"], &["-E"], &["-qT"], &["-y", "--tsdb-stdout"]];
    for mode in modes {
        let out = ace(mode, &input).out;
        let records: Vec<_> = out.strip_suffix("\n\n\n").unwrap().split("\n\n\n").collect();
        assert_eq!(records.len(), 9, "{mode:?}");
        assert!(records.iter().all(|record| record.split('\n').all(|line| !line.is_empty())), "{mode:?}");
    }
}

#[test]
fn options_choose_the_readings() {
    assert_eq!(
        [&[][..], &["-n", "3"], &["-n2"], &["-1"], &["-X"], &["-1", "-n4"]].map(|options| readings(options, AMBIGUOUS)),
        [5, 3, 2, 1, 1, 4]
    );
    assert_eq!(readings(&["-p", "--disable-gen", "--disable-subsumption-test", "--ubertagging=0.01"], AMBIGUOUS), 5);
    assert_eq!(["--max-words=2", "--max-words=1"].map(|limit| readings(&[limit], "Dogs bark")), [1, 0]);
    assert_eq!(["bark cat", "cat"].map(|entries| readings(&["-L", entries], "dogs bark")), [0, 1]);
}

#[test]
fn yy_tokens_can_dictate_their_spelling_rules() {
    let sandbox = Sandbox::new();
    // As in ACE, a token that a mapping rule makes has no spelling rules.
    sandbox.edit("english/unknown-words.tdl", "find-the-rest :=", "; find-the-rest :=");
    let tokens = r#"(1, 0, 1, <0:4>, 1, "dog", 0, "plural-noun") (2, 1, 2, <5:10>, 1, "sleep", 0, "past-verb")"#;
    let parse = |option| run(&mut sandbox.command(SORTAL_ACE, &["-g", "english", "-y", option]), tokens).out;
    assert!(parse("--yy-rules").contains("TENSE: past") && !parse("-T").contains("TENSE: past"));
}

#[test]
fn options_choose_what_is_printed() {
    let out = |options| ace(options, "Dogs, bark!").succeeded().out;
    assert_eq!(out(&["-R"]), "");
    assert_eq!(out(&["-E"]), "Dogs bark\n\n\n");
    assert_eq!(out(&["-Ev"]), "Dogs<0:4> bark<6:10>\n\n\n");
    assert!(out(&["-q", "--show-prob"]).starts_with("probability = 1.000000\n[ LTOP"));
    assert!(out(&["--rooted-derivations"]).contains(" ] ;  (sentence ("));
    assert!(out(&["--report-labels"]).contains(r#" ] ;  ("S" ("NP" "#));
    assert!(out(&["--udx"]).contains(" dog@common-noun ") && !out(&["--udx"]).contains("bare-plural@"));
    assert!(out(&["--udx=all"]).contains(" bare-plural@bare-plural-phrase "));
}

#[test]
fn roots_can_be_named() {
    let sandbox = Sandbox::new();
    sandbox.edit("english/english.tdl", "sentence :=", "fragment := sign & [ SYNSEM object ].\nsentence :=");
    let parse = |roots| run(&mut sandbox.command(SORTAL_ACE, &["-g", "english", "--rooted", "-r", roots]), "the dog");
    assert!(parse("sentence fragment").out.contains(" ;  (fragment ("));
    parse("sentence").failed(255, "parsed 0 / 1");
    parse("fragmnet").failed(255, "fragmnet");
}

#[test]
fn a_limit_is_an_error_beside_the_results() {
    let endless = format!("Kim saw the dog{}", " in the park".repeat(20));
    for limit in ["--max-unpack-megabytes=8", "--max-chart-megabytes=8"] {
        let out = ace(&["--tsdb-stdout", limit], &endless).out;
        assert!(out.contains("(:result-id . 0)") && out.contains("(:error . \"ran out of memory"));
    }
}

#[test]
fn a_remark_on_a_rejection_is_no_error() {
    let sandbox = Sandbox::new();
    sandbox.edit("english/english.tdl", "HEAD verb & [ VFORM finite ], ", "");
    let parse = |option| run(&mut sandbox.command(SORTAL_ACE, &["-g", "english", option]), "she");
    assert!(parse("-T").err.contains("a reading needs at least one rule"));
    let record = parse("--tsdb-stdout").out;
    assert!(record.contains("(:readings . 0)") && !record.contains(":error"), "{record}");
}

#[test]
fn what_sortal_does_not_do_is_refused() {
    ace(&["-j"], "").failed(255, "ACE's option -j is not supported: it is particular to ACE");
    ace(&["-1Tj"], "").failed(255, "-j is not supported");
    ace(&["-e", "-L", "dog"], "").failed(255, "cannot be used with");
    ace(&["--pcfg", "model"], "").failed(255, "--pcfg is not supported");
    ace(&["--itsdb-forest"], "").failed(255, "--tsdb-stdout");
    ace(&["--no-such-option"], "").failed(255, "--no-such-option");
}

#[test]
fn it_compiles_and_reads_a_file_on_several_threads() {
    let sandbox = Sandbox::new();
    let ace = |arguments, jobs| run(sandbox.command(SORTAL_ACE, arguments).env("SORTAL_JOBS", jobs), "");
    ace(&["-g", "english/config.tdl", "-G", "english.dat"], "1").succeeded();
    let arguments = ["english/sentences.txt", "-g", "english.dat"];
    assert_eq!(ace(&arguments, "1").succeeded().out.matches("SENT: ").count(), 16);
    assert_eq!(ace(&arguments, "3").out, ace(&arguments, "1").out);
    ace(&arguments, "many").failed(255, "SORTAL_JOBS");
    ace(&["-g", "english.dat", "-G", "english/config.tdl"], "1").failed(255, "a grammar's source");
    ace(&["-g", "absent.dat"], "1").failed(255, "cannot read absent.dat");
}

#[test]
fn only_a_line_feed_ends_an_item() {
    let mut command = Sandbox::new().command(SORTAL_ACE, &["-g", "example:english", "--tsdb-stdout"]);
    let out = run(command.current_dir("."), "Dogs\rbark\r\nDogs\r\rbarks\nKim slept\n").succeeded().out;
    let counts: Vec<_> = out.split("(:readings . ").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!(counts, ["1", "0", "1"]);
    assert!(!out.contains('\r'));
}
