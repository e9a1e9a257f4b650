//! The files of a grammar. Every reader gets its text here, so that an image can carry all of them and be rebuilt from
//! them, and so that a cache knows what to watch.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_image::stored;
use sortal_order::Order;
use unicode_normalization::UnicodeNormalization;

use crate::decode::decode_lossily;
use crate::{Comments, Diagnostic, Encoding, Location, Severity, suggest};

/// How deeply files may include each other. Readers recurse on them.
pub const MAX_INCLUDE_DEPTH: usize = 64;
/// Keeps a position in any decoded file within 32 bits, and ends the reading of an endless device.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

type Unpack = fn(Vec<u8>) -> io::Result<Vec<u8>>;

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
    /// The file is not there, or a Git LFS pointer stands in its place.
    pub missing: bool,
    /// Where the file could not be decoded.
    pub location: Option<Location>,
    cure: Option<Cure>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cure {
    FetchFromLfs,
    /// The folder may hold a file of nearly that name.
    LookBeside,
}

impl SourceError {
    /// An error at the fault in the file, or else at the place that named the file.
    pub fn diagnostic(&self, named_at: impl Into<Option<Location>>) -> Diagnostic {
        let help = self.cure.and_then(|cure| match cure {
            Cure::FetchFromLfs => {
                Some("install Git LFS, and run `git lfs pull` in the grammar's repository".to_owned())
            }
            Cure::LookBeside => similar_file(&self.path),
        });
        // ACE reads a pointer as if it were the file, and makes nothing of it.
        let severity = if self.cure == Some(Cure::FetchFromLfs) { Severity::Passable } else { Severity::Error };
        let error = Diagnostic::error(self.location.or(named_at.into()), self.to_string());
        Diagnostic { severity, help, ..error }
    }

    /// A warning about a file that the grammar can do without, which says what follows. Any other fault is an error.
    pub fn of_optional(&self, named_at: Location, consequence: &str) -> Diagnostic {
        let error = self.diagnostic(named_at);
        match self.missing {
            true => Diagnostic { severity: Severity::Warning, message: format!("{self}; {consequence}"), ..error },
            false => error,
        }
    }
}

/// Offers a file beside a missing one whose name differs by a slip, by case, or by an ending such as `.txt`.
fn similar_file(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?;
    let entries = path.parent()?.read_dir().ok()?.flatten().filter(|entry| entry.path().is_file());
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.order();
    let extends = |long: &str, short: &str| long.rsplit_once('.').is_some_and(|(stem, _)| stem == short);
    let alike =
        names.iter().find(|name| name.eq_ignore_ascii_case(wanted) || extends(name, wanted) || extends(wanted, name));
    alike.map(|name| format!("did you mean `{name}`?")).or_else(|| suggest(wanted, names.iter().map(String::as_str)))
}

/// What a clone holds in place of a large file, if it was made without Git LFS.
fn is_lfs_pointer(text: &str) -> bool {
    text.len() < 1024 && text.starts_with("version https://git-lfs") && text.contains("\noid ")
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
        self.find(path, None, Ok)
    }

    /// Like [`Sources::read`], for a file that may be compressed. An image holds the text that `unpack` makes of it.
    pub fn read_packed(&mut self, path: &Path, unpack: Unpack) -> Result<FileId, SourceError> {
        self.find(path, None, unpack)
    }

    /// Like [`Sources::read`], but comments in an unknown encoding do no harm.
    pub fn read_commented(&mut self, path: &Path, comments: Comments) -> Result<FileId, SourceError> {
        self.find(path, Some(comments), Ok)
    }

    /// Some systems decompose the accents in a file's name, and the text that names it need not agree.
    fn find(&mut self, path: &Path, comments: Option<Comments>, unpack: Unpack) -> Result<FileId, SourceError> {
        let is_missing = |outcome: &Result<FileId, SourceError>| outcome.as_ref().is_err_and(|error| error.missing);
        let outcome = self.read_exactly(path, comments, unpack);
        let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|_| is_missing(&outcome)) else {
            return outcome;
        };
        let spellings: [String; 2] = [name.nfc().collect(), name.nfd().collect()];
        let mut others = spellings.iter().map(|name| self.read_exactly(&path.with_file_name(name), comments, unpack));
        others.find(|other| !is_missing(other)).unwrap_or(outcome)
    }

    fn read_exactly(&mut self, path: &Path, comments: Option<Comments>, unpack: Unpack) -> Result<FileId, SourceError> {
        let tidied = tidy(path);
        if let Some(known) = self.outcomes.get(&tidied) {
            return known.clone();
        }
        let read = match &self.bundle {
            Some(bundle) => {
                let file = bundle.iter().find(|file| file.path == tidied);
                file.map(|file| (file.text.clone(), None)).ok_or_else(|| io::ErrorKind::NotFound.into())
            }
            None => read_bytes(path).and_then(unpack).map(|bytes| {
                let (text, fault) = decode_lossily(&bytes, self.assumed, comments);
                (Arc::from(text), fault)
            }),
        };
        let error = |cause, location| SourceError { path: tidied.clone(), cause, missing: false, location, cure: None };
        let absence = |cause: &str, cure| SourceError { missing: true, cure, ..error(cause.to_owned(), None) };
        let outcome = match read {
            Ok((text, fault)) => {
                let file = FileId(self.files.len() as u32);
                let whole = match is_lfs_pointer(&text) {
                    true => Err(absence("it is only a Git LFS pointer to the real file", Some(Cure::FetchFromLfs))),
                    false => Ok(file),
                };
                self.files.push(SourceFile { path: tidied.clone(), text });
                fault.map_or(whole, |fault| {
                    let location = Location { file, line: fault.line, column: fault.column };
                    Err(error(fault.to_string(), Some(location)))
                })
            }
            Err(fault) if fault.kind() == io::ErrorKind::NotFound => {
                self.missing.push(tidied.clone());
                Err(absence("no such file", self.bundle.is_none().then_some(Cure::LookBeside)))
            }
            Err(fault) => Err(error(fault.to_string(), None)),
        };
        self.outcomes.insert(tidied, outcome.clone());
        outcome
    }

    /// Whether this file would come from the disk, and nobody has tried to read it.
    pub fn is_unasked(&self, path: &Path) -> bool {
        self.bundle.is_none() && !self.outcomes.contains_key(&tidy(path))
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
