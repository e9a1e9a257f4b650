//! Sentence input, as people save it.

use serde_json::Value;

use crate::support::{SORTAL, Sandbox, column, run};

/// `Dogs bark\nZoë slept\n`.
const GZIPPED: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\x02\x03s\xc9O\x2fVHJ\x2c\xca\xe6\x8a\xca\x3f\xbcZ\xa1\x38\x27\xb5\xa0\x84\x0b\0\xf9R\x86\xb4\x15\0\0\0";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn mrs(record: &Value) -> &str {
    record["results"][0]["mrs"].as_str().unwrap()
}

#[test]
fn every_form_gives_the_same_records_from_a_file_or_a_pipe() {
    let (sandbox, plain) = (Sandbox::new(), "Dogs bark\nZoë slept\n");
    let expected = sandbox.parse(&["english"], plain);
    assert_eq!(column(&expected, "input"), ["Dogs bark", "Zoë slept"]);
    assert_eq!(column(&expected, "readings"), [1, 1]);
    let forms: [(&str, Vec<u8>); 8] = [
        ("a byte-order mark", format!("\u{feff}{plain}").into()),
        ("CRLF", plain.replace('\n', "\r\n").into()),
        ("CR", plain.replace('\n', "\r").into()),
        ("no last line end", plain.trim_end().into()),
        ("UTF-16, little-endian", utf16("\u{feff}Dogs bark\r\nZoë slept\r\n", u16::to_le_bytes)),
        ("UTF-16, big-endian", utf16(&format!("\u{feff}{plain}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(plain, u16::to_le_bytes)),
        ("gzip", GZIPPED.into()),
    ];
    let path = "mes données/phrases d'été.txt";
    for (form, bytes) in forms {
        sandbox.write(path, &bytes);
        assert_eq!(sandbox.parse(&["english", "--input", path], ""), expected, "{form}");
        assert_eq!(sandbox.parse(&["english"], bytes), expected, "{form}, from a pipe");
    }
}

#[test]
fn spans_refer_to_what_was_typed() {
    let cases = [
        ("Zo\u{eb} slept", "<0:3>", "<4:9>"),
        ("Zoe\u{308} slept", "<0:4>", "<5:10>"),
        ("\tZoe\u{308}\t\tslept  ", "<1:5>", "<7:12>"),
        ("Zo\u{eb}\u{a0}slept\u{a0}", "<0:3>", "<4:9>"),
    ];
    let records = Sandbox::new().parse(&["english"], cases.map(|(typed, ..)| typed).join("\n"));
    assert_eq!(column(&records, "input"), cases.map(|(typed, ..)| typed));
    for (record, (_, name, verb)) in records.iter().zip(cases) {
        assert!(mrs(record).contains(&format!("\"named\"{name} LBL: h3 CARG: \"Zo\u{eb}\"")), "{record}");
        assert!(mrs(record).contains(&format!("\"_sleep_v_1\"{verb}")), "{record}");
    }
}

#[test]
fn accents_match_however_the_lexicon_and_the_input_compose_them() {
    let spellings = ["caf\u{e9}", "cafe\u{301}"];
    let yy = |word| {
        format!(r#"(1, 0, 1, 1, "the", 0, "null") (2, 1, 2, 1, "{word}", 0, "null") (3, 2, 3, 1, "slept", 0, "null")"#)
    };
    for listed in spellings {
        let sandbox = Sandbox::new();
        sandbox.edit("english/lexicon.tdl", "\"fox\"", &format!("\"{listed}\""));
        sandbox.write("word.pl", format!("bot sub [s]. '{listed}' ---> s."));
        let readings =
            |arguments: &[&str], lines: [String; 2]| column(&sandbox.parse(arguments, lines.join("\n")), "readings");
        assert_eq!(readings(&["english"], spellings.map(|word| format!("the {word} slept"))), [1, 1]);
        assert_eq!(readings(&["english", "--yy"], spellings.map(yy)), [1, 1]);
        assert_eq!(readings(&["word.pl"], spellings.map(str::to_owned)), [1, 1]);
    }
}

#[test]
fn the_locale_changes_nothing() {
    let sandbox = Sandbox::new();
    for locale in ["C", "tr_TR.ISO-8859-9", "de_DE.UTF-8"] {
        let mut command = sandbox.command(SORTAL, &["parse", "english", "--format", "json"]);
        let records = run(command.env("LC_ALL", locale).env("LANG", locale), "Zoë LIKES IT").succeeded().json();
        assert!(mrs(&records[0]).contains("<0:3> LBL: h3 CARG: \"Zoë\""), "{locale}");
    }
}

#[test]
fn a_legacy_encoding_is_named_or_declared_and_never_guessed() {
    let sandbox = Sandbox::new();
    let last = |options: &[&str], bytes: &[u8]| sandbox.parse(&[&["english"], options].concat(), bytes).pop().unwrap();
    assert_eq!(last(&["--encoding", "latin-1"], b"Zo\xeb slept")["input"], "Zoë slept");
    assert_eq!(last(&[], b"; coding: latin-1\nZo\xeb slept")["input"], "Zoë slept");
    assert_eq!(last(&[], b"# -*- coding: euc-jp -*-\n\xb8\xa4")["input"], "犬");
    let message = last(&[], b"Dogs bark\nZo\xeb slept")["message"].to_string();
    assert!(message.contains("standard input:2: the text is not valid UTF-8; save the file as UTF-8"), "{message}");
}

#[test]
fn a_bad_line_costs_that_line_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus.txt", b"Dogs bark\nZo\xeb slept\n\0\nDogs bark\n");
    let records = sandbox.parse(&["english", "--input", "corpus.txt"], "");
    assert_eq!(column(&records, "status"), ["parsed", "error", "unknown-words", "parsed"]);
    assert!(records[1]["message"].as_str().unwrap().starts_with("corpus.txt:2: "), "{}", records[1]);

    let tokens = r#"(1, 0, 1, <0:3>, 1, "Kim", 0, "null") (2, 1, 2, <4:9>, 1, "slept", 0, "null")"#;
    let records = sandbox.parse(&["english", "--yy"], format!("\u{feff}{tokens}\r\n{}\r\n{tokens}", &tokens[..20]));
    assert_eq!(column(&records, "status"), ["parsed", "error", "parsed"]);
}

#[test]
fn a_line_may_have_a_megabyte_and_no_more() {
    let spaces = " ".repeat(1 << 20);
    let records = Sandbox::new().parse(&["english"], format!("{spaces}\n{spaces} \nDogs bark"));
    assert_eq!(column(&records, "status"), ["empty", "error", "parsed"]);
    assert_eq!(records[1]["message"], "standard input:2: the line is longer than 1048576 bytes");
}
