//! When two spellings are the same. Texts are compared in these forms, and printed as they were written.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The text with composed accents, and plain spaces for non-breaking ones.
pub fn compose(text: &str) -> Cow<'_, str> {
    let is_non_breaking = |letter| matches!(letter, '\u{a0}' | '\u{202f}' | '\u{2007}');
    if text.is_ascii() || is_nfc(text) && !text.contains(is_non_breaking) {
        return Cow::Borrowed(text);
    }
    text.nfc().map(|letter| if is_non_breaking(letter) { ' ' } else { letter }).collect()
}

/// [`compose`], in lower case. Case changes letter by letter, whatever the neighbours.
pub fn fold_case(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
        return if has_capitals { text.to_ascii_lowercase().into() } else { text.into() };
    }
    let lower = |letter: char| letter.to_lowercase().next().unwrap_or(letter);
    let composed = compose(text);
    if composed.chars().all(|letter| lower(letter) == letter) {
        return composed;
    }
    // Some letters have a composed form only in lower case.
    composed.chars().map(lower).nfc().collect()
}

/// Whether two names differ at most in case, and in how their accents are spelled.
#[inline]
pub fn is_same_name(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || !(one.is_ascii() && other.is_ascii()) && fold_case(one) == fold_case(other)
}

/// A TDL feature as its signature knows it.
pub fn feature_name(written: &str) -> String {
    compose(written).to_uppercase()
}

/// The names in a path, which has periods or spaces between them.
pub fn path_names(written: &str) -> impl Iterator<Item = &str> {
    written.split(|letter| letter == '.' || is_space(letter)).filter(|name| !name.is_empty())
}

/// Whether some reader of our output would end a line at it. Python's `splitlines` takes all of these.
#[inline]
pub fn is_line_break(letter: char) -> bool {
    matches!(letter, '\n'..='\r' | '\u{1c}'..='\u{1e}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Old editors end a file with U+001A, and joining files leaves byte-order marks inside.
#[inline]
pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}')
}
