//! What every stage needs while it is compiled: the grammar, its files, and a place for diagnostics.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sortal_structures::{Feature, Heap, Type};

use crate::{
    Comments, Diagnostic, FileId, Grammar, Instance, Location, MAX_INCLUDE_DEPTH, Settings, Sources, feature_name,
};

/// Those of VPM and SEM-I files. They have no blocks, so a block is described as just another such comment.
pub const SEMICOLON_COMMENTS: Option<Comments> = Some(Comments { line: ';', block: [";", "\n"], quotes: "" });
/// How often one file may be included. Files that each include the next twice would otherwise take forever.
const MAX_INCLUSIONS: usize = 100;

pub struct StageCompiler<'a> {
    pub grammar: &'a Grammar,
    pub sources: &'a mut Sources,
    pub heap: Heap,
    pub diagnostics: Vec<Diagnostic>,
    inclusions: FxHashMap<FileId, usize>,
}

/// A file that has been read.
pub struct Text {
    pub file: FileId,
    pub text: Arc<str>,
}

impl Text {
    pub fn lines(&self) -> impl Iterator<Item = (Location, &str)> {
        self.text.lines().zip(1..).map(|(text, line)| (Location { file: self.file, line, column: 1 }, text))
    }
}

impl<'a> StageCompiler<'a> {
    pub fn new(grammar: &'a Grammar, sources: &'a mut Sources) -> Self {
        Self { grammar, sources, heap: Heap::default(), diagnostics: Vec::new(), inclusions: FxHashMap::default() }
    }

    pub fn error(&mut self, location: Location, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(location, message));
    }

    pub fn warn(&mut self, location: Location, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(location, message));
    }

    /// Reads the file that is named at `from`. Its `comments` need not decode.
    pub fn read(&mut self, from: Location, name: &str, comments: Option<Comments>) -> Option<Text> {
        let path = self.sources.beside(from.file, name);
        let file = match comments {
            Some(comments) => self.sources.read_commented(&path, comments),
            None => self.sources.read(&path),
        };
        let file = file.map_err(|error| self.diagnostics.push(error.diagnostic(from))).ok()?;
        Some(Text { file, text: self.sources.file(file).text.clone() })
    }

    /// [`StageCompiler::read`], from inside the files `open`.
    pub fn include(&mut self, from: Location, name: &str, comments: Option<Comments>, open: &[FileId]) -> Option<Text> {
        let text = self.read(from, name, comments)?;
        let inclusions = *self.inclusions.entry(text.file).and_modify(|count| *count += 1).or_insert(1);
        if open.contains(&text.file) {
            self.error(from, format!("`{name}` includes itself"));
        } else if open.len() >= MAX_INCLUDE_DEPTH {
            self.error(from, format!("files include one another more than {MAX_INCLUDE_DEPTH} deep"));
        } else if inclusions <= MAX_INCLUSIONS {
            return Some(text);
        } else if inclusions == MAX_INCLUSIONS + 1 {
            self.error(from, format!("`{name}` is included more than {MAX_INCLUSIONS} times"));
        }
        None
    }

    /// Reads the file that a configuration key names, if the key is set.
    pub fn read_setting(&mut self, key: &str, comments: Option<Comments>) -> Option<Text> {
        if let Some(made) = self.grammar.settings.get(&Settings::text_key(key)) {
            return Some(Text { file: made.location.file, text: made.values.join("\n").into() });
        }
        let setting = self.grammar.settings.get(key)?;
        self.read(setting.location, setting.values.first()?, comments)
    }

    pub fn path(&self, key: &str, default: &str) -> Option<Vec<Feature>> {
        self.grammar.settings.path(&self.grammar.signature, key, default)
    }

    /// Features with dots between them.
    pub fn dotted_path(&self, written: &str) -> Option<Vec<Feature>> {
        written.split('.').map(|name| self.grammar.signature.find_feature(&feature_name(name))).collect()
    }

    /// The type that a configuration key names.
    pub fn ty(&self, key: &str, default: &str) -> Option<Type> {
        self.grammar.signature.find(&self.grammar.fold(self.grammar.settings.word(key).unwrap_or(default)))
    }

    pub fn instances(&self, status: &'a str) -> impl Iterator<Item = &'a Instance> + use<'a> {
        self.grammar.instances.iter().filter(move |instance| instance.status == status)
    }

    pub fn location(&self, instance: &Instance) -> Location {
        self.grammar.definitions.get(instance.definitions[0]).location
    }
}
