//! Loading and saving grammars.

use std::fmt;
use std::path::Path;

use crate::{Diagnostic, Error, Generator, Parser, Transferer};

/// A compiled grammar. Clones share it.
#[derive(Clone)]
pub struct Grammar(pub(crate) sortal_runtime::Grammar);

impl Grammar {
    /// Loads an ACE-style `config.tdl`, an ALE file (`.pl`), an image, a folder in which one grammar is evident, or a
    /// built-in example such as `example:english`.
    ///
    /// Sources are compiled once and cached until a file changes. The cache is in the user's cache folder, unless the
    /// environment variable `SORTAL_CACHE` names another or says `off`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        sortal_runtime::Grammar::load(path).map(Self)
    }

    /// Like [`Grammar::load`], but passes over the errors that ACE passes over, such as a missing include, and loads
    /// what is left. Each of them is among the [`warnings`](Grammar::warnings), where [`Diagnostic::is_error`] tells it
    /// apart.
    pub fn load_lenient(path: impl AsRef<Path>) -> Result<Self, Error> {
        sortal_runtime::Grammar::load_with(path.as_ref(), sortal_runtime::Leniency::Lenient).map(Self)
    }

    /// Like [`Grammar::load`], but takes nothing on trust: it leaves the cache alone, and reads all of an image.
    pub fn compile(path: impl AsRef<Path>) -> Result<Self, Error> {
        sortal_runtime::Grammar::compile(path).map(Self)
    }

    /// Writes an image: one file that loads at once, holds the sources too, and opens in every later release.
    ///
    /// A file at `path` is replaced in one step, or else left as it was. A grammar's source is never replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.0.save(path.as_ref())
    }

    /// What the compiler found suspect, and any errors that it passed over.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.warnings()
    }

    /// A parser that finds all readings, within the default limits.
    pub fn parser(&self) -> Parser {
        Parser(self.0.parser())
    }

    /// A generator that finds all results, within the default limits. The error says why the grammar cannot generate.
    pub fn generator(&self) -> Result<Generator, Error> {
        self.0.generator().map(Generator)
    }

    /// A transferer with the default limits, if this is a transfer grammar.
    pub fn transferer(&self) -> Result<Transferer, Error> {
        self.0.transferer().map(Transferer)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
