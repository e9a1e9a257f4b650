//! What became of one sentence.

use std::sync::Arc;
use std::time::Duration;

use sortal_engine::Statistics;
use sortal_grammar::Lattice;

use crate::{Reading, Sentence, Status};

/// The result for one sentence.
#[derive(Debug, Clone)]
pub struct Parse {
    pub input: String,
    pub status: Status,
    pub message: Option<String>,
    pub readings: Vec<Reading>,
    pub details: Details,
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

    /// The unknown words, the limit that was reached, the error, or a remark that the readings may be endless.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The readings, best first.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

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
    /// Whether the message only remarks on readings that were all found.
    pub is_remark: bool,
    /// Whether the supertagger left words out, so that there may be other readings.
    pub is_pruned: bool,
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
