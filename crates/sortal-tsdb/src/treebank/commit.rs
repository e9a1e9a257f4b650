//! Replaces several tables of a profile as one step.
//!
//! An annotation lies in four files, and a rename replaces only one. So the new files are first written to a folder
//! inside the profile, and flushed. Renaming that folder is the moment of saving. Its files are then moved into place,
//! and if the process dies meanwhile, whoever opens the profile next moves the rest.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) const LOCK: &str = ".sortal-lock";
const UNFINISHED: &str = ".sortal-unfinished";
const SAVED: &str = ".sortal-saved";

/// While it lives, no other Sortal process reads or changes the annotations.
pub(crate) struct Lock {
    folder: PathBuf,
    /// Absent for a reader of a profile that nobody has saved to.
    file: Option<File>,
}

impl Lock {
    pub fn to_read(folder: &Path) -> io::Result<Self> {
        match File::open(folder.join(LOCK)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::take(folder, None),
            file => Self::take(folder, Some(file?)),
        }
    }

    pub fn to_write(folder: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(folder.join(LOCK))?;
        Self::take(folder, Some(file))
    }

    fn take(folder: &Path, file: Option<File>) -> io::Result<Self> {
        file.iter().try_for_each(File::lock)?;
        let lock = Self { folder: folder.to_owned(), file };
        lock.move_saved().map(|()| lock)
    }

    /// A text that each save changes. Two saves can leave a table with the same length and time.
    pub fn last_save(&self) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        if let Some(mut file) = self.file.as_ref() {
            file.rewind()?;
            file.take(64).read_to_end(&mut text)?;
        }
        Ok(text)
    }

    /// `write` fills a folder with flushed files. If anything fails before they are saved, the profile is unchanged.
    pub fn commit(&self, write: &mut dyn FnMut(&Path) -> io::Result<()>) -> io::Result<()> {
        let (mut file, staged) = (self.file.as_ref().expect("it was locked to write"), self.folder.join(UNFINISHED));
        file.rewind()?;
        file.write_all(format!("{:?}\n", SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()).as_bytes())?;
        fs::remove_dir_all(&staged).ok();
        fs::create_dir(&staged)?;
        let saved = write(&staged).and_then(|()| flush(&staged)).and_then(|()| fs::rename(&staged, self.saved()));
        saved.inspect_err(|_| drop(fs::remove_dir_all(&staged)))?;
        flush(&self.folder)?;
        self.move_saved()
    }

    fn saved(&self) -> PathBuf {
        self.folder.join(SAVED)
    }

    fn move_saved(&self) -> io::Result<()> {
        if !self.saved().is_dir() {
            return Ok(());
        }
        for file in fs::read_dir(self.saved())?.collect::<io::Result<Vec<_>>>()? {
            let table = self.folder.join(file.file_name());
            // Windows does not replace a file that is marked as read-only, but it does remove one.
            fs::rename(file.path(), &table).or_else(|refusal| {
                match cfg!(windows) && fs::remove_file(&table).is_ok() {
                    true => fs::rename(file.path(), &table),
                    false => Err(refusal),
                }
            })?;
        }
        flush(&self.folder)?;
        fs::remove_dir(self.saved())
    }
}

/// Completes a save that a kill cut short, if there is one.
pub(crate) fn recover(folder: &Path) -> io::Result<()> {
    if folder.join(SAVED).is_dir() { Lock::to_write(folder).map(drop) } else { Ok(()) }
}

/// Makes the names in a folder last. Only Unix can open a folder, and some file systems cannot flush one.
fn flush(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) } {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        flushed => flushed,
    }
}
