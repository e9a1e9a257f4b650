//! A suite that is a table: CSV and its kin, with a header or without one.

use sortal_grammar::Line;

use super::columns::{Role, filled, find_sentence, number, role_named, role_shown};
use super::marks::{FINAL_MARKS, judgement_named, split_mark, unknown_judgement};
use super::records::{Record, records};
use super::{Judgement, Reader};
use crate::Error;

const SEPARATORS: [char; 5] = ['\t', ',', ';', '|', '@'];
/// A title may stand above the header, on up to this many lines.
const MAX_TITLE_LINES: usize = 5;
const NAME_THEM: &str = "name the columns `sentence` and `judgment` on the first line";

pub struct Spreadsheet<'a> {
    header: Option<Record<'a>>,
    rows: Vec<Record<'a>>,
    roles: Vec<Role>,
}

impl Reader<'_> {
    /// A file is a table if it has a header, or a column of numbers or judgements, or a name that says so.
    pub(super) fn find_table<'a>(&mut self, lines: &'a [Line]) -> Result<Option<Spreadsheet<'a>>, Error> {
        let name = self.path.to_string_lossy().to_lowercase();
        let named =
            [(".csv", ','), (".tsv", '\t')].into_iter().find(|(end, _)| name.trim_end_matches(".gz").ends_with(end));
        // Excel's way to name the separator.
        let lines = &lines[usize::from(lines.first().is_some_and(|line| line.text.starts_with("sep=")))..];
        let mut tables = SEPARATORS.map(|separator| (separator, records(lines, separator)));
        for (_, rows) in &mut tables {
            if let Some(at) = rows.iter().take(MAX_TITLE_LINES + 1).position(|row| self.is_header(row, named.is_some()))
            {
                let header = rows.remove(at);
                rows.drain(..at)
                    .for_each(|title| self.warn(title.line, "this line is above the header, and is not read"));
                return self.with_header(header, std::mem::take(rows)).map(Some);
            }
        }
        self.refuse_column()?;
        for (_, rows) in &mut tables {
            let width = rows.first().map_or(0, |row| row.cells.len());
            // A single sentence may have numbers between its commas too.
            let is_regular = rows.iter().all(|row| row.cells.len() == width && !is_lattice(row));
            if width < 2 || !is_regular || rows.len() < 2 && named.is_none() {
                continue;
            }
            if let Some(roles) = telling_roles(rows, width) {
                return self.without_header(std::mem::take(rows), roles).map(Some);
            }
        }
        if let Some((separator, rows)) = tables.iter_mut().find(|(separator, rows)| may_have_header(rows, *separator)) {
            if telling_roles(&rows[1..], rows[0].cells.len()).is_some() {
                return self.with_header(rows.remove(0), std::mem::take(rows)).map(Some);
            } else if named.is_some() {
                return Err(self.unclear(rows[0].line));
            }
            let doubt = format!("this looks like a table with {separator:?} between its cells, but is read as a list");
            self.warn(rows[0].line, &format!("{doubt}; if it is a table, {NAME_THEM}"));
        }
        let Some((_, rows)) = named.and_then(|(_, own)| tables.into_iter().find(|(separator, _)| *separator == own))
        else {
            return Ok(None);
        };
        if let Some(row) = rows.iter().find(|row| row.cells.iter().skip(1).any(|cell| !cell.is_empty())) {
            return Err(self.unclear(row.line));
        }
        let is_title = rows.first().is_some_and(|row| self.role(row.cell(0)) == Role::Sentence);
        let rows = rows.into_iter().skip(usize::from(is_title)).collect();
        Ok(Some(Spreadsheet { header: None, rows, roles: vec![Role::Sentence] }))
    }

    fn unclear(&self, line: &Line) -> Error {
        self.error(line, format!("it is not evident which column holds the sentences; {NAME_THEM}"))
    }

    fn role(&self, name: &str) -> Role {
        match (self.column, role_named(name)) {
            (Some(wanted), _) if wanted.eq_ignore_ascii_case(name) => Role::Sentence,
            (Some(_), Role::Sentence) => Role::Note,
            (_, role) => role,
        }
    }

    /// "No, good" is a sentence and `1,Dogs bark.,ok` is a row, so one name that could be a header's is not enough.
    fn is_header(&self, row: &Record<'_>, is_named_as_table: bool) -> bool {
        let known = row.cells.iter().filter(|cell| self.role(cell) != Role::Unknown);
        let telling = known.clone().filter(|cell| judgement_named(cell).is_none()).count();
        let has_sentence = row.cells.iter().any(|cell| self.role(cell) == Role::Sentence);
        let is_enough = known.count() > 1 || is_named_as_table || self.column.is_some() || row.line.text.contains('\t');
        let is_data =
            row.cells.iter().any(|cell| number(cell).is_some() || cell.ends_with(['.', '!']) && cell.contains(' '));
        row.cells.len() > 1 && !is_data && (has_sentence && is_enough || telling > usize::from(!is_named_as_table))
    }

    fn with_header<'a>(&mut self, header: Record<'a>, mut rows: Vec<Record<'a>>) -> Result<Spreadsheet<'a>, Error> {
        // Files that were joined repeat their header.
        rows.retain(|row| row.cells != header.cells);
        let shown = |column| role_shown(&filled(&rows, column));
        let role = |(column, name): (usize, &String)| match (self.role(name), shown(column)) {
            (Role::Sentence | Role::Unknown, Role::Id) if column == 0 => Role::Id,
            (Role::Sentence, Role::Id) | (Role::Unknown, Role::Note) => Role::Note,
            // pandas writes the number of each row in a column without a name.
            (Role::Unknown, Role::Judgement) if column == 0 && name.is_empty() => Role::Id,
            (role, _) => role,
        };
        let mut roles: Vec<Role> = header.cells.iter().enumerate().map(role).collect();
        let names = format!("`{}`", header.cells.join("`, `"));
        let sentences = roles.iter().filter(|&&role| role == Role::Sentence).count();
        if let (Some(wanted), 0) = (self.column, sentences) {
            return Err(self.error(header.line, format!("there is no column `{wanted}` among {names}")));
        } else if sentences == 0
            && let Some(column) = find_sentence(&mut roles, &rows)
        {
            self.warn(header.line, &format!("the column `{}` is taken for the sentences", header.cell(column)));
        } else if sentences != 1 {
            let cause = format!("it is not evident which of {names} holds the sentences; name it with --column");
            return Err(self.error(header.line, cause));
        }
        let has_judgements = roles.iter().any(|role| matches!(role, Role::Judgement | Role::Starred));
        for column in (0..roles.len()).filter(|&column| roles[column] == Role::Unknown) {
            let name = header.cell(column);
            if !has_judgements && shown(column) == Role::Judgement {
                let cure = "name it `judgment` if it holds judgments, and `note` if not";
                return Err(
                    self.error(header.line, format!("it is not evident what the column `{name}` holds; {cure}"))
                );
            }
            self.warn(header.line, &format!("the column `{name}` is not used, except as a note"));
        }
        Ok(Spreadsheet { header: Some(header), rows, roles })
    }

    fn without_header<'a>(&mut self, rows: Vec<Record<'a>>, mut roles: Vec<Role>) -> Result<Spreadsheet<'a>, Error> {
        let first = rows[0].line;
        let sentence = find_sentence(&mut roles, &rows).ok_or_else(|| self.unclear(first))?;
        let judgement = roles.iter().position(|&role| role == Role::Judgement);
        let judgement =
            judgement.map(|column| format!(" and column {} for the judgments", column + 1)).unwrap_or_default();
        let guess = format!("column {} is taken for the sentences{judgement}", sentence + 1);
        self.warn(first, &format!("the table has no header, so {guess}; {NAME_THEM}"));
        Ok(Spreadsheet { header: None, rows, roles })
    }

    pub(super) fn read_table(&mut self, Spreadsheet { header, rows, roles }: Spreadsheet<'_>) -> Result<(), Error> {
        let column_of = |wanted: Role| roles.iter().position(|&role| role == wanted);
        let sentence = column_of(Role::Sentence).expect("every table has one");
        let has_ids = |&column: &usize| {
            rows.iter().all(|row| row.cell(sentence).is_empty() || number(row.cell(column)).is_some())
        };
        let ids = column_of(Role::Id).filter(has_ids);
        let mut unjudged = Vec::new();
        let mut says_grammatical = false;
        for row in &rows {
            if row.cells.iter().skip(roles.len()).any(|cell| !cell.is_empty()) {
                let cause =
                    "the row has more cells than the first; put a sentence that holds the separator in quotation marks";
                return Err(self.error(row.line, cause));
            } else if split_mark(row.cell(sentence)).1.is_empty() {
                self.warn(row.line, "this row has no sentence");
                continue;
            }
            let (mut stated, mut notes) = (Vec::new(), Vec::new());
            for (column, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
                let name = header.as_ref().map_or("", |header| header.cell(column));
                match roles[column] {
                    role @ (Role::Judgement | Role::Starred) => {
                        let unknown = || self.error(row.line, unknown_judgement(cell));
                        stated.push(judgement_in(cell, role, name).ok_or_else(unknown)?);
                    }
                    _ if column == sentence || Some(column) == ids => {}
                    _ => notes.push(cell.as_str()),
                }
            }
            let (input, judgement) = self.judge(row.line, row.cell(sentence), &stated)?;
            says_grammatical |= stated.contains(&Judgement::Grammatical);
            unjudged.extend(judgement.is_none().then_some((self.items.len(), row.line)));
            let id = ids.and_then(|column| number(row.cell(column)));
            self.add(row.line, id, input, judgement.unwrap_or(Judgement::Grammatical), notes.join(" | "));
        }
        // An empty cell means "grammatical" only where no other cell says so.
        for (item, line) in unjudged.into_iter().filter(|_| says_grammatical) {
            self.items[item].judgement = Judgement::Open;
            self.warn(line, "this row has no judgment, so it is parsed but not counted");
        }
        Ok(())
    }
}

/// A YY lattice has numbers between commas, as a row may.
fn is_lattice(row: &Record<'_>) -> bool {
    row.cell(0).starts_with('(') && !row.cell(0).ends_with(')')
}

/// What the columns look like, if one of them has judgements or the first has numbers.
fn telling_roles(rows: &[Record<'_>], width: usize) -> Option<Vec<Role>> {
    let roles: Vec<Role> = (0..width).map(|column| role_shown(&filled(rows, column))).collect();
    (roles.contains(&Role::Judgement) || roles[0] == Role::Id).then_some(roles)
}

/// Whether the first row is unlike a sentence, and at least half of the others have as many cells.
fn may_have_header(rows: &[Record<'_>], separator: char) -> bool {
    let [first, others @ ..] = rows else { return false };
    // In a sentence a space follows a comma or a semicolon, and a full stop comes before a note.
    let is_prose = first.line.text.contains(&format!("{separator} ")) && first.cells.iter().any(|it| it.contains(' '))
        || first.line.text.contains(", ")
        || first.cell(0).ends_with(FINAL_MARKS);
    let alike = others.iter().filter(|row| row.cells.len() == first.cells.len()).count();
    first.cells.len() > 1 && !is_prose && !is_lattice(first) && alike > 0 && 2 * alike >= others.len()
}

fn judgement_in(cell: &str, role: Role, column_name: &str) -> Option<Judgement> {
    let is_answer = cell.len() <= "false".len() && cell.starts_with(|first| "01yYnNtTfF+-".contains(first));
    match (judgement_named(cell), role == Role::Starred && is_answer) {
        (Some(Judgement::Grammatical), true) => Some(Judgement::Ungrammatical),
        (Some(Judgement::Ungrammatical), true) => Some(Judgement::Grammatical),
        (None, _) if cell == "2" && column_name.ends_with("wf") => Some(Judgement::Open),
        (None, _) if role == Role::Starred && cell.eq_ignore_ascii_case("x") => Some(Judgement::Ungrammatical),
        (judgement, _) => judgement,
    }
}
