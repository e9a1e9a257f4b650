//! Messages about lines that are hard to show.

use sortal_runtime::Grammar;

fn message(config: String) -> String {
    Grammar::from_files(vec![("config.tdl", config)]).unwrap_err().to_string()
}

#[test]
fn a_fault_in_the_indentation_of_a_long_line_is_shown() {
    let shown = message(format!("{}{}", "\u{6}".repeat(40), "x".repeat(200)));
    assert!(shown.contains("expected a definition, found U+0006") && shown.contains("^^^"), "{shown}");
}

#[test]
fn a_vast_line_is_shown_only_around_the_fault() {
    let config = format!(":begin :type. {}a := lost. :end :type.", " ".repeat(100_000));
    let error = Grammar::from_files(vec![("config.tdl", config)]).unwrap_err();
    assert_eq!(error.diagnostics()[0].position().unwrap().column(), 100_020);
    assert!(error.to_string().contains("config.tdl:1:100020"), "{error}");
    assert!(format!("{error:?}").len() < 2000);
}
