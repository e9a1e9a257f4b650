//! What became of one sentence.

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use sortal_engine::Statistics;
use sortal_grammar::Lattice;
use sortal_structures::LocalStrings;

use crate::{Grammar, Reading};

/// How a parse ended. It displays as in the JSON of `sortal parse`: `no-parse`, for example.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There are readings, and all that were asked for were found.
    Parsed,
    /// The grammar rejects the sentence.
    NoParse,
    /// The lexicon does not cover the sentence.
    UnknownWords,
    /// There are no tokens.
    Empty,
    /// The parser gave up. There may be readings, but there may be others too, and better ones.
    Limit,
    /// The input is malformed, or a stage failed on it.
    Error,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Parsed => "parsed",
            Self::NoParse => "no-parse",
            Self::UnknownWords => "unknown-words",
            Self::Empty => "empty",
            Self::Limit => "limit",
            Self::Error => "error",
        })
    }
}

/// The result for one sentence.
#[derive(Debug, Clone)]
pub struct Parse {
    pub(crate) input: String,
    pub(crate) status: Status,
    pub(crate) message: Option<String>,
    pub(crate) readings: Vec<Reading>,
    pub(crate) details: Details,
}

impl Parse {
    /// The sentence, as it was given.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// How the parse ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The unknown words, the limit that was reached, the error, or a remark that the readings are endless.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The readings, best first.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl Parse {
    /// The record of a line that could not be read.
    pub fn faulty(input: &str, message: String) -> Self {
        let (readings, details) = Default::default();
        Self { input: input.to_owned(), status: Status::Error, message: Some(message), readings, details }
    }

    pub fn details(&self) -> &Details {
        &self.details
    }
}

/// The stages of a parse, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Stage {
    Tokenizing,
    TokenMapping,
    Words,
    LexicalFiltering,
    Chart,
    Unpacking,
    Output,
}

impl Stage {
    /// The stages' names, by their numbers.
    pub const NAMES: [&str; 7] =
        ["tokenizing", "token mapping", "words", "lexical filtering", "chart", "unpacking", "output"];
}

/// What the stages did on the way.
#[derive(Debug, Clone, Default)]
pub struct Details {
    /// The tokens before mapping.
    pub input_tokens: Lattice,
    /// Absent if the parse ended before its tokens were mapped.
    pub sentence: Option<Arc<Sentence>>,
    /// The engine's counts.
    pub statistics: Statistics,
    /// For each [`Stage`].
    pub times: [Duration; Stage::NAMES.len()],
    /// What was spent of the budget.
    pub bytes: usize,
}

/// What the readings of one sentence refer to.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Sentence {
    pub grammar: Grammar,
    /// The tokens after mapping.
    pub lattice: Lattice,
    pub strings: Arc<LocalStrings>,
    /// Each token as derivations write it, once one has.
    pub(crate) token_texts: Vec<OnceLock<String>>,
}

impl Sentence {
    pub(crate) fn new(grammar: Grammar, lattice: Lattice, strings: LocalStrings) -> Self {
        Self { grammar, token_texts: vec![OnceLock::new(); lattice.tokens.len()], lattice, strings: Arc::new(strings) }
    }
}
