//! The words and marks of SimpleMRS, taken from lines as they are needed.

use compact_str::CompactString;
use sortal_text::{after_string, is_space};

/// The longest MRS, in bytes.
const MAX_BYTES: usize = 1 << 24;
/// A message quotes no more characters than this.
const MAX_QUOTED: usize = 30;

/// Lines and columns count from one, and columns count characters.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("ill-formed MRS at line {line}, column {column}: {cause}")]
pub struct SyntaxError {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

pub(crate) type Scanned<T> = Result<T, SyntaxError>;

/// How far the input has been read.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// The lines since the MRS began, the last being the current one.
    pub text: String,
    /// Where the MRS began, so that a line with many MRSs is not counted again for each.
    pub start: Position,
    pub lines_read: usize,
    /// A byte position in `text`.
    pub at: usize,
}

/// A byte position in the text, with the lines of the input that are before it and the characters of its own line.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Position {
    pub at: usize,
    pub lines: usize,
    pub columns: usize,
}

impl Progress {
    pub fn position(&self, at: usize) -> Position {
        let (Position { lines, columns, .. }, between) = (self.start, &self.text[self.start.at..at]);
        match between.rsplit_once('\n') {
            Some((_, last)) => {
                Position { at, lines: lines + between.matches('\n').count(), columns: last.chars().count() }
            }
            None => Position { at, lines, columns: columns + between.chars().count() },
        }
    }
}

pub(crate) struct Scanner<'a> {
    pub progress: &'a mut Progress,
    pub lines: &'a mut dyn Iterator<Item = String>,
}

impl Scanner<'_> {
    #[inline]
    pub fn rest(&self) -> &str {
        &self.progress.text[self.progress.at..]
    }

    /// Whether the MRS is so long that no more lines are taken for it.
    pub fn is_full(&self) -> bool {
        self.progress.text.len() > MAX_BYTES
    }

    /// Moves to the next thing that is not white space, and returns the rest of its line. That is empty at the end.
    pub fn peek(&mut self) -> &str {
        loop {
            self.progress.at = self.progress.text.len() - self.rest().trim_start_matches(is_space).len();
            if !self.rest().is_empty() || self.is_full() {
                return self.rest();
            }
            let Some(line) = self.lines.next() else { return "" };
            self.progress.text.extend(["\n", &line]);
            self.progress.lines_read += 1;
        }
    }

    pub fn error_at(&self, at: usize, cause: impl Into<String>) -> SyntaxError {
        let Position { lines, columns, .. } = self.progress.position(at);
        SyntaxError { line: lines + 1, column: columns + 1, cause: cause.into() }
    }

    pub fn expected(&mut self, wanted: &str) -> SyntaxError {
        let found: String = self.peek().chars().take_while(|&letter| !is_space(letter)).take(MAX_QUOTED).collect();
        if !found.is_empty() {
            return self.error_at(self.progress.at, format!("expected {wanted}, but found `{found}`"));
        }
        let cause = match self.is_full() {
            true => format!("it is longer than {MAX_BYTES} bytes"),
            false => format!("expected {wanted}, but the input ends"),
        };
        self.error_at(self.progress.text.trim_end().len(), cause)
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let is_next = self.peek().starts_with(mark);
        self.progress.at += usize::from(is_next);
        is_next
    }

    pub fn take(&mut self, length: usize) -> CompactString {
        let taken = self.rest()[..length].into();
        self.progress.at += length;
        taken
    }

    pub fn word(&mut self) -> Option<CompactString> {
        let length = word_length(self.peek());
        (length > 0).then(|| self.take(length))
    }

    /// A name and its colon.
    pub fn feature(&mut self) -> Option<CompactString> {
        let (name, after) = feature(self.peek())?;
        let (name, left) = (name.into(), after.len());
        self.progress.at = self.progress.text.len() - left;
        Some(name)
    }

    /// The text between quotation marks, if one comes next.
    pub fn string(&mut self) -> Scanned<Option<CompactString>> {
        self.peek();
        let Some(inside) = self.rest().strip_prefix('"') else { return Ok(None) };
        let after = after_string(inside).ok_or_else(|| self.error_at(self.progress.at, "this string is not closed"))?;
        let mut letters = inside[..inside.len() - after.len() - 1].chars();
        let unescaped = || letters.next().and_then(|letter| if letter == '\\' { letters.next() } else { Some(letter) });
        let text = std::iter::from_fn(unescaped).collect();
        self.progress.at = self.progress.text.len() - after.len();
        Ok(Some(text))
    }
}

pub(crate) fn word_length(text: &str) -> usize {
    text.find(|letter| is_space(letter) || matches!(letter, '[' | ']' | '<' | '>')).unwrap_or(text.len())
}

/// The name before a colon at the start of a text, and what follows the colon.
pub(crate) fn feature(text: &str) -> Option<(&str, &str)> {
    let name = text[..word_length(text)].split([':', '"']).next().filter(|name| !name.is_empty())?;
    Some((name, text[name.len()..].trim_start_matches(is_space).strip_prefix(':')?))
}
