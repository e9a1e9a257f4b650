//! A forest's derivations, sorted into those that look alike from above.
//!
//! The ranking model sees only a daughter's rule or word. So the derivations that share one make a *bundle*, and are
//! scored together. The search needs the bundles of single nodes, whose categories tell what will fail. The pass over
//! the whole forest takes a host together with all that is packed into it, which makes far fewer.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::Origin;
use sortal_order::Order;

use crate::chart::{Made, NodeId};
use crate::forest::Forest;
use crate::ranking::Label;
use crate::rules::quick::Vector;
use crate::store::Combiner;

struct Bundle {
    /// That of its first derivation.
    node: NodeId,
    label: Label,
    derivations: Range<u32>,
}

/// One of the first two daughters of one rule. Its host has passed the quick check there, but a member may not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(u32);

impl Slot {
    pub const ANY: Self = Self(u32::MAX);
}

pub struct Bundles<'c, 's> {
    forest: &'c Forest,
    combiner: Combiner<'s>,
    bundles: Vec<Bundle>,
    derivations: Vec<(Made, &'c [NodeId])>,
    /// Bundles that cross a host's members, each with what those members' vectors have in common.
    merged: Vec<u32>,
    merged_vectors: Vec<Vector>,
    /// For each node, a range of `merged`. It is empty until the node is met.
    merged_of: Vec<Range<u32>>,
    first_nodes: Vec<u32>,
    own_of: FxHashMap<NodeId, Range<u32>>,
}

impl<'c, 's> Bundles<'c, 's> {
    pub fn new(forest: &'c Forest, combiner: Combiner<'s>) -> Self {
        let (bundles, derivations, merged, merged_vectors, own_of) = Default::default();
        let (merged_of, first_nodes) = (vec![0..0; forest.node_count()], forest.first_nodes());
        Self { forest, combiner, bundles, derivations, merged, merged_vectors, merged_of, first_nodes, own_of }
    }

    pub fn node(&self, bundle: u32) -> NodeId {
        self.bundles[bundle as usize].node
    }

    pub fn label(&self, bundle: u32) -> Label {
        self.bundles[bundle as usize].label
    }

    pub fn derivations(&self, bundle: u32) -> Range<usize> {
        let Range { start, end } = self.bundles[bundle as usize].derivations;
        start as usize..end as usize
    }

    pub fn derivation(&self, number: usize) -> (Made, &'c [NodeId]) {
        self.derivations[number]
    }

    /// The bundles of a node's own derivations.
    pub fn own(&mut self, node: NodeId) -> Range<u32> {
        self.own_of.get(&node).cloned().unwrap_or_else(|| {
            let bundles = self.gather(&[node], false);
            self.own_of.insert(node, bundles.clone());
            bundles
        })
    }

    /// Numbers for [`Bundles::fitting`], one for each bundle across a host and its members.
    pub fn merged(&mut self, host: NodeId) -> Range<u32> {
        let place = (self.first_nodes[host.cell as usize] + host.index) as usize;
        if self.merged_of[place].is_empty() {
            let start = self.merged.len() as u32;
            self.gather(&self.forest.members(host), true);
            self.merged_of[place] = start..self.merged.len() as u32;
        }
        self.merged_of[place].clone()
    }

    /// A merged bundle, unless the slot refuses all its nodes alike.
    #[inline]
    pub fn fitting(&self, merged: u32, slot: Slot) -> Option<u32> {
        self.admits(slot, &self.merged_vectors[merged as usize]).then_some(self.merged[merged as usize])
    }

    /// Those of a derivation's first two daughters. Only where it has just the rule's own do they refuse anything.
    pub fn slots(&self, made: Made, daughters: &[NodeId]) -> [Slot; 2] {
        let rules = self.combiner.rules;
        match made {
            Made::Rule(rule)
                if !rules.generates() && rules.tables.rules[rule as usize].slots.len() == daughters.len() =>
            {
                [Slot(2 * rule), Slot(2 * rule + 1)]
            }
            _ => [Slot::ANY; 2],
        }
    }

    #[inline]
    pub fn admits(&self, slot: Slot, vector: &Vector) -> bool {
        let (rule, at) = (slot.0 as usize / 2, slot.0 as usize % 2);
        slot == Slot::ANY || self.combiner.rules.tables.rules[rule].slots[at].admits(vector)
    }

    /// Makes a bundle for each rule or word among the nodes' own derivations, and returns their numbers.
    fn gather(&mut self, nodes: &[NodeId], is_merged: bool) -> Range<u32> {
        let (forest, rules, mut ways) = (self.forest, self.combiner.rules, SmallVec::<[_; 32]>::new());
        for &node in nodes {
            let own = forest.ways(node).filter(|(made, _)| *made != Made::Packed);
            ways.extend(own.map(|(made, daughters)| (made, daughters, node)));
        }
        ways.order_by_key(|(made, ..)| *made);
        let start = self.bundles.len() as u32;
        for alike in ways.chunk_by(|(a, ..), (b, ..)| a == b) {
            let (made, _, node) = alike[0];
            let label = |origin| rules.tables.model.label(&rules.grammar, origin);
            let label = match made {
                Made::Word(word) => label(forest.words.items[word as usize].tree.origin),
                Made::Rule(rule) => label(Origin::Rule(self.combiner.store.rule(rule).0)),
                Made::Partial | Made::Packed => Label::PARTIAL,
            };
            if is_merged {
                let vectors = alike.iter().map(|&(.., node)| &forest.category(node).vector);
                let common = vectors.fold(forest.category(node).vector, |common, vector| common.common(vector));
                self.merged.push(self.bundles.len() as u32);
                self.merged_vectors.push(common);
            }
            let first = self.derivations.len() as u32;
            self.derivations.extend(alike.iter().map(|&(made, daughters, _)| (made, daughters)));
            self.bundles.push(Bundle { node, label, derivations: first..self.derivations.len() as u32 });
        }
        start..self.bundles.len() as u32
    }
}
