//! Text that remembers which typed characters each of its own came from.

use std::ops::Range;

use sortal_grammar::{Stop, Token};
use sortal_text::is_line_break;
use unicode_normalization::char::{canonical_combining_class, compose};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::pattern::Letters;

/// The longest sentence, in bytes. Rewriting may double it.
pub(super) const MAX_BYTES: usize = 32_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Mask {
    #[default]
    None,
    Start,
    Inside,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Mark {
    /// Positions of typed characters. Inserted text that replaces nothing has `to == 0`.
    pub from: i16,
    pub to: i16,
    pub mask: Mask,
}

impl Mark {
    /// An inserted character that waited in vain for a position. ACE lets its marker, -2, out as the start of a span.
    pub const PASSED_OVER: Self = Self { from: -2, to: -1, mask: Mask::None };
}

#[derive(Debug, Default)]
pub(crate) struct Aligned {
    pub(super) text: String,
    /// One for each byte.
    pub(super) marks: Vec<Mark>,
    pub(super) letters: Letters,
    pub(super) typed_length: usize,
}

impl Aligned {
    /// Composes accents, and makes tabs, line ends and non-breaking spaces plain spaces.
    pub fn new(typed: &str) -> Result<Self, Stop> {
        if typed.len() > MAX_BYTES {
            return Err(Stop::limit(format!("the sentence is longer than {MAX_BYTES} bytes")));
        }
        let plain = |letter| match letter {
            '\t' | '\u{A0}' | '\u{2007}' | '\u{202F}' => ' ',
            _ if is_line_break(letter) => ' ',
            _ => letter,
        };
        let letters: Vec<char> = typed.chars().map(plain).collect();
        let is_composed = typed.is_ascii() || is_nfc(typed);
        let mut aligned = Self { typed_length: letters.len(), ..Self::default() };
        let mut from = usize::from(typed.starts_with('\u{FEFF}'));
        while from < letters.len() {
            let to = from + if is_composed { 1 } else { cluster_length(&letters[from..]) };
            let mark = Mark { from: from as i16, to: to as i16, mask: Mask::None };
            match is_composed {
                true => aligned.push(letters[from], mark),
                false => letters[from..to].iter().copied().nfc().for_each(|letter| aligned.push(letter, mark)),
            }
            from = to;
        }
        aligned.letters = Letters::of(&aligned.text);
        Ok(aligned)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn letters(&self) -> Letters {
        self.letters
    }

    pub(super) fn push(&mut self, letter: char, mark: Mark) {
        self.text.push(letter);
        self.marks.resize(self.text.len(), mark);
    }

    pub(super) fn copy(&mut self, source: &Self, range: Range<usize>) {
        self.text.push_str(&source.text[range.clone()]);
        self.marks.extend_from_slice(&source.marks[range]);
    }

    /// Where to look for the match after this one, unless the text is used up.
    pub(super) fn resume_after(&self, found: &Range<usize>) -> Option<usize> {
        let next = self.text[found.end..].chars().next()?;
        Some(found.end + if found.is_empty() { next.len_utf8() } else { 0 })
    }

    /// Adds a token, unless the range is empty. A negative position wraps around.
    pub(super) fn push_token(&self, tokens: &mut Vec<Token>, range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        // As in ACE, a token of nothing but inserted text runs from the sentence's end to zero.
        let typed = self.marks[range.clone()].iter().filter(|mark| mark.to != 0);
        let (from, to) =
            typed.fold((self.typed_length as i16, 0), |(from, to), mark| (mark.from.min(from), mark.to.max(to)));
        let span = (from as usize, to as usize);
        let (start, form) = (tokens.len(), self.text[range].to_owned());
        tokens.push(Token { id: start as u32 + 1, start, end: start + 1, form, span: Some(span), ..Token::default() });
    }
}

/// Gives each token that no rule changed its accents back as they were typed, which is how derivations show them.
pub(crate) fn restore_spelling(typed: &str, tokens: &mut [Token]) {
    if typed.is_ascii() || is_nfc(typed) {
        return;
    }
    let letters: Vec<char> = typed.chars().collect();
    for token in tokens {
        let own = token.span.and_then(|(from, to)| letters.get(from..to)).unwrap_or_default();
        if own.iter().copied().nfc().eq(token.form.chars()) {
            token.form = own.iter().collect();
        }
    }
}

/// How many characters composition may merge with, or reorder around, the first.
fn cluster_length(letters: &[char]) -> usize {
    let mut base = letters[0];
    let joins = |&&letter: &&char| match compose(base, letter) {
        Some(composed) => {
            base = composed;
            true
        }
        None => base != ' ' && canonical_combining_class(letter) != 0,
    };
    1 + letters[1..].iter().take_while(joins).count()
}
