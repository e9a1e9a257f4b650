//! Reading and writing MRSs.

mod graphs;

use sortal_mrs::{Mrs, Stream};

const BARK: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ "named_rel"<0:3> LBL: h4 CARG: "K\"m" ARG0: x3 ]  [ _bark_v<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 CARG: string ] > HCONS: < h0 qeq h1 > ICONS: < e2 topic x3 > ]"#;

/// Each as its line and then its SimpleMRS or its error.
fn found(text: &str) -> Vec<(usize, String)> {
    let show =
        |mrs: Result<Mrs, sortal_mrs::SyntaxError>| mrs.map_or_else(|error| error.to_string(), |mrs| mrs.to_string());
    Stream::new(text.lines().map(str::to_owned)).map(|found| (found.line, show(found.mrs))).collect()
}

#[test]
fn each_layout_reads_back() {
    let mrs: Mrs = BARK.parse().unwrap();
    assert_eq!(mrs.to_string(), BARK);
    for text in [mrs.lines(), mrs.indented(), BARK.replace(' ', "\n"), BARK.replace("LTOP", "top")] {
        assert_eq!(text.parse(), Ok(mrs.clone()));
        assert_eq!(found(&text), [(1, BARK.to_owned())]);
    }
    assert_eq!(serde_json::to_value(&mrs).unwrap()["relations"][0]["arguments"]["CARG"], "K\"m");
}

#[test]
fn an_error_points_at_its_place() {
    let cases = [
        (
            "INDEX",
            "INDX",
            "column 12: expected `TOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`, but found `INDX:`",
        ),
        ("past", "", "column 34: expected a value for `TENSE`, but found `]`"),
        ("[ e T", "[ x T", "column 24: `e2` cannot be of the sort `x`"),
        ("LBL: h4 ", "", "column 48: `named_rel` has no `LBL`"),
        ("ARG1", "arg0", "column 134: `_bark_v` has the role `arg0` twice"),
        ("ARG0: e2", "ARG0: e2 [ TENSE: pres ]", "column 136: `e2` has both `TENSE: past` and `TENSE: pres`"),
        ("<0:3>", "<0:3", "column 61: expected a span, such as `<0:3>`"),
        ("m\"", "m", "column 81: this string is not closed"),
        (
            "x3 > ]",
            "x3 >",
            "column 203: expected `TOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`, but the input ends",
        ),
    ];
    for (old, new, error) in cases {
        assert_eq!(found(&BARK.replace(old, new)), [(1, format!("ill-formed MRS at line 1, {error}"))]);
    }
}

#[test]
fn text_around_an_mrs_is_skipped() {
    let text =
        format!("SENT: a [big] dog\n{BARK} ; (1 dog \"token [ +FORM x ]\")\n\nNOTE: 2 readings\nsee {BARK}{BARK}");
    assert_eq!(found(&text), [2, 5, 5].map(|line| (line, BARK.to_owned())));
}

#[test]
fn an_mrs_that_breaks_off_anywhere_is_one_error_and_leaves_the_next_whole() {
    let indented = BARK.parse::<Mrs>().unwrap().indented();
    for text in [BARK, &indented] {
        for end in 1..text.len() {
            let results = found(&format!("{}\n{text}", &text[..end]));
            assert_eq!(results.len(), 2, "{}: {results:?}", &text[..end]);
            assert!(results[0].1.starts_with("ill-formed"));
            assert_eq!(results[1], (text[..end].matches('\n').count() + 2, BARK.to_owned()));
        }
    }
}

#[test]
fn no_line_is_read_ahead() {
    let sent = [BARK, "[ TOP: 7 ]", "[ junk ]", "[ TOP: h0 RELS: < [ a] LBL: h1 ]", BARK];
    let lines = sent.map(str::to_owned).into_iter().chain(std::iter::from_fn(|| panic!("it waits for another line")));
    assert_eq!(Stream::new(lines).take(sent.len()).map(|found| found.text).collect::<Vec<_>>(), sent);
}

#[test]
fn a_line_may_hold_very_many() {
    let all = found(&format!("\né {}", "[ TOP: h1 ] [ TOP: ".repeat(100_000)));
    assert_eq!(all.len(), 200_000);
    assert_eq!(all[3], (2, "ill-formed MRS at line 2, column 41: expected a variable, but found `[`".into()));
}

#[test]
fn an_mrs_with_a_spoilt_beginning_is_an_error_and_a_sentence_with_brackets_is_none() {
    for spoilt in [BARK[2..].to_owned(), format!("1\t{}", BARK.replace("LTOP", "LTPO"))] {
        let results = found(&format!("[The dog] barked.\n{BARK}\n{spoilt}\n{BARK}"));
        let lines: Vec<_> = results.iter().map(|(line, text)| (*line, text.starts_with("ill-formed"))).collect();
        assert_eq!(lines, [(2, false), (3, true), (4, false)]);
    }
}

const PLAIN: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ named<0:3> LBL: h4 CARG: "x1 }" ARG0: x3 ] > HCONS: < h0 qeq h4 > ICONS: < e2 topic x3 > ]"#;

#[test]
fn json_is_read_alone_in_a_list_and_among_other_text() {
    let mrs: Mrs = PLAIN.parse().unwrap();
    let (line, indented) = (serde_json::to_string(&mrs).unwrap(), serde_json::to_string_pretty(&mrs).unwrap());
    assert_eq!((line.parse(), indented.parse()), (Ok(mrs.clone()), Ok(mrs.clone())));
    let list = serde_json::to_string_pretty(&[&mrs, &mrs]).unwrap();
    for text in
        [format!("[{line},{line}]"), list, format!("{{a}} b\n{indented}\n{PLAIN}"), format!("[\n{line},\n{line}]")]
    {
        assert_eq!(Vec::from_iter(found(&text).into_iter().map(|(_, text)| text)), [PLAIN; 2], "{text}");
    }
}

#[test]
fn faulty_json_is_one_error_and_leaves_the_next_whole() {
    let line = serde_json::to_string(&PLAIN.parse::<Mrs>().unwrap()).unwrap();
    let cases = [
        ("\"relations\"", "\"nodes\"", "column 1: the JSON object has no `relations`; a DMRS or an EDS cannot"),
        ("\"named\"", "7", "column 1: expected a string for `predicate`"),
        ("\"past\"", "\"past ]\"", "column 1: \"past ]\" cannot be a name"),
        ("\"label\"", "\"lbl\"", "column 1: `named` has no `LBL`"),
        (",\"index\"", "\"index\"", "column 12: expected `,` or `}`"),
    ];
    for (old, new, error) in cases {
        let results = found(&line.replace(old, new));
        assert!(results.len() == 1 && results[0].1.contains(error), "{results:?}");
    }
    for end in "{\"top\":".len()..line.len() {
        let results = found(&format!("{}\n{line}", &line[..end]));
        assert!(results[0].1.starts_with("ill-formed MRS at line 1") && results[1..] == [(2, PLAIN.to_owned())]);
    }
}

#[test]
fn an_mrs_that_never_ends_is_refused_at_the_limit_in_either_format() {
    for start in ["[ RELS: <", "{\"relations\": ["] {
        let lines = std::iter::once(start.to_owned()).chain(std::iter::repeat(" ".repeat(1 << 20)));
        assert_eq!(Stream::new(lines).next().unwrap().mrs.unwrap_err().cause, "it is longer than 16777216 bytes");
    }
}
