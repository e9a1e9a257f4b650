//! Reads SimpleMRS.

use std::str::FromStr;

use compact_str::{CompactString, ToCompactString};
use rustc_hash::{FxHashMap, FxHashSet};
use sortal_text::{Quoted, after_string, fold_case, is_space};

use crate::read_json::read_json;
use crate::scanner::{Progress, Scanned, Scanner, feature, word_length};
use crate::{Constraint, Mrs, NO_SPAN, Predication, SyntaxError, Value, Variable, needs_quotes};

const PARTS: [&str; 6] = ["LTOP", "TOP", "INDEX", "RELS", "HCONS", "ICONS"];

impl FromStr for Mrs {
    type Err = SyntaxError;

    /// The text must hold one MRS and nothing else. [`Stream`](crate::Stream) finds MRSs among other text.
    fn from_str(text: &str) -> Scanned<Self> {
        read_whole(text, false)
    }
}

pub(crate) fn read_whole(text: &str, needs_labels: bool) -> Scanned<Mrs> {
    let progress = &mut Progress { text: text.to_owned(), ..Progress::default() };
    let scanner = &mut Scanner { progress, lines: &mut std::iter::empty() };
    let read = if scanner.peek().starts_with('{') { read_json } else { read };
    let mrs = read(scanner, needs_labels)?;
    if scanner.peek().is_empty() { Ok(mrs) } else { Err(scanner.expected("nothing after the MRS")) }
}

/// Whether the text after a `[` is the beginning of an MRS.
pub(crate) fn opens_mrs(inside: &str) -> bool {
    let mut rest = inside.trim_start_matches(is_space);
    if rest.starts_with('<') {
        rest = rest.split_once(['>', '[']).map_or("", |(_, rest)| rest.trim_start_matches(is_space));
    }
    if let Some(string) = rest.strip_prefix('"') {
        rest = after_string(string).unwrap_or_default().trim_start_matches(is_space);
    }
    feature(rest).is_some_and(|(name, _)| PARTS.iter().any(|part| name.eq_ignore_ascii_case(part)))
}

/// After an error, the scanner stands no later than the start of the next MRS.
pub(crate) fn read(scanner: &mut Scanner<'_>, needs_labels: bool) -> Scanned<Mrs> {
    let (numbers, properties) = Default::default();
    let mut reader = Reader { scanner, mrs: Mrs::default(), numbers, properties, needs_labels };
    reader.mrs()?;
    Ok(reader.mrs)
}

struct Reader<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    mrs: Mrs,
    numbers: FxHashMap<CompactString, usize>,
    /// The value of each variable's properties, which may be written at every mention.
    properties: FxHashMap<(usize, CompactString), CompactString>,
    needs_labels: bool,
}

impl Reader<'_, '_> {
    /// The position of what comes next.
    fn here(&mut self) -> usize {
        self.scanner.peek();
        self.scanner.progress.at
    }

    fn mrs(&mut self) -> Scanned<()> {
        if !self.scanner.eat('[') {
            return Err(self.scanner.expected("`[`"));
        }
        self.surface()?;
        let mut seen = [false; PARTS.len()];
        while !self.scanner.eat(']') {
            let (at, name) = (self.here(), feature(self.scanner.peek()).map_or("", |(name, _)| name));
            let Some(part) = PARTS.iter().position(|part| name.eq_ignore_ascii_case(part)) else {
                self.refuse_next_mrs()?;
                return Err(self.scanner.expected("`TOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`"));
            };
            self.scanner.feature();
            if std::mem::replace(&mut seen[part.max(1)], true) {
                return Err(self.scanner.error_at(at, format!("`{}` is given twice", PARTS[part])));
            }
            match PARTS[part] {
                "RELS" => self.mrs.predications = self.list(Self::predication)?,
                "HCONS" => self.mrs.handle_constraints = self.list(Self::constraint)?,
                "ICONS" => {
                    (self.mrs.individual_constraints, self.mrs.shows_icons) = (self.list(Self::constraint)?, true)
                }
                "INDEX" => self.mrs.index = Some(self.variable("a variable")?),
                _ => self.mrs.top = Some(self.variable("a variable")?),
            }
        }
        Ok(())
    }

    /// An MRS that breaks off must not swallow the start of the next.
    fn refuse_next_mrs(&mut self) -> Scanned<()> {
        let at = self.here();
        if !self.scanner.eat('[') {
            return Ok(());
        }
        let is_next = opens_mrs(self.scanner.peek());
        self.scanner.progress.at = at;
        if !is_next {
            return Ok(());
        }
        let end = self.scanner.progress.text[..at].trim_end().len();
        Err(self.scanner.error_at(end, "it is not closed before the next MRS begins"))
    }

    fn list<T>(&mut self, member: fn(&mut Self) -> Scanned<T>) -> Scanned<Vec<T>> {
        if !self.scanner.eat('<') {
            return Err(self.scanner.expected("`<`"));
        }
        let mut members = Vec::new();
        while !self.scanner.eat('>') {
            self.refuse_next_mrs()?;
            members.push(member(self)?);
        }
        Ok(members)
    }

    fn predication(&mut self) -> Scanned<Predication> {
        let start = self.here();
        if !self.scanner.eat('[') {
            return Err(self.scanner.expected("`[` or `>`"));
        }
        let (predicate, is_quoted) = self.predicate()?;
        let (span, mut label, mut arguments, mut roles) = (self.surface()?, None, Vec::new(), FxHashSet::default());
        while !self.scanner.eat(']') {
            let at = self.here();
            let Some(role) = self.scanner.feature() else { return Err(self.scanner.expected("a role or `]`")) };
            if !roles.insert(role.to_uppercase()) {
                return Err(self.scanner.error_at(at, format!("`{predicate}` has the role `{role}` twice")));
            } else if role.eq_ignore_ascii_case("LBL") {
                label = Some(self.variable("a handle")?);
            } else {
                arguments.push((role, self.value()?));
            }
        }
        if self.needs_labels && label.is_none() {
            return Err(self.scanner.error_at(start, format!("`{predicate}` has no `LBL`")));
        }
        Ok(Predication { predicate, span, label, arguments, is_quoted })
    }

    /// The predicate of an unknown word holds that word, with any brackets in it.
    fn predicate(&mut self) -> Scanned<(CompactString, bool)> {
        if let Some(text) = self.scanner.string()? {
            return Ok((text, true));
        }
        self.refuse_next_mrs()?;
        let word = self.scanner.peek().split(is_space).next().unwrap_or_default();
        let span = word.rfind('<').filter(|&at| word[at + 1..].starts_with(|next: char| "-@0123456789".contains(next)));
        let length = span.or(word.strip_suffix("<>").map(str::len)).unwrap_or(word.len());
        if length == 0 || word == "]" || word.eq_ignore_ascii_case("LBL:") {
            return Err(self.scanner.expected("a predicate"));
        }
        let predicate = self.scanner.take(length);
        let is_quoted = needs_quotes(&predicate);
        Ok((predicate, is_quoted))
    }

    fn value(&mut self) -> Scanned<Value> {
        if let Some(text) = self.scanner.string()? {
            return Ok(Value::Constant(text));
        }
        let rest = self.scanner.peek();
        if sort_of(&rest[..word_length(rest)]).is_some() {
            return self.variable("a variable").map(Value::Variable);
        }
        let name = if feature(rest).is_none() { self.scanner.word() } else { None };
        name.map(Value::Type).ok_or_else(|| self.scanner.expected("a variable or a constant"))
    }

    fn constraint(&mut self) -> Scanned<Constraint> {
        let left = self.variable("a variable or `>`")?;
        let relation = self.scanner.word().ok_or_else(|| self.scanner.expected("a relation, such as `qeq`"))?;
        Ok(Constraint { left, relation, right: self.variable("a variable")? })
    }

    /// Such as `x4 [ x NUM: sg ]`.
    fn variable(&mut self, wanted: &str) -> Scanned<usize> {
        let rest = self.scanner.peek();
        let length = word_length(rest);
        let Some(sort) = sort_of(&rest[..length]).map(CompactString::new) else {
            return Err(self.scanner.expected(wanted));
        };
        let (name, variables) = (self.scanner.take(length), &mut self.mrs.variables);
        let number = *self.numbers.entry(name.clone()).or_insert_with(|| {
            variables.push(Variable { name, sort, properties: Vec::new() });
            variables.len() - 1
        });
        self.refuse_next_mrs()?;
        if self.scanner.eat('[') {
            self.properties(number)?;
        }
        Ok(number)
    }

    fn properties(&mut self, number: usize) -> Scanned<()> {
        let (at, variable) = (self.here(), &mut self.mrs.variables[number]);
        if let Some(sort) = if feature(self.scanner.peek()).is_none() { self.scanner.word() } else { None } {
            // A sort may itself end in digits, so the name alone cannot tell it.
            if variable.name.starts_with(sort.as_str()) && sort.len() > variable.sort.len() {
                variable.sort = sort;
            } else if fold_case(&sort) != fold_case(&variable.sort) {
                return Err(self.scanner.error_at(at, format!("`{}` cannot be of the sort `{sort}`", variable.name)));
            }
        }
        while !self.scanner.eat(']') {
            let at = self.here();
            let Some(name) = self.scanner.feature() else { return Err(self.scanner.expected("a property or `]`")) };
            let value = match self.scanner.string()? {
                Some(text) => Some(Quoted(&text).to_compact_string()),
                None if feature(self.scanner.peek()).is_none() => self.scanner.word(),
                None => None,
            };
            let value = value.ok_or_else(|| self.scanner.expected(&format!("a value for `{name}`")))?;
            let variable = &mut self.mrs.variables[number];
            match self.properties.insert((number, name.to_uppercase()), value.clone()) {
                None => variable.properties.push((name, value)),
                Some(earlier) if fold_case(&earlier) == fold_case(&value) => {}
                Some(earlier) => {
                    let cause = format!("`{}` has both `{name}: {earlier}` and `{name}: {value}`", variable.name);
                    return Err(self.scanner.error_at(at, cause));
                }
            }
        }
        Ok(())
    }

    /// A link such as `<0:3>`, and a surface string. Only a link to characters is kept.
    fn surface(&mut self) -> Scanned<(i64, i64)> {
        let (at, mut span) = (self.here(), None);
        if self.scanner.eat('<') {
            let rest = self.scanner.rest();
            let length = rest.find(|letter: char| !letter.is_ascii_digit() && !":#@- ".contains(letter));
            let Some(length) = length.filter(|&length| rest[length..].starts_with('>')) else {
                return Err(self.scanner.error_at(at, "expected a span, such as `<0:3>`"));
            };
            let ends = rest[..length].split_once(':');
            span = ends.and_then(|(from, to)| from.trim().parse().ok().zip(to.trim().parse().ok()));
            self.scanner.progress.at += length + 1;
        }
        self.scanner.string()?;
        Ok(span.unwrap_or(NO_SPAN))
    }
}

/// What a variable's name has before its number. `None` if this is no such name.
pub(crate) fn sort_of(name: &str) -> Option<&str> {
    let sort = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (sort.len() < name.len() && !sort.is_empty() && !sort.contains([':', '"'])).then_some(sort)
}
