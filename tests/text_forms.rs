//! The ways in which people save a text file. The tests of each reader include this file.

use unicode_normalization::UnicodeNormalization;

pub fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}

/// Each way that changes nothing of what the text says, whatever its format. The first is plain UTF-8.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

/// Those, and the ways that change only the spacing or the spelling of accents.
#[allow(dead_code, reason = "in some formats, spacing has a meaning")]
pub fn free_forms(text: &str) -> Vec<Vec<u8>> {
    let retyped = [
        text.replace('\n', " \t\r\n"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.replacen('é', "e\u{301}", 1),
        text.nfd().collect(),
    ];
    encodings(text).into_iter().chain(retyped.map(Vec::from)).collect()
}
