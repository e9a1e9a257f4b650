//! Notices when a grammar's files may have changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sortal_runtime::Grammar;

/// A file that changed this recently could change again and keep its time, on the coarsest file system.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// A file's time and length, if it is there.
type Stamp = Option<(SystemTime, u64)>;

pub struct Watch {
    began: SystemTime,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Watch {
    /// Call it before the grammar is read.
    pub fn begin() -> Self {
        Self { began: SystemTime::now(), stamps: Vec::new() }
    }

    /// The folders count too, since a file that the grammar lacked may appear in one.
    pub fn follow(&mut self, named: &Path, grammar: &Grammar) {
        let files =
            grammar.compiled().sources().files().iter().map(|file| &*file.path).filter(|path| path.is_absolute());
        let paths: BTreeSet<&Path> = files.flat_map(|file| file.ancestors().take(2)).chain([named]).collect();
        self.stamps = paths.into_iter().map(|path| (path.to_owned(), stamp(path))).collect();
    }

    pub fn has_changed(&self) -> bool {
        let is_unsettled = |old: &Stamp| old.is_some_and(|(time, _)| time + CLOCK_TICK > self.began);
        self.stamps.iter().any(|(path, old)| is_unsettled(old) || stamp(path) != *old)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
