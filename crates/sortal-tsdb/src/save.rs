//! Writes a run as a profile, which appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::schema::{PARSER_TABLES, Schema, TREEBANK_TABLES, Table};
use crate::source::unzipped;
use crate::treebank::{Keys, LOCK};
use crate::{Annotation, Chosen, Error, Profile, Row, Suite};

/// What else a profile's folder may hold. macOS and Windows leave the last three in folders that they have shown.
const BESIDE_TABLES: [&str; 5] = ["relations", LOCK, ".DS_Store", "Thumbs.db", "desktop.ini"];

/// Rows wait in files without names, so a run that is killed leaves nothing behind.
#[derive(Debug)]
pub struct Writer {
    /// As the user named it.
    path: PathBuf,
    folder: PathBuf,
    source: Option<Profile>,
    schema: Schema,
    spools: Vec<(&'static str, BufWriter<File>)>,
}

impl Writer {
    /// Fails now, and not after the run, if the profile cannot be saved at `path`.
    pub fn new(path: &Path, suite: &Suite) -> Result<Self, Error> {
        let failed = |cause| Error::saving(path, cause);
        let folder = dunce::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(failed)?;
        // The profiles of a virtual one may differ in their schemas, so only their items are kept.
        let source = suite.profiles.first().filter(|_| suite.profiles.len() == 1).cloned();
        let writes_items = source.is_none();
        let schema = source.as_ref().map_or_else(Schema::standard, |source| source.schema.clone().for_new_run());
        let mut writer = Self { path: path.to_owned(), folder, source, schema, spools: Vec::new() };
        writer.check_replaceable()?;
        fs::create_dir_all(writer.parent()).map_err(failed)?;
        for table in PARSER_TABLES.into_iter().chain(TREEBANK_TABLES).chain(writes_items.then_some("item")) {
            writer.spools.push((table, BufWriter::new(tempfile::tempfile_in(writer.parent()).map_err(failed)?)));
        }
        for item in suite.items.iter().filter(|_| writes_items) {
            let row = Row::default().with("i-id", item.id).with("i-input", &item.input);
            let row = row.with("i-wf", item.judgement as u8).with("i-length", item.input.split_whitespace().count());
            writer.append("item", &row.with("i-difficulty", 1).with("i-comment", &item.note))?;
        }
        Ok(writer)
    }

    /// Adds a row to `run`, `parse` or `result`, or to a table of a treebank.
    pub fn append(&mut self, table: &str, row: &Row) -> Result<(), Error> {
        let spool = self.spools.iter_mut().find(|(name, _)| *name == table);
        let (table, (_, spool)) = self.schema.table(table).zip(spool).expect("it is one of a parser's tables");
        spool.write_all(row.line(table).as_bytes()).map_err(|cause| Error::saving(&self.path, cause))
    }

    /// Adds the annotation of a parse, unless it is blank.
    pub fn annotate(&mut self, parse: i64, annotation: &Annotation, chosen: Option<&Chosen>) -> Result<(), Error> {
        if *annotation == Annotation::default() {
            return Ok(());
        }
        let rows = annotation.rows(Keys { parse, version: 1, result: 0 }, chosen);
        rows.iter().try_for_each(|(table, row)| self.append(table, row))
    }

    /// Puts the profile in place of whatever was there.
    pub fn finish(mut self, gzip: bool) -> Result<(), Error> {
        self.check_replaceable()?;
        self.write(gzip).map_err(|cause| Error::saving(&self.path, cause))
    }

    fn parent(&self) -> &Path {
        self.folder.parent().unwrap_or(&self.folder)
    }

    /// Only what another run can make again is ever replaced.
    fn check_replaceable(&self) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::saving(&self.path, format!("{cause}; name a new folder")));
        let entries: Vec<_> = match fs::read_dir(&self.folder).and_then(Iterator::collect) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            entries => entries.map_err(|cause| Error::saving(&self.path, cause))?,
        };
        if entries.is_empty() {
            return Ok(());
        }
        let Ok(old) = Profile::open(&self.folder) else { return refuse("the folder is neither empty nor a profile") };
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_table = old.schema.table(name.strip_suffix(".gz").unwrap_or(&name)).is_some();
            if entry.path().is_dir() || !(is_table || BESIDE_TABLES.contains(&&*name)) {
                return refuse(&format!("`{name}` is no part of the profile that is there, and would be lost"));
            }
        }
        for table in TREEBANK_TABLES {
            if old.has_rows(table)? {
                return refuse("the profile that is there is a treebank, whose annotations would be lost");
            }
        }
        let is_source = |source: &Profile| dunce::canonicalize(&source.folder).is_ok_and(|own| own == self.folder);
        if old.has_rows("item")? && !old.has_rows("parse")? && !self.source.as_ref().is_some_and(is_source) {
            return refuse("the profile that is there is the skeleton of another suite");
        }
        Ok(())
    }

    fn write(&mut self, gzip: bool) -> io::Result<()> {
        let scratch = tempfile::Builder::new().prefix(".sortal").suffix(".unfinished").tempdir_in(self.parent())?;
        let new = scratch.path().join("new");
        fs::create_dir(&new)?;
        write_file(&new.join("relations"), &mut self.schema.to_string().as_bytes(), false)?;
        for table in self.schema.tables.clone() {
            let mut rows = unzipped(self.rows(&table)?)?;
            // Other tools too leave an empty table plain.
            let gzip = gzip && !rows.fill_buf()?.is_empty();
            write_file(&new.join(table.name + if gzip { ".gz" } else { "" }), &mut rows, gzip)?;
        }
        if !self.folder.exists() {
            return fs::rename(new, &self.folder);
        }
        fs::set_permissions(&new, fs::metadata(&self.folder)?.permissions())?;
        if exchange(&new, &self.folder) {
            return Ok(());
        }
        let old = scratch.path().join("old");
        fs::rename(&self.folder, &old)?;
        fs::rename(new, &self.folder).inspect_err(|_| {
            if fs::rename(old, &self.folder).is_err() {
                // It holds the only copy of the old profile.
                drop(scratch.keep());
            }
        })
    }

    fn rows(&mut self, table: &Table) -> io::Result<Box<dyn Read + Send>> {
        if let Some(position) = self.spools.iter().position(|(name, _)| *name == table.name) {
            let mut file = self.spools.swap_remove(position).1.into_inner()?;
            file.rewind()?;
            return Ok(Box::new(file));
        }
        match self.source.as_ref().filter(|_| !table.belongs_to_run()).and_then(|source| source.file(&table.name)) {
            Some(path) => Ok(Box::new(File::open(path)?)),
            None => Ok(Box::new(io::empty())),
        }
    }
}

fn write_file(path: &Path, bytes: &mut dyn Read, gzip: bool) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    let length = if gzip {
        let mut zipped = GzEncoder::new(&mut file, Compression::default());
        io::copy(bytes, &mut zipped).and_then(|length| zipped.try_finish().map(|()| length))?
    } else {
        io::copy(bytes, &mut file)?
    };
    if length > 0 { file.sync_all() } else { Ok(()) }
}

/// Swaps two folders in one step, if the file system can.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}
