//! What became of one sentence, and its analyses.

use std::fmt;

use sortal_mrs::GraphKind;

use crate::{ConversionError, FeatureStructure, Graph, Status, Tree};

/// The result for one sentence.
#[derive(Debug, Clone)]
pub struct Parse {
    input: String,
    status: Status,
    message: Option<String>,
    readings: Vec<Reading>,
    is_pruned: bool,
}

impl Parse {
    pub(crate) fn new(parse: sortal_runtime::Parse) -> Self {
        let sortal_runtime::Parse { input, status, message, readings, details } = parse;
        Self {
            input,
            status,
            message,
            readings: readings.into_iter().map(Reading).collect(),
            is_pruned: details.is_pruned,
        }
    }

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

    /// Whether [`Parser::prune`](crate::Parser::prune) left words out, so that the sentence may have other readings.
    pub fn is_pruned(&self) -> bool {
        self.is_pruned
    }
}

/// One analysis of a whole sentence.
#[derive(Clone)]
pub struct Reading(sortal_runtime::Reading);

impl Reading {
    /// The score that the grammar's ranking model gives it, or zero if there is no model.
    pub fn score(&self) -> f64 {
        self.0.score()
    }

    /// Its probability among the sentence's readings, under the ranking model.
    pub fn probability(&self) -> f64 {
        self.0.probability()
    }

    /// The tree, with a label and a feature structure at each node.
    pub fn tree(&self) -> Tree {
        Tree::new(self.0.tree(), self.0.sentence())
    }

    /// The derivation in the format of [incr tsdb()] and ACE, which pyDelphin reads.
    pub fn derivation(&self) -> String {
        self.0.derivation()
    }

    /// The semantics in the SimpleMRS format, on one line, if the grammar builds an MRS.
    pub fn mrs(&self) -> Option<String> {
        self.0.mrs()
    }

    /// The semantics as a DMRS. It fails if the grammar builds no MRS, or one that is too ill-formed to convert.
    pub fn dmrs(&self) -> Result<Graph, ConversionError> {
        Graph::new(GraphKind::Dmrs, self.0.semantics().as_ref())
    }

    /// The semantics as an EDS. It can fail as [`dmrs`](Self::dmrs) can.
    pub fn eds(&self) -> Result<Graph, ConversionError> {
        Graph::new(GraphKind::Eds, self.0.semantics().as_ref())
    }

    /// The feature structure of the whole sentence.
    pub fn structure(&self) -> FeatureStructure {
        FeatureStructure(self.0.structure())
    }
}

impl fmt::Debug for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
