use crate::{Fixture, spans};

#[test]
fn rewritten_characters_keep_their_spans() {
    let mut fixture = Fixture::with_repp(": +\n!\"(\\w)\t“ \\1\n!(\\w)([.,])\t\\1 \\2\n!&amp;\t&\n!<b>\t");
    assert_eq!(spans(&fixture.tokenize("<b>Ré &amp; \"co.").unwrap()), "Ré<3:5> &<6:7> “<12:13> co<13:15> .<15:16>");
}

#[test]
fn inserted_words_get_the_spans_that_ace_gives_them() {
    let mut fixture = Fixture::with_repp(": +\n!(a)bc\t\\1 -xy\n!(d)e\t\\1 p q\n!(f)\t\\1 z");
    assert_eq!(spans(&fixture.tokenize("abc f").unwrap()), "a<0:1> -xy<1:2> f<4:5> z<5:0>");
    let spans: Vec<_> = fixture.tokenize("de").unwrap().tokens.iter().map(|token| token.span).collect();
    assert_eq!(spans, [Some((0, 1)), None, Some((1, 2))]);
}

#[test]
fn a_numbered_group_runs_until_nothing_changes() {
    let rules = ": +\n>1\n#1\n!([^ ])([)!])( |$)\t\\1 \\2\\3\n!o\to\n#";
    assert_eq!(Fixture::with_repp(rules).forms("(go!))"), "(go|!|)|)");
}

#[test]
fn only_configured_modules_run_and_includes_are_textual() {
    let files = [
        ("rpp/main.rpp", ": \n>on\n>off\n<extra.rpp"),
        ("rpp/on.rpp", "#1\n!aa\ta\n#\n>1"),
        ("rpp/off.rpp", "!a\tx"),
        ("rpp/extra.rpp", "!b\tc"),
    ];
    let mut fixture = Fixture::new("preprocessor := rpp/main.rpp. \npreprocessor-modules := rpp/on.rpp.", "", &files);
    assert_eq!(fixture.forms("aaaaa b"), "a|c");
}

#[test]
fn a_mask_protects_its_inside_but_not_its_edges() {
    let mut fixture = Fixture::with_repp(": +\n=\\w+-\\w+@\\w+\n!([-,])\t \\1 \n!x\ty\n!(\\w)@\t\\1 @\n!:(\\w)\t\\1");
    assert_eq!(fixture.forms(":x-b@c,x-b"), "x-b@c|,|y|-|b");
}

#[test]
fn accents_and_spaces_are_normalised_but_spans_count_typed_characters() {
    let mut fixture = Fixture::with_repp(": \n!é(s)\té \\1");
    assert_eq!(spans(&fixture.tokenize("the\u{301}s\ta\u{a0}b").unwrap()), "the\u{301}<0:4> s<4:5> a<6:7> b<8:9>");
    assert_eq!(spans(&fixture.tokenize("thés a b").unwrap()), "thé<0:3> s<3:4> a<5:6> b<7:8>");

    let mut fixture = Fixture::with_tokens("");
    let mut form = |text| {
        let structure = fixture.tokenize(text).unwrap().tokens.remove(0).structure.unwrap();
        let signature = &fixture.grammar.signature;
        structure.type_at(signature, &[signature.find_feature("+FORM").unwrap()])
    };
    assert_eq!(form("한é"), form("\u{1112}\u{1161}\u{11ab}e\u{301}"));
}

#[test]
fn without_a_preprocessor_white_space_separates() {
    assert_eq!(spans(&Fixture::new("", "", &[]).tokenize(" a,\u{3000}b ").unwrap()), "a,<1:3> b<4:5>");
}

#[test]
fn every_fault_of_a_file_is_reported_with_its_line() {
    let expected = [
        "main.rpp:2: a `!` rule needs a tab between its pattern and its replacement",
        "main.rpp:3: this `#` closes no group",
        "main.rpp:4: `main.rpp` includes itself",
        "main.rpp:5: the pattern has no group 2, so `\\2` is empty",
        "main.rpp:6: `?` is no REPP operator, so the line is ignored",
        "main.rpp:8: this group is never closed by a line with `#` alone",
        "main.rpp:7: the group `#9` is never defined",
    ];
    assert_eq!(Fixture::with_repp(": \n!a b\n#\n<main.rpp\n!(a)\t\\2\n?\n>9\n#1").diagnostics, expected);
}

#[test]
fn trailing_spaces_do_not_change_the_delimiter() {
    assert_eq!(Fixture::with_repp(":[ \\t]+  ").forms("a b"), "a|b");
    assert_eq!(Fixture::with_repp(":, ").forms("a,b, c"), "a,b|c");
}
