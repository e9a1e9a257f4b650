//! What a tree has over a span: a *chain* of names from the top down, such as `bare-plural@plural@noun-word`.
//!
//! A chain runs through unary rules, and ends in a branching rule or a lexical type. It also runs through a rule whose
//! other daughters are empty, so that a tree has at most one chain over a span. Empty spans have none.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sortal_engine::{Derivation, Forest, NodeId};
use sortal_grammar::{Grammar, Origin, Tree};

pub const JOINT: &str = "@";

/// The number of a chain, or of its upper part.
pub type Chain = u32;
pub const NO_CHAIN: Chain = 0;

/// What a derivation does to the chain above it.
pub enum Step {
    Ends(Chain),
    /// It goes on in the daughter at this position.
    Continues(Chain, usize),
    /// The node is no part of a chain.
    Outside,
}

/// Numbers the chains of one forest.
pub struct Chains<'g> {
    grammar: &'g Grammar,
    numbers: FxHashMap<(Chain, Origin), Chain>,
    labels: Vec<String>,
}

impl<'g> Chains<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, numbers: FxHashMap::default(), labels: vec![String::new()] }
    }

    pub fn label(&self, chain: Chain) -> &str {
        &self.labels[chain as usize]
    }

    fn extend(&mut self, above: Chain, origin: Origin) -> Chain {
        *self.numbers.entry((above, origin)).or_insert_with(|| {
            let name = match origin {
                Origin::Entry(entry) => self.grammar.signature.name(self.grammar.lexicon.lexical_type(entry)),
                Origin::Rule(_) => origin.name(self.grammar),
            };
            let joint = if above == NO_CHAIN { "" } else { JOINT };
            self.labels.push([&self.labels[above as usize], joint, name].concat());
            self.labels.len() as Chain - 1
        })
    }

    pub fn step(&mut self, forest: &Forest, node: NodeId, above: Chain, derivation: Derivation<'_>) -> Step {
        let span = forest.span(node);
        let chain = match derivation {
            _ if span.is_empty() => return Step::Outside,
            Derivation::Partial(_) if above == NO_CHAIN => return Step::Outside,
            Derivation::Partial(_) => above,
            Derivation::Rule(rule, _) => self.extend(above, Origin::Rule(rule)),
            Derivation::Word(word) => {
                let nodes = std::iter::successors(Some(word), |tree| tree.daughters.first());
                nodes.fold(above, |above, tree| self.extend(above, tree.origin))
            }
        };
        match derivation.daughters().iter().position(|&daughter| forest.span(daughter) == span) {
            Some(position) => Step::Continues(chain, position),
            None => Step::Ends(chain),
        }
    }

    /// Each chain of a tree, with its span.
    pub fn of_tree(&mut self, tree: &Tree) -> Vec<(Range<usize>, Chain)> {
        let (mut found, mut waiting) = (Vec::new(), vec![(tree, NO_CHAIN)]);
        while let Some((tree, above)) = waiting.pop() {
            let (span, chain) = (tree.start..tree.end, self.extend(above, tree.origin));
            let filled = || tree.daughters.iter().filter(|daughter| daughter.start < daughter.end);
            match filled().next().filter(|daughter| (daughter.start..daughter.end) == span) {
                Some(daughter) => waiting.push((daughter, chain)),
                None => {
                    found.push((span, chain));
                    waiting.extend(filled().map(|daughter| (&**daughter, NO_CHAIN)));
                }
            }
        }
        found
    }
}
