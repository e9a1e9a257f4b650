//! How linguists write a judgement, a comment and the number of an example.

use super::Judgement::{self, Grammatical, Open, Ungrammatical};

/// Word processors, LaTeX and East Asian keyboards each have their own.
const STARS: &str = "*∗＊⁎✱﹡⋆٭✗✘";
const DOUBTS: &str = "?？#%";
const TICKS: &str = "✓✔√";
pub const FINAL_MARKS: [char; 7] = ['.', '?', '!', '。', '？', '！', '…'];

const YES: &str = "g grammatical gram ok okay good acceptable well-formed wellformed wf correct valid accept pass \
                   positive yes y true t 1 1.0 + wahr vrai verdadero ja oui";
const NO: &str = "u ungrammatical ungram bad unacceptable ill-formed illformed incorrect invalid reject fail negative \
                  no n false f 0 0.0 - falsch faux falso nein non";
const NEITHER: &str = "marginal questionable unclear unsure unknown open";

/// The judgement that the marks before a sentence give, and the rest.
pub fn split_mark(text: &str) -> (Option<Judgement>, &str) {
    let rest = text.trim_start_matches(|letter| [STARS, DOUBTS, TICKS].iter().any(|marks| marks.contains(letter)));
    let has = |marks: &str| text[..text.len() - rest.len()].contains(|letter| marks.contains(letter));
    let kinds = [(STARS, Ungrammatical), (DOUBTS, Open), (TICKS, Grammatical)];
    (kinds.into_iter().find(|(marks, _)| has(marks)).map(|(_, judgement)| judgement), rest.trim_start())
}

/// A judgement that stands alone, in a column or after `Judgment:`.
pub fn judgement_named(word: &str) -> Option<Judgement> {
    let word = word.trim().to_lowercase();
    let kinds = [(YES, Grammatical), (NO, Ungrammatical), (NEITHER, Open)];
    let named = kinds.into_iter().find(|(words, _)| words.split(' ').any(|known| known == word));
    named.map(|(_, judgement)| judgement).or_else(|| Some(split_mark(&word)).filter(|(_, rest)| rest.is_empty())?.0)
}

pub fn unknown_judgement(word: &str) -> String {
    format!("`{word}` is no judgment; write `g` or `1` for grammatical, `u`, `0` or `*` for ungrammatical, or `?`")
}

/// Whether a line is empty, a comment or a ruled line. `#` and `%` directly before a word are marks.
pub fn is_comment(text: &str) -> bool {
    let text = text.trim();
    let has_sign = |sign| {
        text.strip_prefix(sign).is_some_and(|rest: &str| {
            rest.is_empty() || rest.starts_with(|next: char| next == sign || next.is_whitespace())
        })
    };
    let is_ruled = text.len() > 3 && ['-', '=', '_', '*'].iter().any(|&rule| text.chars().all(|own| own == rule));
    let starts = [";", "//", "/*"].iter().any(|start| text.starts_with(start));
    text.is_empty() || starts || has_sign('#') || has_sign('%') || is_ruled
}

/// What follows `1.`, `(2)`, `[3b]`, `a)` and their like.
pub fn after_number(text: &str) -> Option<&str> {
    let inside = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after_digits = inside.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let after = after_digits.strip_prefix(|letter: char| letter.is_ascii_lowercase()).unwrap_or(after_digits);
    let ends: &[char] = match (inside.len() < text.len(), after_digits.len() < inside.len()) {
        (true, _) => &[')', ']'],
        (false, true) => &['.', ')', ':', '\t'],
        (false, false) => &['.', ')'],
    };
    let rest = after.strip_prefix(ends).filter(|_| after.len() < inside.len())?;
    let is_apart = after.starts_with('\t') || rest.starts_with(char::is_whitespace) || split_mark(rest).0.is_some();
    Some(rest.trim_start()).filter(|rest| is_apart && !rest.is_empty())
}

/// As in `*(The) dog barks`, once the star is taken off.
pub fn starts_with_option(text: &str) -> bool {
    text.strip_prefix('(').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}
