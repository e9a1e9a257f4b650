//! The `relations` file, which names a profile's tables and their columns.

use std::fmt;
use std::path::Path;

use crate::Error;

/// The tables of a new profile, as [incr tsdb()] defines them. A column is an integer unless it is marked: `$` a string,
/// `%` a date, `!` a key, `?` a partial key.
const STANDARD: [(&str, &str); 19] = [
    (
        "item",
        "i-id! i-origin$ i-register$ i-format$ i-difficulty i-category$ i-input$ i-tokens$ i-gloss$ i-translation$ \
         i-wf i-length i-comment$ i-author$ i-date%",
    ),
    ("analysis", "i-id! a-position$ a-instance$ a-category$ a-function$ a-domain$ a-tag$ a-comment$"),
    (
        "phenomenon",
        "p-id! p-name$ p-supertypes$ p-presupposition$ p-interaction$ p-purpose$ p-restrictions$ p-comment$ p-author$ \
         p-date%",
    ),
    ("parameter", "ip-id! position$ attribute$ value$ instance$ pa-comment$"),
    ("set", "s-id! p-id? s-author$ s-date%"),
    ("item-phenomenon", "ip-id! i-id! p-id! ip-author$ ip-date%"),
    ("item-set", "i-id? s-id! polarity"),
    (
        "run",
        "run-id! run-comment$ platform$ protocol tsdb$ application$ environment$ grammar$ avms sorts templates lexicon \
         lrules rules user$ host$ os$ start% end% items status$",
    ),
    (
        "parse",
        "parse-id! run-id! i-id! ninputs p-input$ ntokens p-tokens$ readings first total tcpu tgc treal words l-stasks \
         p-ctasks p-ftasks p-etasks p-stasks aedges pedges raedges rpedges tedges eedges ledges sedges redges \
         unifications copies conses symbols others gcs i-load a-load date% error$ comment$",
    ),
    (
        "result",
        "parse-id! result-id time r-ctasks r-ftasks r-etasks r-stasks size r-aedges r-pedges derivation$ surface$ tree$ \
         mrs$ flags$",
    ),
    ("rule", "parse-id! rule$ filtered executed successes actives passives"),
    (
        "output",
        "i-id! o-application$ o-grammar$ o-ignore$ o-wf o-gc o-derivation$ o-surface$ o-tree$ o-mrs$ o-edges o-user$ \
         o-date%",
    ),
    ("edge", "e-id! parse-id! e-label$ e-type e-status e-start e-end e-score$ e-daughters$ e-parents$ e-alternates$"),
    ("tree", "parse-id! t-version t-active! t-confidence t-author$ t-start% t-end% t-comment$"),
    ("decision", "parse-id! t-version d-state d-type d-key$ d-value$ d-start d-end d-date%"),
    ("preference", "parse-id! t-version result-id"),
    ("update", "parse-id! t-version u-matches u-mismatches u-new u-gin u-gout u-pin u-pout u-in u-out"),
    (
        "fold",
        "f-id! f-train f-trains$ f-test f-tests$ f-events f-features f-environment$ f-iterations f-etime f-estimation$ \
         f-accuracy$ f-extras$ f-user$ f-host$ f-start% f-end% f-comment$",
    ),
    ("score", "parse-id! result-id score-start score-end score-id learner$ rank score$"),
];

/// The tables that a parser fills.
pub const PARSER_TABLES: [&str; 3] = ["run", "parse", "result"];
/// The tables in which people record their choice of trees.
pub const TREEBANK_TABLES: [&str; 3] = ["tree", "decision", "preference"];

#[derive(Debug, Clone)]
pub struct Schema {
    pub tables: Vec<Table>,
}

#[derive(Debug, Clone)]
pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
}

#[derive(Debug, Clone)]
pub struct Column {
    pub name: String,
    /// Such as `:integer :key`.
    pub flags: String,
}

impl Schema {
    pub fn standard() -> Self {
        let column = |marked: &str| {
            let marks = [('$', ":string"), ('%', ":date"), ('!', ":integer :key"), ('?', ":integer :key :partial")];
            let found = marks.into_iter().find_map(|(mark, flags)| Some((marked.strip_suffix(mark)?, flags)));
            let (name, flags) = found.unwrap_or((marked, ":integer"));
            Column { name: name.to_owned(), flags: flags.to_owned() }
        };
        let table = |(name, columns): (&str, &str)| Table {
            name: name.to_owned(),
            columns: columns.split(' ').map(column).collect(),
        };
        Self { tables: STANDARD.map(table).into() }
    }

    pub fn read(path: &Path, text: &str) -> Result<Self, Error> {
        let mut tables: Vec<Table> = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let line = line.split('#').next().unwrap_or_default().trim();
            if let Some(name) = line.strip_suffix(':') {
                // The name becomes that of a file.
                if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter)) {
                    return Err(Error::at(path, number, "a table's name is made of letters, digits, `-` and `_`"));
                } else if name == "relations" || tables.iter().any(|table| table.name == name) {
                    return Err(Error::at(path, number, format!("the name `{name}` is taken")));
                }
                tables.push(Table { name: name.to_owned(), columns: Vec::new() });
            } else if !line.is_empty() {
                let (name, flags) = line.split_once(char::is_whitespace).unwrap_or((line, ":string"));
                let table =
                    tables.last_mut().ok_or_else(|| Error::at(path, number, "expected a table, such as `item:`"))?;
                table.columns.push(Column { name: name.to_owned(), flags: flags.trim().to_owned() });
            }
        }
        Ok(Self { tables })
    }

    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }

    /// The same, with today's columns for the tables that a parser fills.
    pub fn for_new_run(mut self) -> Self {
        for new in Self::standard().tables.into_iter().filter(|table| PARSER_TABLES.contains(&&*table.name)) {
            match self.tables.iter_mut().find(|table| table.name == new.name) {
                Some(old) => *old = new,
                None => self.tables.push(new),
            }
        }
        self
    }
}

impl Table {
    pub fn position(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|own| own.name == column)
    }

    /// Whether its rows describe one run, and so mean nothing in the next.
    pub fn belongs_to_run(&self) -> bool {
        ["run-id", "parse-id", "f-id"].into_iter().any(|key| self.position(key).is_some())
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for table in &self.tables {
            writeln!(out, "{}:", table.name)?;
            table.columns.iter().try_for_each(|column| writeln!(out, "  {} {}", column.name, column.flags))?;
            writeln!(out)?;
        }
        Ok(())
    }
}
