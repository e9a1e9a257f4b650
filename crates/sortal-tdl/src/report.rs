//! Collects diagnostics, and turns byte offsets into lines and columns.
//!
//! Terms carry only a byte offset, since a large lexicon has millions of them and hardly any is ever reported. One slip
//! can also repeat on thousands of lines, so warnings of one kind are counted after the first few.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Diagnostic, FileId, Location, Severity};
use sortal_order::Order;

/// Reporting stops here, because explaining an error costs far more than finding it.
const MAX_ERRORS: usize = 1000;
/// Further warnings of one kind in one file are only counted.
const MAX_LIKE_WARNINGS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub file: FileId,
    pub offset: u32,
}

struct Text {
    text: Arc<str>,
    line_starts: Vec<u32>,
    /// The offset and column last asked for, so that a very long line is not counted again and again.
    last: Cell<(u32, u32)>,
}

#[derive(Default)]
pub struct Report {
    /// While it is set, what would be an error is a warning.
    pub is_advisory: bool,
    texts: FxHashMap<FileId, Text>,
    diagnostics: Vec<Diagnostic>,
    /// A file can be read in two roles, and its faults are then met twice.
    seen: FxHashSet<(Option<Location>, String)>,
    /// Those that are fatal.
    errors: usize,
    /// Whether the errors that ACE passes over are passed over.
    is_lenient: bool,
    has_passable: bool,
    /// For each file and kind of warning, how many there were, and the position of the last one kept.
    like_warnings: FxHashMap<(FileId, &'static str), (usize, usize)>,
}

impl Report {
    pub fn lenient() -> Self {
        Self { is_lenient: true, ..Self::default() }
    }

    pub fn is_lenient(&self) -> bool {
        self.is_lenient && !self.is_advisory
    }

    /// Whether a lenient reading of the grammar may succeed where this one failed.
    pub fn deserves_leniency(&self) -> bool {
        self.has_passable && !self.is_full()
    }

    /// Reports an error that ACE passes over. True if the caller is to do what `instead` says, and go on.
    pub fn pass_over(&mut self, mut error: Diagnostic, instead: &str) -> bool {
        error.severity = if self.is_lenient() { Severity::Passable } else { Severity::Error };
        if self.is_lenient() {
            let helps = error.help.into_iter().chain([format!("when this error is passed over, {instead}")]);
            error.help = Some(helps.collect::<Vec<_>>().join("\n"));
        }
        self.add_doubtful(error);
        self.is_lenient()
    }

    /// Reports an error of which only a lenient reading can tell whether ACE passes over it.
    pub fn add_doubtful(&mut self, error: Diagnostic) {
        self.has_passable |= !self.is_advisory;
        self.add(error);
    }

    /// Reports one error in place of all that has been said.
    pub fn replace_all(&mut self, error: Diagnostic) {
        *self = Self { texts: std::mem::take(&mut self.texts), is_lenient: self.is_lenient, ..Self::default() };
        self.add(error);
    }

    pub fn register(&mut self, file: FileId, text: &Arc<str>) {
        self.texts.entry(file).or_insert_with(|| {
            let after_ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end as u32 + 1);
            Text {
                text: text.clone(),
                line_starts: [0].into_iter().chain(after_ends).collect(),
                last: Cell::new((0, 1)),
            }
        });
    }

    pub fn line_starts(&self, file: FileId) -> &[u32] {
        &self.texts[&file].line_starts
    }

    pub fn locate(&self, at: Position) -> Location {
        let Text { text, line_starts, last } = &self.texts[&at.file];
        let line = line_starts.partition_point(|&start| start <= at.offset);
        let line_start = line_starts[line - 1];
        let (from, column) =
            if (line_start..=at.offset).contains(&last.get().0) { last.get() } else { (line_start, 1) };
        let column = column + text[from as usize..at.offset as usize].chars().count() as u32;
        last.set((at.offset, column));
        Location { file: at.file, line: line as u32, column }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn is_full(&self) -> bool {
        self.errors >= MAX_ERRORS
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.is_advisory && diagnostic.is_error() && diagnostic.location.is_some() {
            let message = format!("{}; what this spoils is left out", diagnostic.message);
            let severity = sortal_grammar::Severity::Warning;
            return self.add_like("advisory", Diagnostic { severity, message, ..diagnostic });
        }
        if !self.is_full() && self.seen.insert((diagnostic.location, diagnostic.message.clone())) {
            self.errors += usize::from(diagnostic.is_fatal());
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error(&mut self, at: Position, message: impl Into<String>) {
        self.add(Diagnostic::error(self.locate(at), message));
    }

    pub fn warn(&mut self, kind: &'static str, at: Position, message: impl Into<String>) {
        self.add_like(kind, Diagnostic::warning(self.locate(at), message));
    }

    /// Whether another warning of a kind would be shown, and so is worth wording with care.
    pub fn has_room(&self, kind: &'static str, file: FileId) -> bool {
        self.like_warnings.get(&(file, kind)).is_none_or(|&(count, _)| count < MAX_LIKE_WARNINGS)
    }

    /// Adds a warning, unless its file has many of that kind already.
    pub fn add_like(&mut self, kind: &'static str, warning: Diagnostic) {
        let Some(location) = warning.location else { return self.add(warning) };
        if !self.seen.insert((warning.location, warning.message.clone())) {
            return;
        }
        let (count, last) = self.like_warnings.entry((location.file, kind)).or_default();
        *count += 1;
        if *count <= MAX_LIKE_WARNINGS {
            *last = self.diagnostics.len();
            self.diagnostics.push(warning);
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for &(count, last) in self.like_warnings.values().filter(|(count, _)| *count > MAX_LIKE_WARNINGS) {
            self.diagnostics[last].message +=
                &format!(" (and {} more like it in this file)", count - MAX_LIKE_WARNINGS);
        }
        self.diagnostics.order_by_key(|diagnostic| diagnostic.location);
        if self.is_full() {
            let last = self.diagnostics.last().and_then(|diagnostic| diagnostic.location);
            self.diagnostics.push(Diagnostic::error(last, format!("stopped after {MAX_ERRORS} errors")));
        }
        self.diagnostics
    }
}
