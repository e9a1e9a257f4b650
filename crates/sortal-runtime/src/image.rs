//! The image file: a header, the compiled grammar, and its compressed sources.
//!
//! An image must open at once, and must also open in every later release. One format that did both would freeze the
//! engine's tables. So an image holds the grammar twice.
//!
//! The header and the sources keep their layout for ever. The compiled part is laid out as the build that wrote it
//! pleased, and no other build reads it: another one compiles the sources again.
//!
//! | Bytes | What (numbers are little-endian, of 64 bits) |
//! |---|---|
//! | 8 | [`MAGIC`] |
//! | 8 | The build |
//! | 16 | The length and the XXH3 checksum of the compiled part |
//! | 16 | The same for the sources |
//! | 8 | The checksum of the above |
//! | | The compiled part |
//! | | The sources: for each file, the main one first, its path and then its text, each as a length, a compressed length and an LZ4 block |

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use sortal_grammar::SourceFile;
use sortal_image::{Checksum, Damaged, MappedFile, Reader, Writer, checksum, compress, decompress};
use tempfile::NamedTempFile;

use crate::embedded::BUILD;

pub const MAGIC: &[u8; 8] = b"\0SORTAL1";
const HEADER: usize = 56;
/// An image below this size is checked in well under a millisecond, so it always is.
const ALWAYS_CHECKED: usize = 2 << 20;
/// Nearly all of a smaller image would be read again at once.
const RELEASED_FROM: usize = 16 << 20;
/// Files are read and written in pieces that fit the processor's cache. Linux also keeps a file in units as large as
/// the writes that made it, and makes a whole unit resident when a process touches one byte of it.
const PIECE_BYTES: usize = 1 << 16;
/// The start and the end of the name of a file that is still being written.
const UNFINISHED: (&str, &str) = (".sortal", ".unfinished");

#[derive(Clone)]
struct Part {
    range: Range<usize>,
    checksum: u64,
}

/// A mapped image whose checksums hold.
#[derive(Clone)]
pub struct Image {
    file: Arc<MappedFile>,
    build: u64,
    compiled: Part,
    sources: Part,
}

/// How much of an image is read when it is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Check {
    /// All of it, unless nothing has written to the file since Sortal did.
    IfTouched,
    Always,
}

impl Image {
    pub fn open(mut file: File, check: Check) -> io::Result<Self> {
        let damaged = |how: &str| io::Error::other(format!("the image is damaged ({how}); compile the grammar again"));
        let metadata = file.metadata()?;
        let mut header = [0; HEADER];
        file.rewind()?;
        file.read_exact(&mut header).map_err(|_| damaged("it is cut short"))?;
        let field = |number: usize| u64::from_le_bytes(header.as_chunks().0[number]);
        if field(6) != checksum(&header[..HEADER - 8]) {
            return Err(damaged("its header has changed"));
        }
        let part =
            |start: usize, at| Part { range: start..start.saturating_add(field(at) as usize), checksum: field(at + 1) };
        let compiled = part(HEADER, 2);
        let sources = part(compiled.range.end, 4);
        if metadata.len() != sources.range.end as u64 {
            return Err(damaged(&format!("it has {} bytes, and should have {}", metadata.len(), sources.range.end)));
        }

        let sealed = metadata.modified().is_ok_and(|time| time == seal(time, field(6)));
        if !sealed || check == Check::Always || sources.range.end < ALWAYS_CHECKED {
            for part in [&compiled, &sources] {
                if checksum_of(&mut file, part)? != part.checksum {
                    return Err(damaged("its checksum is wrong"));
                }
            }
        }
        Ok(Self { file: Arc::new(MappedFile::new(file)?), build: field(1), compiled, sources })
    }

    /// Whether the file still has the bytes that it was opened with.
    pub fn is_intact(&self) -> bool {
        let parts = [&self.compiled, &self.sources];
        self.file.is_intact(|bytes| parts.iter().all(|part| checksum(&bytes[part.range.clone()]) == part.checksum))
    }

    /// The compiled part, if this build wrote it.
    pub fn compiled(&self) -> Option<Reader> {
        (self.build == BUILD).then(|| Reader::new(self.file.clone(), HEADER))
    }

    /// Opening a grammar reads the start of every table, which makes far more resident than a parse will need.
    pub fn release_pages(&self) {
        if self.sources.range.end >= RELEASED_FROM {
            self.file.release_pages();
        }
    }

    /// Stands for the sources, with their paths.
    pub fn sources_checksum(&self) -> u64 {
        self.sources.checksum
    }

    pub fn sources(&self) -> Result<Vec<(PathBuf, String)>, Damaged> {
        let mut rest = &(*self.file).as_ref()[self.sources.range.clone()];
        if checksum(rest) != self.sources.checksum {
            return Err(Damaged);
        }
        let mut files = Vec::new();
        while !rest.is_empty() {
            files.push((take_text(&mut rest)?.into(), take_text(&mut rest)?));
        }
        Ok(files)
    }
}

/// Whether a file starts as an image does. A pipe is not read.
pub fn is_image(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *MAGIC
}

/// Reads through a small buffer, not through the map, whose pages would then count as the process's memory.
fn checksum_of(file: &mut File, part: &Part) -> io::Result<u64> {
    file.seek(SeekFrom::Start(part.range.start as u64))?;
    let (mut rest, mut hasher, mut buffer) =
        (file.take(part.range.len() as u64), Checksum::default(), vec![0; PIECE_BYTES]);
    loop {
        match rest.read(&mut buffer)? {
            0 => return Ok(hasher.value()),
            count => hasher.add(&buffer[..count]),
        }
    }
}

/// The time within the same second that marks a file as untouched: its fraction comes from the header's checksum, and
/// any later write replaces it by the clock's. So a large image opens without being read, and its bytes depend on the
/// grammar alone. A file system with coarse times keeps no seal, and the image is then checked at each start.
fn seal(time: SystemTime, checksum: u64) -> SystemTime {
    let seconds = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    UNIX_EPOCH + Duration::new(seconds, (checksum % 9_999_999 + 1) as u32 * 100)
}

fn take_text(rest: &mut &[u8]) -> Result<String, Damaged> {
    let mut length = || {
        let (bytes, after) = rest.split_first_chunk().ok_or(Damaged)?;
        *rest = after;
        usize::try_from(u64::from_le_bytes(*bytes)).or(Err(Damaged))
    };
    let (plain, compressed) = (length()?, length()?);
    // LZ4 expands at most 255-fold, so a false length cannot claim much memory.
    let block = rest.split_off(..compressed).filter(|block| plain / 255 <= block.len()).ok_or(Damaged)?;
    String::from_utf8(decompress(block, plain)?).or(Err(Damaged))
}

/// Writes one part of an image, and remembers the first error.
struct PartWriter<'a> {
    file: &'a mut File,
    hasher: Checksum,
    length: u64,
    result: io::Result<()>,
}

impl<'a> PartWriter<'a> {
    fn new(file: &'a mut File) -> Self {
        Self { file, hasher: Checksum::default(), length: 0, result: Ok(()) }
    }

    fn put(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        for piece in bytes.chunks(PIECE_BYTES) {
            if self.result.is_ok() {
                self.hasher.add(piece);
                self.result = self.file.write_all(piece);
            }
        }
    }

    fn put_text(&mut self, text: &str) {
        let block = compress(text.as_bytes());
        self.put([text.len(), block.len()].map(|length| (length as u64).to_le_bytes()).as_flattened());
        self.put(&block);
    }

    /// The part's two fields in the header.
    fn finish(self) -> io::Result<[u64; 2]> {
        self.result.map(|()| [self.length, self.hasher.value()])
    }
}

pub fn write(path: &Path, put_compiled: impl FnOnce(&mut Writer), files: &[SourceFile]) -> io::Result<()> {
    replace(path, |file| {
        file.write_all(&[0; HEADER])?;
        let mut part = PartWriter::new(file);
        let mut sink = |bytes: &[u8]| part.put(bytes);
        let mut out = Writer::to(&mut sink);
        put_compiled(&mut out);
        let rest = out.finish();
        part.put(&rest);
        let compiled = part.finish()?;

        let mut part = PartWriter::new(file);
        for source in files {
            // Forward slashes read the same on every system.
            part.put_text(&source.path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
            part.put_text(&source.text);
        }
        let fields = [BUILD].into_iter().chain(compiled).chain(part.finish()?);

        let header: Vec<u8> = MAGIC.iter().copied().chain(fields.flat_map(u64::to_le_bytes)).collect();
        let checksum = checksum(&header);
        file.rewind()?;
        file.write_all(&[&header, &checksum.to_le_bytes()[..]].concat())?;
        // The seal vouches for the bytes, so they reach the disk first. Going without it costs only time.
        file.sync_data()?;
        file.set_modified(seal(SystemTime::now(), checksum)).ok();
        Ok(())
    })
}

/// Puts a new file at `path` in one step. If anything fails, or the process dies, the old file stays whole.
pub fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // A link is written through, and nothing but a plain file is ever renamed over.
    let path = &dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if path.exists() && !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let (prefix, suffix) = UNFINISHED;
    // Made like any other file, so that it gets the usual permissions and not those of a secret.
    let mut new =
        tempfile::Builder::new().prefix(prefix).suffix(suffix).make_in(folder, |path| File::create_new(path))?;
    fill(new.as_file_mut())?;
    match new.persist(path) {
        Err(refused) if cfg!(windows) && path.is_file() => replace_mapped(refused.file, path, folder),
        persisted => persisted.map(drop).map_err(|refused| refused.error),
    }
}

/// Windows does not let a mapped file be replaced, but lets it be renamed. The old file is removed unless a process
/// still has it, and for a moment the path names none.
fn replace_mapped(new: NamedTempFile, path: &Path, folder: &Path) -> io::Result<()> {
    let (prefix, suffix) = UNFINISHED;
    let old =
        tempfile::Builder::new().prefix(prefix).suffix(suffix).make_in(folder, |aside| fs::rename(path, aside))?;
    new.persist(path).map(drop).map_err(|refused| {
        old.persist(path).map_err(|stranded| stranded.file.keep()).ok();
        refused.error
    })
}

/// Whether [`replace`] gave a file this name.
pub fn is_unfinished(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(UNFINISHED.0) && name.ends_with(UNFINISHED.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_moved_aside_stays_whole_for_its_reader() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut new) = (folder.path().join("grammar.dat"), NamedTempFile::new_in(&folder).unwrap());
        fs::write(&path, "old").unwrap();
        new.write_all(b"new").unwrap();
        let reader = File::open(&path).unwrap();
        replace_mapped(new, &path, folder.path()).unwrap();
        assert_eq!([io::read_to_string(&reader).unwrap(), fs::read_to_string(&path).unwrap()], ["old", "new"]);
        drop(reader);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn of_two_writers_at_once_each_leaves_a_whole_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("grammar.dat");
        let content = || std::fs::read_to_string(&path).unwrap();
        let slow = |file: &mut File| {
            file.write_all(b"the slow ")?;
            assert!(!path.exists());
            replace(&path, |file| file.write_all(b"the quick one"))?;
            file.write_all(b"one")?;
            assert_eq!(content(), "the quick one");
            Ok(())
        };
        replace(&path, slow).unwrap();
        assert_eq!((content(), folder.path().read_dir().unwrap().count()), ("the slow one".to_owned(), 1));
    }
}
