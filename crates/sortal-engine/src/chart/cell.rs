//! The nodes that cover one part of the input, each with its derivations.

use std::num::NonZeroU32;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::store::CategoryId;

/// A node of one chart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId {
    pub(crate) cell: u32,
    pub(crate) index: u32,
}

/// What a derivation is made by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Made {
    /// A position among the sentence's words.
    Word(u32),
    /// A position among the grammar's rules, or a number that the store gave to a rule with relations.
    Rule(u32),
    /// The first daughters of a longer rule. A node that has such a derivation has no other kind.
    Partial,
    /// The one daughter is packed here: all its derivations are this node's too.
    Packed,
}

/// A derivation of a node, or a node that is packed into it.
#[derive(Debug, Clone, Copy)]
struct Way {
    made: Made,
    /// Its daughters end here, and start where those of the way before it end.
    daughters_end: u32,
    next: Option<Position>,
}

/// A position in one of a cell's lists. An optional one takes no more room.
#[derive(Debug, Clone, Copy)]
struct Position(NonZeroU32);

impl Position {
    fn after<T>(list: &[T]) -> Self {
        Self(NonZeroU32::MIN.saturating_add(list.len() as u32))
    }

    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug, Clone, Copy)]
struct Node {
    /// Subsumes the sign of each derivation.
    category: CategoryId,
    is_partial: bool,
    first_derivation: Option<Position>,
    last_derivation: Option<Position>,
    last_link: Option<Position>,
}

/// One of a node's distinct daughters over its own cell.
#[derive(Debug, Clone, Copy)]
struct Link {
    daughter: u32,
    previous: Option<Position>,
}

/// No node is among its own descendants.
#[derive(Debug, Default)]
pub struct ChartCell {
    /// Its number in the chart.
    pub number: u32,
    /// The vertices between which it lies, if the input is a sentence.
    pub span: Range<usize>,
    /// The nodes that stand for results of a loop which were dropped.
    pub looping: Vec<u32>,
    links: Vec<Link>,
    nodes: Vec<Node>,
    derivations: Vec<Way>,
    daughters: Vec<NodeId>,
}

impl ChartCell {
    pub const NODE_BYTES: usize = size_of::<Node>();
    pub const DERIVATION_BYTES: usize = size_of::<Way>() + 2 * size_of::<NodeId>();

    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn id(&self, index: u32) -> NodeId {
        NodeId { cell: self.number, index }
    }

    /// Every constituent, packed or not.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> {
        (0..self.len()).filter(|&node| !self.is_partial(node)).map(|node| self.id(node))
    }

    /// Whether the node is no constituent, but a rule's first daughters.
    #[inline]
    pub fn is_partial(&self, node: u32) -> bool {
        self.nodes[node as usize].is_partial
    }

    pub fn add_node(&mut self, category: CategoryId) -> u32 {
        self.nodes.push(Node {
            category,
            is_partial: false,
            first_derivation: None,
            last_derivation: None,
            last_link: None,
        });
        self.len() - 1
    }

    pub fn add_derivation(&mut self, node: u32, made: Made, daughters: &[NodeId]) {
        for daughter in daughters {
            if daughter.cell == self.number && self.below(node).all(|known| known != daughter.index) {
                let previous = self.nodes[node as usize].last_link.replace(Position::after(&self.links));
                self.links.push(Link { daughter: daughter.index, previous });
            }
        }
        let (node, number) = (&mut self.nodes[node as usize], Some(Position::after(&self.derivations)));
        node.is_partial = made == Made::Partial;
        match std::mem::replace(&mut node.last_derivation, number) {
            Some(last) => self.derivations[last.index()].next = number,
            None => node.first_derivation = number,
        }
        self.daughters.extend_from_slice(daughters);
        self.derivations.push(Way { made, daughters_end: self.daughters.len() as u32, next: None });
    }

    /// Leaves the cell empty, with its room for the next, and returns a copy that has none to spare. That takes no more
    /// derivations, so it has no links.
    pub fn take(&mut self) -> Self {
        fn copied<T: Copy>(list: &mut Vec<T>) -> Vec<T> {
            (list.to_vec(), list.clear()).0
        }
        self.links.clear();
        self.nodes.iter_mut().for_each(|node| node.last_link = None);
        Self {
            number: self.number,
            span: self.span.clone(),
            looping: std::mem::take(&mut self.looping),
            links: Vec::new(),
            nodes: copied(&mut self.nodes),
            derivations: copied(&mut self.derivations),
            daughters: copied(&mut self.daughters),
        }
    }

    #[inline]
    pub fn category(&self, node: u32) -> CategoryId {
        self.nodes[node as usize].category
    }

    pub fn derivations(&self, node: u32) -> impl Iterator<Item = (Made, &[NodeId])> {
        let next = |way: &Position| self.derivations[way.index()].next;
        std::iter::successors(self.nodes[node as usize].first_derivation, next).map(|way| {
            let start = way.index().checked_sub(1).map_or(0, |before| self.derivations[before].daughters_end);
            let Way { made, daughters_end, .. } = self.derivations[way.index()];
            (made, &self.daughters[start as usize..daughters_end as usize])
        })
    }

    fn below(&self, node: u32) -> impl Iterator<Item = u32> {
        let previous = |link: &Position| self.links[link.index()].previous;
        std::iter::successors(self.nodes[node as usize].last_link, previous)
            .map(|link| self.links[link.index()].daughter)
    }

    /// Whether `target`, a node of this cell, is one of `from` or a descendant of one.
    pub fn reaches(&self, from: &[NodeId], target: NodeId) -> bool {
        let mut waiting: SmallVec<[u32; 32]> =
            from.iter().filter(|node| node.cell == self.number).map(|node| node.index).collect();
        let mut seen: SmallVec<[u64; 32]> =
            smallvec![0; if waiting.is_empty() { 0 } else { self.nodes.len().div_ceil(64) }];
        while let Some(node) = waiting.pop() {
            if node == target.index {
                return true;
            }
            let (word, bit) = (&mut seen[node as usize / 64], 1 << (node % 64));
            if *word & bit == 0 {
                *word |= bit;
                waiting.extend(self.below(node));
            }
        }
        false
    }
}
