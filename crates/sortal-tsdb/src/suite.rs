//! The sentences to test, from a text file or from a profile.

use std::fs::File;
use std::path::Path;

use rustc_hash::FxHashSet;
use sortal_grammar::{Encoding, Line, Lines};

use crate::{Error, Profile, unzipped};

/// What the suite's author says of a sentence. The numbers are those of the column `i-wf`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    Ungrammatical = 0,
    Grammatical = 1,
    Open = 2,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    /// In a text file, the number of the line.
    pub id: i64,
    pub input: String,
    pub judgement: Judgement,
    /// Why `input` is only an approximation.
    pub fault: Option<Error>,
}

#[derive(Debug, Clone)]
pub struct Suite {
    pub items: Vec<Item>,
    /// Where the items are from, unless that is a text file.
    pub profile: Option<Profile>,
}

impl Suite {
    /// `encoding` applies to those lines of a text file that are not UTF-8.
    pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<Self, Error> {
        let profile = path.is_dir().then(|| Profile::open(path)).transpose()?;
        let items = profile.as_ref().map_or_else(|| read_text(path, encoding), Profile::items)?;
        if items.is_empty() {
            return Err(Error::reading(path, "the suite has no sentences"));
        }
        Ok(Self { items, profile })
    }
}

fn read_text(path: &Path, encoding: Option<Encoding>) -> Result<Vec<Item>, Error> {
    let unreadable = |cause| Error::reading(path, cause);
    let mut items = Vec::new();
    for line in Lines::new(File::open(path).and_then(unzipped).map_err(unreadable)?, encoding) {
        let Line { number, text, fault } = line.map_err(unreadable)?;
        let text = text.trim();
        // `#` alone would make a comment of a sentence that starts with a hashtag.
        if text.is_empty() || text.starts_with(';') || text.split_whitespace().next() == Some("#") {
            continue;
        }
        let (input, judgement) = match text.strip_prefix('*') {
            Some(rest) => (rest.trim_start(), Judgement::Ungrammatical),
            None => (text, Judgement::Grammatical),
        };
        let fault = fault.map(|fault| Error::at(path, number, fault));
        items.push(Item { id: number as i64, input: input.to_owned(), judgement, fault });
    }
    Ok(items)
}

impl Profile {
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
            items.push(Item { id, input: row.text("i-input"), judgement, fault: row.fault() });
            Ok(())
        })?;
        Ok(items)
    }
}
