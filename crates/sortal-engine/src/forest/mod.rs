//! The packed forest: what is left of a finished chart, as a value that other crates can read.
//!
//! It holds every reading, and may hold more: its nodes are categories, so some of its trees fail when their whole
//! signs are unified. Unpacking is one reader of it, and needs nothing else from the chart.

mod select;
mod start;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use sortal_grammar::{Stop, Tree};

pub use select::Selector;
pub(crate) use start::StartSymbols;

use crate::chart::spans::cell_number;
use crate::chart::{ChartCell, Made, NodeId};
use crate::rules::{Restriction, Scratch};
use crate::store::{Category, Store};
use crate::words::Words;

/// All the trees of one input, sharing their parts. No node is among its own descendants.
pub struct Forest {
    pub(crate) store: Arc<Store>,
    pub(crate) restriction: Restriction,
    cells: Vec<Option<Box<ChartCell>>>,
    pub(crate) words: Words,
    /// That of the sentence, if the input is one.
    length: Option<usize>,
    roots: Vec<NodeId>,
    /// For each root, the first start symbol that its category meets.
    symbols: Vec<Option<usize>>,
}

/// One way to make a node of a [`Forest`].
#[derive(Debug, Clone, Copy)]
pub enum Derivation<'f> {
    /// An entry with its lexical rules.
    Word(&'f Arc<Tree>),
    /// A position in the grammar's rules. Each daughter stands for the nodes that are [packed](Forest::packed) into it
    /// too. In a sentence there are at most two: if the rule has more, the first is a [partial match](Forest::is_partial).
    Rule(usize, &'f [NodeId]),
    /// Two or more first daughters of the rule above: the first daughter or a shorter partial match, and the next one.
    Partial(&'f [NodeId]),
}

impl<'f> Derivation<'f> {
    pub fn daughters(self) -> &'f [NodeId] {
        match self {
            Self::Word(_) => &[],
            Self::Rule(_, daughters) | Self::Partial(daughters) => daughters,
        }
    }
}

impl Forest {
    pub(crate) fn new(
        store: Arc<Store>,
        restriction: Restriction,
        cells: Vec<Option<Box<ChartCell>>>,
        words: Words,
        length: Option<usize>,
    ) -> Self {
        Self { store, restriction, cells, words, length, roots: Vec::new(), symbols: Vec::new() }
    }

    /// Looks in the cells that cover the whole input.
    pub(crate) fn find_roots(
        &mut self,
        cells: &[u32],
        start: &StartSymbols<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let cells = cells.iter().flat_map(|&cell| &self.cells[cell as usize]);
        for node in cells.flat_map(|cell| cell.ids()).collect::<Vec<_>>() {
            let category = self.category(node);
            if let Some(symbol) = start.accept(scratch, &category.cells, &category.vector)? {
                self.roots.push(node);
                self.symbols.push(symbol);
            }
        }
        Ok(())
    }

    /// The nodes whose own derivations can be the top of a reading. Packed nodes are listed like any other.
    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    /// For each of the [roots](Self::roots), the position of the first start symbol that its category meets.
    pub fn start_symbols(&self) -> &[Option<usize>] {
        &self.symbols
    }

    /// Every constituent over a span, packed or not.
    pub fn nodes(&self, span: Range<usize>) -> Vec<NodeId> {
        let length = self.length.filter(|&length| span.start <= span.end && span.end <= length);
        let cell = length.and_then(|length| self.cells[cell_number(length, span) as usize].as_ref());
        cell.map_or(Vec::new(), |cell| cell.ids().collect())
    }

    /// For each cell, how many nodes the cells before it have. With that, a node has a place in a table of them all.
    pub(crate) fn first_nodes(&self) -> Vec<u32> {
        let lengths = self.cells.iter().map(|cell| cell.as_ref().map_or(0, |cell| cell.len()));
        lengths.scan(0, |total, length| Some(std::mem::replace(total, *total + length))).collect()
    }

    pub fn node_count(&self) -> usize {
        self.cells.iter().flatten().map(|cell| cell.len() as usize).sum()
    }

    /// The vertices between which a node lies.
    pub fn span(&self, node: NodeId) -> Range<usize> {
        self.cell(node).span.clone()
    }

    /// Whether the node is no constituent, but stands for the first daughters of a rule that has three or more. It has
    /// only [`Derivation::Partial`]s, and nothing is packed into it. In a tree, its daughters take its place.
    #[inline]
    pub fn is_partial(&self, node: NodeId) -> bool {
        self.cell(node).is_partial(node.index)
    }

    /// The node's own derivations. One that only holds others has none.
    pub fn derivations(&self, node: NodeId) -> impl Iterator<Item = Derivation<'_>> {
        self.ways(node).filter_map(|(made, daughters)| self.derivation(made, daughters))
    }

    fn derivation<'f>(&'f self, made: Made, daughters: &'f [NodeId]) -> Option<Derivation<'f>> {
        match made {
            Made::Word(word) => Some(Derivation::Word(&self.words.items[word as usize].tree)),
            Made::Rule(rule) => Some(Derivation::Rule(self.store.rule(rule).0, daughters)),
            Made::Partial => Some(Derivation::Partial(daughters)),
            Made::Packed => None,
        }
    }

    /// The nodes that are packed into this one. They may hold others in turn.
    pub fn packed(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.ways(node).filter(|(made, _)| *made == Made::Packed).map(|(_, daughters)| daughters[0])
    }

    /// The node and all that are packed into it, each before those that it holds.
    pub fn members(&self, host: NodeId) -> SmallVec<[NodeId; 16]> {
        let (mut members, mut waiting) = (SmallVec::new(), SmallVec::<[NodeId; 16]>::from_elem(host, 1));
        while let Some(node) = waiting.pop() {
            let before = waiting.len();
            waiting.extend(self.packed(node));
            waiting[before..].reverse();
            members.push(node);
        }
        members
    }

    /// Whether a loop was cut short somewhere under the roots, so that the trees here may stand for endlessly many.
    pub fn is_infinite(&self) -> bool {
        let cells = self.cells.iter().flatten();
        let looping: FxHashSet<NodeId> = cells.flat_map(|cell| cell.looping.iter().map(|&at| cell.id(at))).collect();
        if looping.is_empty() {
            return false;
        }
        let (mut seen, mut waiting) = (FxHashSet::from_iter(self.roots.iter().copied()), self.roots.clone());
        while let Some(node) = waiting.pop() {
            if looping.contains(&node) {
                return true;
            }
            for (_, daughters) in self.ways(node) {
                waiting.extend(daughters.iter().filter(|&&daughter| seen.insert(daughter)));
            }
        }
        false
    }

    /// The node's derivations and packed nodes, in the order in which the chart found them.
    pub(crate) fn ways(&self, node: NodeId) -> impl Iterator<Item = (Made, &[NodeId])> {
        self.cell(node).derivations(node.index)
    }

    #[inline]
    pub(crate) fn category(&self, node: NodeId) -> &Category {
        self.store.get(self.cell(node).category(node.index))
    }

    #[inline]
    fn cell(&self, node: NodeId) -> &ChartCell {
        self.cells[node.cell as usize].as_deref().expect("a node's cell is not empty")
    }
}
