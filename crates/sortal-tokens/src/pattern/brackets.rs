//! Reads the parts of a regular expression that stand for one character: escapes and bracketed classes.

use regex_syntax::hir::ClassUnicode;

use super::class;
use super::syntax::Parser;

/// What these letters mean after a backslash.
const CONTROLS: [(char, char); 8] =
    [('0', '\0'), ('a', '\x07'), ('e', '\x1B'), ('f', '\x0C'), ('n', '\n'), ('r', '\r'), ('t', '\t'), ('v', '\x0B')];

/// A class that has a name, and whether its complement is meant.
type Named = (ClassUnicode, bool);

impl<'a> Parser<'a> {
    /// What follows a backslash, if it is a class.
    pub(super) fn escaped_class(&mut self, letters: &str) -> Result<Option<Named>, String> {
        let is_negated = self.accept("P");
        if is_negated || self.accept("p") {
            let name = if self.accept("{") { self.until("}")?.to_owned() } else { self.letter()?.to_string() };
            let class = class::property(&name, self.flags.ignores_case);
            return Ok(Some((class.ok_or_else(|| format!("there is no property `{name}`"))?, is_negated)));
        }
        let Some(after) = self.rest.strip_prefix(|letter| letters.contains(letter)) else { return Ok(None) };
        let letter = &std::mem::replace(&mut self.rest, after)[..1];
        Ok(class::named(letter, self.flags.ignores_case).map(|class| (class, letter != letter.to_lowercase())))
    }

    pub(super) fn escaped_letter(&mut self, letter: char) -> Result<char, String> {
        let (digits, radix) = match letter {
            'x' if self.accept("{") => (self.until("}")?, 16),
            'x' => (self.digits(2, 16), 16),
            '0' if self.rest.starts_with(|next: char| next.is_digit(8)) => (self.digits(3, 8), 8),
            'c' => return self.letter().map(|letter| char::from(letter as u8 % 32)),
            _ => return Ok(CONTROLS.iter().find(|control| control.0 == letter).map_or(letter, |control| control.1)),
        };
        let code = u32::from_str_radix(digits, radix).ok();
        code.and_then(char::from_u32).ok_or_else(|| format!("`\\{letter}{digits}` is no character code"))
    }

    fn digits(&mut self, most: usize, radix: u32) -> &'a str {
        let count = self.rest.chars().take(most).take_while(|letter| letter.is_digit(radix)).count();
        let digits;
        (digits, self.rest) = self.rest.split_at(count);
        digits
    }

    /// The rest of a bracketed class. A `]` at its start, and a `[` anywhere, stand for themselves.
    pub(super) fn class(&mut self) -> Result<ClassUnicode, String> {
        let is_negated = self.accept("^");
        let (mut class, mut excluded, mut is_first) = (ClassUnicode::empty(), None, true);
        while std::mem::take(&mut is_first) || !self.accept("]") {
            let is_escaped = self.accept("\\");
            match if is_escaped { self.escaped_class("dDhHlLsSuUwW")? } else { self.named_class()? } {
                Some((members, false)) => class.union(&members),
                // To Boost, `[\W\D]` is what is in neither class.
                Some((members, true)) => excluded.get_or_insert_with(ClassUnicode::empty).union(&members),
                None => class.union(&self.range(is_escaped)?),
            }
        }
        if let Some(excluded) = excluded {
            class.union(&class::negated_if(true, excluded));
        }
        Ok(class::negated_if(is_negated, class))
    }

    /// `[:alpha:]`, `[:^alpha:]`, or `[=a=]`, which is that letter in either case.
    fn named_class(&mut self) -> Result<Option<Named>, String> {
        if let Some(letter) = self.element("[=", "=]")? {
            return Ok(Some((class::in_any_case(letter, letter), false)));
        }
        let Some((written, rest)) = self.rest.strip_prefix("[:").and_then(|rest| rest.split_once(":]")) else {
            return Ok(None);
        };
        let name = written.strip_prefix('^').unwrap_or(written);
        if !name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return Ok(None);
        }
        self.rest = rest;
        let class =
            class::named(name, self.flags.ignores_case).ok_or_else(|| format!("there is no class `[:{name}:]`"))?;
        Ok(Some((class, name != written)))
    }

    /// The character between these brackets, if they come next.
    fn element(&mut self, opening: &str, closing: &str) -> Result<Option<char>, String> {
        let Some((name, rest)) = self.rest.strip_prefix(opening).and_then(|rest| rest.split_once(closing)) else {
            return Ok(None);
        };
        self.rest = rest;
        let names = [("space", ' '), ("tab", '\t'), ("hyphen", '-'), ("period", '.'), ("comma", ',')];
        let letter = name.parse().ok().or_else(|| Some(names.iter().find(|known| known.0 == name)?.1));
        letter.map(Some).ok_or_else(|| format!("`{opening}{name}{closing}` is not supported"))
    }

    fn range(&mut self, is_escaped: bool) -> Result<ClassUnicode, String> {
        let first = self.member(is_escaped)?;
        let mut last = first;
        if !self.rest.starts_with("-]") && self.accept("-") {
            let is_escaped = self.accept("\\");
            last = self.member(is_escaped)?;
        }
        if last < first {
            return Err(format!("the range `{first}-{last}` runs backwards"));
        }
        Ok(if self.flags.ignores_case { class::in_any_case(first, last) } else { class::range(first, last) })
    }

    fn member(&mut self, is_escaped: bool) -> Result<char, String> {
        if !is_escaped {
            return self.element("[.", ".]")?.map_or_else(|| self.letter(), Ok);
        }
        match self.letter()? {
            'b' => Ok('\x08'),
            digit @ '1'..='9' => Err(format!("`\\{digit}` means nothing inside a class")),
            letter => self.escaped_letter(letter),
        }
    }
}
