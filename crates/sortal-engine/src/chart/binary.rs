//! Binary rules over two cells: the chart's inner loop.
//!
//! To try each rule on each pair of edges would take their product. Instead a cell sorts its edges once by the rules
//! that may take them. A rule is matched with its key daughter once, and what it then wants is compared with all the
//! edges of a neighbour in one scan of their quick-check vectors.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;
use sortal_structures::set_bits;

use super::builder::CellBuilder;
use super::{Interruption, NodeId};
use crate::rules::index::{BinaryRule, BinaryRules};
use crate::rules::quick::Vector;
use crate::store::Category;

/// A binary rule with each of its key daughters. No structure is kept, for most are never used.
struct ActiveEdges {
    edges: Box<[u32]>,
    wants: Box<[Vector]>,
}

/// The nodes of a cell that larger cells build on, indexed by the rules that may take them.
pub struct PassiveEdges<'s> {
    cell: u32,
    pub nodes: Vec<u32>,
    pub categories: Vec<&'s Category>,
    pub vectors: Vec<Vector>,
    /// As a left and as a right daughter, a bit for each binary rule that may take some edge.
    rules: [SmallVec<[u64; 4]>; 2],
    /// One for each of those bits, in order.
    candidates: [Vec<Candidates>; 2],
    admitted: Vec<u32>,
}

/// The edges that may be one daughter of one rule.
struct Candidates {
    /// A part of [`PassiveEdges::admitted`].
    admitted: Range<u32>,
    /// For a key daughter, made when the first neighbour that might complete one appears.
    actives: OnceLock<ActiveEdges>,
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
        let mut rules = [0, 1].map(|_| SmallVec::from_elem(0, binary.len().div_ceil(64)));
        let (mut candidates, mut admitted) = ([Vec::new(), Vec::new()], Vec::with_capacity(16 * nodes.len()));
        binary.sort(&vectors, &may_take, &mut admitted, |at, side, admitted| {
            rules[side][at / 64] |= 1 << (at % 64);
            candidates[side].push(Candidates { admitted, actives: OnceLock::new() });
        });
        Self { cell: builder.cell.number, nodes, categories, vectors, rules, candidates, admitted }
    }

    pub fn bytes(&self) -> usize {
        let candidates =
            self.candidates.iter().map(|candidates| candidates.capacity() * size_of::<Candidates>()).sum::<usize>();
        size_of_val(&*self.vectors) + candidates + self.admitted.capacity() * size_of::<u32>()
    }

    /// The edges for a daughter of a rule whose bit is set.
    #[inline]
    fn for_daughter(&self, rule: usize, side: usize) -> (&Candidates, &[u32]) {
        let (earlier, own) = (&self.rules[side][..rule / 64], self.rules[side][rule / 64] & ((1 << (rule % 64)) - 1));
        let found =
            &self.candidates[side][earlier.iter().chain([&own]).map(|word| word.count_ones() as usize).sum::<usize>()];
        (found, &self.admitted[found.admitted.start as usize..found.admitted.end as usize])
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
        let (as_key, admitted) = keys.for_daughter(at, rule.key);
        let actives = as_key.actives.get_or_init(|| {
            let (mut edges, mut wants) = (Vec::with_capacity(admitted.len()), Vec::with_capacity(admitted.len()));
            for &edge in admitted {
                wants.extend(combiner.active(nodes.scratch, rule.number, rule.key, keys.categories[edge as usize]));
                edges.resize(wants.len(), edge);
            }
            nodes.scratch.statistics.active_edges += edges.len() as u64;
            nodes.charge(size_of_val(&*edges) + size_of_val(&*wants));
            ActiveEdges { edges: edges.into(), wants: wants.into() }
        });
        let (_, fitting) = others.for_daughter(at, 1 - rule.key);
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
