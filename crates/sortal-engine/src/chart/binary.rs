//! Binary rules over two cells: the chart's inner loop.
//!
//! To try each rule on each pair of edges would take their product. Instead a cell sorts its edges once by the rules
//! that may take them. A rule is matched with its key daughter once, and what it then wants is compared with all the
//! edges of a neighbour in one scan of their quick-check vectors.

use std::sync::OnceLock;

use smallvec::SmallVec;
use sortal_structures::set_bits;

use super::builder::CellBuilder;
use super::{Interruption, NodeId};
use crate::rules::index::{BinaryRule, BinaryRules};
use crate::rules::quick::Vector;
use crate::store::Category;

/// The nodes of a cell that larger cells build on, indexed by the rules that may take them.
pub struct PassiveEdges<'s> {
    cell: u32,
    pub nodes: Vec<u32>,
    pub categories: Vec<&'s Category>,
    pub vectors: Vec<Vector>,
    /// As a left and as a right daughter, a bit for each binary rule that may take some edge.
    rules: [SmallVec<[u64; 4]>; 2],
    /// One for each of those bits, in order. It is filled when the first neighbour that might complete the rule appears.
    candidates: [Box<[OnceLock<Box<Candidates>>]>; 2],
}

/// The edges that may be one daughter of one rule.
struct Candidates {
    edges: SmallVec<[u32; 8]>,
    /// For a key daughter, what the rule then wants of the other. No structure is kept, for most are never used.
    wants: Box<[Vector]>,
}

impl<'s> PassiveEdges<'s> {
    /// Some nodes of the cell in hand. `may_take` says whether a rule, by its position, may take the cell on a side.
    pub fn new(
        builder: &CellBuilder<'_, 's>,
        nodes: Vec<u32>,
        binary: &BinaryRules,
        may_take: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let categories: Vec<&Category> = nodes.iter().map(|&node| builder.category(node)).collect();
        let vectors: Vec<Vector> = categories.iter().map(|category| category.vector).collect();
        let (mut rules, mut counts) = ([0, 1].map(|_| SmallVec::from_elem(0, binary.len().div_ceil(64))), [0; 2]);
        for (at, side) in binary.admitting(&vectors).filter(|&(at, side)| may_take(at, side)) {
            rules[side][at / 64] |= 1 << (at % 64);
            counts[side] += 1;
        }
        let candidates = counts.map(|count| std::iter::repeat_with(OnceLock::new).take(count).collect());
        Self { cell: builder.cell.number, nodes, categories, vectors, rules, candidates }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.vectors) + self.candidates.iter().map(|side| size_of_val(&**side)).sum::<usize>()
    }

    /// The edges for a daughter of a rule whose bit is set.
    #[inline]
    fn for_daughter(
        &self,
        nodes: &mut CellBuilder<'_, 's>,
        (at, rule): (usize, &BinaryRule),
        side: usize,
    ) -> &Candidates {
        let (earlier, own) = (&self.rules[side][..at / 64], self.rules[side][at / 64] & ((1 << (at % 64)) - 1));
        let position: u32 = earlier.iter().chain([&own]).map(|word| word.count_ones()).sum();
        self.candidates[side][position as usize].get_or_init(|| {
            let combiner = nodes.combiner;
            nodes.found.clear();
            combiner.rules.scanner.admitted(&rule.slots[side], &self.vectors, None, &mut nodes.found);
            let mut wants = Vec::with_capacity(if side == rule.key { nodes.found.len() } else { 0 });
            if side == rule.key {
                let mut active =
                    |&edge: &u32| combiner.active(nodes.scratch, rule.number, side, self.categories[edge as usize]);
                nodes.found.retain(|edge| active(edge).map(|vector| wants.push(vector)).is_some());
                nodes.scratch.statistics.active_edges += wants.len() as u64;
            }
            nodes.charge(size_of::<Candidates>() + size_of_val(&*nodes.found) + size_of_val(&*wants));
            Box::new(Candidates { edges: SmallVec::from_slice(&nodes.found), wants: wants.into() })
        })
    }

    /// The positions of the rules that may take an edge from each.
    #[inline]
    pub fn common_rules([left, right]: [&Self; 2]) -> impl Iterator<Item = usize> {
        set_bits(left.rules[0].iter().zip(&right.rules[1]).map(|(lefts, rights)| lefts & rights)).map(|at| at as usize)
    }

    /// Gives `each` the pairs of edges that pass the quick check for a rule, one of the [`PassiveEdges::common_rules`].
    #[inline]
    pub fn pairs<'c>(
        nodes: &mut CellBuilder<'c, 's>,
        (at, rule): (usize, &BinaryRule),
        sides: [&Self; 2],
        mut each: impl FnMut(&mut CellBuilder<'c, 's>, [NodeId; 2], [&'s Category; 2]) -> Result<(), Interruption>,
    ) -> Result<(), Interruption> {
        let (combiner, keys, others) = (nodes.combiner, sides[rule.key], sides[1 - rule.key]);
        let actives = keys.for_daughter(nodes, (at, rule), rule.key);
        let fitting = &others.for_daughter(nodes, (at, rule), 1 - rule.key).edges;
        for (&key, wants) in actives.edges.iter().zip(&actives.wants) {
            nodes.found.clear();
            combiner.rules.scanner.admitted(wants, &others.vectors, Some(fitting), &mut nodes.found);
            for next in 0..nodes.found.len() {
                let mut edges = [key as usize; 2];
                edges[1 - rule.key] = nodes.found[next] as usize;
                let categories = [0, 1].map(|side| sides[side].categories[edges[side]]);
                let daughters =
                    [0, 1].map(|side| NodeId { cell: sides[side].cell, index: sides[side].nodes[edges[side]] });
                each(nodes, daughters, categories)?;
            }
        }
        nodes.tick()
    }
}
