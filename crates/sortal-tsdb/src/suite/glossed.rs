//! The glossed suites of the Grammar Matrix course. A header names the `Lines:` of each example. An example has fields
//! such as `Source:` and `Judgment:`, and then those lines: the sentence, its morphemes, a gloss and a translation.

use sortal_grammar::Line;

use super::marks::{judgement_named, unknown_judgement};
use super::{Judgement, Reader};
use crate::Error;

const HEADER_FIELDS: [&str; 6] = ["language", "language code", "lines", "author", "authors", "date"];
const JUDGEMENT_FIELDS: [&str; 2] = ["judgment", "judgement"];
const OTHER_FIELDS: [&str; 9] =
    ["id", "source", "vetted", "phenomena", "phenomenon", "phenom", "comment", "comments", "note"];

pub fn is_glossed(lines: &[Line]) -> bool {
    let is_judgement =
        |(name, value): (String, &str)| JUDGEMENT_FIELDS.contains(&&*name) && judgement_named(value).is_some();
    let has = |wanted: &str| lines.iter().filter_map(field).any(|(name, _)| name == wanted);
    lines.iter().filter_map(field).any(is_judgement) || has("vetted") && has("source")
}

fn field(line: &Line) -> Option<(String, &str)> {
    let (name, value) = line.text.split_once([':', '：'])?;
    Some((name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase(), value.trim()))
}

#[derive(Default)]
struct Example<'a> {
    fields: Vec<(String, &'a str, &'a Line)>,
    lines: Vec<&'a Line>,
}

/// What the header says of each example's lines.
#[derive(Default)]
struct Tiers {
    count: Option<usize>,
    sentence: usize,
}

impl Reader<'_> {
    pub(super) fn read_glossed(&mut self, lines: &[Line]) -> Result<(), Error> {
        let (mut tiers, mut example) = (self.tiers(lines)?, Example::default());
        for line in lines {
            let text = line.text.trim();
            let is_known = |name: &str| JUDGEMENT_FIELDS.contains(&name) || OTHER_FIELDS.contains(&name);
            let is_of_header = |name: &str| HEADER_FIELDS.contains(&name) || name.starts_with("source ");
            match field(line) {
                _ if text.is_empty() && !example.lines.is_empty() => self.add_example(&mut example, &tiers)?,
                _ if text.is_empty() || text.starts_with(['#', ';']) => {}
                Some((name, _)) if is_of_header(&name) && example.fields.is_empty() => {
                    if name == "lines" {
                        tiers = self.tiers(std::slice::from_ref(line))?;
                    }
                }
                Some((name, value)) if is_known(&name) => {
                    let is_remark = name.starts_with("comment") || name == "note";
                    if !is_remark && (!example.lines.is_empty() || example.fields.iter().any(|own| own.0 == name)) {
                        self.add_example(&mut example, &tiers)?;
                    }
                    example.fields.push((name, value, line));
                }
                _ if example.fields.is_empty() => {
                    self.warn(line, "this line is not read, since no field such as `Judgment:` comes before it");
                }
                _ => example.lines.push(line),
            }
        }
        self.add_example(&mut example, &tiers)
    }

    /// The sentence is the line that was asked for, or else the one called `orth`, or else the first.
    fn tiers(&self, lines: &[Line]) -> Result<Tiers, Error> {
        let declared = lines.iter().find_map(|line| Some((line, field(line).filter(|(name, _)| name == "lines")?.1)));
        let Some((line, names)) = declared else { return self.refuse_column().map(|()| Tiers::default()) };
        let position = |wanted: &str| names.split_whitespace().position(|name| name.eq_ignore_ascii_case(wanted));
        let sentence = match self.column {
            Some(name) => {
                position(name).ok_or_else(|| self.error(line, format!("there is no line called `{name}`")))?
            }
            None => position("orth").unwrap_or(0),
        };
        Ok(Tiers { count: Some(names.split_whitespace().count()), sentence })
    }

    fn add_example(&mut self, example: &mut Example<'_>, tiers: &Tiers) -> Result<(), Error> {
        let Example { fields, lines } = std::mem::take(example);
        let Some(&(_, _, first)) = fields.first() else { return Ok(()) };
        let Some(&line) = lines.get(tiers.sentence) else {
            self.warn(first, "this example has no sentence");
            return Ok(());
        };
        if tiers.count.is_some_and(|count| count != lines.len()) {
            self.warn(line, "this line is taken for the sentence, but its example has other lines than `Lines:` names");
        }
        let (mut id, mut stated, mut notes) = (self.items.len() as i64 + 1, Vec::new(), Vec::new());
        for (name, value, place) in fields.into_iter().filter(|(_, value, _)| !value.is_empty()) {
            if JUDGEMENT_FIELDS.contains(&&*name) {
                stated.push(judgement_named(value).ok_or_else(|| self.error(place, unknown_judgement(value)))?);
            } else if let ("id", Ok(number)) = (&*name, value.parse()) {
                id = number;
            } else {
                notes.push(place.text.trim());
            }
        }
        notes.extend(lines.iter().filter(|other| other.number != line.number).map(|other| other.text.trim()));
        let (input, judgement) = self.judge(line, &line.text, &stated)?;
        if judgement.is_none() {
            self.warn(line, "this example has no `Judgment:`, so it is parsed but not counted");
        }
        self.add(line, Some(id), input, judgement.unwrap_or(Judgement::Open), notes.join(" | "));
        Ok(())
    }
}
