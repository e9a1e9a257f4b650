//! Collects errors and warnings, each once.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Location, Sources, suggest};
use sortal_image::stored;
use sortal_order::Order;

/// A search for near spellings reads every name, so a flood of errors gets none.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Default)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    /// A slip in a macro is met wherever the macro is used.
    seen: FxHashSet<(Option<Location>, String)>,
    /// The names in clauses that could not be read, which may have been their definitions.
    excused: FxHashSet<Rc<str>>,
    faults: usize,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.faults += usize::from(diagnostic.is_error());
        if self.seen.insert((diagnostic.location, diagnostic.message.clone())) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error(&mut self, at: Location, message: impl Into<String>) {
        self.add(Diagnostic::error(at, message));
    }

    pub fn error_with_help(&mut self, at: Location, message: impl Into<String>, help: impl Into<String>) {
        self.add(Diagnostic::error(at, message).with_help(help.into()));
    }

    pub fn warn(&mut self, at: Location, message: impl Into<String>) {
        self.add(Diagnostic::warning(at, message));
    }

    /// Adds a diagnostic about a name that nothing defines, suggesting one of the `known` unless it has help already.
    pub fn undefined<'a>(&mut self, mut diagnostic: Diagnostic, name: &str, known: impl Iterator<Item = &'a str>) {
        if self.is_excused(name) {
            self.faults += 1;
            return;
        }
        let is_new = !self.seen.contains(&(diagnostic.location, diagnostic.message.clone()));
        if diagnostic.help.is_none() && is_new && self.diagnostics.len() < MAX_SUGGESTIONS {
            diagnostic.help = suggest(name, known);
        }
        self.add(diagnostic);
    }

    pub fn excuse(&mut self, names: impl IntoIterator<Item = Rc<str>>) {
        self.excused.extend(names);
    }

    pub fn is_excused(&self, name: &str) -> bool {
        self.excused.contains(name)
    }

    /// Grows with every error met, repeated and excused ones too, so it tells whether a step went well.
    pub fn faults(&self) -> usize {
        self.faults
    }

    /// In the order of the sources.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.order_by_key(|diagnostic| diagnostic.location);
        self.diagnostics
    }
}

/// What a compiled grammar keeps of its files, to name a place in a message.
#[derive(Debug, Clone)]
pub struct FileNames {
    names: Vec<String>,
}
stored!(FileNames { names });

impl FileNames {
    pub fn of(sources: &Sources) -> Self {
        let name = |path: &std::path::Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { names: sources.files().iter().map(|file| name(&file.path)).collect() }
    }

    /// The message, followed by its file and line if it has any.
    pub fn cite(&self, message: &str, at: Location) -> String {
        self.names
            .get(at.file.0 as usize)
            .map_or_else(|| message.to_owned(), |file| format!("{message} ({file}:{})", at.line))
    }
}
