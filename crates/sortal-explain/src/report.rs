//! An explanation as data. Its JSON is public: keys may be added, but never changed.

use serde::Serialize;
use sortal_runtime::{Parse, Status};

use crate::trial::Miss;

#[derive(Debug, Clone, Serialize)]
pub struct Report {
    pub input: String,
    pub status: String,
    pub summary: String,
    pub tokens: Vec<Stretch>,
    /// The fewest constituents that cover the input.
    pub cover: Vec<Constituent>,
    pub causes: Vec<Cause>,
    pub notes: Vec<String>,
    /// Whether the search ended within its limits.
    pub complete: bool,
    /// Whether the first cause stands out from the others.
    pub clear: bool,
    /// The edits since an earlier grammar that lost the parse.
    pub edits: Vec<Edited>,
    /// How many readings were compared, and where they part ways.
    pub readings: usize,
    pub forks: Vec<Fork>,
}

/// Lines of the grammar, as they were and as they are.
#[derive(Debug, Clone, Serialize)]
pub struct Edited {
    pub file: String,
    pub line: usize,
    pub earlier_line: usize,
    pub before: Vec<String>,
    pub after: Vec<String>,
    /// Whether the sentence was seen to parse with the report's edits undone.
    pub confirmed: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct Fork {
    #[serde(flatten)]
    pub stretch: Stretch,
    pub branches: Vec<Branch>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Branch {
    /// The rules over the whole stretch, the highest first, and for a word its entry.
    pub names: Vec<String>,
    pub daughters: Vec<Constituent>,
    /// Counted from one.
    pub readings: Vec<usize>,
}

impl Report {
    pub(crate) fn new(parse: &Parse) -> Self {
        let message = parse.message().unwrap_or_default();
        let summary = match parse.status() {
            Status::Parsed => "the sentence parses".to_owned(),
            Status::NoParse if !message.is_empty() => format!("no parse: {message}"),
            Status::NoParse | Status::UnknownWords => "no parse".to_owned(),
            Status::Empty => "there are no tokens".to_owned(),
            Status::Limit if parse.readings().is_empty() => format!("the parser gave up: {message}"),
            Status::Limit => format!("the sentence parses, but the parser gave up: {message}"),
            _ => format!("error: {message}"),
        };
        let tokens = parse.details().sentence.iter().flat_map(|sentence| {
            let tokens = sentence.shortest_tokens(0..sentence.lattice.length).map(|at| &sentence.lattice.tokens[at]);
            tokens.map(|token| Stretch { start: token.start, end: token.end, text: token.form.clone() })
        });
        let (input, status, tokens) = (parse.input().to_owned(), parse.status().to_string(), tokens.collect());
        let (cover, causes, notes, edits, forks) = Default::default();
        Self {
            input,
            status,
            summary,
            tokens,
            cover,
            causes,
            notes,
            complete: true,
            clear: true,
            edits,
            readings: 0,
            forks,
        }
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct Stretch {
    pub start: usize,
    pub end: usize,
    pub text: String,
}

impl Stretch {
    pub(crate) fn holds(&self, vertex: usize) -> bool {
        (self.start..self.end).contains(&vertex)
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct Constituent {
    #[serde(flatten)]
    pub stretch: Stretch,
    pub label: String,
    /// The rule or the entry.
    pub name: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    UnknownWord,
    IrregularForm,
    Affix,
    Token,
    Dependency,
    Filtered,
    Root,
    Rule,
    Order,
    Cycle,
    Goal,
    Idiom,
    AffixLimit,
    Tokenizer,
    NoInstance,
    Applies,
    Repair,
    Lost,
}

#[derive(Debug, Clone, Serialize)]
pub struct Cause {
    pub kind: Kind,
    pub message: String,
    #[serde(flatten)]
    pub stretch: Stretch,
    /// The rule or the root.
    pub rule: Option<String>,
    /// Where the rule, the root or the entry is defined.
    pub source: Option<Source>,
    pub daughters: Vec<Constituent>,
    pub clashes: Vec<Conflict>,
    /// The first clash with each of the other roots.
    pub other_roots: Vec<Conflict>,
    /// Whether nothing else keeps the sentence from parsing.
    pub decisive: bool,
    pub suggestions: Vec<String>,
    /// The nearest sentences that parse, and lack this fault.
    pub repairs: Vec<Repair>,
    #[serde(skip)]
    pub miss: Option<Miss>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Repair {
    pub sentence: String,
    pub change: &'static str,
    /// What is changed. It is empty where a word is added.
    #[serde(flatten)]
    pub stretch: Stretch,
    /// What stands there afterwards.
    pub words: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Conflict {
    pub rule: String,
    /// Counted from one.
    pub daughter: usize,
    /// From the daughter.
    pub path: Vec<String>,
    pub wanted: Side,
    pub found: Side,
}

#[derive(Debug, Clone, Serialize)]
pub struct Side {
    #[serde(rename = "type")]
    pub type_name: String,
    /// What a list's type says of its length.
    pub gloss: Option<&'static str>,
    pub origins: Vec<Provenance>,
}

/// A line that states a type, and the rule or entry that brings the line into the sentence.
#[derive(Debug, Clone, Serialize)]
pub struct Provenance {
    #[serde(flatten)]
    pub source: Source,
    pub through: Option<String>,
    /// The words under that rule or entry, unless it is the rule that fails.
    pub words: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Source {
    pub file: String,
    pub line: usize,
    pub text: String,
    /// The type, rule or entry that the line is part of.
    pub definition: String,
}
