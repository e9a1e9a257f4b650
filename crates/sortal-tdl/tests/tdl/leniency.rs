//! Errors that ACE passes over. What is left of each grammar is what ACE 0.9.30 has left.

use expect_test::expect;
use sortal_grammar::Grammar;

use crate::{Files, clean, load, same, snapshot};

const CAT: &str = "cat := sign & [ ORTH < \"cat\" > ].\n";
const BAT: &str = "bat := sign & [ ORTH < \"bat\" > ].\n";
const LFS: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00ff\nsize 12345\n";

#[track_caller]
fn passed_over(changes: &Files) -> Grammar {
    let (grammar, messages) = load(changes);
    assert!(messages.contains("Passable "), "{messages}");
    grammar.unwrap_or_else(|| panic!("{messages}"))
}

/// The words of the entries that are left.
#[track_caller]
fn words_left(text: &str) -> Vec<String> {
    let lexicon = passed_over(&[("words", text), ("large", LFS)]).lexicon;
    lexicon.entries().map(|entry| lexicon.words(entry).collect()).collect()
}

#[test]
fn a_faulty_line_costs_only_itself() {
    let lines =
        [":include \"lost\".", ":include \"large\".", "cat: + sign.", ":= sign.", "stray words", "stray words."];
    for line in lines.into_iter().chain(["% a comment", "# a comment", ":inclde \"more\".", ":endif."]) {
        assert_eq!(words_left(&format!("{CAT}{line}\n{BAT}")), ["cat", "bat"], "{line}");
    }
    assert_eq!(words_left(&format!("{}{BAT}", CAT.replace(":=", "=\n"))), ["bat"]);
    assert_eq!(words_left(&format!("big {BAT}")), ["bat"]);
}

#[test]
fn a_statement_that_never_ends_costs_the_rest_of_the_file() {
    for (sound, faulty) in [(">", ""), (">", "> >"), ("t\"", "t"), ("\"b", "b")] {
        let text = format!("{CAT}{}{}", BAT.replace(sound, faulty), CAT.replace("cat", "rat"));
        assert_eq!(words_left(&text), ["cat"], "{text}");
    }
    assert_eq!(words_left(&format!("{CAT}{}", BAT.replace('.', ""))), ["cat"]);
}

#[test]
fn text_after_a_string_is_part_of_it() {
    assert_eq!(words_left(&BAT.replace("\"bat\"", "\"fruit\"，\"bat\"")), ["fruit\"，\"bat"]);
    assert_eq!(words_left(&BAT.replace(" ]", ", ANY \"a\"\n MORE nom ]")), ["bat"]);
}

#[test]
fn what_ace_refuses_stays_refused() {
    for (sound, faulty) in
        [("]", ""), ("&", ""), ("sign", "sing"), ("].", "]"), (">", "> HEAD verb"), ("ORTH", "ANY.X")]
    {
        assert!(load(&[("words", &format!("{}{BAT}", CAT.replace(sound, faulty)))]).0.is_none(), "{faulty}");
    }
    assert!(load(&[("types", "a = sign.\nb := a.")]).0.is_none());
    assert!(load(&[("types", "subject :+ [ HEAD verb ].")]).0.is_none());
}

#[test]
fn the_first_of_two_values_counts() {
    let words = BAT.replace(" ]", ", ANY nom, ANY acc, NEW nom ]");
    let rule = "r := sign & [ ARGS < [ ANY nom, ANY acc ] > ].";
    let grammar = passed_over(&[
        ("types", "a := sign & [ HEAD verb, HEAD noun & [ CASE nom ] ]."),
        ("words", &words),
        ("rules", rule),
    ]);
    same(&grammar, "a", "a & [ HEAD verb ]");
    same(&grammar, "bat", "bat & [ ANY nom ]");
    same(&grammar, "r", "r & [ ARGS.FIRST.ANY nom ]");
}

#[test]
fn an_undefined_feature_at_the_top_of_an_entry_is_left_out() {
    assert_eq!(words_left(&BAT.replace(" ]", ", NEW nom ]")), ["bat"]);
}

#[test]
fn the_type_that_is_a_value_keeps_a_feature_that_is_introduced_twice() {
    let words = BAT.replace("sign", "odd");
    let grammar = passed_over(&[("types", "odd := sign & [ CASE nom ]. odder := odd."), ("words", &words)]);
    same(&grammar, "[ CASE nom ]", "noun & [ CASE nom ]");
    assert_eq!(grammar.lexicon.entries().len(), 1);
}

#[test]
fn without_its_root_a_grammar_accepts_nothing() {
    let grammar = passed_over(&[("settings", "parsing-roots := rot."), ("words", BAT)]);
    let [root] = grammar.roots[..] else { panic!("one root stands in") };
    let (root, sign) = (grammar.instances[root].structure.root(0).ty(), grammar.signature.find("sign").unwrap());
    assert_eq!(grammar.signature.unify(root, sign), None);
}

#[test]
fn a_block_that_ace_never_builds_may_hold_anything() {
    let grammar =
        passed_over(&[("instances", ":begin :instance :status spare.\na := sing.\nb := [ .\n:end :instance.")]);
    assert_eq!(grammar.instances.len(), 1);
}

#[test]
fn a_directive_may_be_spaced_in_any_way() {
    let forms =
        [":begin :instance\n:status rule.", ":begin:instance:status rule .", ":BEGIN ; why\n:instance :status\nrule."];
    for begin in forms.into_iter().chain([":begin :instance. :status rule."]) {
        let top = format!(
            "{}:begin:type.a := sign.:end:type.\n{begin}r := a & [ ARGS < sign > ].:end\n:instance.",
            crate::TOP
        );
        assert_eq!(clean(&[("top", &top), ("words", BAT)]).rules.len(), 1, "{begin}");
    }
}

snapshot! { each_fault_says_what_becomes_of_it,
    "words": "a := sign & [ ORTH < \"a\"，\"b\" > ].\n:include \"large\".\nb := sign & [ ORTH < \"b\" ].\nc := sing.",
    "large": LFS,
    => expect![[r#"
        Passable words.tdl:1:25: expected `,`, `&` or `>`, found `，`; write `,` for `，` (U+FF0C)
          help: when this error is passed over, the text up to the next `,` is part of the string
        Passable words.tdl:2:1: cannot read large.tdl: it is only a Git LFS pointer to the real file
          help: install Git LFS, and run `git lfs pull` in the grammar's repository
        when this error is passed over, the file is left out
        Passable words.tdl:3:26: expected `,`, `&` or `>`, found `]`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
    "#]]
}

snapshot! { the_faults_of_text_that_is_left_out_are_reported_too,
    "words": "b := sign & [ ORTH < \"b\" ].\nc := sing.",
    => expect![[r#"
        Passable words.tdl:1:26: expected `,`, `&` or `>`, found `]`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
        Passable words.tdl:2:6: the type `sing` is not defined
          help: did you mean `sign`?
    "#]]
}

snapshot! { an_optional_file_that_is_a_pointer,
    "settings": "irregular-forms := forms.tab. parse-node-labels := forms.tab.",
    "forms.tab": LFS,
    => expect![[r#"
        Warning settings.tdl:1:1: cannot read forms.tab: it is only a Git LFS pointer to the real file; its irregular forms are not used
          help: install Git LFS, and run `git lfs pull` in the grammar's repository
        Warning settings.tdl:1:31: cannot read forms.tab: it is only a Git LFS pointer to the real file; its labels are not used
          help: install Git LFS, and run `git lfs pull` in the grammar's repository
    "#]]
}
