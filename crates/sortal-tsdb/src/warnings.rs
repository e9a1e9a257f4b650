//! What a reader could not use, or had to guess. Every reader is handed one of these, and drops nothing without a word.

use std::path::{Path, PathBuf};

/// A warning names no more lines than this.
const MAX_LINES: usize = 8;

/// A habit of a file's author gets one warning, however many lines show it.
#[derive(Debug, Clone, Default)]
pub struct Warnings(Vec<Warning>);

#[derive(Debug, Clone)]
struct Warning {
    path: PathBuf,
    lines: Vec<usize>,
    message: String,
}

impl Warnings {
    pub(crate) fn about(&mut self, path: &Path, message: String) {
        self.0.push(Warning { path: path.to_owned(), lines: Vec::new(), message });
    }

    pub(crate) fn at(&mut self, path: &Path, line: usize, message: &str) {
        match self.0.iter_mut().find(|own| own.message == message && own.path == path) {
            Some(own) => own.lines.push(line),
            None => self.0.push(Warning { path: path.to_owned(), lines: vec![line], message: message.to_owned() }),
        }
    }

    pub fn messages(&self) -> Vec<String> {
        self.0.iter().map(Warning::text).collect()
    }
}

impl Warning {
    fn text(&self) -> String {
        let (path, message) = (self.path.display(), &self.message);
        let Some((first, others)) = self.lines.split_first() else { return format!("{path}: {message}") };
        let named: Vec<String> = others.iter().take(MAX_LINES - 1).map(ToString::to_string).collect();
        let rest = match (others.len(), others.len() - named.len()) {
            (0, _) => String::new(),
            (1, _) => format!(" (also line {})", named[0]),
            (_, 0) => format!(" (also lines {})", named.join(", ")),
            (_, more) => format!(" (also lines {} and {more} more)", named.join(", ")),
        };
        format!("{path}:{first}: {message}{rest}")
    }
}
