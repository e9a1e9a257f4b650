//! The files of a grammar. Every reader gets its text here, so that an image can carry all of them and be rebuilt from
//! them, and so that a cache knows what to watch.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use sortal_image::stored;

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
}

#[derive(Debug, Clone, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    /// Files that were looked for in vain. A compiled grammar is stale once one of them appears.
    missing: Vec<PathBuf>,
    /// Files on offer in place of the disk.
    bundle: Option<Vec<SourceFile>>,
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

    /// Reads a file, once.
    pub fn read(&mut self, path: &Path) -> Result<FileId, SourceError> {
        let tidied = tidy(path);
        if let Some(known) = self.files.iter().position(|file| file.path == tidied) {
            return Ok(FileId(known as u32));
        }
        let text = match &self.bundle {
            Some(bundle) => {
                let file = bundle.iter().find(|file| file.path == tidied);
                file.map(|file| file.text.clone()).ok_or_else(|| std::io::ErrorKind::NotFound.into())
            }
            None => std::fs::read_to_string(path).map(Arc::from),
        };
        match text {
            Ok(text) => {
                self.files.push(SourceFile { path: tidied, text });
                Ok(FileId(self.files.len() as u32 - 1))
            }
            Err(error) => {
                let missing = error.kind() == std::io::ErrorKind::NotFound;
                self.missing.extend(missing.then(|| tidied.clone()));
                Err(SourceError { path: tidied, cause: error.to_string(), missing })
            }
        }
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
