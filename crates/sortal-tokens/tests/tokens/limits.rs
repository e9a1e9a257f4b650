//! Each limit of `docs/limits.md` that a stage enforces.

use std::time::Duration;

use sortal_grammar::{Budget, Limit, Stop};

use crate::{Fixture, instances};

fn with_rules(rules: &str) -> Fixture {
    Fixture::with_repp(&format!(": \n{rules}"))
}

fn refusal<T>(outcome: Result<T, Stop>) -> String {
    match outcome.err() {
        Some(Stop { message, is_error: false }) => message,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_size_of_a_pattern() {
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    let class = |bytes: usize| format!("[{}]", "a".repeat(bytes - 2));
    let cases = [
        (nested(100), nested(101), "its groups nest more than 100 deep"),
        ("a".repeat(19_990), "a".repeat(20_010), "it needs more than 20000 instructions"),
        ("(?:(?:){99}){99}".into(), "(?:(?:){9999}){9999}".into(), "it needs more than 20000 instructions"),
        (r"\w".repeat(100), r"\w".repeat(1000), "it needs more than 20000 instructions"),
        (class(65_536), class(65_537), "a regular expression is longer than 65536 bytes"),
    ];
    for (within, beyond, cause) in cases {
        assert_eq!(with_rules(&format!("={within}")).diagnostics, [""; 0]);
        let diagnostics = with_rules(&format!("={beyond}")).diagnostics;
        assert!(diagnostics[0].starts_with("main.rpp:2: ") && diagnostics[0].ends_with(cause), "{cause}");
    }
}

#[test]
fn the_work_of_a_search() {
    let cases = [
        ("(a|aa)+b", 20, 200, "takes more than 5000000 steps"),
        ("(?<=a{9999})a{9}b", 1000, 9000, "takes more than 5000000 steps"),
        (r"^(a{9999})a*\1b", 11_000, 30_000, "takes more than 5000000 steps"),
        ("^((((((((((a))))))))))*b", 20_000, 30_000, "has more than 500000 choices open"),
    ];
    for (pattern, within, beyond, cause) in cases {
        let (mut fixture, text) = (with_rules(&format!("={pattern}")), |length| "a".repeat(length) + "cb");
        assert_eq!(fixture.forms(&text(within)), text(within));
        assert_eq!(refusal(fixture.tokenize(&text(beyond))), format!("the regular expression `{pattern}` {cause}"));
    }
}

#[test]
fn many_long_searches_draw_on_the_time() {
    let mut fixture = Fixture::with_repp(":(a|aa)+b| ");
    let (text, budget) =
        (("a".repeat(22) + " ").repeat(1300), Budget::new(Some(Duration::from_millis(20)), None, None));
    assert_eq!(fixture.worker.tokenize(&text, &mut fixture.strings, &budget).unwrap_err(), Limit::Time.into());
}

#[test]
fn the_calls_and_rounds_of_repp_groups() {
    let calls =
        |depth| (1..=depth).map(|group| format!(">{group}\n#{group}\n")).collect::<String>() + &"#\n".repeat(depth);
    assert_eq!(with_rules(&calls(64)).forms("a"), "a");
    assert_eq!(refusal(with_rules(&calls(65)).tokenize("a")), "REPP calls nest more than 64 deep at `#65`");

    assert_eq!(with_rules("#1\n!^(b*)a\t\\1b\n#\n>1").forms(&"a".repeat(300)), "b".repeat(300));
    let stop = with_rules("#1\n!a\tb\n!b\ta\n#\n>1").tokenize("abc");
    assert_eq!(refusal(stop), "the REPP group `#1` still rewrites after 103 rounds");
}

#[test]
fn the_inclusions_of_repp_files() {
    Fixture::check_inclusion_limits("preprocessor", "rpp", "<");
}

#[test]
fn the_tags_of_a_model() {
    let faults = |count: usize| {
        let tags: String = (0..count).map(|tag| format!("{tag} T{tag} 1 -1.0\n")).collect();
        let model = format!("tags {count}\n{tags}words 0\nhmm states 0");
        Fixture::new("english-pos-tagger := enabled.\npost-model-path := a.hmm.", "", &[("a.hmm", &model)]).diagnostics
    };
    assert_eq!(faults(200), [""; 0]);
    assert_eq!(faults(201), ["a.hmm:1: the tagger's model is ill-formed: expected 1 to 200 tags"]);
}

#[test]
fn the_length_of_a_text() {
    let mut fixture = with_rules("!a\taa\n!b\tbbb");
    assert_eq!(fixture.forms(&"a".repeat(32_000)).len(), 64_000);
    assert_eq!(refusal(fixture.tokenize(&"c".repeat(32_001))), "the sentence is longer than 32000 bytes");
    let stop = fixture.tokenize(&("a".repeat(31_999) + "b"));
    assert_eq!(refusal(stop), "the REPP rule `b` makes the sentence longer than 64000 bytes");
}

#[test]
fn the_edges_and_strings_of_token_mapping() {
    let growing = |template: &str| {
        let rule = format!(
            r#"grow := mapping & [ +INPUT < [ +FORM ^(.+)$ ] >, +OUTPUT < [ +FORM "{template}" ] >, +POSITION "O1@I1" ]."#
        );
        refusal(Fixture::with_tokens(&instances("token-mapping-rule", &rule)).map("a b"))
    };
    assert_eq!(growing("${I1:+FORM:1}x"), "the mapping rule `grow` still applies after 1016 edges have changed");
    assert_eq!(growing(&"${I1:+FORM:1}".repeat(2)), "the mapping rule `grow` builds a string of more than 65536 bytes");
}
