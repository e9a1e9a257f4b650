//! The cache of compiled grammars. It only ever saves time: whatever goes wrong in it, the grammar is compiled.
//!
//! To know that a grammar is unchanged, the plain way is to read all its files, which takes far longer than mapping its
//! image. File times alone would miss an edit within one tick of the clock. So a time is trusted only once it has settled.
//!
//! An *image* is named after the build and the sources. A *receipt* is named after the build and a grammar's path; it
//! names the image, and lists the files as they were when it was compiled.

use std::fs::{self, File, Metadata};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use sortal_grammar::Sources;
use sortal_image::{Reader, Writer, checksum, checksum_after, stored};
use sortal_order::Order;

use crate::compiled::Compiled;
use crate::embedded::BUILD;
use crate::image::{self, Check, Image};

const MAX_BYTES: u64 = 1 << 30;
const MAX_FILES: usize = 2000;
const IMAGE: &str = "sortal-image";
const RECEIPT: &str = "sortal-receipt";
/// A file that changed this recently could change again and keep its time, on the coarsest file system.
const CLOCK_TICK: Duration = Duration::from_secs(2);
/// No process is still writing a file that is this old.
const ABANDONED: Duration = Duration::from_secs(3600);

pub struct Cache {
    folder: PathBuf,
}

#[derive(Clone, PartialEq)]
struct Receipt {
    image: u64,
    files: Vec<Watched>,
    missing: Vec<String>,
}
stored!(Receipt { image, files, missing });

#[derive(Clone, PartialEq)]
struct Watched {
    path: String,
    text_hash: u64,
    /// While the file has this stamp, it need not be read to know its text.
    stamp: Option<u64>,
}
stored!(Watched { path, text_hash, stamp });

/// The folder that `SORTAL_CACHE` names, or else the user's; none if the variable says `off`.
pub fn cache_folder() -> Option<PathBuf> {
    match std::env::var_os("SORTAL_CACHE").filter(|value| !value.is_empty()) {
        Some(value) if value == "off" => None,
        Some(value) => Some(value.into()),
        None => Some(dirs::cache_dir()?.join("sortal")),
    }
}

impl Cache {
    pub fn of_user() -> Option<Self> {
        Some(Self { folder: cache_folder()? })
    }

    fn path(&self, key: u64, kind: &str) -> PathBuf {
        self.folder.join(format!("{:016x}.{kind}", checksum_after(BUILD, &key.to_le_bytes())))
    }

    fn receipt_path(&self, grammar: &Path) -> PathBuf {
        self.path(checksum(grammar.as_os_str().as_encoded_bytes()), RECEIPT)
    }

    pub fn image(&self, key: u64) -> Option<Compiled> {
        let image = Image::open(File::open(self.path(key, IMAGE)).ok()?, Check::IfTouched).ok()?;
        Compiled::map(image).ok()?
    }

    pub fn put_image(&self, key: u64, compiled: &Compiled) -> Option<()> {
        fs::create_dir_all(&self.folder).ok()?;
        self.evict(MAX_BYTES, MAX_FILES);
        compiled.write(&self.path(key, IMAGE)).ok()
    }

    /// The grammar at this path, if none of its files has changed since it was compiled.
    pub fn grammar(&self, path: &Path) -> Option<Compiled> {
        let bytes = fs::read(self.receipt_path(path)).ok()?;
        let (kept, rest) = bytes.split_first_chunk()?;
        if u64::from_le_bytes(*kept) != checksum(rest) {
            return None;
        }
        let old: Receipt = Reader::new(Arc::new(bytes), 8).get().ok()?;
        if old.missing.iter().any(|path| Path::new(path).is_file()) {
            return None;
        }
        let (mut new, now) = (old.clone(), SystemTime::now());
        for file in &mut new.files {
            let stamp = stamp(Path::new(&file.path), now);
            if stamp.is_none() || stamp != file.stamp {
                let mut sources = Sources::on_disk();
                // A file with undecodable comments is an error here, but still has its text.
                sources.read(Path::new(&file.path)).ok();
                if checksum(sources.files().first()?.text.as_bytes()) != file.text_hash {
                    return None;
                }
                file.stamp = stamp;
            }
        }
        if new != old {
            self.put_receipt(path, &new);
        }
        self.image(new.image)
    }

    /// Keeps a grammar whose files were read from the disk after the time `started`.
    pub fn put_grammar(&self, path: &Path, compiled: &Compiled, started: SystemTime) -> Option<()> {
        let sources = compiled.sources();
        let text = |path: &Path| path.to_str().map(str::to_owned);
        let files = sources.files().iter().map(|file| {
            let text_hash = checksum(file.text.as_bytes());
            Some(Watched { path: text(&file.path)?, text_hash, stamp: stamp(&file.path, started) })
        });
        let files: Vec<Watched> = files.collect::<Option<_>>()?;
        let image = files.iter().fold(0, |key, file| checksum_after(key ^ file.text_hash, file.path.as_bytes()));
        let missing = sources.missing().iter().map(|path| text(path)).collect::<Option<_>>()?;
        self.put_image(image, compiled)?;
        self.put_receipt(path, &Receipt { image, files, missing })
    }

    fn put_receipt(&self, grammar: &Path, receipt: &Receipt) -> Option<()> {
        let mut out = Writer::default();
        out.put(receipt);
        let bytes = out.finish();
        let checked = [&checksum(&bytes).to_le_bytes(), &bytes[..]].concat();
        image::replace(&self.receipt_path(grammar), |file| file.write_all(&checked)).ok()
    }

    /// Removes the files that were used longest ago, and those that a killed process left. The folder may hold files
    /// that are not ours, which stay.
    fn evict(&self, max_bytes: u64, max_files: usize) {
        let mut ours = Vec::new();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let (path, Ok(metadata)) = (entry.path(), entry.metadata()) else { continue };
            let used = metadata.accessed().ok().max(metadata.modified().ok()).unwrap_or(UNIX_EPOCH);
            match path.extension().and_then(|extension| extension.to_str()) {
                Some(IMAGE | RECEIPT) => ours.push((used, metadata.len(), path)),
                _ if image::is_unfinished(&entry.file_name()) && used.elapsed().is_ok_and(|age| age > ABANDONED) => {
                    fs::remove_file(path).ok();
                }
                _ => {}
            }
        }
        ours.order();
        let mut bytes = 0;
        for (newer, (_, size, path)) in ours.into_iter().rev().enumerate() {
            bytes += size;
            if bytes > max_bytes || newer >= max_files {
                fs::remove_file(path).ok();
            }
        }
    }
}

/// A number that changes whenever the file does. There is none unless the file had settled by the time `since`.
fn stamp(path: &Path, since: SystemTime) -> Option<u64> {
    let metadata = fs::metadata(path).ok()?;
    let (changed, identity) = last_change(&metadata)?;
    let facts = [u128::from(metadata.len()), changed.as_nanos(), u128::from(identity)];
    let settled = changed + CLOCK_TICK < since.duration_since(UNIX_EPOCH).ok()?;
    settled.then(|| checksum(facts.map(u128::to_le_bytes).as_flattened()))
}

/// Here a copy that keeps the old modification time is noticed too.
#[cfg(unix)]
fn last_change(metadata: &Metadata) -> Option<(Duration, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?), metadata.ino()))
}

#[cfg(not(unix))]
fn last_change(metadata: &Metadata) -> Option<(Duration, u64)> {
    Some((metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?, 0))
}

#[cfg(test)]
mod tests {
    use std::fs::FileTimes;

    use super::*;

    #[test]
    fn eviction_keeps_the_newest_files_and_those_of_others() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { folder: folder.path().into() };
        let names = ["notes.unfinished", ".sortal1.unfinished", "a.sortal-image", "b.sortal-receipt", "c.sortal-image"];
        for (age, name) in (1..).zip(names) {
            let mut file = File::create(folder.path().join(name)).unwrap();
            file.write_all(&[0; 100]).unwrap();
            let time = UNIX_EPOCH + Duration::from_secs(age);
            file.set_times(FileTimes::new().set_accessed(time).set_modified(time)).unwrap();
        }
        let left = || names.into_iter().filter(|name| folder.path().join(name).exists()).collect::<Vec<_>>();
        cache.evict(250, 10);
        assert_eq!(left(), ["notes.unfinished", "b.sortal-receipt", "c.sortal-image"]);
        cache.evict(250, 1);
        assert_eq!(left(), ["notes.unfinished", "c.sortal-image"]);
    }

    #[test]
    fn a_stamp_is_trusted_only_once_the_file_has_settled() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert_eq!(stamp(file.path(), SystemTime::now() - CLOCK_TICK), None);
        let later = SystemTime::now() + Duration::from_secs(3600);
        let before = stamp(file.path(), later).unwrap();
        fs::write(file.path(), "edited").unwrap();
        assert_ne!(stamp(file.path(), later).unwrap(), before);
    }
}
