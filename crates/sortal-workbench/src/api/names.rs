//! Finds types, rules, entries, features and predicates by name.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sortal_grammar::{EntryId, Grammar as Model};
use sortal_order::Order;
use sortal_runtime::Grammar;
use sortal_structures::{Feature, Type};

use super::{RequestError, pieces};

const MAX_NAMES: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Rule,
    Entry,
    Type,
    Feature,
    /// A string or a type, whose number is that of its `Type`.
    Predicate,
    Instance,
}

impl Kind {
    /// The kinds that have definitions of their own.
    pub const WRITTEN: [Self; 4] = [Self::Type, Self::Rule, Self::Instance, Self::Entry];
    const ALL: [Self; 6] = [Self::Rule, Self::Entry, Self::Type, Self::Feature, Self::Predicate, Self::Instance];

    /// All numbers are less than this.
    pub fn count(self, model: &Model) -> usize {
        match self {
            Self::Rule => model.rules.len(),
            Self::Entry => model.lexicon.entries().len(),
            Self::Type => model.signature.type_count(),
            Self::Feature => model.signature.feature_count(),
            Self::Predicate => model.signature.symbol_count(),
            Self::Instance => model.instances.len(),
        }
    }

    pub fn name(self, model: &Model, number: usize) -> &str {
        let (signature, ty) = (&model.signature, Type(number as u32));
        match self {
            Self::Rule => &model.rules[number].name,
            Self::Entry => model.lexicon.name(EntryId(number as u32)),
            Self::Type => signature.name(ty),
            Self::Feature => signature.feature_name(Feature(number as u32)),
            Self::Predicate => signature.string_text(ty).unwrap_or_else(|| signature.name(ty)),
            Self::Instance => &model.instances[number].name,
        }
    }

    fn numbers(self, model: &Model) -> Vec<usize> {
        match self {
            Self::Predicate => pieces::predicates(model).into_iter().map(|ty| ty.0 as usize).collect(),
            _ => (0..self.count(model)).collect(),
        }
    }
}

/// A name outlasts an edit to the grammar, which a number would not.
#[derive(Debug, Serialize, Deserialize)]
pub struct Name {
    pub kind: Kind,
    name: String,
    /// Which of the things of that kind and name: ALE has one for each disjunct.
    #[serde(default)]
    nth: usize,
}

impl Name {
    /// `numbers` are all those of the kind, in order.
    fn new(model: &Model, kind: Kind, number: usize, numbers: &[usize]) -> Self {
        let (name, earlier) = (kind.name(model, number), numbers.iter().take_while(|&&other| other < number));
        Self { kind, name: name.to_owned(), nth: earlier.filter(|&&other| kind.name(model, other) == name).count() }
    }

    pub fn number(&self, model: &Model) -> Result<usize, RequestError> {
        let mut numbers = self.kind.numbers(model).into_iter().filter(|&at| self.kind.name(model, at) == self.name);
        numbers.nth(self.nth).ok_or_else(|| RequestError(format!("`{}` is not defined", self.name)))
    }
}

#[derive(Deserialize)]
pub struct Search {
    query: String,
    kind: Option<Kind>,
}

/// What is called the query or spells it, then what starts with it, then what holds it.
pub fn search(grammar: &Grammar, Search { query, kind: wanted }: Search) -> Value {
    let (model, typed) = (grammar.model(), query.trim().trim_matches('"'));
    let (query, spelled) = (typed.to_lowercase(), entries_spelling(grammar, typed));
    // A type that the compiler added is shown as `a & b`.
    let whole_names: Vec<&str> = query.split(" & ").collect();
    let numbers = Kind::ALL.map(|kind| kind.numbers(model));
    let (mut found, mut counts) = (Vec::new(), json!({}));
    for kind in Kind::ALL {
        let before = found.len();
        for &number in &numbers[kind as usize] {
            let name = kind.name(model, number);
            let lower = name.to_lowercase();
            let rank = match lower.find(&query) {
                _ if matches!(kind, Kind::Type | Kind::Feature) && grammar.is_hidden(name) => continue,
                _ if name == typed => 0,
                _ if whole_names.contains(&&*lower) || lower.strip_suffix("_rel") == Some(&query) => 1,
                _ if kind == Kind::Entry && spelled.contains(&EntryId(number as u32)) => 2,
                _ if kind == Kind::Type && model.signature.is_added(Type(number as u32)) => continue,
                _ if query.is_empty() => 3 + kind as usize,
                Some(at) => 3 + usize::from(lower[..at].contains(|letter| letter != '_')),
                None => continue,
            };
            found.push((rank, name.len(), kind, name, number));
        }
        counts[format!("{kind:?}").to_lowercase()] = (found.len() - before).into();
    }
    found.retain(|&(_, _, kind, ..)| wanted.is_none_or(|wanted| wanted == kind));
    found.order();
    let hit = |&(_, _, kind, _, number): &(usize, usize, Kind, &str, usize)| {
        let entry = (kind == Kind::Entry).then_some(EntryId(number as u32));
        json!({
            "name": Name::new(model, kind, number, &numbers[kind as usize]),
            "words": entry.map(|entry| model.lexicon.words(entry).collect::<Vec<_>>().join(" ")),
            "type": entry.map(|entry| model.signature.written_name(model.lexicon.lexical_type(entry))),
        })
    };
    json!({"hits": found.iter().take(MAX_NAMES).map(hit).collect::<Value>(), "count": found.len(), "counts": counts})
}

/// The entries whose first word is the text, or a stem of it.
fn entries_spelling(grammar: &Grammar, text: &str) -> Vec<EntryId> {
    let forms = grammar.stems(text.split(' ').next().unwrap_or_default());
    forms.iter().flat_map(|form| grammar.model().lexicon.starting_with(form)).collect()
}
