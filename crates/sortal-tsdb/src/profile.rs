//! A profile on the disk: a folder with a `relations` file, and a file for each table.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use sortal_grammar::{Line, Lines};

use crate::schema::Schema;
use crate::source::{plain_text, read_whole};
use crate::table::Fields;
use crate::treebank::recover;
use crate::{Error, Item, Judgement};

/// A row holds a whole derivation with its tokens, so it can be far longer than a sentence.
const MAX_ROW_BYTES: usize = 64 << 20;
/// The format has no comments, but the first line of a table may be one, so that it can name a legacy encoding.
const COMMENT_MARKS: [char; 2] = [';', '#'];

#[derive(Debug, Clone)]
pub struct Profile {
    pub(crate) folder: PathBuf,
    pub(crate) schema: Schema,
}

impl Profile {
    /// Reads only the schema. [`Profile::items`] and [`Run::read`](crate::Run::read) read the tables.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let path = folder.join("relations");
        if !path.is_file() {
            fs::metadata(folder).map_err(|cause| Error::reading(folder, cause))?;
            return Err(Error::reading(folder, "it is not a profile, which is a folder with a `relations` file"));
        }
        recover(folder).map_err(|cause| Error::reading(folder, format!("its last save must be completed: {cause}")))?;
        Ok(Self { folder: folder.to_owned(), schema: Schema::read(&path, &read_whole(&path)?)? })
    }

    pub fn items(&self) -> Result<Vec<Item>, Error> {
        let (mut items, mut ids) = (Vec::new(), FxHashSet::default());
        self.rows("item", &["i-id", "i-input"], |row| {
            let id = row.key("i-id")?;
            if !ids.insert(id) {
                return Err(row.error(format!("an earlier item has the `i-id` {id} too")));
            }
            let judgement = match row.integer("i-wf")? {
                Some(0) => Judgement::Ungrammatical,
                None | Some(-1 | 1) => Judgement::Grammatical,
                Some(_) => Judgement::Open,
            };
            let (input, note) = (row.text("i-input"), row.text("i-comment"));
            items.push(Item { id, input, judgement, note, fault: row.fault() });
            Ok(())
        })?;
        Ok(items)
    }

    /// Where a table is both plain and gzipped, the newer file counts, as it does for pyDelphin.
    pub(crate) fn file(&self, table: &str) -> Option<PathBuf> {
        let files = [format!("{table}.gz"), table.to_owned()].map(|name| self.folder.join(name));
        files.into_iter().filter(|file| file.is_file()).max_by_key(|file| fs::metadata(file).ok()?.modified().ok())
    }

    pub(crate) fn has_rows(&self, table: &str) -> Result<bool, Error> {
        let Some(path) = self.file(table) else { return Ok(false) };
        let first = lines(&path)?.find(|line| !line.as_ref().is_ok_and(|line| line.text.trim().is_empty()));
        Ok(first.transpose()?.is_some())
    }

    /// A table without a file has no rows. One with rows must have the columns that are `needed`.
    pub(crate) fn rows(
        &self,
        name: &str,
        needed: &[&str],
        mut each: impl FnMut(&Fields<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(path) = self.file(name) else { return Ok(()) };
        let Some(table) = self.schema.table(name) else {
            let undeclared = Error::reading(&path, format!("`relations` has no table `{name}`"));
            return if self.has_rows(name)? { Err(undeclared) } else { Ok(()) };
        };
        let missing = needed.iter().find(|column| table.position(column).is_none());
        let mut number = 0;
        for line in lines(&path)? {
            let Line { text, fault, .. } = line?;
            // Bytes that did not decode harm only their own row. Any other fault is that of a line too long.
            let is_undecoded = |text: &str| text.contains(char::REPLACEMENT_CHARACTER);
            if let Some(fault) = fault.as_ref().filter(|_| !is_undecoded(&text)) {
                return Err(Error::at(&path, number + 1, fault));
            }
            // A carriage return inside a field is text, unless the fields are too many for one row.
            let is_one_row = text.matches('@').count() < table.columns.len() && !text.starts_with(COMMENT_MARKS);
            let end = if is_one_row { '\n' } else { '\r' };
            for row in text.trim_end_matches('\r').split(end).map(str::trim_end) {
                number += 1;
                if row.is_empty() || number == 1 && row.starts_with(COMMENT_MARKS) && !row.contains('@') {
                    continue;
                }
                if let Some(column) = missing {
                    return Err(Error::reading(&path, format!("`relations` gives this table no column `{column}`")));
                }
                let fault = fault.as_deref().filter(|_| is_undecoded(row));
                each(&Fields::split(&path, table, number, row, fault)?)?;
            }
        }
        Ok(())
    }
}

fn lines(path: &Path) -> Result<impl Iterator<Item = Result<Line, Error>>, Error> {
    let unreadable = |cause| Error::reading(path, cause);
    let source = File::open(path).and_then(|file| plain_text(Box::new(file))).map_err(unreadable)?;
    Ok(Lines::rows(source, MAX_ROW_BYTES).map(move |line| line.map_err(unreadable)))
}
