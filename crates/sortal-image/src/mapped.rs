//! A mapped file, which knows whether it has been written into.
//!
//! Sortal replaces an image by renaming, but `cp` writes into the old file, and every process that has mapped it then
//! reads the new bytes by the old layout. A copy in memory would be safe, but would cost each process the time and the
//! memory that images are there to save. So the file is watched, at the cost of one system call for each look.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::UNIX_EPOCH;

use memmap2::Mmap;

pub struct MappedFile {
    file: File,
    bytes: Mmap,
    /// When the file was last written, as of the last look at which its bytes were sound.
    written: AtomicU64,
}

impl MappedFile {
    pub fn new(file: File) -> io::Result<Self> {
        let written = state(&file).map_or(0, |(_, written)| written).into();
        #[allow(unsafe_code)]
        // SAFETY: the file must not change while it is mapped. Sortal never writes into an image: it renames a new
        // file over it, which leaves this one as it is. If another program does, `is_intact` says so.
        let bytes = unsafe { Mmap::map(&file) }?;
        Ok(Self { file, bytes, written })
    }

    /// Stops counting the pages read so far as this process's memory. Those that are read again come back.
    pub fn release_pages(&self) {
        #[cfg(unix)]
        #[allow(unsafe_code)]
        // SAFETY: the map is shared and is only read, so its pages come back from the file as they were.
        unsafe { self.bytes.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) }.ok();
    }

    /// A file that has only been touched, or has had the same bytes copied onto it, is intact.
    pub fn is_intact(&self, are_sound: impl FnOnce(&[u8]) -> bool) -> bool {
        let Some((length, written)) = state(&self.file) else { return true };
        let is_intact =
            length == self.bytes.len() as u64 && (written == self.written.load(Relaxed) || are_sound(&self.bytes));
        if is_intact {
            self.written.store(written, Relaxed);
        }
        is_intact
    }
}

impl AsRef<[u8]> for MappedFile {
    #[inline(never)] // So that it is optimised here, whatever the level of the caller.
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// The length of a file, and the time at which it was last written.
fn state(file: &File) -> Option<(u64, u64)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos() as u64))
}
