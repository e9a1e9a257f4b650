//! Reads SimpleMRS.

use rustc_hash::FxHashMap;
use sortal_grammar::fold_case;

use super::{Fact, Kind, Mrs};

/// There is none if the text is malformed.
pub fn read(text: &str) -> Option<Mrs> {
    let mut reader = Reader { rest: text, variables: FxHashMap::default(), facts: Vec::new() };
    reader.mrs()?;
    let Reader { rest, variables, mut facts } = reader;
    // A property may be written at each mention of its variable.
    facts.sort();
    facts.dedup_by(|one, other| matches!(one.kind, Kind::Property(_)) && one == other);
    rest.trim().is_empty().then_some(Mrs { facts, variables: variables.len() })
}

/// What follows the closing quotation mark, given what follows the opening one.
pub fn after_string(text: &str) -> Option<&str> {
    let mut escaped = false;
    let closes = |byte| {
        let closes = !escaped && byte == b'"';
        escaped = !escaped && byte == b'\\';
        closes
    };
    text.bytes().position(closes).map(|end| &text[end + 1..])
}

struct Reader<'a> {
    rest: &'a str,
    variables: FxHashMap<&'a str, usize>,
    facts: Vec<Fact>,
}

impl<'a> Reader<'a> {
    fn mrs(&mut self) -> Option<()> {
        self.expect('[')?;
        self.skip_surface();
        while !self.eat(']') {
            match &*self.feature()? {
                "RELS" => self.list(Self::predication)?,
                "HCONS" | "ICONS" => self.list(Self::constraint)?,
                hook => {
                    let arguments = vec![self.variable()?];
                    let name = if hook == "LTOP" { "TOP" } else { hook };
                    self.facts.push(Fact { kind: Kind::Hook(name.to_owned()), arguments });
                }
            }
        }
        Some(())
    }

    fn list(&mut self, member: fn(&mut Self) -> Option<Fact>) -> Option<()> {
        self.expect('<')?;
        while !self.eat('>') {
            let fact = member(self)?;
            self.facts.push(fact);
        }
        Some(())
    }

    fn predication(&mut self) -> Option<Fact> {
        self.expect('[')?;
        let name = fold_case(self.string().or_else(|| self.predicate())?).to_string();
        let mut predicate = name.strip_suffix("_rel").unwrap_or(&name).to_owned();
        self.skip_surface();
        let (mut arguments, mut constants) = (Vec::new(), Vec::new());
        while !self.eat(']') {
            let role = self.feature()?;
            if let Some(text) = self.string() {
                constants.push(format!(" {role}: \"{}\"", sortal_grammar::compose(text)));
            } else if let Some(variable) = self.variable() {
                arguments.push((role, variable));
            } else {
                constants.push(format!(" {role}: {}", self.word()?));
            }
        }
        arguments.sort();
        constants.sort();
        predicate.extend(constants);
        let (roles, arguments) = arguments.into_iter().unzip();
        Some(Fact { kind: Kind::Predication { predicate, roles }, arguments })
    }

    fn constraint(&mut self) -> Option<Fact> {
        let (left, relation, right) = (self.variable()?, self.word()?, self.variable()?);
        Some(Fact { kind: Kind::Constraint(relation.to_lowercase()), arguments: vec![left, right] })
    }

    /// Such as `x4 [ x NUM: sg ]`. It reads nothing unless a variable's name comes next.
    fn variable(&mut self) -> Option<usize> {
        let before = self.rest;
        let name = self.word()?;
        let sort = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        if sort.len() == name.len() {
            self.rest = before;
            return None;
        }
        let count = self.variables.len();
        let number = *self.variables.entry(name).or_insert(count);
        let mut properties = Vec::from_iter((number == count).then(|| format!("sort {}", sort.to_lowercase())));
        if self.eat('[') {
            while !self.eat(']') {
                if let Some(property) = self.word()?.strip_suffix(':') {
                    let value = self.string().or_else(|| self.word())?;
                    properties.push(format!("{}: {}", property.to_uppercase(), fold_case(value)));
                }
            }
        }
        self.facts
            .extend(properties.into_iter().map(|text| Fact { kind: Kind::Property(text), arguments: vec![number] }));
        Some(number)
    }

    /// A span such as `<0:3>`, and a surface string.
    fn skip_surface(&mut self) {
        if self.eat('<') {
            self.rest = self.rest.split_once('>').map_or("", |(_, rest)| rest);
        }
        self.string();
    }

    /// The predicate of an unknown word holds that word, with any brackets in it.
    fn predicate(&mut self) -> Option<&'a str> {
        let word = self.rest.split_whitespace().next()?;
        let length = word.rfind('<').filter(|_| word.ends_with('>')).unwrap_or(word.len());
        self.take(length)
    }

    fn feature(&mut self) -> Option<String> {
        let name = self.take(self.rest.trim_start().find(|letter: char| letter == ':' || letter.is_whitespace())?)?;
        self.expect(':').map(|()| name.to_uppercase())
    }

    fn word(&mut self) -> Option<&'a str> {
        self.take(self.rest.trim_start().find(|letter: char| letter.is_whitespace() || "[]<>".contains(letter))?)
    }

    fn take(&mut self, length: usize) -> Option<&'a str> {
        let word;
        (word, self.rest) = self.rest.trim_start().split_at(length);
        Some(word).filter(|word| !word.is_empty())
    }

    /// Its text stays escaped.
    fn string(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start().strip_prefix('"')?;
        self.rest = after_string(text)?;
        Some(&text[..text.len() - self.rest.len() - 1])
    }

    fn expect(&mut self, mark: char) -> Option<()> {
        self.rest = self.rest.trim_start().strip_prefix(mark)?;
        Some(())
    }

    fn eat(&mut self, mark: char) -> bool {
        self.expect(mark).is_some()
    }
}
