use sortal_grammar::{Budget, Lattice, Stop};
use sortal_tokens::write_yy;

use crate::Fixture;

fn read(text: &str, with_rules: bool) -> Result<Lattice, Stop> {
    let mut fixture = Fixture::with_tokens("");
    fixture.worker.read_yy(text, with_rules, &mut fixture.strings, &Budget::default())
}

#[test]
fn a_lattice_is_read_and_written() {
    let input = r#"(7, 10, 20, <0:3>, 1 2, "a\"b" "A", 0, "null", "NN" 0.75 "VB" 2.5e-1) (8,10,900,1,"c",0,"x" "y")"#;
    let lattice = read(input, false).unwrap();
    let output =
        r#"(7, 0, 1, <0:3>, 1, "a\"b", 0, "null", "NN" 0.750000 "VB" 0.250000) (8, 0, 2, <-1:-1>, 1, "c", 0, "null")"#;
    assert_eq!((write_yy(&lattice).as_str(), lattice.length), (output, 2));
    assert_eq!(write_yy(&read(output, false).unwrap()), output);
}

#[test]
fn tokens_can_name_their_spelling_rules() {
    let plural = Fixture::with_tokens("").grammar.find_rule("plural").unwrap();
    let lattice = read(r#"(1, 0, 1, 1, "owl", 0, "$PLURAL" "plural") (2, 1, 2, 1, "owl", 0, "null")"#, true).unwrap();
    let rules: Vec<_> = lattice.tokens.into_iter().map(|token| token.rules).collect();
    assert_eq!(rules, [Some(vec![plural, plural]), Some(vec![])]);
}

#[test]
fn faults_name_their_column() {
    let cases = [
        ("owl", "1: expected `(`; if this is plain text, do not ask for YY"),
        ("(1, x", "5: expected a number"),
        ("(1, 2, 2,", "10: a token cannot end at the vertex where it starts"),
        (r#"(1, 0, 1, 1, "é"#, "15: the string is never closed"),
        (r#"(1, 0, 1, 1, "é", 0, "join")"#, "28: the grammar has no spelling rule `join`"),
    ];
    for (input, fault) in cases {
        assert_eq!(read(input, true).unwrap_err(), Stop::error(format!("ill-formed YY input at column {fault}")));
    }
}

#[test]
fn tags_may_share_a_probability_and_vertices_may_have_any_numbers() {
    let input = r#"(1, 5, 2, 1, "a", 0, "null", "n" "+clitic" 1.0) (2, 2, 0, 1, "b", 0, "null", "v")"#;
    let first = r#"(1, 0, 1, <-1:-1>, 1, "a", 0, "null", "n" 0.000000 "+clitic" 1.000000)"#;
    let second = r#"(2, 1, 2, <-1:-1>, 1, "b", 0, "null", "v" 0.000000)"#;
    assert_eq!(write_yy(&read(input, false).unwrap()), format!("{first} {second}"));
}

#[test]
fn tokens_must_lead_from_a_start_to_an_end() {
    for (vertices, fault) in [
        ("1, 0", "its tokens lead round in a circle"),
        ("2, 3", "no chain of tokens leads from its first vertex to vertex 3"),
    ] {
        let input = format!(r#"(1, 0, 1, 1, "a", 0, "null") (2, {vertices}, 1, "b", 0, "null")"#);
        assert_eq!(read(&input, false).unwrap_err(), Stop::error(format!("ill-formed YY input: {fault}")));
    }
}

#[test]
fn a_lattice_or_an_mrs_is_not_taken_for_a_sentence() {
    let mut fixture = Fixture::with_repp(": ");
    for (input, cure) in [(r#"(1, 0, 1, 1, "a", 0, "null")"#, "--yy"), ("[ LTOP: h0 RELS: < > ]", "sortal generate")] {
        assert!(fixture.tokenize(input).unwrap_err().to_string().contains(cure));
    }
    assert_eq!(fixture.forms("(1, 0, 1) wins"), "(1,|0,|1)|wins");
}

#[test]
fn no_token_holds_a_line_break() {
    let mut fixture = Fixture::with_repp(":[ ]");
    for letter in ['\u{b}', '\u{c}', '\u{1c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        assert_eq!(fixture.forms(&format!("a{letter}b")), "a|b");
        assert_eq!(read(&format!(r#"(1, 0, 1, 1, "a{letter}b", 0, "null")"#), false).unwrap().tokens[0].form, "a b");
    }
}
