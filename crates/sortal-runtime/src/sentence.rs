//! A sentence's tokens and strings, which give its trees their words and labels.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use sortal_grammar::{LabelledTree, Lattice, Token, Tree};
use sortal_structures::{LocalStrings, Structure};

use crate::{FeatureStructure, Grammar};

/// What the readings of one sentence refer to.
#[derive(Debug)]
pub struct Sentence {
    pub grammar: Grammar,
    /// The tokens after mapping.
    pub lattice: Lattice,
    pub strings: Arc<LocalStrings>,
    /// Each token as derivations write it, once one has.
    pub(crate) token_texts: Vec<[OnceLock<String>; 2]>,
    pub(crate) is_generated: bool,
}

impl Sentence {
    pub fn new(grammar: Grammar, lattice: Lattice, strings: LocalStrings) -> Self {
        let token_texts = vec![Default::default(); lattice.tokens.len()];
        Self { grammar, token_texts, lattice, strings: Arc::new(strings), is_generated: false }
    }

    pub(crate) fn generated(grammar: Grammar, lattice: Lattice, strings: Arc<LocalStrings>) -> Self {
        Self { grammar, lattice, strings, token_texts: Vec::new(), is_generated: true }
    }

    /// What the grammar calls a node, or else the name of its rule or entry.
    pub fn label(&self, tree: &Tree) -> String {
        let label = self.grammar.with_stages(|stages| stages.label(&tree.structure));
        label.unwrap_or_else(|| tree.origin.name(self.grammar.model()).to_owned())
    }

    pub fn labelled(&self, tree: &Tree) -> LabelledTree {
        self.grammar.with_stages(|stages| {
            sortal_semantics::labelled(self.grammar.model(), tree, &self.lattice, &mut |sign| stages.label(sign))
        })
    }

    /// The sign of one of this sentence's constituents.
    pub fn structure(&self, sign: Arc<Structure>) -> FeatureStructure {
        FeatureStructure::new(self.grammar.clone(), sign, self.strings.clone())
    }

    fn shortest_token(&self, vertex: usize) -> Option<(usize, &Token)> {
        let tokens = self.lattice.tokens.iter().enumerate();
        tokens.filter(|(_, token)| token.start == vertex).min_by_key(|(_, token)| token.end)
    }

    /// The positions of the tokens that cross a span in the smallest steps.
    pub fn shortest_tokens(&self, span: Range<usize>) -> impl Iterator<Item = usize> {
        let mut reached = span.start;
        span.filter_map(move |vertex| {
            let (position, token) = self.shortest_token(vertex).filter(|_| vertex >= reached)?;
            reached = token.end;
            Some(position)
        })
    }

    /// The words over a span.
    pub fn text(&self, span: Range<usize>) -> String {
        let forms: Vec<&str> = self.shortest_tokens(span).map(|token| &*self.lattice.tokens[token].form).collect();
        forms.join(" ")
    }
}
