//! `%prefix`, `%suffix`, `%(letter-set …)` and `%(wild-card …)`.

use sortal_grammar::{FileId, Side, fold_case, is_space};
use sortal_order::Order;
use unicode_normalization::char::compose;

use super::WrittenAffix;
use super::scanner::{Parsed, Scanner, Slip, unescape};
use crate::report::Position;

#[inline]
pub fn sees_affix(scanner: &Scanner) -> bool {
    scanner.sees("%prefix") || scanner.sees("%suffix")
}

pub fn affix(scanner: &mut Scanner, file: FileId) -> Parsed<Box<WrittenAffix>> {
    let position = |scanner: &Scanner| Position { file, offset: scanner.at as u32 };
    let at = position(scanner);
    let side = if scanner.eat("%suffix") { Side::Suffix } else { Side::Prefix };
    scanner.eat("%prefix");
    let mut patterns = Vec::new();
    while patterns.is_empty() || scanner.sees("(") {
        let (at, unread) = (position(scanner), scanner.clone());
        let written = if scanner.sees("(") { scanner.delimited("(", ")") } else { None };
        let Some((stem, surface)) = written.filter(|written| !written.contains('\n')).and_then(halves) else {
            *scanner = unread;
            return Err(scanner.slip("expected a pattern of two parts in parentheses, such as `(y ies)` or `(* s)`"));
        };
        check_parentheses(scanner, at.offset as usize)?;
        patterns.push((at, stem.to_owned(), surface.to_owned()));
        scanner.skip();
    }
    Ok(Box::new(WrittenAffix { at, side, patterns }))
}

/// Refuses a pattern that a parenthesis among its letters has ended early. The scanner is just past it.
fn check_parentheses(scanner: &Scanner, start: usize) -> Parsed<()> {
    let written = scanner.since(start);
    let inner = written.match_indices('(').map(|(at, _)| at).find(|&at| at > 0 && !written[..at].ends_with('\\'));
    let rest_of_word = scanner.rest().split(|letter| is_space(letter) || letter == '(').next().unwrap_or_default();
    if !rest_of_word.contains(')') || rest_of_word.starts_with(';') {
        return Ok(());
    }
    let message = "a parenthesis inside a pattern ends it early; write `\\(` and `\\)` for these letters";
    Err(Slip { offset: start + inner.unwrap_or(written.len() - 1), message: message.to_owned() })
}

/// Whether half a pattern holds a space that is not escaped.
pub fn has_space(half: &str) -> bool {
    halves(half).is_some()
}

/// Splits a pattern at its first unescaped space.
fn halves(pattern: &str) -> Option<(&str, &str)> {
    let mut escaped = false;
    let splits = |letter: char| {
        let splits = !escaped && is_space(letter);
        escaped = !escaped && letter == '\\';
        splits
    };
    let (stem, surface) = pattern.trim_start_matches(is_space).split_once(splits)?;
    Some((stem, surface.trim_matches(is_space)))
}

/// One letter, with any accents that compose with it.
fn set_name(scanner: &mut Scanner) -> Option<char> {
    let mut name = scanner.next_letter()?;
    while let Some(composed) = scanner.rest().chars().next().and_then(|accent| compose(name, accent)) {
        name = composed;
        scanner.next_letter();
    }
    Some(name)
}

/// The mark and name of a letter set or a wild card, and its letters.
pub fn letter_set(scanner: &mut Scanner) -> Parsed<((char, char), Vec<char>)> {
    scanner.eat("%(");
    let mark = match () {
        () if scanner.eat("letter-set") => '!',
        () if scanner.eat("wild-card") => '?',
        () => return Err(scanner.expected("`letter-set` or `wild-card`")),
    };
    let slip = scanner.slip(format!("expected a name and letters, such as `({mark}v aeiou)`, and then `)`"));
    if !scanner.eat("(") || scanner.next_letter() != Some(mark) {
        return Err(slip);
    }
    let name = set_name(scanner).ok_or_else(|| slip.clone())?;
    scanner.take_while(is_space);
    let start = scanner.at;
    // ACE does not ask for `)` among the letters to be escaped.
    loop {
        scanner.delimited("", ")").filter(|letters| !letters.contains('\n')).ok_or_else(|| slip.clone())?;
        let written = scanner.since(start);
        let mut ahead = scanner.clone();
        ahead.take_while(is_space);
        if ahead.sees(")") && !ahead.sees("))") {
            scanner.at = ahead.at + 1;
            let mut letters: Vec<char> =
                fold_case(unescape(written[..written.len() - 1].trim_end()).as_str()).chars().collect();
            letters.order();
            letters.dedup();
            return Ok(((mark, name), letters));
        }
    }
}
