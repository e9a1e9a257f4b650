//! Structures and trees as people see them: plain values, with names in place of numbers.

use std::ops::Range;
use std::sync::Arc;

use sortal_structures::Structure;

/// One node of a feature structure.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node {
    type_name: String,
    features: Vec<(String, usize)>,
}

impl Node {
    /// The type. A string is in quotation marks, and an ALE atom is `a_ TERM`.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Each appropriate feature, with the position of its value among the structure's nodes.
    pub fn features(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.features.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The position of one feature's value.
    pub fn get(&self, feature: &str) -> Option<usize> {
        self.features().find(|&(name, _)| name == feature).map(|(_, value)| value)
    }
}

/// Makes a [`Node`]. It is no method, because the public library exports that type.
pub fn named_node(type_name: String, features: Vec<(String, usize)>) -> Node {
    Node { type_name, features }
}

/// The names by which a grammar's lists are known.
#[derive(Clone, Copy)]
pub struct ListNames<'a> {
    pub first: &'a str,
    pub rest: &'a str,
    pub null: &'a str,
}

/// A word or a phrase, with the names that the grammar has for it.
#[derive(Debug, Clone)]
pub struct LabelledTree {
    /// What the grammar calls the node, such as `NP`, or else its name.
    pub label: String,
    /// The rule or the lexical entry.
    pub name: String,
    pub span: Range<usize>,
    /// For a lexical entry, its words as they occur in the sentence.
    pub form: Option<String>,
    pub sign: Arc<Structure>,
    pub daughters: Vec<LabelledTree>,
}
