//! Named sets of characters, as Boost.Regex has them in a UTF-8 locale.

use std::sync::OnceLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// No later character has another case.
const LAST_CASED: char = '\u{1E943}';

const CLASSES: [(&[&str], &str); 15] = [
    (&["alpha"], r"[\p{Alphabetic}\p{Nd}--0-9]"),
    (&["alnum"], r"[\p{Alphabetic}\p{Nd}]"),
    (&["word", "w"], r"[\p{Alphabetic}\p{Nd}_]"),
    (&["lower", "l"], r"[\p{Lowercase}ǅǈǋǲ]"),
    (&["upper", "u"], r"[\p{Uppercase}\p{Lt}]"),
    (&["digit", "d"], "[0-9]"),
    (&["xdigit"], "[0-9a-fA-F]"),
    (&["space", "s"], r"\s"),
    (&["blank", "h"], r"[\t\p{Zs}]"),
    (&["v"], r"[\n-\r\x85\u2028\u2029]"),
    (&["cntrl"], r"\p{Cc}"),
    (&["print"], r"[^\p{Cc}\p{Cn}]"),
    (&["graph"], r"[^\p{Cc}\p{Cn}\s]"),
    (&["punct"], r"[\p{P}\p{S}\p{M}\p{No}\p{Cf}\p{Co}--\p{Alphabetic}]"),
    (&["unicode"], r"[^\x00-\xFF]"),
];

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

pub(super) fn negated_if(is_negated: bool, mut class: ClassUnicode) -> ClassUnicode {
    if is_negated {
        class.negate();
    }
    class
}

pub(super) fn lower(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}

/// Boost ignores case by lowering both ends of a range, and then each character of the text.
pub(super) fn in_any_case(first: char, last: char) -> ClassUnicode {
    let lowered = lower(first)..=lower(last);
    if lowered.is_empty() {
        return ClassUnicode::empty();
    }
    let mut class = range(*lowered.start(), *lowered.end());
    class.case_fold_simple();
    let cased = class.iter().flat_map(|range| range.start()..=range.end().min(LAST_CASED));
    let strays = cased.filter(|&letter| !lowered.contains(&lower(letter)));
    class.difference(&ClassUnicode::new(strays.map(|letter| ClassUnicodeRange::new(letter, letter))));
    class
}

/// The class `[:name:]`. One with a name of one letter is also an escape, such as `\d`.
pub(super) fn named(name: &str, ignores_case: bool) -> Option<ClassUnicode> {
    static BUILT: [OnceLock<Option<ClassUnicode>>; CLASSES.len()] = [const { OnceLock::new() }; CLASSES.len()];
    let name = name.to_lowercase();
    let name = if ignores_case && ["lower", "l", "upper", "u"].contains(&&*name) { "alpha" } else { &name };
    let position = CLASSES.iter().position(|(names, _)| names.contains(&name))?;
    BUILT[position].get_or_init(|| unicode(CLASSES[position].1)).clone()
}

/// The class `\p{name}`. Boost's own names come first, so `\p{L}` is the lower-case letters.
pub(super) fn property(name: &str, ignores_case: bool) -> Option<ClassUnicode> {
    let flag = if ignores_case { "(?i)" } else { "" };
    named(name, ignores_case).or_else(|| unicode(&format!(r"{flag}\p{{{}}}", name.trim_end_matches('*'))))
}

fn unicode(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        _ => None,
    }
}
