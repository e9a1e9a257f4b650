//! The files of a grammar. Every reader gets its text here, so that an image can carry all of them and be rebuilt from
//! them, and so that a cache knows what to watch.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_image::stored;
use unicode_normalization::UnicodeNormalization;

use crate::decode::decode_lossily;
use crate::{Comments, Diagnostic, Encoding, Location};

/// How deeply files may include each other. Readers recurse on them.
pub const MAX_INCLUDE_DEPTH: usize = 64;
/// Keeps a position in any decoded file within 32 bits, and ends the reading of an endless device.
const MAX_FILE_BYTES: u64 = 256 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct FileId(pub u32);
stored!(FileId(_));

#[derive(Debug, Clone)]
pub struct SourceFile {
    pub path: PathBuf,
    /// Decoded, with `\n` for every line end.
    pub text: Arc<str>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct SourceError {
    pub path: PathBuf,
    pub cause: String,
    pub missing: bool,
    /// Where the file could not be decoded.
    pub location: Option<Location>,
}

impl SourceError {
    /// An error at the fault in the file, or else at the place that named the file.
    pub fn diagnostic(&self, named_at: impl Into<Option<Location>>) -> Diagnostic {
        Diagnostic::error(self.location.or(named_at.into()), self.to_string())
    }
}

#[derive(Debug, Clone, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    /// Files that were looked for in vain. A compiled grammar is stale once one of them appears.
    missing: Vec<PathBuf>,
    /// Files on offer in place of the disk.
    bundle: Option<Vec<SourceFile>>,
    outcomes: FxHashMap<PathBuf, Result<FileId, SourceError>>,
    assumed: Option<Encoding>,
}

impl Sources {
    pub fn on_disk() -> Self {
        Self::default()
    }

    /// Sources that never touch the disk: those inside an image, or those of a test.
    pub fn bundled<P: AsRef<Path>, T: Into<Arc<str>>>(files: impl IntoIterator<Item = (P, T)>) -> Self {
        let files = files.into_iter().map(|(path, text)| SourceFile { path: tidy(path.as_ref()), text: text.into() });
        Self { bundle: Some(files.collect()), ..Self::default() }
    }

    /// Sets the encoding of the files still to be read that are not UTF-8 and declare none.
    pub fn assume_encoding(&mut self, encoding: Encoding) {
        self.assumed = Some(encoding);
    }

    /// Reads a file, once.
    pub fn read(&mut self, path: &Path) -> Result<FileId, SourceError> {
        self.find(path, None)
    }

    /// Like [`Sources::read`], but comments in an unknown encoding do no harm.
    pub fn read_commented(&mut self, path: &Path, comments: Comments) -> Result<FileId, SourceError> {
        self.find(path, Some(comments))
    }

    /// Some systems decompose the accents in a file's name, and the text that names it need not agree.
    fn find(&mut self, path: &Path, comments: Option<Comments>) -> Result<FileId, SourceError> {
        let is_missing = |outcome: &Result<FileId, SourceError>| outcome.as_ref().is_err_and(|error| error.missing);
        let outcome = self.read_exactly(path, comments);
        let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|_| is_missing(&outcome)) else {
            return outcome;
        };
        let spellings: [String; 2] = [name.nfc().collect(), name.nfd().collect()];
        let mut others = spellings.iter().map(|name| self.read_exactly(&path.with_file_name(name), comments));
        others.find(|other| !is_missing(other)).unwrap_or(outcome)
    }

    fn read_exactly(&mut self, path: &Path, comments: Option<Comments>) -> Result<FileId, SourceError> {
        let tidied = tidy(path);
        if let Some(known) = self.outcomes.get(&tidied) {
            return known.clone();
        }
        let read = match &self.bundle {
            Some(bundle) => {
                let file = bundle.iter().find(|file| file.path == tidied);
                file.map(|file| (file.text.clone(), None)).ok_or_else(|| io::ErrorKind::NotFound.into())
            }
            None => read_bytes(path).map(|bytes| {
                let (text, fault) = decode_lossily(&bytes, self.assumed, comments);
                (Arc::from(text), fault)
            }),
        };
        let error = |cause, missing, location| SourceError { path: tidied.clone(), cause, missing, location };
        let outcome = match read {
            Ok((text, fault)) => {
                let file = FileId(self.files.len() as u32);
                self.files.push(SourceFile { path: tidied.clone(), text });
                fault.map_or(Ok(file), |fault| {
                    let location = Location { file, line: fault.line, column: fault.column };
                    Err(error(fault.to_string(), false, Some(location)))
                })
            }
            Err(fault) if fault.kind() == io::ErrorKind::NotFound => {
                self.missing.push(tidied.clone());
                Err(error("no such file".to_owned(), true, None))
            }
            Err(fault) => Err(error(fault.to_string(), false, None)),
        };
        self.outcomes.insert(tidied, outcome.clone());
        outcome
    }

    /// The path of `name`, as written in the file `from`.
    pub fn beside(&self, from: FileId, name: &str) -> PathBuf {
        self.file(from).path.parent().unwrap_or(Path::new("")).join(name)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// What has been read, in the order of [`FileId`].
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn missing(&self) -> &[PathBuf] {
        &self.missing
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let stated = file.metadata()?.len();
    let mut bytes = Vec::new();
    if stated <= MAX_FILE_BYTES {
        bytes.reserve_exact(stated as usize);
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if stated.max(bytes.len() as u64) > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("the file is larger than {} MB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Removes `.` and `..`, so that one file has one name.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match (component, tidied.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
