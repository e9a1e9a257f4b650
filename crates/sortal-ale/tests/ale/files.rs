use expect_test::expect;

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
        f63.pl:1:5 Error: files load each other more than 64 deep
    "#]]
    .assert_eq(&load_files(&files).1);
}
