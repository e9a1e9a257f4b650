//! One analysis of a sentence. Each of its forms is made when it is asked for.

use std::fmt;
use std::sync::Arc;

use sortal_grammar::{Budget, LabelledTree};
use sortal_mrs::Mrs;
use sortal_semantics::{DerivationStyle, Udx, derivation, labelled_tree};

use crate::{Error, FeatureStructure, Sentence, Start};

/// One analysis of a whole sentence.
#[derive(Clone)]
pub struct Reading {
    found: sortal_grammar::Reading,
    sentence: Arc<Sentence>,
    start: Arc<Start>,
}

impl Reading {
    pub(crate) fn new(found: sortal_grammar::Reading, sentence: Arc<Sentence>, start: Arc<Start>) -> Self {
        Self { found, sentence, start }
    }

    /// The score that the grammar's ranking model gives it, or zero if there is no model.
    pub fn score(&self) -> f64 {
        shortest_decimal(self.found.tree.score)
    }

    /// Its probability among the sentence's readings, under the ranking model.
    pub fn probability(&self) -> f64 {
        if self.found.probability.is_finite() { self.found.probability } else { 0.0 }
    }

    /// The tree, with a label and a feature structure at each node.
    pub fn tree(&self) -> LabelledTree {
        self.sentence.labelled(&self.found.tree)
    }

    /// The derivation in the format of [incr tsdb()] and ACE, which pyDelphin reads.
    pub fn derivation(&self) -> String {
        self.derivation_as(Udx::None, false, true)
    }

    /// The semantics in the SimpleMRS format, on one line, if the grammar builds an MRS.
    pub fn mrs(&self) -> Option<String> {
        self.semantics().map(|mrs| mrs.to_string())
    }

    /// The feature structure of the whole sentence.
    pub fn structure(&self) -> FeatureStructure {
        self.sentence.structure(self.found.tree.structure.clone())
    }

    pub fn found(&self) -> &sortal_grammar::Reading {
        &self.found
    }

    pub fn sentence(&self) -> &Arc<Sentence> {
        &self.sentence
    }

    /// The name of the start symbol that accepts it.
    pub fn root(&self) -> Option<&str> {
        self.found.root.map(|root| self.start.symbols[root].0.as_str())
    }

    pub fn semantics(&self) -> Option<Mrs> {
        self.sentence.grammar.with_stages(|stages| stages.mrs(&self.found.tree.structure, &self.sentence.strings))
    }

    /// What a generator takes to say the same again: the MRS or, with an ALE grammar, a description.
    pub fn meaning(&self, budget: &Budget) -> Result<String, Error> {
        let grammar = &self.sentence.grammar;
        let Some(generator) = &grammar.compiled().ale_generator else {
            return self.mrs().ok_or_else(|| Error::new("this reading has no MRS"));
        };
        let start = self.found.root.map(|root| &self.start.symbols[root].1);
        generator
            .description_of(grammar.model(), &self.found.tree.structure, start, budget)
            .map_err(|stop| Error::new(stop.message))
    }

    pub fn derivation_as(&self, udx: Udx, rooted: bool, tokens: bool) -> String {
        self.derivation_in(rooted, DerivationStyle { udx, tokens, ..DerivationStyle::default() })
    }

    /// The derivation with its tokens, as a string in one of ACE's records.
    pub fn quoted_derivation(&self, udx: Udx, rooted: bool) -> String {
        self.derivation_in(rooted, DerivationStyle { udx, tokens: true, is_quoted: true, ..DerivationStyle::default() })
    }

    fn derivation_in(&self, rooted: bool, style: DerivationStyle<'_>) -> String {
        let Sentence { grammar, lattice, strings, token_texts, is_generated } = &*self.sentence;
        let style = DerivationStyle {
            root: self.root().filter(|_| rooted),
            token_texts,
            names_constants: *is_generated,
            ..style
        };
        derivation(grammar.model(), &self.found.tree, lattice, strings, style)
    }

    /// The labels as an s-expression.
    pub fn labelled_tree(&self) -> String {
        let Sentence { grammar, lattice, .. } = &*self.sentence;
        grammar.with_stages(|stages| labelled_tree(&self.found.tree, lattice, |sign| stages.label(sign)))
    }
}

/// So that 0.1 does not become 0.10000000149.
pub(crate) fn shortest_decimal(score: f32) -> f64 {
    score.to_string().parse().ok().filter(|score: &f64| score.is_finite()).unwrap_or(0.0)
}

impl fmt::Debug for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.derivation_as(Udx::None, false, false))
    }
}
