//! The input of generation: signs in no order, each covering some relations of a meaning.

use std::ops::Range;
use std::sync::Arc;

use sortal_grammar::Tree;
use sortal_structures::{Structure, Type};

use crate::bits::BitSet;

/// What look-up has found for one meaning. A result covers each relation exactly once.
#[derive(Debug, Clone)]
pub struct SignBag {
    /// For each relation, the variables that an edge may not lose from sight until the relation is covered.
    pub relations: Vec<BitSet>,
    /// The Skolem constants: a string for each variable, so that two variables cannot unify.
    pub variables: Range<Type>,
    pub entries: Vec<BagEntry>,
    pub rules: Vec<BagRule>,
}

/// A lexical entry, assigned to some relations or to none.
#[derive(Debug, Clone)]
pub struct BagEntry {
    /// The entry as the lexicon has it. Results are built from this. Its id is its position in the bag, plus one.
    pub tree: Arc<Tree>,
    /// The entry with its relations unified in. The chart is built from this.
    pub sign: Structure,
    pub covers: BitSet,
}

/// A rule that has relations of its own, assigned to some of the meaning's.
#[derive(Debug, Clone)]
pub struct BagRule {
    pub rule: usize,
    /// What the last root of [`RuleInGeneration::WithRelations`](super::RuleInGeneration) is to unify with.
    pub relations: Structure,
    pub covers: BitSet,
}
