//! What can go wrong with a grammar, and how it is shown.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use annotate_snippets::{Level, Renderer, Snippet};
use sortal_grammar::{FileId, Location, Sources};

use crate::printable;

/// A grammar could not be loaded or saved, or an option does not fit it. It displays as a full report.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let diagnostic = sortal_grammar::Diagnostic::error(None, message);
        Self::in_sources(&[diagnostic], &Sources::default())
    }

    pub(crate) fn in_sources(diagnostics: &[sortal_grammar::Diagnostic], sources: &Sources) -> Self {
        Self { diagnostics: Diagnostic::resolve_all(diagnostics, sources) }
    }

    pub(crate) fn file(verb: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {verb} {}: {cause}", path.display()))
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.diagnostics[0].help = Some(help.into());
        self
    }

    /// Every error that was found, of which there is at least one, and any warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// An error that lies in no source line. This is no method, because the public library exports [`Error`].
pub fn plain_error(message: impl Into<String>) -> Error {
    Error::new(message)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        out.write_str(&errors.map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

/// The report too, since this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

/// A place in a grammar's sources.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Position {
    file: PathBuf,
    line: usize,
    column: usize,
    source_line: Arc<str>,
}

impl Position {
    /// The file: relative to the current folder if it lies below it, and absolute otherwise.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line, counted from one.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, counted in characters from one.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The source line, with the word at this position underlined.
    fn snippet<'a>(&'a self, file: &'a str, level: Level, label: &'a str) -> Snippet<'a> {
        let text = self.source_line.trim_end();
        let start = text.char_indices().nth(self.column.saturating_sub(1)).map_or(text.len(), |(at, _)| at);
        // The renderer cannot underline the indentation of a long line.
        let start = start.max(text.len() - text.trim_start().len());
        let mut rest = text[start..].char_indices().skip(1);
        let end = rest.find(|&(_, letter)| letter.is_whitespace() || ".,:&()[]<>".contains(letter));
        let span = start..end.map_or(text.len(), |(at, _)| start + at);
        Snippet::source(text).origin(file).line_start(self.line).annotation(level.span(span).label(label))
    }
}

/// Turns locations into positions, splitting each file into lines only once.
pub struct Positions<'a> {
    sources: &'a Sources,
    lines: Vec<Option<Vec<&'a str>>>,
    /// One long line may hold many faults, which then share it.
    shown: HashMap<(FileId, usize), Arc<str>>,
    here: PathBuf,
}

impl<'a> Positions<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            lines: vec![None; sources.files().len()],
            shown: HashMap::new(),
            here: std::env::current_dir().unwrap_or_default(),
        }
    }

    /// The text of a location's line.
    pub fn line(&mut self, location: Location) -> Arc<str> {
        self.of(location).source_line
    }

    pub fn of(&mut self, location: Location) -> Position {
        let file = self.sources.file(location.file);
        let lines = self.lines[location.file.0 as usize].get_or_insert_with(|| file.text.lines().collect());
        let (line, column) = (location.line as usize, location.column as usize);
        let text = lines.get(line.saturating_sub(1)).copied().unwrap_or_default();
        // Each character stays one column, and none of them can drive the terminal.
        let harmless = || text.replace(char::is_control, " ").into();
        let source_line = self.shown.entry((location.file, line)).or_insert_with(harmless).clone();
        Position {
            file: file.path.strip_prefix(&self.here).unwrap_or(&file.path).to_owned(),
            line,
            column,
            source_line,
        }
    }
}

/// An error or a warning about a grammar. It displays with its source lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    is_error: bool,
    message: String,
    position: Option<Position>,
    related: Vec<(Position, String)>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn resolve_all(diagnostics: &[sortal_grammar::Diagnostic], sources: &Sources) -> Vec<Self> {
        let mut positions = Positions::new(sources);
        let resolve = |diagnostic: &sortal_grammar::Diagnostic| Self {
            is_error: diagnostic.is_error(),
            message: diagnostic.message.clone(),
            position: diagnostic.location.map(|location| positions.of(location)),
            related: diagnostic
                .related
                .iter()
                .map(|(location, note)| (positions.of(*location), note.clone()))
                .collect(),
            help: diagnostic.help.clone(),
        };
        diagnostics.iter().map(resolve).collect()
    }

    /// Whether this is an error, and no mere warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, unless the fault lies in no source line.
    pub fn position(&self) -> Option<&Position> {
        self.position.as_ref()
    }

    /// Other places that bear on it, each with what it contributes.
    pub fn related(&self) -> impl Iterator<Item = (&Position, &str)> {
        self.related.iter().map(|(position, note)| (position, note.as_str()))
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

/// The alternate form, `{:#}`, is coloured for a terminal.
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_error { Level::Error } else { Level::Warning };
        let own = self.position.iter().map(|position| (position, level, String::new()));
        let related = self.related().map(|(position, note)| (position, Level::Info, printable(note)));
        let places: Vec<_> = own.chain(related).collect();
        let files: Vec<_> = places.iter().map(|(position, ..)| printable(&position.file.to_string_lossy())).collect();
        let (title, help) = (printable(&self.message), self.help().map(printable));
        let snippets =
            places.iter().zip(&files).map(|((position, level, note), file)| position.snippet(file, *level, note));
        let message =
            level.title(&title).snippets(snippets).footers(help.as_deref().map(|help| Level::Help.title(help)));
        let renderer = if out.alternate() { Renderer::styled() } else { Renderer::plain() };
        write!(out, "{}", renderer.render(message))
    }
}
