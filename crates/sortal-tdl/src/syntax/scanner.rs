//! The characters of one file: spacing, names and quotations.
//!
//! TDL cannot be cut into tokens first. A period ends a definition, joins a path, starts a list's tail, or is part of a
//! name, and only the place tells which. So the readers ask the scanner for what they expect, and look ahead on a copy
//! of it.

use std::borrow::Cow;

use sortal_grammar::is_space;
use unicode_normalization::UnicodeNormalization;

/// A syntax error.
#[derive(Debug, Clone)]
pub struct Slip {
    pub offset: usize,
    pub message: String,
}

pub type Parsed<T> = Result<T, Slip>;

pub const DIRECTIVES: [&str; 7] = [":begin", ":end", ":include", ":if", ":elif", ":else", ":endif"];

/// The bytes that can only continue a name. The others may end it, and need a closer look.
const PLAIN: [bool; 256] = {
    let mut plain = [false; 256];
    let mut byte = b'!';
    while byte < 0x7F {
        plain[byte as usize] =
            !matches!(byte, b'&' | b',' | b'[' | b']' | b'<' | b'>' | b'"' | b';' | b'.' | b':' | b'!' | b'#');
        byte += 1;
    }
    plain
};

#[derive(Debug, Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    pub at: usize,
    /// Where a block comment began that ran to the end of the file.
    pub unclosed_comment: Option<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, unclosed_comment: None }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    pub fn sees(&self, expected: &str) -> bool {
        self.text.as_bytes().get(self.at..self.at + expected.len()) == Some(expected.as_bytes())
    }

    /// Passes over `expected` and the spacing after it.
    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let seen = self.sees(expected);
        if seen {
            self.at += expected.len();
            self.skip();
        }
        seen
    }

    pub fn next_letter(&mut self) -> Option<char> {
        let letter = self.rest().chars().next()?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().find(|letter| !wanted(letter)).unwrap_or(self.rest().len());
        self.since(start)
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// Passes over white space and comments.
    #[inline]
    pub fn skip(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\n' | b'\t') => self.at += 1,
                Some(b';') => self.skip_line(),
                Some(b'#') if self.sees("#|") => self.skip_block_comment(),
                Some(..b' ' | 0x80..) if self.rest().starts_with(is_space) => drop(self.next_letter()),
                _ => return,
            }
        }
    }

    fn skip_block_comment(&mut self) {
        let start = self.at;
        let mut depth = 0;
        while self.at < self.text.len() {
            if self.sees("#|") || self.sees("|#") {
                depth += if self.sees("#") { 1 } else { -1 };
                self.at += 2;
                if depth == 0 {
                    return;
                }
            } else {
                self.at += 1;
            }
        }
        self.unclosed_comment = Some(start);
    }

    /// A type, a feature or a tag, without the spacing after it. It may be empty.
    #[inline]
    pub fn name(&mut self) -> &'a str {
        let start = self.at;
        while let Some(byte) = self.peek() {
            if PLAIN[byte as usize] {
                self.at += 1;
            } else if self.continues_name(byte) {
                self.next_letter();
            } else {
                break;
            }
        }
        self.since(start)
    }

    #[inline]
    fn continues_name(&self, byte: u8) -> bool {
        match byte {
            b':' => !self.sees_operator(),
            b'!' => !self.sees("!>"),
            b'#' => !self.sees("#|"),
            0x80.. => !self.rest().starts_with(is_space),
            _ => false,
        }
    }

    pub fn sees_operator(&self) -> bool {
        self.sees(":=") || self.sees(":+") || self.sees(":<")
    }

    /// The name that a definition starts with. ACE takes whatever stands before the operator, and grammars rely on it.
    pub fn defined_name(&mut self) -> &'a str {
        let start = self.at;
        loop {
            self.name();
            if !matches!(self.peek(), Some(b'.' | b',' | b'&' | b'<' | b'>' | b'[' | b']' | b'!')) {
                return self.since(start);
            }
            self.at += 1;
        }
    }

    /// Whether a definition or a directive starts here.
    pub fn sees_statement(&self) -> bool {
        let mut ahead = self.clone();
        let has_name = !ahead.defined_name().is_empty();
        ahead.take_while(is_space);
        has_name && ahead.sees_operator() || self.sees("%(") || DIRECTIVES.iter().any(|directive| self.sees(directive))
    }

    /// Whether a name and a period come next. They end a directive, though a definition may follow at once.
    pub fn sees_last_word(&self) -> bool {
        let mut ahead = self.clone();
        !ahead.name().is_empty() && ahead.sees(".") && !DIRECTIVES.iter().any(|directive| self.sees(directive))
    }

    /// What stands between the opening mark here and the next unescaped `closing`, as written.
    pub fn delimited(&mut self, opening: &str, closing: &str) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        let start = self.at + opening.len();
        let mut end = start;
        while end < bytes.len() {
            if bytes[end] == closing.as_bytes()[0] && bytes[end..].starts_with(closing.as_bytes()) {
                self.at = end + closing.len();
                return Some(&self.text[start..end]);
            }
            end += if bytes[end] == b'\\' { 2 } else { 1 };
        }
        None
    }

    /// The text of the string that starts here, without the spacing after it.
    pub fn string(&mut self) -> Parsed<Cow<'a, str>> {
        let start = self.at;
        // A string that swallows a definition, or runs over lines into a word, has lost its closing mark.
        let is_sound = |written: &&str, after: &Self| {
            !written.contains('\n') || !written.contains(":=") && after.clone().name().is_empty()
        };
        let Some(written) = self.delimited("\"", "\"").filter(|written| is_sound(written, self)) else {
            self.at = start;
            return Err(self.slip("this string has no closing `\"`"));
        };
        if !written.bytes().any(|byte| byte == b'\n' || byte == b'\\') {
            return Ok(written.into());
        }
        let last = written.matches('\n').count();
        let lines = written.split('\n').enumerate().map(|(number, line)| {
            let line = if number > 0 { line.trim_start() } else { line };
            if number < last { line.trim_end() } else { line }
        });
        Ok(unescape(&lines.collect::<Vec<_>>().join(" ")).into())
    }

    pub fn slip(&self, message: impl Into<String>) -> Slip {
        Slip { offset: self.at, message: message.into() }
    }

    pub fn expected(&self, what: &str) -> Slip {
        let mut ahead = self.clone();
        let found = match (ahead.name(), self.rest().chars().next()) {
            (_, None) => "the end of the text".to_owned(),
            ("", Some(letter)) if letter.is_control() => format!("U+{:04X}", letter as u32),
            ("", Some(letter)) => format!("`{letter}`"),
            (name, _) => format!("`{}`", name.chars().take(60).collect::<String>()),
        };
        let hint = self.rest().chars().next().and_then(misuse).map(|hint| format!("; {hint}")).unwrap_or_default();
        self.slip(format!("expected {what}, found {found}{hint}"))
    }
}

/// What to write for a character that looks like TDL's notation, but is none of it.
pub fn misuse(letter: char) -> Option<String> {
    let plain = match letter {
        '|' => return Some("TDL has no disjunction: define a supertype of the alternatives".to_owned()),
        '“' | '”' | '„' => '"',
        '、' => ',',
        '。' => '.',
        '〈' | '⟨' | '‹' => '<',
        '〉' | '⟩' | '›' => '>',
        _ => letter.nfkc().next().filter(|&plain| plain != letter && ",.&:;=[]<>#\"".contains(plain))?,
    };
    Some(format!("write `{plain}` for `{letter}` (U+{:04X})", letter as u32))
}

pub fn unescape(written: &str) -> String {
    let mut letters = written.chars();
    std::iter::from_fn(|| {
        letters.next().map(|letter| if letter == '\\' { letters.next().unwrap_or(letter) } else { letter })
    })
    .collect()
}
