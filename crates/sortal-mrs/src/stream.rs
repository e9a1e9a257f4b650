//! Finds the MRSs in a text, such as a parser's output.
//!
//! Counting brackets would not do. The text around an MRS has brackets of its own, a predicate may hold one, and an MRS
//! that lacks its last one would swallow all that follow. So an MRS is known by how it begins, and after an error the
//! search for the next goes on from the place of the error.

use sortal_text::is_space;

use crate::read::{opens_mrs, read, read_whole};
use crate::read_json::{opens_json, read_json};
use crate::scanner::{Position, Progress, Scanner, feature};
use crate::{Mrs, SyntaxError};

/// An MRS of the input, or what was meant as one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Found {
    /// As it was written. If it is ill-formed, as far as the line of the error.
    pub text: String,
    /// The line on which it begins, counted from one.
    pub line: usize,
    /// Every predication has a label.
    pub mrs: Result<Mrs, SyntaxError>,
}

impl Found {
    /// A text that must hold one MRS and nothing else.
    pub fn whole(text: &str) -> Self {
        Self { text: text.to_owned(), line: 1, mrs: read_whole(text, true) }
    }
}

/// The MRSs in some lines. It asks for no line beyond the one on which an MRS ends, so it can serve a dialogue.
#[derive(Debug)]
pub struct Stream<Lines> {
    lines: Lines,
    progress: Progress,
    /// The brackets that an ill-formed MRS has left open. Until they close, a line may be a remnant of it.
    open: isize,
}

impl<Lines: Iterator<Item = String>> Stream<Lines> {
    /// The lines come without their line feeds.
    pub fn new(lines: Lines) -> Self {
        Self { lines, progress: Progress::default(), open: 0 }
    }
}

impl<Lines: Iterator<Item = String>> Iterator for Stream<Lines> {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        find(Scanner { progress: &mut self.progress, lines: &mut self.lines }, &mut self.open)
    }
}

fn find(mut scanner: Scanner<'_>, open: &mut isize) -> Option<Found> {
    let start = loop {
        // JSON begins a line or follows other JSON, alone or in a list.
        let rest = scanner.rest().trim_start_matches(|letter| is_space(letter) || matches!(letter, '[' | ','));
        if opens_json(rest) {
            break scanner.progress.text.len() - rest.len();
        } else if let Some(start) = skip(scanner.progress, open) {
            break start;
        }
        let (line, progress) = (scanner.lines.next()?, &mut *scanner.progress);
        if line.chars().all(is_space) {
            *open = 0;
        }
        (progress.text, progress.at) = (line, 0);
        progress.start = Position { lines: progress.lines_read, ..Position::default() };
        progress.lines_read += 1;
    };
    // Only the next line can tell whether a lone bracket opens an MRS or a list in JSON.
    scanner.progress.at = start;
    let is_list = scanner.rest().trim_end() == "[" && scanner.eat('[') && opens_json(scanner.peek());
    let (start, progress) = (if is_list { scanner.progress.at } else { start }, scanner.progress);
    (progress.start, progress.at) = (progress.position(start), start);
    let (line, is_json) = (progress.start.lines + 1, progress.text[start..].starts_with('{'));
    // A client that has sent balanced brackets on one line waits for its answer, so no more may be asked of it.
    let is_whole = !is_json && ends_on_its_line(&progress.text[start..]);
    let lines = if is_whole { &mut std::iter::empty() } else { scanner.lines };
    let mrs = if is_json { read_json } else { read }(&mut Scanner { progress, lines }, true);
    let has_remnant = mrs.is_err() && !is_json;
    if has_remnant {
        next_start(progress, true);
    }
    let text = progress.text[start..progress.at].trim_end().to_owned();
    *open = if has_remnant { open_brackets(&text) } else { 0 };
    if let Some(end) = progress.text[start..progress.at].rfind('\n').map(|end| start + end) {
        progress.start = Position { at: 0, ..progress.position(end + 1) };
        progress.text.drain(..=end);
        progress.at -= end + 1;
    }
    Some(Found { text, line, mrs })
}

/// Whether an MRS closes its brackets, or another begins, before the text ends.
fn ends_on_its_line(text: &str) -> bool {
    let mut open = 0;
    text.match_indices(['[', ']']).any(|(at, bracket)| {
        open += open_brackets(bracket);
        open == 0 || at > 0 && bracket == "[" && opens_mrs(&text[at + 1..])
    })
}

fn open_brackets(text: &str) -> isize {
    text.bytes().map(|byte| isize::from(byte == b'[') - isize::from(byte == b']')).sum()
}

/// A sentence such as `[The dog] barked.`, which a parser has echoed.
fn is_bracketed_prose(line: &str) -> bool {
    open_brackets(line) == 0 && !line.contains(':') && !line.trim_end().ends_with(']')
}

/// [`next_start`], counting the brackets that close on the way.
fn skip(progress: &mut Progress, open: &mut isize) -> Option<usize> {
    let (from, start) = (progress.at, next_start(progress, *open > 0));
    if *open > 0 {
        *open += open_brackets(&progress.text[from..progress.at]);
    }
    start
}

/// Moves to the next bracket that opens an MRS, or else to the end of the text.
fn next_start(progress: &mut Progress, is_recovering: bool) -> Option<usize> {
    let text = &progress.text;
    let start = text[progress.at..].match_indices('[').map(|(at, _)| progress.at + at).find(|&at| {
        let (before, inside) = (&text[..at], text[at + 1..].trim_start_matches(is_space));
        let begins_line = before.chars().rev().take_while(|&letter| letter != '\n').all(is_space);
        let is_unindented = before.is_empty() || before.ends_with('\n');
        let resumes = is_unindented && (inside.is_empty() || feature(inside).is_some());
        opens_mrs(inside) || begins_line && if is_recovering { resumes } else { !is_bracketed_prose(&text[at..]) }
    });
    // An MRS whose beginning is spoilt must not pass for text, or its sender would wait for an answer.
    let start = start.or_else(|| {
        let rest = &text[progress.at..];
        let before = &rest[..rest.find("RELS: <").filter(|_| !is_recovering)?];
        let bracket = before.find('[').filter(|_| open_brackets(before) > 0);
        Some(progress.at + bracket.unwrap_or(before.len() - before.trim_start_matches(is_space).len()))
    });
    progress.at = start.unwrap_or(text.len());
    start
}
