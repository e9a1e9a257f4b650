//! What became of one meaning.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use sortal_engine::Statistics;
use sortal_generate::{Spelling, with_tokens};
use sortal_grammar::Tree;
use sortal_mrs::Mrs;
use sortal_structures::LocalStrings;

use crate::reading::shortest_decimal;
use crate::{Grammar, Reading, Sentence, Start, Status};

#[derive(Debug, Clone)]
pub struct Generation {
    pub input: String,
    pub status: Status,
    /// Why there is no result, which limit was reached, or what was odd about the input.
    pub message: Option<String>,
    /// Best first. Each derivation is a result, so a sentence may come more than once.
    pub results: Vec<Realisation>,
    /// The input, if it is an MRS and could be read.
    pub mrs: Option<Mrs>,
    pub statistics: Statistics,
    pub time: Duration,
    /// What was spent of the budget.
    pub bytes: usize,
}

impl Generation {
    /// The record of an input that could not be read.
    pub fn faulty(input: &str, message: String) -> Self {
        Self::without_results(input, Status::Error, Some(message))
    }

    pub(super) fn without_results(input: &str, status: Status, message: Option<String>) -> Self {
        let (results, statistics, time) = Default::default();
        Self { input: input.to_owned(), status, message, results, mrs: None, statistics, time, bytes: 0 }
    }
}

/// One way to express a meaning.
#[derive(Clone)]
pub struct Realisation {
    pub sentence: String,
    /// What the sentence means, which may be more specific than the input.
    pub mrs: Option<Mrs>,
    pub(super) found: sortal_grammar::Reading,
    pub(super) words: Vec<Spelling>,
    pub(super) grammar: Grammar,
    pub(super) start: Arc<Start>,
    pub(super) strings: Arc<LocalStrings>,
}

impl Realisation {
    /// The score that the grammar's ranking model gives it, or zero if there is no model.
    pub fn score(&self) -> f64 {
        shortest_decimal(self.found.tree.score)
    }

    /// The tree, without positions or tokens.
    pub fn tree(&self) -> &Tree {
        &self.found.tree
    }

    /// The strings in its signs.
    pub fn strings(&self) -> &LocalStrings {
        &self.strings
    }

    /// Its derivation, tree and structure, as if the words had been parsed.
    pub fn reading(&self) -> Reading {
        let (tree, lattice) = with_tokens(&self.found.tree, &self.words);
        let sentence = Sentence::generated(self.grammar.clone(), lattice, self.strings.clone());
        Reading::new(sortal_grammar::Reading { tree, ..self.found }, Arc::new(sentence), self.start.clone())
    }
}

impl fmt::Debug for Realisation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {:?}", self.sentence, self.reading())
    }
}
