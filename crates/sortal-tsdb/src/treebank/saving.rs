//! Saves one item's annotation in place. Every other row stays as it is.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::commit::Lock;
use super::{Annotation, Chosen, Entry, Keys, Treebank};
use crate::table::Fields;
use crate::{Error, Profile, Row, skeleton};

const RUN: i64 = 1;

/// Whether a row of the item's parse gives way to the new ones.
type Outdated<'a> = &'a dyn Fn(&Fields<'_>) -> Result<bool, Error>;

impl Treebank {
    /// Once this returns `true`, the annotation is on the disk. It returns `false`, and saves nothing, if the item's
    /// annotation no longer has the [revision](Annotation::revision) on which the caller has built.
    pub fn save(
        &mut self,
        item: i64,
        revision: &str,
        mut annotation: Annotation,
        chosen: Option<&Chosen>,
    ) -> Result<bool, Error> {
        let folder = self.profile.folder.clone();
        let lock = Lock::to_write(&folder).map_err(|cause| Error::saving(&folder, cause))?;
        self.refresh_under(&lock)?;
        let position = self.position(item)?;
        let old = &self.entries[position];
        if old.annotation.revision() != revision {
            return Ok(false);
        }
        // The revision must be that of what a reader will find.
        annotation.comment = annotation.comment.replace('\r', " ").trim().to_owned();
        annotation.tree = chosen.and_then(|chosen| skeleton(&chosen.derivation));

        let version = old.version();
        let mut preferences: Vec<_> = old.preferences.iter().copied().filter(|&(own, _)| own < version).collect();
        let is_history = |result| preferences.iter().any(|&(_, kept)| kept == result);
        let parse = old.parse.unwrap_or(item.max(self.last_parse.saturating_add(1)));
        let keys = Keys { parse, version, result: (0..).find(|&result| !is_history(result)).unwrap_or(0) };
        let mut rows = annotation.rows(keys, chosen);
        rows.extend(self.missing_rows(old, parse)?);

        let is_current: Outdated<'_> = &|row| Ok(row.integer("t-version")?.is_none_or(|own| own < 0 || own >= version));
        let is_result: Outdated<'_> = &|row| Ok(!row.integer("result-id")?.is_some_and(is_history));
        let has_tree = chosen.is_some() || old.preferred().is_some();
        let tables: [(&str, Outdated<'_>, bool); 6] = [
            ("tree", is_current, true),
            ("decision", is_current, annotation.decisions != old.annotation.decisions),
            ("preference", is_current, has_tree),
            ("result", is_result, has_tree),
            ("parse", &|_| Ok(false), old.parse.is_none()),
            ("run", &|_| Ok(false), rows.iter().any(|(table, _)| *table == "run")),
        ];
        self.stamp = None;
        let mut write = |staged: &Path| {
            let mut changed = tables.iter().filter(|(.., is_changed)| *is_changed);
            changed.try_for_each(|&(table, outdated, _)| self.profile.rewrite(table, staged, parse, outdated, &rows))
        };
        lock.commit(&mut write).map_err(|cause| Error::saving(&folder, cause))?;

        preferences.extend(chosen.map(|_| (version, keys.result)));
        self.entries[position] =
            Entry { annotation, parse: Some(parse), version: Some(version), preferences, ..old.clone() };
        (self.last_parse, self.stamp) = (self.last_parse.max(parse), self.stamp(&lock));
        Ok(true)
    }

    /// An annotation belongs to a parse, and that to a run. A skeleton has neither.
    fn missing_rows(&self, entry: &Entry, parse: i64) -> Result<Vec<(&'static str, Row)>, Error> {
        if entry.parse.is_some() {
            return Ok(Vec::new());
        }
        self.profile.require("run", &["run-id"])?;
        let mut run = None;
        self.profile.rows("run", &[], |row| row.key("run-id").map(|id| run = Some(id)))?;
        let row = Row::default().with("run-id", run.unwrap_or(RUN));
        let mut rows = vec![("parse", row.clone().with("parse-id", parse).with("i-id", entry.item.id))];
        rows.extend(run.is_none().then_some(("run", row)));
        Ok(rows)
    }
}

impl Profile {
    /// Writes a table to another folder, with the new rows in the place of the outdated ones, or else at the end.
    fn rewrite(
        &self,
        name: &str,
        folder: &Path,
        parse: i64,
        outdated: Outdated<'_>,
        rows: &[(&str, Row)],
    ) -> io::Result<()> {
        let table = self.schema.table(name).expect("a treebank has it");
        let mut new: String = rows.iter().filter(|(own, _)| *own == name).map(|(_, row)| row.line(table)).collect();
        let old = self.file(name);
        let path = folder.join(old.as_deref().and_then(Path::file_name).unwrap_or(name.as_ref()));
        let mut copy = |out: &mut dyn Write| {
            let (mut out, mut written) = (BufWriter::with_capacity(1 << 16, out), Ok(()));
            let read = self.rows(name, &[], |row| {
                row.fault().map_or(Ok(()), Err)?;
                let is_outdated = row.integer("parse-id")? == Some(parse) && outdated(row)?;
                let text = if is_outdated { std::mem::take(&mut new) } else { row.line() };
                if written.is_ok() {
                    written = out.write_all(text.as_bytes());
                }
                Ok(())
            });
            read.map_err(io::Error::other).and(written)?;
            out.write_all(new.as_bytes()).and_then(|()| out.flush())
        };
        let mut file = File::create_new(&path)?;
        if path.extension().is_some_and(|extension| extension == "gz") {
            let mut zipped = GzEncoder::new(&mut file, Compression::fast());
            copy(&mut zipped).and_then(|()| zipped.try_finish())?;
        } else {
            copy(&mut file)?;
        }
        old.iter().try_for_each(|old| file.set_permissions(fs::metadata(old)?.permissions()))?;
        file.sync_all()
    }
}
