//! The decoder, and the line reader on top of it.

use sortal_grammar::{Lines, decode};

use crate::{Target, folder};

pub fn target() -> Target {
    let (_, text) = folder("examples/english").into_iter().find(|file| file.0 == "sentences.txt").unwrap();
    let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let declared = [&b"; coding: euc-jp\r\n\xb8\xa4\r"[..], b"# -*- coding: latin-1-dos -*-\ncaf\xe9\n"];
    let run = |input: &[u8]| {
        assert!(decode(input).ok().is_none_or(|text| !text.contains(['\r', '\0'])));
        assert!(Lines::new(input, None).zip(1..).all(|(line, number)| line.unwrap().number == number));
    };
    Target { seeds: [text.into_bytes(), wide].into_iter().chain(declared.map(Vec::from)).collect(), run: Box::new(run) }
}
