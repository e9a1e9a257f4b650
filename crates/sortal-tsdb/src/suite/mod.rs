//! The sentences to test, from a text file or from a profile.
//!
//! People keep suites as lists, as tables and as glossed examples, and none of these says what it is. A line that is
//! misread still gets a verdict, and a starred one even passes. So each reader accounts for every line: it is an item,
//! a part of one, or evidently a comment. Anything else gets a warning, or an error if a verdict would rest on a guess.

mod columns;
mod glossed;
mod list;
mod marks;
mod records;
mod spreadsheet;

use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

use rustc_hash::FxHashSet;
use sortal_grammar::{Encoding, Line, Lines, MAX_FILE_BYTES};

use crate::{Error, Profile, Warnings, open_text};

/// A text file is held whole, because its last line can decide what kind of suite it is.
const MAX_LINES: usize = 5_000_000;

/// What the suite's author says of a sentence. The numbers are those of the column `i-wf`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    Ungrammatical = 0,
    Grammatical = 1,
    Open = 2,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    /// The suite's own number for it, or else that of its line.
    pub id: i64,
    pub input: String,
    pub judgement: Judgement,
    /// What else the author says of it, such as a comment or a gloss.
    pub note: String,
    /// Why `input` is only an approximation.
    pub fault: Option<Error>,
}

#[derive(Debug, Clone)]
pub struct Suite {
    pub items: Vec<Item>,
    /// Where the items are from, unless that is a text file. A virtual profile names several.
    pub profiles: Vec<Profile>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct SuiteOptions<'a> {
    /// It applies to those lines of a text file that are not UTF-8.
    pub encoding: Option<Encoding>,
    /// The column of a table, or the line of a glossed example, that holds the sentence.
    pub column: Option<&'a str>,
}

impl Suite {
    pub fn read(path: &Path, options: SuiteOptions<'_>, warnings: &mut Warnings) -> Result<Self, Error> {
        let profiles = if path.is_dir() { Profile::open_all(path, warnings)? } else { Vec::new() };
        let mut reader = Reader { path, column: options.column, items: Vec::new(), warnings };
        for profile in &profiles {
            reader.refuse_column()?;
            reader.items.extend(profile.items()?);
        }
        if profiles.is_empty() {
            reader.read(&all_lines(path, options.encoding).map_err(|cause| Error::reading(path, cause))?)?;
        }
        let (mut items, mut ids) = (reader.items, FxHashSet::default());
        if items.is_empty() {
            return Err(Error::reading(path, "the suite has no sentences"));
        } else if !items.iter().all(|item| ids.insert(item.id)) {
            warnings.about(path, "several items have the same id, so all are numbered afresh from 1".to_owned());
            items.iter_mut().zip(1..).for_each(|(item, id)| item.id = id);
        }
        Ok(Self { items, profiles })
    }
}

fn all_lines(path: &Path, encoding: Option<Encoding>) -> io::Result<Vec<Line>> {
    let too_large = || {
        let limits = format!("{MAX_LINES} lines or {} MB", MAX_FILE_BYTES >> 20);
        Err(io::Error::other(format!("a suite may have at most {limits}; split it, or give it to `sortal parse`")))
    };
    let mut text = open_text(path)?.take(MAX_FILE_BYTES + 1);
    if path.metadata()?.len() > MAX_FILE_BYTES {
        return too_large();
    }
    let lines = Lines::new(&mut text, encoding).take(MAX_LINES + 1).collect::<io::Result<Vec<_>>>()?;
    if lines.len() > MAX_LINES || text.limit() == 0 { too_large() } else { Ok(lines) }
}

/// Whether a line starts a JSON object, or a list of objects or strings.
fn opens_json(line: &str) -> bool {
    let line: String = line.split_whitespace().collect();
    let is_object = line.trim_start_matches('[').starts_with("{\"") && line.contains("\":");
    is_object || ["{", "[", "[{"].contains(&&*line) || line.starts_with("[\"") && line.ends_with("\"]")
}

/// What the readers of text files share.
struct Reader<'a> {
    path: &'a Path,
    column: Option<&'a str>,
    items: Vec<Item>,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read(&mut self, lines: &[Line]) -> Result<(), Error> {
        if let Some(line) = lines.iter().find(|it| !marks::is_comment(&it.text)).filter(|it| opens_json(&it.text)) {
            let cure = "save the suite as CSV with the columns `sentence` and `judgment`, or with one sentence a line";
            return Err(self.error(line, format!("this is JSON; {cure}")));
        } else if glossed::is_glossed(lines) {
            return self.read_glossed(lines);
        } else if let Some(table) = self.find_table(lines)? {
            return self.read_table(table);
        }
        self.refuse_column().map(|()| lines.iter().for_each(|line| self.read_listed(line)))
    }

    fn refuse_column(&self) -> Result<(), Error> {
        let refusal =
            |name| format!("it has no column `{name}`: --column needs a table with a header, or glossed examples");
        self.column.map_or(Ok(()), |name| Err(Error::reading(self.path, refusal(name))))
    }

    fn add(&mut self, line: &Line, id: Option<i64>, input: &str, judgement: Judgement, note: String) {
        if input.contains("(*") || judgement == Judgement::Ungrammatical && marks::starts_with_option(input) {
            self.warn(line, "a star with brackets may stand for two sentences; give each a line of its own");
        }
        let fault = line.fault.as_ref().map(|fault| self.error(line, fault));
        self.items.push(Item { id: id.unwrap_or(line.number as i64), input: input.to_owned(), judgement, note, fault });
    }

    /// The sentence without its mark, and the one judgement that the mark and the `stated` ones agree on.
    fn judge<'t>(
        &self,
        line: &Line,
        text: &'t str,
        stated: &[Judgement],
    ) -> Result<(&'t str, Option<Judgement>), Error> {
        let (mark, input) = marks::split_mark(text.trim());
        // A question mark only qualifies what is stated.
        let mark = mark.filter(|&mark| mark != Judgement::Open || stated.is_empty());
        let mut all = stated.iter().copied().chain(mark);
        let first = all.next();
        match all.all(|other| Some(other) == first) {
            true => Ok((input, first)),
            false => Err(self.error(line, "the marks and judgments of this sentence contradict one another")),
        }
    }

    fn warn(&mut self, line: &Line, message: &str) {
        self.warnings.at(self.path, line.number, message);
    }

    fn error(&self, line: &Line, cause: impl Display) -> Error {
        Error::at(self.path, line.number, cause)
    }
}
