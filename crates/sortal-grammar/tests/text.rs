//! Files and streams as people save them.

use std::io::{self, BufReader, Read};

use sortal_grammar::{Comments, Encoding, Lines, MAX_LINE_BYTES, Sources, compose, decode, fold_case};

const TEXT: &str = "naïve 犬\n\nthe end 𝄞\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Each line's text, or its fault.
fn lines(bytes: &[u8], capacity: usize) -> Vec<Result<String, String>> {
    let lines = Lines::new(BufReader::with_capacity(capacity, bytes), None).map(Result::unwrap);
    lines.map(|line| line.fault.map_or(Ok(line.text), Err)).collect()
}

#[test]
fn every_mark_width_and_line_end_gives_the_same_text() {
    let expected: Vec<_> = TEXT.lines().map(|line| Ok(line.to_owned())).collect();
    for end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", TEXT.replace('\n', end));
            for bytes in [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)] {
                assert_eq!(decode(&bytes).unwrap(), TEXT);
                assert_eq!(lines(&bytes, 4096), expected);
                if !mark.is_empty() {
                    assert_eq!(lines(&bytes, 1), expected);
                }
            }
        }
    }
}

#[test]
fn the_last_line_needs_no_end_and_an_empty_file_has_no_line() {
    assert_eq!(lines(b"a\nb", 16), [Ok("a".into()), Ok("b".into())]);
    assert_eq!(lines(b"", 16), []);
    assert_eq!(lines("\u{feff}".as_bytes(), 16), []);
}

#[test]
fn a_declared_encoding_is_honoured() {
    let cases: [(&[u8], &str); 6] = [
        (b"; -*- coding: latin-1 -*-\ncaf\xe9", "café"),
        (b";;; -*- Mode: tdl; Coding: EUC-JP-unix; -*-\r\n\xb8\xa4", "犬"),
        (b"#!/bin/sh\n# coding=koi8-r\n\xc4\xc1", "да"),
        (b"/* coding: cp932 */\n\x8c\xa2", "犬"),
        (b"% A grammar.\n:- encoding(iso_latin_1).\ncaf\xe9", "café"),
        // Converted since, with the declaration left behind.
        ("% coding: euc-jp\n犬".as_bytes(), "犬"),
    ];
    for (bytes, last) in cases {
        assert_eq!(decode(bytes).unwrap().lines().last(), Some(last));
        assert_eq!(lines(bytes, 4096).pop(), Some(Ok(last.into())));
    }
}

#[test]
fn an_assumed_encoding_serves_a_stream_that_declares_none() {
    let line = Lines::new(&b"caf\xe9"[..], Encoding::named("latin-1")).next().unwrap().unwrap();
    assert_eq!((line.text.as_str(), line.fault), ("café", None));
}

#[test]
fn an_encoding_is_never_guessed() {
    let fault = decode(b"one\r\ntwo caf\xe9\r\n").unwrap_err();
    assert_eq!((fault.line, fault.column), (2, 8));
    assert!(fault.cause.contains("save the file as UTF-8") && fault.cause.contains("coding: latin-1"));
    assert!(decode(b"; coding: runic\n\xe9").unwrap_err().cause.contains("`runic` is unknown"));
    assert!(decode(b"; coding: euc-jp\n\xb8 ").unwrap_err().cause.contains("not valid EUC-JP"));
    assert!(decode(b"\xff\xfe\0\0a\0\0\0").unwrap_err().cause.contains("UTF-32"));
}

#[test]
fn a_bad_line_costs_that_line_alone() {
    let bytes = [b"one\ncaf\xe9\nthree\n", &vec![b'x'; MAX_LINE_BYTES + 1][..], b"\nfive\n"].concat();
    let read = lines(&bytes, 4096);
    assert_eq!([&read[0], &read[2], &read[4]], [&Ok("one".into()), &Ok("three".into()), &Ok("five".into())]);
    assert!(read[1].as_ref().unwrap_err().contains("not valid UTF-8"));
    assert!(read[3].as_ref().unwrap_err().contains("longer than 1048576 bytes"));
}

#[test]
fn a_line_is_given_without_waiting_for_the_next() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("a pipe would block here")
        }
    }
    for line in ["a\n", "a\r", "\n"] {
        let first = Lines::new(BufReader::new(line.as_bytes().chain(Silent)), None).next().unwrap().unwrap();
        assert_eq!(first.text, line.trim());
    }
}

#[test]
fn a_source_that_cannot_be_read_is_named_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("código viejo"), b"#| Ren\xe9\n |# it's \"fine\" ; Ren\xe9\n\"\\\"; caf\xe9\"\n").unwrap();
    std::fs::File::create(path("vast")).unwrap().set_len(257 << 20).unwrap();

    let mut sources = Sources::on_disk();
    let error = sources
        .read_commented(&path("código viejo"), Comments { line: ';', block: ["#|", "|#"], quotes: "\"" })
        .unwrap_err();
    assert!(error.to_string().contains("código viejo: line 3: the text is not valid UTF-8"), "{error}");
    assert_eq!(error.diagnostic(None).location.map(|at| (at.line, at.column)), Some((3, 9)));
    assert_eq!(sources.read(&path("vast")).unwrap_err().cause, "the file is larger than 256 MB");
    assert!(sources.read(&path("absent")).unwrap_err().missing);
    assert_eq!(sources.missing(), [path("absent")]);
}

#[test]
fn a_file_is_found_however_its_accents_are_spelled() {
    let mut sources = Sources::bundled([("caf\u{e9}", "composed"), ("the\u{301}", "decomposed")]);
    for (name, text) in [("cafe\u{301}", "composed"), ("th\u{e9}", "decomposed")] {
        let file = sources.read(name.as_ref()).unwrap();
        assert_eq!(&*sources.file(file).text, text);
    }
}

#[test]
fn spellings_that_look_alike_compare_equal() {
    assert_eq!(compose("Cafe\u{301}\u{a0}noir"), "Café noir");
    assert_eq!(fold_case("CAFE\u{301}"), "café");
    assert_eq!(fold_case("J\u{30c}"), fold_case("ǰ"));
    assert_eq!(fold_case("ΟΔΟΣ"), "οδοσ");
}
