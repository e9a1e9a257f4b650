//! Types, rules, words and other instances, by name.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sortal_draw::svg_hierarchy;
use sortal_grammar::{Definition, EntryId, Formalism, Location};
use sortal_runtime::{Grammar, Positions};
use sortal_structures::{LocalStrings, Structure, Type};

use super::matrix::Exhibit;
use super::{Answer, RequestError};

const MAX_NAMES: usize = 60;
const MAX_DEFINITION_BYTES: usize = 16 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Rule,
    Entry,
    Type,
    Instance,
}

/// A name outlasts an edit to the grammar, which a number would not.
#[derive(Debug, Serialize, Deserialize)]
pub struct Name {
    kind: Kind,
    name: String,
    /// Which of the things of that kind and name: ALE has one for each disjunct.
    #[serde(default)]
    nth: usize,
}

/// The names of one kind, in the order of the grammar's numbers.
fn names_of(grammar: &Grammar, kind: Kind) -> Box<dyn Iterator<Item = &str> + '_> {
    let model = grammar.model();
    match kind {
        Kind::Rule => Box::new(model.rules.iter().map(|rule| &*rule.name)),
        Kind::Entry => Box::new(model.lexicon.entries().map(|entry| model.lexicon.name(entry))),
        Kind::Type => Box::new(model.signature.types().map(|ty| model.signature.name(ty))),
        Kind::Instance => Box::new(model.instances.iter().map(|instance| &*instance.name)),
    }
}

#[derive(Deserialize)]
pub struct Search {
    query: String,
}

/// What is called the query or spells it, then what starts with it, then what holds it.
pub fn names(grammar: &Grammar, search: Search) -> Value {
    let (model, query) = (grammar.model(), search.query.trim().to_lowercase());
    let spelled = entries_spelling(grammar, search.query.trim());
    let mut found = Vec::new();
    for kind in [Kind::Rule, Kind::Entry, Kind::Type, Kind::Instance] {
        for (number, name) in names_of(grammar, kind).enumerate() {
            let (lower, ty) = (name.to_lowercase(), Type(number as u32));
            let rank = match lower.find(&query) {
                _ if lower == query => 0,
                _ if kind == Kind::Entry && spelled.contains(&EntryId(number as u32)) => 1,
                _ if kind == Kind::Type && (model.signature.is_added(ty) || grammar.is_hidden(name)) => continue,
                _ if query.is_empty() => 2 + kind as usize,
                Some(at) => 2 + at.min(1),
                None => continue,
            };
            found.push((rank, name.len(), kind, name, number));
        }
    }
    found.sort_unstable();
    let hit = |&(_, _, kind, name, number): &(usize, usize, Kind, &str, usize)| {
        let nth = names_of(grammar, kind).take(number).filter(|&other| other == name).count();
        let words =
            (kind == Kind::Entry).then(|| model.lexicon.words(EntryId(number as u32)).collect::<Vec<_>>().join(" "));
        json!({"name": Name { kind, name: name.to_owned(), nth }, "words": words})
    };
    json!({"hits": found.iter().take(MAX_NAMES).map(hit).collect::<Value>(), "count": found.len()})
}

/// The entries whose first word is the text, or a stem of it.
fn entries_spelling(grammar: &Grammar, text: &str) -> Vec<EntryId> {
    let forms = grammar.stems(text.split(' ').next().unwrap_or_default());
    forms.iter().flat_map(|form| grammar.model().lexicon.starting_with(form)).collect()
}

impl Name {
    fn number(&self, grammar: &Grammar) -> Result<usize, RequestError> {
        let mut numbers = names_of(grammar, self.kind).enumerate().filter(|&(_, name)| name == self.name);
        numbers
            .nth(self.nth)
            .map(|(number, _)| number)
            .ok_or_else(|| RequestError(format!("`{}` is not defined", self.name)))
    }

    fn structure(&self, grammar: &Grammar) -> Result<Structure, RequestError> {
        let (model, number) = (grammar.model(), self.number(grammar)?);
        Ok(match self.kind {
            Kind::Rule => model.rules[number].structure.clone(),
            Kind::Type => Structure::of_type(Type(number as u32)),
            Kind::Instance => model.instances[number].structure.clone(),
            Kind::Entry => grammar.with_heap(|heap| {
                let sign = model.lexicon.load(&model.signature, heap, EntryId(number as u32))?;
                heap.extract(&model.signature, &[sign])
            })?,
        })
    }

    pub fn exhibit(&self, grammar: &Grammar) -> Result<Exhibit, RequestError> {
        let (structure, mut captions) = (self.structure(grammar)?, Vec::new());
        if self.kind == Kind::Rule && grammar.model().daughters_feature.is_none() {
            captions.push("mother".to_owned());
            captions.extend((1..structure.root_count()).map(|daughter| format!("daughter {daughter}")));
        }
        Ok(Exhibit::new(grammar, "Full constraint".to_owned(), &structure, &LocalStrings::default(), captions))
    }
}

#[derive(Deserialize)]
pub struct Request {
    name: Name,
}

pub fn definition(grammar: &Grammar, Request { name }: Request) -> Answer {
    let (model, number) = (grammar.model(), name.number(grammar)?);
    let numbered = |numbers: &[u32]| numbers.iter().map(|&number| model.definitions.get(number)).collect();
    let mut ty = name.structure(grammar)?.root(0).ty();
    let mut definitions: Vec<Definition<'_>> = match name.kind {
        Kind::Rule => numbered(&model.rules[number].definitions),
        Kind::Type => numbered(model.type_definitions.get(number)),
        Kind::Instance => numbered(&model.instances[number].definitions),
        Kind::Entry => {
            let (lexicon, entry) = (&model.lexicon, EntryId(number as u32));
            ty = lexicon.lexical_type(entry);
            vec![Definition {
                location: lexicon.location(entry),
                documentation: lexicon.documentation(entry),
                description: &[],
            }]
        }
    };
    // An ALE rule has a definition for each daughter, all in one clause.
    if name.kind == Kind::Rule && model.formalism == Formalism::Ale {
        definitions.truncate(1);
    }
    definitions.dedup_by_key(|definition| (definition.location.file, definition.location.line));
    let mut positions = Positions::new(grammar.compiled().sources());
    let piece = |definition: &Definition<'_>| {
        let position = positions.of(definition.location);
        json!({
            "file": position.file().to_string_lossy(),
            "line": position.line(),
            "text": statement(grammar, definition.location),
            "documentation": definition.documentation.trim(),
        })
    };
    let hierarchy = (!model.signature.is_string(ty)).then(|| svg_hierarchy(&model.signature, ty));
    Ok(json!({"pieces": definitions.iter().map(piece).collect::<Value>(), "hierarchy": hierarchy}))
}

/// The source from the start of a line to the full stop that ends its statement.
fn statement(grammar: &Grammar, location: Location) -> &str {
    let text = &*grammar.compiled().sources().file(location.file).text;
    let start: usize = text.split_inclusive('\n').take(location.line.saturating_sub(1) as usize).map(str::len).sum();
    let text = &text[start..];
    let skipped: &[(&str, &str)] = match grammar.model().formalism {
        Formalism::Tdl => {
            &[("\"\"\"", "\"\"\""), ("\"", "\""), (";", "\n"), ("%", "\n"), ("#|", "|#"), ("[", "]"), ("<", ">")]
        }
        Formalism::Ale => &[("'", "'"), ("\"", "\""), ("%", "\n"), ("/*", "*/")],
    };
    // What closes each bracket, string or comment that is open.
    let mut open: Vec<&str> = Vec::new();
    let mut rest = text;
    while let Some(letter) = rest.chars().next().filter(|_| text.len() - rest.len() < MAX_DEFINITION_BYTES) {
        let is_code = open.last().is_none_or(|closer| matches!(*closer, "]" | ">"));
        if let Some(after) = open.last().and_then(|closer| rest.strip_prefix(closer)) {
            open.pop();
            rest = after;
        } else if let Some((opener, closer)) = skipped.iter().find(|(opener, _)| is_code && rest.starts_with(opener)) {
            open.push(closer);
            rest = &rest[opener.len()..];
        } else {
            rest = &rest[letter.len_utf8()..];
            if letter == '\\' {
                rest = rest.strip_prefix(['"', '\\']).unwrap_or(rest);
            } else if letter == '.' && open.is_empty() && rest.chars().next().is_none_or(char::is_whitespace) {
                break;
            }
        }
    }
    &text[..text.len() - rest.len()]
}
