//! Habits of ACE that grammars and their test suites rely on.

use sortal_runtime::{Grammar, Status};

const CONFIG: &str = "grammar-top := top.tdl.\north-path := ORTH.\nparsing-roots := root.\ndeleted-daughters := ARGS.";

const TOP: &str = r#":begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
head := *top*. major := head. noun := major & [ NAME string ]. verb := major.
sign := *top* & [ ORTH list, HEAD head, ARGS list ].
:end :type.
:begin :instance. root := sign & [ HEAD major & [ NAME "owl" ] ]. :end :instance.
:begin :instance :status lex-entry.
owl := sign & [ ORTH < "owl" >, HEAD.NAME "owl" ].
elk := sign & [ ORTH < "elk" >, HEAD.NAME "elk" ].
hoot := sign & [ ORTH < "ho\\ot" >, HEAD verb ].
:end :instance.
:begin :instance :status rule. join := sign & [ HEAD #head, ARGS < sign, [ HEAD #head ] > ]. :end :instance.
"#;

fn grammar() -> Grammar {
    Grammar::from_files(vec![("config.tdl", CONFIG), ("top.tdl", TOP)]).unwrap()
}

#[test]
fn a_root_ignores_a_feature_that_the_sign_cannot_have() {
    for parser in [grammar().parser(), grammar().parser().start(["root"]).unwrap()] {
        assert_eq!(["elk owl", "owl elk", r"elk ho\ot"].map(|text| parser.parse(text).readings().len()), [1, 0, 1]);
    }
}

#[test]
fn a_backslash_may_be_typed_as_the_lexicon_writes_it() {
    assert_eq!(grammar().parser().parse(r"owl ho\\ot").status(), Status::Parsed);
}

#[test]
fn an_entry_by_itself_is_a_reading_only_under_a_chosen_start() {
    let parse = grammar().parser().parse("owl");
    assert_eq!(parse.status(), Status::NoParse);
    assert!(parse.message().unwrap().contains("a reading needs at least one rule"));
    assert_eq!(grammar().parser().start(["root"]).unwrap().parse("owl").status(), Status::Parsed);
}
