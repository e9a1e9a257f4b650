//! What each column of a table holds: by its name if there is a header, and otherwise by its cells.

use super::marks::judgement_named;
use super::records::Record;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Sentence,
    Judgement,
    /// It says yes of the ungrammatical sentences.
    Starred,
    Id,
    Note,
    Unknown,
}

/// In lower case, and without anything but letters.
const NAMES: [(Role, &str); 5] = [
    (Role::Sentence, "sentence sentences sent text input iinput string example utterance orth stimulus item testitem"),
    (
        Role::Judgement,
        "judgment judgement judgments judgements grammatical grammaticality isgrammatical acceptable acceptability \
         label wf iwf wellformed wellformedness ok good gold expected shouldparse mark status valid",
    ),
    (Role::Starred, "ungrammatical isungrammatical unacceptable starred star bad"),
    (Role::Id, "id iid no nr num number n index idx itemid sentenceid sentid"),
    (
        Role::Note,
        "note notes comment comments icomment remark remarks gloss igloss translation itranslation phenomenon phenomena \
         category source author description",
    ),
];

pub fn role_named(name: &str) -> Role {
    let letters: String = name.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
    let found = NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == letters));
    found.map_or(if name == "#" { Role::Id } else { Role::Unknown }, |&(role, _)| role)
}

/// The cells of a column that are not empty.
pub fn filled<'a>(rows: &'a [Record<'_>], column: usize) -> Vec<&'a str> {
    rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).collect()
}

pub fn number(cell: &str) -> Option<i64> {
    cell.trim_end_matches(".0").trim_matches(['(', ')', '.']).parse().ok()
}

/// What a column's cells look like, if they are evidently no sentences.
pub fn role_shown(cells: &[&str]) -> Role {
    match () {
        () if cells.is_empty() => Role::Note,
        () if cells.iter().all(|cell| judgement_named(cell).is_some()) => Role::Judgement,
        () if cells.iter().all(|cell| number(cell).is_some()) => Role::Id,
        () => Role::Unknown,
    }
}

/// Makes the one unknown column the sentence or, of several, the one in which any cell has two words.
pub fn find_sentence(roles: &mut [Role], rows: &[Record<'_>]) -> Option<usize> {
    let is_text =
        |&column: &usize| roles[column] == Role::Unknown && role_shown(&filled(rows, column)) == Role::Unknown;
    let mut candidates: Vec<usize> = (0..roles.len()).filter(is_text).collect();
    if candidates.len() > 1 {
        candidates.retain(|&column| rows.iter().any(|row| row.cell(column).contains(char::is_whitespace)));
    }
    let [column] = candidates[..] else { return None };
    roles[column] = Role::Sentence;
    Some(column)
}
