//! Why nothing was generated.

use sortal_explain::explain_generation;
use sortal_runtime::{Grammar, Status};

/// The English example, with one text of one file replaced.
fn english_but(file: &str, old: &str, new: &str) -> Grammar {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/english");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort_by_key(|path| !path.ends_with("config.tdl"));
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(!path.ends_with(file) || text.contains(old));
        (path.clone(), if path.ends_with(file) { text.replace(old, new) } else { text })
    };
    Grammar::from_files(paths.into_iter().map(read).collect()).unwrap()
}

/// The message for a sentence's meaning, after one text in it is replaced.
fn why(grammar: &Grammar, sentence: &str, old: &str, new: &str) -> String {
    let mrs = english().parser().parse(sentence).readings()[0].mrs().unwrap();
    assert!(mrs.contains(old), "{mrs}");
    let generator = grammar.generator().unwrap();
    let mut generation = generator.generate(&mrs.replacen(old, new, 1));
    explain_generation(&generator, &mut generation);
    assert_eq!(generation.status, Status::NoResult, "{generation:?}");
    generation.message.unwrap()
}

fn english() -> Grammar {
    Grammar::load("example:english").unwrap()
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn an_unknown_predicate_comes_with_the_nearest() {
    assert_says(&why(&english(), "Dogs bark", "_dog_n_1", "_dgo_n_1"), &["predicate `_dgo_n_1`", "mean `_dog_n_1`"]);
    assert_says(&why(&english(), "Dogs bark", "_bark_v_1", "_bark_n_of-tree"), &["mean `_bark_v_1`"]);
}

#[test]
fn an_entry_that_needs_another_relation_is_named() {
    assert_says(&why(&english(), "Kim slept", "proper_q", "_the_q"), &["`kim`", "together with `proper_q`"]);
}

#[test]
fn an_entry_that_clashes_with_the_input_is_named_with_the_path() {
    assert_says(
        &why(&english(), "Every dog slept", "NUM: sg", "NUM: pl"),
        &["`every`", "ARG0.AGR.NUMBER", "`singular`", "`plural`"],
    );
}

#[test]
fn a_word_that_no_trigger_rule_admits_is_named() {
    let grammar = english_but("config.tdl", "generation-trigger-rules", "; ");
    assert_says(
        &why(&grammar, "Kim said that dogs bark", "", ""),
        &["\"Kim said that dogs bark\" needs `that`", "trigger"],
    );
}

#[test]
fn a_clash_with_the_root_is_shown() {
    let grammar = english_but("english.tdl", "SPR < >", "SPR < synsem >");
    assert_says(&why(&grammar, "Dogs bark", "", ""), &["root `sentence`", "SYNSEM.CAT.SPR", "`null`", "`cons`"]);
}

#[test]
fn a_property_that_no_rule_can_give_is_named() {
    assert_says(&why(&english(), "The dog slept", "PERS: 3", "PERS: 1"), &["The dog", "PERS"]);
}

#[test]
fn a_relation_that_joins_no_other_is_named() {
    let stray = r#"RELS: < [ "_big_a_1" LBL: h90 ARG0: e91 ARG1: x92 ]"#;
    assert_says(&why(&english(), "The dog slept", "RELS: <", stray), &["lacks `_big_a_1`"]);
    let stray = r#"RELS: < [ "udef_q" LBL: h90 ARG0: x91 RSTR: h92 BODY: h93 ]"#;
    assert_says(&why(&english(), "The dog slept", "RELS: <", stray), &["no edge covers `udef_q`"]);
}

#[test]
fn a_missing_constant_is_named() {
    assert_says(&why(&english(), "Kim slept", "CARG: \"Kim\"", ""), &["`named` need a `CARG`"]);
}

#[test]
fn a_handle_that_leads_nowhere_is_named() {
    assert_says(&why(&english(), "The dog slept", "RSTR: h", "RSTR: h9"), &["no `qeq` ties", "RSTR of `_the_q`"]);
}

#[test]
fn a_spelling_rule_without_a_pattern_for_the_stem_is_named() {
    let grammar = english_but("inflection.tdl", "(* ed)", "(zz zzed)");
    assert_says(&why(&grammar, "Dogs barked", "", ""), &["spelling rule", "no pattern for \"bark\""]);
}

#[test]
fn a_spelling_rule_is_not_blamed_for_a_tree_that_has_the_wrong_meaning() {
    // No stem has a past form now, but a tree with one would fail the final test anyway.
    let grammar = english_but("inflection.tdl", "(* ed)", "(zz zzed)");
    let message = why(&grammar, "Dogs bark", "TENSE: pres", "MOOD: irrealis");
    assert_says(&message, &["\"Dogs bark\" fails the final test", "MOOD"]);
}

#[test]
fn an_entry_that_has_the_constant_but_another_predicate_is_named() {
    let message = why(&english(), "Kim slept", "\"named\"", "\"nmaed\"");
    assert_eq!(message, "no entry has `nmaed(\"Kim\")`: `kim` has that `CARG`, but with `named`");
    let message = why(&english(), "Kim slept", "\"named\"", "\"_dog_n_1\"");
    assert_eq!(message, "`dog` has `_dog_n_1`, but with other roles than the input gives it");
}

#[test]
fn a_constant_that_no_generic_entry_spells_is_named_with_the_reason() {
    let grammar = english_but("config.tdl", "generic-les-for-semantic-index", "; ");
    let parts = ["no entry has `named(\"2\")`", "`generic-les-for-semantic-index` lists none"];
    assert_says(&why(&grammar, "Kim slept", "\"Kim\"", "\"2\""), &parts);

    let rule = "christening := unary-construction &
        [ C-CONT.RELS <! named-relation !>, ARGS < [ SYNSEM.CAT.HEAD adverb ] > ].";
    let grammar = english_but("rules.tdl", "bare-plural :=", &format!("{rule}\nbare-plural :="));
    let parts = ["no entry has `named(\"2\")`", "the rule `christening` has that predicate"];
    assert_says(&why(&grammar, "Kim slept", "\"Kim\"", "\"2\""), &parts);
    // Here every relation has some sign, so the chart is built.
    let stray = r#"RELS: < [ "named" LBL: h90 CARG: "2" ARG0: x91 ]"#;
    assert_says(&why(&grammar, "The dog slept", "RELS: <", stray), &parts);
}
