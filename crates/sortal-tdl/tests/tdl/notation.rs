//! What each piece of notation means.

use sortal_structures::LocalStrings;

use crate::{clean, describe, load, same};

#[test]
fn lists_paths_and_case() {
    let grammar = clean(&[]);
    for (short, long) in [
        ("< >", "null"),
        ("< ... >", "list"),
        ("<nom,acc>", "cons & [ FIRST nom, REST cons & [ FIRST acc, REST null ] ]"),
        ("< nom, ... >", "cons & [ FIRST nom ]"),
        ("[ ANY < nom . #rest >, MORE #rest ]", "[ ANY [ FIRST nom, REST #r ], MORE #r ]"),
        ("<nom.<acc>>", "< nom, acc >"),
        ("<! !>", "diff-list & [ LIST #end, LAST #end ]"),
        ("<!nom!>", "diff-list & [ LIST < nom . #end >, LAST #end ]"),
        ("[ HEAD.CASE nom ]", "sign & [ HEAD noun & [ CASE nom ] ]"),
        ("[ head #| a #| nested |# comment |# . ; another\n case NOM, ]", "[ HEAD.CASE nom ]"),
        ("[ HEAD noun, HEAD.CASE nom ]", "[ HEAD.CASE nom ]"),
        ("[ ]", "*top*"),
    ] {
        same(&grammar, short, long);
    }
}

#[test]
fn strings_keep_their_case_and_patterns_their_escapes() {
    let grammar = clean(&[]);
    let mut strings = LocalStrings::default();
    for (written, text) in [
        (r#""Say \"x\"; \\ #| y""#, r#"Say "x"; \ #| y"#),
        ("\"two  \n  lines\"", "two lines"),
        (r#""""#, ""),
        ("'word", "WORD"),
        (r#"^[;"\$]+\.$"#, "\u{1}^[;\"\\$]+\\.$"),
    ] {
        let ty = sortal_tdl::describe(&grammar, written, &mut strings).unwrap().root(0).ty();
        assert_eq!(strings.text(&grammar.signature, ty), Some(text));
    }
}

#[test]
fn addenda_add_parents_and_constraints_with_tags_of_their_own() {
    let types = "x :+ [ ORTH #1, ARGS #1 ]. x := sign & [ ANY #1, MORE #1 ]. y := *top*. x :+ y & [ HEAD verb ].";
    let grammar = clean(&[("types", types)]);
    same(&grammar, "sign & y", "x & [ ANY #a, MORE #a, ORTH #b, ARGS #b, HEAD verb ]");
    describe(&grammar, "x & [ ANY nom, ORTH null ]");
}

#[test]
fn a_redefinition_replaces_the_definition_and_its_addenda() {
    let grammar = load(&[("types", "x := subject. x :+ [ ANY nom ]. X := sign & [ HEAD verb ].")]).0.unwrap();
    same(&grammar, "x", "x & [ HEAD verb ]");
    describe(&grammar, "x & [ ANY acc ]");
}

#[test]
fn docstrings_stand_before_any_term_or_the_period() {
    let types = r#"x := """one""" sign & """two; "quoted".
        """ [ HEAD verb ] """three""". x :+ """four""". x :+ "old" & [ ANY nom ]. x :+ sign & "older" [ MORE nom ]."#;
    let grammar = clean(&[("types", types)]);
    let pieces = grammar.type_definitions.get(grammar.signature.find("x").unwrap().index());
    let texts: Vec<_> = pieces.iter().map(|&piece| grammar.definitions.get(piece).documentation).collect();
    assert_eq!(texts, ["one\ntwo; \"quoted\".\nthree", "four", "old", "older"]);
    same(&grammar, "x", "x & [ HEAD verb, ANY nom, MORE nom ]");
}

#[test]
fn names_are_as_free_as_in_ace() {
    let words = r#"o'clock_(n) := a.b & [ ORTH < "x" > ]. 3.5%!:=名詞/ç:1&[ORTH<"y">]."#;
    let grammar = clean(&[("types", "a.b := sign. 名詞/Ç:1 := a.b."), ("words", words)]);
    let lexicon = &grammar.lexicon;
    let entries: Vec<_> = lexicon
        .entries()
        .map(|entry| (lexicon.name(entry), grammar.signature.name(lexicon.lexical_type(entry))))
        .collect();
    assert_eq!(entries, [("o'clock_(n)", "a.b"), ("3.5%!", "名詞/ç:1")]);
}

#[test]
fn unification_reaches_added_types_and_the_constraints_of_common_subtypes() {
    let types = "a := sign & [ ANY nom ]. b := sign & [ MORE acc ]. c := a & b. d := a & b.
        e := sign. f := sign. ef := e & f & [ HEAD verb ]. holder := sign & [ ANY e & f, MORE a & b ].";
    let grammar = clean(&[("types", types)]);
    let join = describe(&grammar, "a & b").root(0).ty();
    assert!(grammar.signature.is_added(join));
    assert_eq!(grammar.signature.written_name(join), "a & b");
    same(&grammar, "holder", "holder & [ ANY ef & [ HEAD verb ], MORE [ ANY nom, MORE acc ] ]");
}

#[test]
fn a_description_may_name_an_instance_or_an_entry() {
    let grammar = clean(&[("words", r#"she := subject & [ ORTH < "she" > ]."#)]);
    same(&grammar, "root & She & [ ANY nom ].", r#"subject & [ ORTH < "she" >, ANY nom ]"#);
}

#[test]
fn a_faulty_description_says_why() {
    let grammar = clean(&[("instances", "verbal := sign & [ HEAD verb ]. nominal := subject.")]);
    for (text, message) in [
        ("[ HEAD nuon ]", "the type `nuon` is not defined; did you mean `noun`?"),
        ("subject & [ HEAD.CASE \"x\" ]", "`\"x\"` clashes with `nom` at HEAD.CASE"),
        ("verbal & [ HEAD noun ]", "`noun` clashes with `verb` at HEAD"),
        ("verbal & nominal", "`nominal` clashes with what comes before it"),
        ("#x & [ ANY #x ]", "the result is cyclic"),
        ("sign verb", "expected `&` or the end, found `verb`, at character 6"),
        ("", "expected a type, a string, a tag, `[` or `<`, found the end of the text, at character 1"),
    ] {
        assert_eq!(sortal_tdl::describe(&grammar, text, &mut LocalStrings::default()).unwrap_err(), message);
    }
}
