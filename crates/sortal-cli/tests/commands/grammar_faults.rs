//! Grammars that load in spite of their faults, and slips that `check` or `why` must name.

use serde_json::Value;

use crate::support::{SORTAL_ACE, Sandbox, run};

const CONFIG: &str =
    "grammar-top := top.tdl.\north-path := ORTH.\nparsing-roots := root.\ndeleted-daughters := ARGS.\n";

const TYPES: &str = "string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
cat := *top*. s := cat. np := cat. vp := cat. stem := cat.
sign := *top* & [ ORTH list, CAT cat, ARGS list ].
present-rule := sign & [ CAT vp, ARGS < [ CAT stem ] > ].
clause := sign & [ CAT s, ARGS < [ CAT np ], [ CAT vp ] > ].
";

const TOP: &str = r#":begin :type. :include "types". :end :type.
:begin :instance :status lex-entry. :include "words". :end :instance.
:begin :instance :status lex-rule. :include "affixes". :end :instance.
:begin :instance :status rule. :include "rules". :end :instance.
:begin :instance. root := sign & [ CAT s ]. :end :instance.
"#;

const WORDS: &str = "mira := sign & [ ORTH < \"mira\" >, CAT np ].\nhum := sign & [ ORTH < \"hum\" >, CAT stem ].\n";
const LFS: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00ff\nsize 12345\n";

/// A grammar of "mira hums" in the folder `g`, with more text at the end of some files.
fn grammar(additions: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let files = [("config.tdl", CONFIG), ("top.tdl", TOP), ("types.tdl", TYPES), ("words.tdl", WORDS)];
    let rules =
        [("affixes.tdl", "present := %suffix (* s) present-rule.\n"), ("rules.tdl", "subject-verb := clause.\n")];
    for (name, text) in files.iter().chain(&rules).chain(additions) {
        let path = format!("g/{name}");
        let earlier = if sandbox.path(&path).exists() { sandbox.read(&path) } else { Vec::new() };
        sandbox.write(&path, [&earlier, text.as_bytes()].concat());
    }
    sandbox
}

fn check(sandbox: &Sandbox, path: &str) -> Value {
    sandbox.sortal(&["check", path, "--format", "json"]).json().remove(0)
}

fn why(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.sortal(&[&["why", "g", "--format", "json"], arguments].concat()).succeeded().json().remove(0)
}

#[track_caller]
fn says(value: &Value, parts: &[&str]) {
    let text = value.to_string();
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn an_error_that_ace_passes_over_is_passed_over_on_request_whatever_the_cache_holds() {
    let sandbox = grammar(&[("words.tdl", ":include \"more\".\n"), ("more.tdl.txt", "")]);
    for _ in 0..2 {
        sandbox.sortal(&["parse", "g", "mira hums"]).failed(1, "`--lenient` passes over such errors");
        let lenient = sandbox.sortal(&["parse", "g", "mira hums", "--lenient", "--format", "json"]).succeeded();
        assert!(lenient.json()[0]["readings"] == 1 && lenient.err.contains("more.tdl: no such file"), "{lenient:?}");
        let ace = run(&mut sandbox.command(SORTAL_ACE, &["-g", "g"]), "mira hums\n").succeeded();
        assert!(ace.out.contains("subject-verb") && ace.err.contains("passed over 1 error"), "{ace:?}");
    }
    assert_eq!(sandbox.sortal(&["check", "g", "--lenient"]).status, Some(1));
    let report = check(&sandbox, "g");
    says(&report["errors"], &["no such file", "did you mean `more.tdl.txt`?"]);
    assert_eq!(report.get("termination"), None);

    sandbox.write("g/more.tdl", "");
    assert_eq!(sandbox.sortal(&["parse", "g", "mira hums"]).succeeded().err, "");
}

#[test]
fn a_lenient_image_opens_in_another_build() {
    let sandbox =
        grammar(&[("words.tdl", ":include \"more\".\n:include \"large\".\nhum: + sign.\n"), ("large.tdl", LFS)]);
    sandbox.sortal(&["compile", "g", "-o", "g.img"]).failed(1, "`--lenient`");
    run(&mut sandbox.command(SORTAL_ACE, &["-g", "g", "-G", "g.img"]), "").succeeded();
    // The header holds the build after the magic number, and ends in a checksum.
    let mut other = sandbox.read("g.img");
    other[8] ^= 1;
    let checksum = xxhash_rust::xxh3::xxh3_64(&other[..48]);
    other[48..56].copy_from_slice(&checksum.to_le_bytes());
    sandbox.write("other.img", other);
    std::fs::remove_dir_all(sandbox.path("g")).unwrap();
    for image in ["g.img", "other.img"] {
        assert_eq!(sandbox.status(image, "mira hums"), "parsed");
        assert_eq!(check(&sandbox, image)["errors"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn a_ranking_model_that_cannot_rank_gets_a_warning() {
    let other = "(0) [1 (0) head-filler a b] 0.5 {0 0 0 0} [0 0]\n";
    for (model, cause) in
        [(None, "no such file"), (Some(LFS), "git lfs pull"), (Some(""), "no feature"), (Some(other), "no feature")]
    {
        let sandbox = grammar(&[("config.tdl", "maxent-model := ranks.mem")]);
        model.inspect(|text| sandbox.write("g/ranks.mem", text));
        says(&check(&sandbox, "g")["warnings"], &[cause, "readings are not ranked"]);
        assert_eq!(sandbox.status("g", "mira hums"), "parsed");
        let noted = sandbox.sortal(&["parse", "g", "mira hums"]).err;
        assert!([cause, "ranks.mem", "readings are not ranked"].iter().all(|part| noted.contains(part)), "{noted}");
    }
    let sound = grammar(&[
        ("config.tdl", "maxent-model := ranks.mem."),
        ("ranks.mem", &other.replace("head-filler", "subject-verb")),
    ]);
    assert_eq!(check(&sound, "g")["warnings"], serde_json::json!([]));
}

#[test]
fn any_file_that_is_a_pointer_is_named_as_one() {
    for key in ["preprocessor", "variable-property-mapping", "version", "generation-ignore-rules", "parse-node-labels"]
    {
        let sandbox = grammar(&[("config.tdl", &format!("{key} := large.")), ("large", LFS)]);
        says(&check(&sandbox, "g"), &["Git LFS pointer"]);
    }
}

#[test]
fn a_file_that_is_no_grammar_of_ours_gets_one_message() {
    let sandbox = grammar(&[]);
    sandbox.write("trale/theory.pl", "word *> phon:ne_list.\nmira ~~> word.\n");
    sandbox.write("trale/signature", "type_hierarchy\nbot\n  word phon:list\n.\n");
    for (path, what) in
        [("g/top.tdl", "top TDL file"), ("trale", "TRALE grammar"), ("trale/signature", "TRALE grammar")]
    {
        let report = check(&sandbox, path);
        says(&report["errors"][0], &[what]);
        assert!(report["errors"][1].is_null() && report["warnings"][0].is_null(), "{report}");
    }
}

#[test]
fn an_entry_that_the_tokenizer_splits_is_named() {
    let words = "old-tom := sign & [ ORTH < \"old tom\" >, CAT np ].\nann := sign & [ ORTH < \"a'n\" >, CAT np ].";
    let sandbox =
        grammar(&[("words.tdl", words), ("config.tdl", "preprocessor := split.rpp."), ("split.rpp", ":[ ']\n")]);
    says(&check(&sandbox, "g")["warnings"], &["`old-tom`", "“old”, “tom”", "`ann`"]);
    for (sentence, entry) in [("Old Tom hums", "`old-tom`"), ("a'n hums", "`ann`")] {
        let causes = &why(&sandbox, &[sentence])["causes"];
        says(&causes[0], &["tokenizer", entry]);
        assert!(causes[1].is_null(), "{causes}");
    }
}

#[test]
fn a_rule_type_without_an_instance_is_named() {
    let types = "tv := cat. verb-object := sign & [ CAT vp, ARGS < [ CAT tv ], [ CAT np ] > ].";
    let sandbox = grammar(&[("types.tdl", types), ("words.tdl", "greets := sign & [ ORTH < \"greets\" >, CAT tv ].")]);
    says(&why(&sandbox, &["mira greets mira"])["causes"][0], &["no-instance", "the type `verb-object`"]);
    assert!(!why(&sandbox, &["greets mira"]).to_string().contains("no-instance"));
}

#[test]
fn the_limit_on_affixes_is_named() {
    let again = "again := %prefix (* re-) sign & [ CAT stem, ARGS < [ CAT stem ] > ].";
    let sandbox = grammar(&[("affixes.tdl", again), ("config.tdl", "ortho-max-rules := 2.")]);
    says(&why(&sandbox, &["mira re-re-hums"])["causes"][0], &["`ortho-max-rules` is 2", "set it to 4"]);
    assert!(!why(&sandbox, &["mira re-re-miras"]).to_string().contains("ortho-max-rules"));
    sandbox.edit("g/config.tdl", ":= 2", ":= 4");
    assert_eq!(sandbox.status("g", "mira re-re-hums"), "parsed");
}

#[test]
fn the_word_that_sets_a_rule_looping_is_named_without_waiting_for_the_limit() {
    let types = "sign :+ [ NEEDS list, SEEN list ]. present-rule :+ [ NEEDS < > ].";
    let rule =
        "drop := sign & [ CAT vp, NEEDS #r, SEEN < cat . #s >, ARGS < [ CAT vp, NEEDS < cat . #r >, SEEN #s ] > ].";
    let word = "eats := sign & [ ORTH < \"eats\" >, CAT vp, SEEN < > ].";
    let named = ["stopped while rule `drop`", "the entry `eats` leaves the length of its list NEEDS open"];
    for file in ["rules.tdl", "affixes.tdl"] {
        let sandbox = grammar(&[("types.tdl", types), (file, rule), ("words.tdl", word)]);
        says(&why(&sandbox, &["mira eats"])["summary"], &named);
        says(&sandbox.parse(&["g", "mira eats"], "")[0]["message"], &named);
        assert_eq!(sandbox.status("g", "mira hums"), "parsed");
    }
}

#[test]
fn a_rule_is_asked_about_in_a_sentence_that_parses() {
    let rules =
        "spare := sign & [ CAT stem, ARGS < [ CAT np ] > ].\nidle := sign & [ ARGS < [ CAT np ], [ CAT np ] > ].";
    let sandbox = grammar(&[("rules.tdl", rules)]);
    let ask = |rule| why(&sandbox, &["mira hums", "--rule", rule]);
    for rule in ["subject-verb", "present", "root", "spare"] {
        assert_eq!(ask(rule)["summary"], format!("`{rule}` applies, and the sentence parses"));
    }
    says(&ask("spare")["notes"], &["The best reading does not use it."]);
    says(&ask("idle")["summary"], &["the sentence parses without it"]);
    assert!(!ask("idle").to_string().contains("\"decisive\":true"));
}

#[test]
fn a_rule_that_looks_at_its_granddaughters_is_named() {
    let rules = "bare := sign & [ CAT name, ARGS < [ CAT np ] > ].
        of-pair := sign & [ CAT s, ARGS < [ CAT name, ARGS < sign, sign > ] > ].";
    let sandbox = grammar(&[("types.tdl", "name := cat."), ("rules.tdl", rules)]);
    says(&why(&sandbox, &["mira", "--rule", "of-pair", "--spans", "0-1"])["causes"], &["built in another way"]);
}

#[test]
fn a_setting_that_leads_to_the_wrong_kind_of_thing_gets_one_message() {
    for (file, line, kind, message) in [
        ("config.tdl", "cons-type := conss.", "errors", "`cons-type` names the type `conss`, which is not defined"),
        ("config.tdl", "cons-type := null.", "errors", "`cons-type` names the type `null`, which cannot have `FIRST`"),
        ("config.tdl", "handle-type := hh.", "warnings", "the sort `hh`, but the grammar's handles have the sort `h`"),
        ("config.tdl", "mrs-rels-list := RELS.", "warnings", "leads to a `diff-list`, where a list is needed"),
        ("config.tdl", "rule-rels-path := SEM.", "warnings", "leads to a `mrs`, where a difference list is needed"),
        ("config.tdl", "lex-carg-path := KEY.", "warnings", "where a string is needed"),
        ("semantics.vpm", "AGR : AGR", "warnings", "no variable can have `AGR`"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.sortal(&["new", "g"]).succeeded();
        sandbox.append(&format!("g/{file}"), line);
        let report = check(&sandbox, "g");
        says(&report[kind], &[message]);
        let count = |kind: &str| report[kind].as_array().unwrap().len();
        assert_eq!(count("errors") + count("warnings"), 1, "{report}");
    }
}

#[test]
fn a_semantics_path_that_ends_at_the_top_type_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["new", "g"]).succeeded();
    sandbox.append("g/types.tdl", "sign :+ [ NOTE *top* ].");
    sandbox.edit("g/config.tdl", "semantics-path := SEM.", "semantics-path := NOTE.");
    says(&check(&sandbox, "g")["warnings"], &["leads to `*top*` in every rule and entry"]);
}
