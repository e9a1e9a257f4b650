//! A profile as a treebank: its items with their annotations, which other windows and processes may be changing.

mod annotation;
mod commit;
mod saving;

use std::path::Path;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

pub(crate) use annotation::Keys;
pub use annotation::{Annotation, Chosen, Decision, Verdict, date};
use commit::Lock;
pub(crate) use commit::{LOCK, recover};

use crate::schema::{Schema, TREEBANK_TABLES};
use crate::{Error, Item, Profile, skeleton};

const READ_TABLES: [&str; 6] = ["item", "parse", "result", "tree", "decision", "preference"];

const EARLIER_TREE: &str = "(:earlier-tree . ";

/// The column `comment` of a parse that keeps [`Entry::earlier`]. In `result`, a tool might take the tree for gold.
pub fn earlier_tree_comment(skeleton: &str) -> String {
    format!("{EARLIER_TREE}{skeleton})")
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub item: Item,
    pub annotation: Annotation,
    /// The skeleton of the tree that was accepted before an update, if that did not keep it.
    pub earlier: Option<String>,
    /// The item's last annotated parse, or else its last.
    parse: Option<i64>,
    /// [incr tsdb()] keeps earlier versions of an annotation. Only the last is read or changed.
    version: Option<i64>,
    /// Each preference's version and result.
    preferences: Vec<(i64, i64)>,
}

/// What tells whether the files have changed since they were read.
type Stamp = (Vec<u8>, Vec<Option<(SystemTime, u64)>>);

#[derive(Debug)]
pub struct Treebank {
    profile: Profile,
    entries: Vec<Entry>,
    /// No parse's id is greater.
    last_parse: i64,
    stamp: Option<Stamp>,
}

impl Entry {
    fn version(&self) -> i64 {
        self.version.unwrap_or(1)
    }

    fn preferred(&self) -> Option<i64> {
        self.preferences.iter().find(|(version, _)| *version >= self.version()).map(|(_, result)| *result)
    }
}

impl Treebank {
    pub fn open(folder: &Path) -> Result<Self, Error> {
        if folder.join("virtual").is_file() {
            return Err(Error::reading(folder, "it is a virtual profile; name one of the profiles that it lists"));
        }
        let profile = Profile::open(folder)?;
        for wanted in Schema::standard().tables.iter().filter(|table| TREEBANK_TABLES.contains(&&*table.name)) {
            let columns: Vec<&str> = wanted.columns.iter().map(|column| &*column.name).collect();
            profile.require(&wanted.name, &columns)?;
        }
        profile.require("result", &["parse-id", "result-id", "derivation", "mrs"])?;
        profile.require("parse", &["parse-id", "run-id", "i-id"])?;
        let mut treebank = Self { profile, entries: Vec::new(), last_parse: 0, stamp: None };
        treebank.refresh().map(|()| treebank)
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entry(&self, item: i64) -> Result<&Entry, Error> {
        self.position(item).map(|position| &self.entries[position])
    }

    /// An item's accepted tree. The trees are too large to keep, so this reads the table.
    pub fn chosen(&self, item: i64) -> Result<Option<Chosen>, Error> {
        let (entry, mut chosen) = (self.entry(item)?, None);
        if entry.annotation.tree.is_some() {
            self.profile.rows("result", &[], |row| {
                if row.integer("parse-id")? == entry.parse && row.integer("result-id")? == entry.preferred() {
                    chosen = Some(Chosen { derivation: row.text("derivation"), mrs: row.text("mrs") });
                }
                Ok(())
            })?;
        }
        Ok(chosen)
    }

    fn position(&self, item: i64) -> Result<usize, Error> {
        let position = self.entries.iter().position(|entry| entry.item.id == item);
        position.ok_or_else(|| Error::reading(&self.profile.folder, format!("it has no item {item}")))
    }

    /// Reads the tables again if they have changed.
    pub fn refresh(&mut self) -> Result<(), Error> {
        let lock = Lock::to_read(&self.profile.folder).map_err(|cause| Error::reading(&self.profile.folder, cause))?;
        self.refresh_under(&lock)
    }

    fn refresh_under(&mut self, lock: &Lock) -> Result<(), Error> {
        let stamp = self.stamp(lock);
        if stamp.is_none() || stamp != self.stamp {
            (self.entries, self.last_parse) = read(&self.profile)?;
            self.stamp = stamp;
        }
        Ok(())
    }

    fn stamp(&self, lock: &Lock) -> Option<Stamp> {
        let stamp = |table| {
            let data = self.profile.file(table)?.metadata().ok()?;
            Some((data.modified().ok()?, data.len()))
        };
        Some((lock.last_save().ok()?, READ_TABLES.into_iter().map(stamp).collect()))
    }
}

impl Profile {
    fn require(&self, name: &str, columns: &[&str]) -> Result<(), Error> {
        let lacks = |what| Error::reading(&self.folder.join("relations"), format!("a treebank needs {what}"));
        let table = self.schema.table(name).ok_or_else(|| lacks(format!("the table `{name}`")))?;
        let missing = columns.iter().find(|column| table.position(column).is_none());
        missing.map_or(Ok(()), |column| Err(lacks(format!("the column `{column}` in `{name}`"))))
    }
}

/// The entries, and the greatest id of a parse.
fn read(profile: &Profile) -> Result<(Vec<Entry>, i64), Error> {
    let blank = |item| Entry {
        item,
        annotation: Annotation::default(),
        earlier: None,
        parse: None,
        version: None,
        preferences: Vec::new(),
    };
    let mut entries: Vec<Entry> = profile.items()?.into_iter().map(blank).collect();
    let mut trees = FxHashMap::<i64, (i64, Annotation)>::default();
    profile.rows("tree", &[], |row| {
        row.fault().map_or(Ok(()), Err)?;
        let (parse, version) = (row.key("parse-id")?, row.integer("t-version")?.unwrap_or(1));
        let verdict = match row.integer("t-active")? {
            Some(0) => Verdict::Rejected,
            Some(1) => Verdict::Accepted,
            _ => Verdict::Open,
        };
        let confidence = row.integer("t-confidence")?.filter(|&confidence| confidence >= 0);
        let [author, start, end, comment] = ["t-author", "t-start", "t-end", "t-comment"].map(|name| row.text(name));
        if trees.get(&parse).is_none_or(|(known, _)| *known <= version) {
            let annotation = Annotation { verdict, confidence, author, start, end, comment, ..Annotation::default() };
            trees.insert(parse, (version, annotation));
        }
        Ok(())
    })?;

    let mut last_parse = trees.keys().copied().max().unwrap_or(0);
    let places: FxHashMap<i64, usize> = entries.iter().enumerate().map(|(at, entry)| (entry.item.id, at)).collect();
    profile.rows("parse", &[], |row| {
        let parse = row.key("parse-id")?;
        last_parse = last_parse.max(parse);
        if let Some(entry) = places.get(&row.key("i-id")?).map(|&at| &mut entries[at]) {
            let comment = row.text("comment");
            entry.earlier = comment.strip_prefix(EARLIER_TREE).and_then(|it| it.strip_suffix(')')).map(str::to_owned);
            match trees.remove(&parse) {
                Some((version, found)) => {
                    (entry.parse, entry.version, entry.annotation) = (Some(parse), Some(version), found)
                }
                None if entry.version.is_none() => entry.parse = Some(parse),
                None => {}
            }
        }
        Ok(())
    })?;
    if let Some(parse) = trees.keys().min() {
        let cause = format!("`tree` annotates the parse {parse}, which `parse` and `item` link to no sentence");
        return Err(Error::reading(&profile.folder, cause));
    }

    let mut parses: FxHashMap<i64, &mut Entry> = entries.iter_mut().filter_map(|it| Some((it.parse?, it))).collect();
    profile.rows("decision", &[], |row| {
        row.fault().map_or(Ok(()), Err)?;
        let number = |column| row.integer(column).map(|number| number.unwrap_or(-1));
        let version = number("t-version")?;
        if let Some(entry) = parses.get_mut(&row.key("parse-id")?).filter(|it| version < 0 || version >= it.version()) {
            let [key, value, date] = ["d-key", "d-value", "d-date"].map(|name| row.text(name));
            let (state, kind, start, end) =
                (number("d-state")?, number("d-type")?, number("d-start")?, number("d-end")?);
            entry.annotation.decisions.push(Decision { state, kind, key, value, start, end, date });
        }
        Ok(())
    })?;
    profile.rows("preference", &[], |row| {
        if let Some(entry) = parses.get_mut(&row.key("parse-id")?) {
            let version = row.integer("t-version")?.filter(|&version| version >= 0).unwrap_or(entry.version());
            entry.preferences.push((version, row.key("result-id")?));
            if entry.version.is_none() {
                entry.annotation.verdict = Verdict::Accepted;
            }
        }
        Ok(())
    })?;
    profile.rows("result", &[], |row| {
        let (entry, result) = (parses.get_mut(&row.key("parse-id")?), row.integer("result-id")?);
        let is_chosen =
            |entry: &&mut &mut Entry| entry.annotation.verdict == Verdict::Accepted && entry.preferred() == result;
        if let Some(entry) = entry.filter(is_chosen) {
            let unreadable = || row.error("the accepted tree has no derivation that can be read");
            entry.annotation.tree = Some(skeleton(&row.text("derivation")).ok_or_else(unreadable)?);
        }
        Ok(())
    })?;
    Ok((entries, last_parse))
}
