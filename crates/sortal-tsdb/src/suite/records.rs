//! Splits lines into the cells of a table.
//!
//! A CSV library would not do: in tables that people type, a sentence may start with a quotation mark that is its own,
//! and a line that cannot be decoded must cost only itself.

use sortal_grammar::Line;

/// A quoted cell may run over this many lines.
const MAX_CELL_LINES: usize = 20;

pub struct Record<'a> {
    /// Its first line.
    pub line: &'a Line,
    pub cells: Vec<String>,
}

impl Record<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The records that have any text, other than comments and ruled lines.
pub fn records(mut lines: &[Line], separator: char) -> Vec<Record<'_>> {
    let mut records = Vec::new();
    while let [line, later @ ..] = lines {
        lines = later;
        let starts_empty = line.text.starts_with(separator) && !line.text.starts_with("; ");
        let is_header = line.text.strip_prefix('#').is_some_and(|rest| rest.starts_with(separator));
        if super::marks::is_comment(&line.text) && !starts_empty && !is_header {
            continue;
        }
        let (mut cells, mut rest) = (Vec::new(), Some(line.text.as_str()));
        while let Some(text) = rest {
            let (cell, after) = quoted(text, separator, &mut lines).unwrap_or_else(|| {
                let (cell, after) = text.split_at(text.find(separator).unwrap_or(text.len()));
                (cell.to_owned(), after)
            });
            cells.push(cell.trim().to_owned());
            rest = after.strip_prefix(separator);
        }
        if !cells.iter().all(|cell| cell.chars().all(|letter| "-:".contains(letter))) {
            records.push(Record { line, cells });
        }
    }
    records
}

/// A cell in quotation marks and what follows it, if the closing mark ends the cell. It takes the `later` lines it needs.
fn quoted<'a>(text: &'a str, separator: char, later: &mut &'a [Line]) -> Option<(String, &'a str)> {
    let (mut rest, mut cell, mut taken) = (text.trim_start_matches(' ').strip_prefix('"')?, String::new(), 0);
    loop {
        let Some((inside, after)) = rest.split_once('"') else {
            cell.extend([rest, " "]);
            rest = &later.get(taken).filter(|_| taken < MAX_CELL_LINES)?.text;
            taken += 1;
            continue;
        };
        cell += inside;
        if let Some(after) = after.strip_prefix('"') {
            cell.push('"');
            rest = after;
            continue;
        }
        let after = after.trim_start_matches(|letter: char| letter != separator && letter.is_whitespace());
        return (after.is_empty() || after.starts_with(separator)).then(|| {
            *later = &later[taken..];
            (cell, after)
        });
    }
}
