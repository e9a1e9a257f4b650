//! The file of one table: a row a line, with `@` between its fields.

use std::fmt::Display;
use std::path::Path;

use crate::Error;
use crate::schema::Table;

/// A row that has been read.
pub(crate) struct Fields<'a> {
    path: &'a Path,
    table: &'a Table,
    line: usize,
    fault: Option<&'a str>,
    escaped: Vec<&'a str>,
}

impl<'a> Fields<'a> {
    pub fn split(
        path: &'a Path,
        table: &'a Table,
        line: usize,
        row: &'a str,
        fault: Option<&'a str>,
    ) -> Result<Self, Error> {
        let fields = Self { path, table, line, fault, escaped: row.split('@').collect() };
        let (found, wanted) = (fields.escaped.len(), table.columns.len());
        if found != wanted {
            let cause = format!("the row has {found} fields, but `relations` gives `{}` {wanted}", table.name);
            return Err(fields.fault().unwrap_or_else(|| fields.error(cause)));
        }
        Ok(fields)
    }

    /// Empty if the table lacks the column.
    pub fn text(&self, column: &str) -> String {
        self.table.position(column).map(|position| unescape(self.escaped[position])).unwrap_or_default()
    }

    pub fn integer(&self, column: &str) -> Result<Option<i64>, Error> {
        let text = self.text(column);
        let number = Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose();
        number.map_err(|_| self.error(format!("`{column}` must be a whole number, but is {text:?}")))
    }

    pub fn key(&self, column: &str) -> Result<i64, Error> {
        self.integer(column)?.ok_or_else(|| self.error(format!("the row has no `{column}`")))
    }

    /// The row as its file has it.
    pub fn line(&self) -> String {
        self.escaped.join("@") + "\n"
    }

    /// Why the row could not be decoded.
    pub fn fault(&self) -> Option<Error> {
        self.fault.map(|fault| self.error(fault))
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::at(self.path, self.line, cause)
    }
}

/// A row to write. The columns that it leaves out are marked as unknown.
#[derive(Debug, Clone, Default)]
pub struct Row(Vec<(&'static str, String)>);

impl Row {
    pub fn with(mut self, column: &'static str, value: impl ToString) -> Self {
        self.0.push((column, value.to_string()));
        self
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|(_, value)| value.len()).sum()
    }

    pub(crate) fn line(&self, table: &Table) -> String {
        debug_assert!(self.0.iter().all(|(column, _)| table.position(column).is_some()));
        let fields = table.columns.iter().map(|column| match self.0.iter().find(|(name, _)| *name == column.name) {
            Some((_, value)) => escape(value),
            None if column.flags.starts_with(":integer") => "-1".to_owned(),
            None => String::new(),
        });
        fields.collect::<Vec<_>>().join("@") + "\n"
    }
}

/// The format has no escape for a carriage return, at which some readers would end the row.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('@', r"\s").replace('\n', r"\n").replace('\r', " ")
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some((before, after)) = rest.split_once('\\') {
        let (meaning, length) = match after.as_bytes().first() {
            Some(b's') => ("@", 1),
            Some(b'n') => ("\n", 1),
            Some(b'\\') => ("\\", 1),
            _ => ("\\", 0),
        };
        text.extend([before, meaning]);
        rest = &after[length..];
    }
    text + rest
}
