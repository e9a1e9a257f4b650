use expect_test::expect;
use sortal_ale::Loaded;
use sortal_grammar::{Diagnostic, Sources};

use crate::text_forms::{free_forms, latin_1};
use crate::{Parser, TYPES, load_files};

#[test]
fn files_load_files_once_and_share_operators() {
    let parser = Parser::of_files(&[
        (
            "main.pl",
            ":- [ale, parts/types]. :- use_module(library(lists)). :- ensure_loaded('parts/words.pl').\nw ---> a_ (a~b).",
        ),
        ("parts/types.pl", &format!("{TYPES} :- consult(words).")),
        ("parts/words.pl", ":- op(200,xfx,~), ensure_loaded('../main'). w ---> x. end_of_file. w ---> y."),
    ]);
    assert_eq!(parser.readings("w"), "a_ a~b; x");
}

#[test]
fn a_file_that_loads_itself() {
    expect![[r#"
        b.pl:2:12 Error: the file `a` loads itself
    "#]]
    .assert_eq(&load_files(&[("a.pl", ":- [b]."), ("b.pl", "\n:- consult(a).")]).1);
}

#[test]
fn a_missing_file_brings_no_other_errors() {
    expect![[r#"
        a.pl:1:5 Error: cannot read types.pl: no such file
    "#]]
    .assert_eq(&load_files(&[("a.pl", ":- [types].\nw ---> noun.")]).1);
}

#[test]
fn files_load_to_a_limited_depth() {
    let files: Vec<_> = (0..100).map(|number| (format!("f{number}.pl"), format!(":- [f{}].", number + 1))).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    expect![[r#"
        f64.pl:1:5 Error: files load each other more than 64 deep
    "#]]
    .assert_eq(&load_files(&files).1);
}

const ACCENTED: [(&str, &str); 2] = [
    (
        "main.pl",
        ":- [catégories].\n/* two\n   lines */ 'café noir' ---> fée. % one\nthé ---> fée.\n\
         pluriel lex_rule fée **> (é:'fée') morphs (X,é) becomes (X,[é],ès).\n",
    ),
    ("catégories.pl", "bot sub [fée,clé].\nclé intro [é:bot].\n"),
];

fn load_saved(files: &[(&str, &str)], save: impl Fn(&str) -> Vec<u8>) -> (Option<Parser>, Vec<Diagnostic>) {
    let folder = tempfile::Builder::new().prefix("ma grammaire à moi").tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), save(text)).unwrap());
    let (loaded, diagnostics) = sortal_ale::load(&folder.path().join(files[0].0), &mut Sources::on_disk());
    (
        loaded.map(|Loaded { grammar, program, generator }| Parser { grammar: grammar.into(), program, generator }),
        diagnostics,
    )
}

#[test]
fn every_way_of_saving_gives_the_same_readings() {
    let forms = |text: &str| {
        let own = vec![
            format!("% Two files, joined.\n\u{feff}{text}\u{1a}").into(),
            latin_1(&format!("% -*- coding: latin-1 -*-\n{text}")),
            latin_1(&format!(":- encoding(iso_latin_1).\n{text}")),
        ];
        [free_forms(text), own].concat()
    };
    for number in 0..forms("").len() {
        let (parser, diagnostics) = load_saved(&ACCENTED, |text| forms(text).remove(number));
        assert_eq!(diagnostics, [], "way {number}");
        let readings = ["café noir", "théès"].map(|sentence| parser.as_ref().unwrap().readings(sentence));
        assert_eq!(readings, ["fée", "clé(fée)"], "way {number}");
    }
}

#[test]
fn an_unknown_encoding_harms_only_what_is_not_a_comment() {
    assert_eq!(load_saved(&[("g.pl", "/* René\n   Noël */ 'it''s' ---> bot. % René")], latin_1).1, []);
    let (_, diagnostics) = load_saved(&[("g.pl", ":- [words]."), ("words", "\n'% fée' ---> bot.")], latin_1);
    let [error] = &diagnostics[..] else { panic!("expected one error: {diagnostics:?}") };
    assert!(error.message.contains("words: line 2: the text is not valid UTF-8; save the file as UTF-8"), "{error:?}");
}

#[test]
fn options_that_change_no_reading_pass_quietly() {
    let text = ":- ale_flag(pscompiling,_,parse_and_gen), ale_flag(subtypecover,_,off). :- parse. w ---> bot.";
    assert_eq!(load_files(&[("g.pl", text)]).1, "");
}
