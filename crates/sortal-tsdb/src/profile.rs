//! A profile on the disk: a folder with a `relations` file, and a file for each table.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sortal_grammar::{Lines, decode};

use crate::schema::Schema;
use crate::table::Fields;
use crate::{Error, unzipped};

/// A row holds a whole derivation with its tokens, so it can be far longer than a sentence.
const MAX_ROW_BYTES: usize = 64 << 20;

#[derive(Debug, Clone)]
pub struct Profile {
    pub(crate) folder: PathBuf,
    pub(crate) schema: Schema,
}

impl Profile {
    /// Reads only the schema. [`Profile::items`] and [`Profile::run`] read the tables.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let path = folder.join("relations");
        if !path.is_file() {
            fs::metadata(folder).map_err(|cause| Error::reading(folder, cause))?;
            return Err(Error::reading(folder, "it is not a profile, which is a folder with a `relations` file"));
        }
        let bytes = fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
        let text = decode(&bytes).map_err(|fault| Error::at(&path, fault.line as usize, fault.cause))?;
        Ok(Self { folder: folder.to_owned(), schema: Schema::read(&path, &text)? })
    }

    /// Where a table is both plain and gzipped, the newer file counts, as it does for pyDelphin.
    pub(crate) fn file(&self, table: &str) -> Option<PathBuf> {
        let files = [format!("{table}.gz"), table.to_owned()].map(|name| self.folder.join(name));
        files.into_iter().filter(|file| file.is_file()).max_by_key(|file| fs::metadata(file).ok()?.modified().ok())
    }

    pub(crate) fn has_rows(&self, table: &str) -> Result<bool, Error> {
        let has_bytes = |path: &Path| -> io::Result<bool> { Ok(!unzipped(File::open(path)?)?.fill_buf()?.is_empty()) };
        self.file(table).map_or(Ok(false), |path| has_bytes(&path).map_err(|cause| Error::reading(&path, cause)))
    }

    /// A table without a file has no rows. One with rows must have the columns that are `needed`.
    pub(crate) fn rows(
        &self,
        name: &str,
        needed: &[&str],
        mut each: impl FnMut(&Fields<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (Some(table), Some(path)) = (self.schema.table(name), self.file(name)) else { return Ok(()) };
        let unreadable = |cause| Error::reading(&path, cause);
        let missing = needed.iter().find(|column| table.position(column).is_none());
        let source = File::open(&path).and_then(unzipped).map_err(unreadable)?;
        for line in Lines::rows(source, MAX_ROW_BYTES) {
            let line = line.map_err(unreadable)?;
            if let Some(column) = missing {
                return Err(Error::reading(&path, format!("`relations` gives this table no column `{column}`")));
            }
            // A carriage return inside a field is text, unless the fields are too many for one row.
            let end = if line.text.matches('@').count() < table.columns.len() { '\n' } else { '\r' };
            for row in line.text.trim_end_matches('\r').split(end).filter(|row| !row.trim().is_empty()) {
                each(&Fields::split(&path, table, &line, row)?)?;
            }
        }
        Ok(())
    }
}
