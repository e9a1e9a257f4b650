//! Named sets of characters, as Boost.Regex has them in a UTF-8 locale.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// The class `[:name:]`.
pub(super) fn named(name: &str) -> Option<ClassUnicode> {
    unicode(match name {
        "alpha" => r"[\p{Alphabetic}\p{Nd}--0-9]",
        "alnum" => r"[\p{Alphabetic}\p{Nd}]",
        "word" => r"[\p{Alphabetic}\p{Nd}_]",
        "lower" => r"[\p{Lowercase}ǅǈǋǲ]",
        "upper" => r"[\p{Uppercase}\p{Lt}]",
        "digit" => "[0-9]",
        "xdigit" => "[0-9a-fA-F]",
        "space" => r"\s",
        "blank" => r"[\t\p{Zs}]",
        "cntrl" => r"\p{Cc}",
        "print" => r"[^\p{Cc}\p{Cn}]",
        "graph" => r"[^\p{Cc}\p{Cn}\s]",
        "punct" => r"[\p{P}\p{S}\p{M}\p{No}\p{Cf}\p{Co}--\p{Alphabetic}]",
        _ => return None,
    })
}

/// The class that `\d`, `\W` and their like stand for.
pub(super) fn escaped(letter: char) -> Option<ClassUnicode> {
    let mut class = named(match letter.to_ascii_lowercase() {
        'd' => "digit",
        'w' => "word",
        's' => "space",
        'h' => "blank",
        'l' => "lower",
        'u' => "upper",
        _ => return None,
    })?;
    if letter.is_ascii_uppercase() {
        class.negate();
    }
    Some(class)
}

/// The class `\p{name}`.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    named(name).or_else(|| unicode(&format!(r"\p{{{}}}", name.trim_end_matches('*'))))
}

fn unicode(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        _ => None,
    }
}
