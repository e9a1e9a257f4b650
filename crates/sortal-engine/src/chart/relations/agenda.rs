//! The cells that are still to be built, each with the edges that have arrived for it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bits::BitSet;
use crate::chart::{Made, NodeId};
use crate::store::Category;

/// Lexical rules apply to words alone, so a set of relations has one cell for its words and one for its phrases.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Words,
    Phrases,
}

pub struct Arrival<'s> {
    pub category: &'s Category,
    pub made: Made,
    pub daughters: SmallVec<[NodeId; 2]>,
}

/// A set of relations that some edge covers.
#[derive(Default)]
pub struct Coverage<'s> {
    pub covers: BitSet,
    /// The variables that the other relations need.
    needed: BitSet,
    /// For each [`Level`].
    pub arrivals: [Vec<Arrival<'s>>; 2],
}

impl Coverage<'_> {
    /// The accessibility filter (Carroll and Oepen 2005). Once an edge has lost sight of a variable, nothing can be
    /// said about it any more, so the relations that mention it must all be covered by then.
    pub fn strands_a_relation(&self, mother: &Category, daughters: &[&Category]) -> bool {
        daughters.iter().any(|daughter| daughter.variables.meets_outside(&self.needed, &mother.variables))
    }
}

pub struct Agenda<'s> {
    /// For each relation, the variables that it needs.
    relations: &'s [BitSet],
    /// By the number of relations covered, and then in the order in which they were first asked for.
    by_size: Vec<Vec<Coverage<'s>>>,
    positions: FxHashMap<BitSet, usize>,
}

impl<'s> Agenda<'s> {
    pub fn new(relations: &'s [BitSet]) -> Self {
        let by_size = std::iter::repeat_with(Vec::new).take(relations.len() + 1).collect();
        Self { relations, by_size, positions: FxHashMap::default() }
    }

    /// The set must be larger than any that has been taken.
    pub fn coverage(&mut self, covers: BitSet) -> &mut Coverage<'s> {
        let alike = &mut self.by_size[covers.len()];
        let position = *self.positions.entry(covers).or_insert_with_key(|covers| {
            let others = self.relations.iter().enumerate().filter(|&(relation, _)| !covers.contains(relation));
            let needed = others.fold(BitSet::default(), |needed, (_, variables)| needed.union(variables));
            alike.push(Coverage { covers: covers.clone(), needed, ..Coverage::default() });
            alike.len() - 1
        });
        &mut alike[position]
    }

    pub fn take(&mut self, size: usize) -> Vec<Coverage<'s>> {
        std::mem::take(&mut self.by_size[size])
    }
}
