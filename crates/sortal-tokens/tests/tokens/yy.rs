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
        ("owl", "1: expected `(`"),
        ("(1, x", "5: expected a number"),
        ("(1, 2, 2,", "10: a token must end at a later vertex than it starts"),
        (r#"(1, 0, 1, 1, "é"#, "15: the string is never closed"),
        (r#"(1, 0, 1, 1, "é", 0, "join")"#, "28: the grammar has no spelling rule `join`"),
    ];
    for (input, fault) in cases {
        assert_eq!(read(input, true).unwrap_err(), Stop::error(format!("ill-formed YY input at column {fault}")));
    }
}
