//! Derivations, as either engine returns them.

use std::sync::Arc;

use sortal_structures::Structure;

use crate::{EntryId, Grammar};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Entry(EntryId),
    /// A position in [`Grammar::rules`].
    Rule(usize),
}

/// A word or a phrase with its whole sign. Readings of one sentence share subtrees.
#[derive(Debug, Clone)]
pub struct Tree {
    /// Distinct within a sentence.
    pub id: u32,
    pub origin: Origin,
    /// Vertices of the lattice.
    pub start: usize,
    pub end: usize,
    /// The ranking model's score for this subtree where it stands, or zero.
    pub score: f32,
    /// The sign is the first root.
    pub structure: Arc<Structure>,
    pub daughters: Vec<Arc<Tree>>,
    /// For an entry, the positions of its tokens in the lattice.
    pub tokens: Vec<usize>,
}

impl Tree {
    /// The end of the line of first daughters. For a word, that is its entry.
    pub fn first_leaf(&self) -> &Self {
        let mut tree = self;
        while let Some(daughter) = tree.daughters.first() {
            tree = daughter;
        }
        tree
    }
}

impl Origin {
    pub fn name(self, grammar: &Grammar) -> &str {
        match self {
            Self::Entry(entry) => grammar.lexicon.name(entry),
            Self::Rule(rule) => &grammar.rules[rule].name,
        }
    }
}

/// One analysis of a whole input.
#[derive(Debug, Clone)]
pub struct Reading {
    pub tree: Arc<Tree>,
    /// The first of the start symbols that accepts it, as a position in the list that the parser was given.
    pub root: Option<usize>,
    pub probability: f64,
}
