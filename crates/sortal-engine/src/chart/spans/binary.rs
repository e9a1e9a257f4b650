//! Binary rules over two neighbouring spans: the chart's inner loop.
//!
//! To try each rule on each pair of edges would take their product. Instead a span sorts its edges once by the rules
//! that may take them. A rule is matched with its key daughter once, and what it then wants is compared with all the
//! edges of a neighbour in one scan of their quick-check vectors.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;
use sortal_structures::set_bits;

use super::{Span, SpanBuilder};
use crate::chart::Interruption;
use crate::chart::builder::CellBuilder;
use crate::rules::index::BinaryRule;
use crate::rules::quick::Vector;
use crate::store::Category;

/// A binary rule with its key daughter. No structure is kept, for most are never used.
struct ActiveEdge<'s> {
    edge: u32,
    wants: &'s Vector,
}

/// The nodes of a span that longer spans build on, indexed by the rules that may take them.
pub struct PassiveEdges<'s> {
    pub nodes: Vec<u32>,
    pub categories: Vec<&'s Category>,
    pub vectors: Vec<Vector>,
    /// As a left and as a right daughter, a bit for each binary rule that may take some edge.
    rules: [SmallVec<[u64; 4]>; 2],
    /// One for each of those bits, in order.
    candidates: [Vec<Candidates<'s>>; 2],
    admitted: Vec<u32>,
}

/// The edges that may be one daughter of one rule.
struct Candidates<'s> {
    /// A part of [`PassiveEdges::admitted`].
    admitted: Range<u32>,
    /// For a key daughter, made when the first neighbour that might complete one appears.
    actives: OnceLock<Box<[ActiveEdge<'s>]>>,
}

impl<'s> PassiveEdges<'s> {
    /// `at_end` says whether the span begins, and whether it ends, the sentence.
    pub fn new(builder: &CellBuilder<'_, 's>, at_end: [bool; 2], nodes: Vec<u32>) -> Self {
        let (binary, scanner) = (&builder.combiner.rules.index.binary[..], builder.combiner.rules.scanner);
        let categories: Vec<&Category> = nodes.iter().map(|&node| builder.category(node)).collect();
        let vectors: Vec<Vector> = categories.iter().map(|category| category.vector).collect();
        let mut rules = [0, 1].map(|_| SmallVec::from_elem(0, binary.len().div_ceil(64)));
        let (mut candidates, mut admitted) = ([Vec::new(), Vec::new()], Vec::with_capacity(16 * nodes.len()));
        for side in [0, 1].into_iter().filter(|side| !at_end[1 - side]) {
            for (at, rule) in binary.iter().enumerate().filter(|(_, rule)| at_end[side] || !rule.spanning_only) {
                let before = admitted.len();
                scanner.admitted(&rule.slots[side], &vectors, None, &mut admitted);
                if admitted.len() > before {
                    rules[side][at / 64] |= 1 << (at % 64);
                    candidates[side]
                        .push(Candidates { admitted: before as u32..admitted.len() as u32, actives: OnceLock::new() });
                }
            }
        }
        Self { nodes, categories, vectors, rules, candidates, admitted }
    }

    pub fn bytes(&self) -> usize {
        let candidates =
            self.candidates.iter().map(|candidates| candidates.capacity() * size_of::<Candidates<'_>>()).sum::<usize>();
        size_of_val(&*self.vectors) + candidates + self.admitted.capacity() * size_of::<u32>()
    }

    /// The edges for a daughter of a rule whose bit is set.
    #[inline]
    fn for_daughter(&self, rule: usize, side: usize) -> (&Candidates<'s>, &[u32]) {
        let (earlier, own) = (&self.rules[side][..rule / 64], self.rules[side][rule / 64] & ((1 << (rule % 64)) - 1));
        let found =
            &self.candidates[side][earlier.iter().chain([&own]).map(|word| word.count_ones() as usize).sum::<usize>()];
        (found, &self.admitted[found.admitted.start as usize..found.admitted.end as usize])
    }
}

impl<'s> SpanBuilder<'_, 's> {
    pub fn combine(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Interruption> {
        let binary = &self.chart.combiner.rules.index.binary;
        let both = left.passives.rules[0].iter().zip(&right.passives.rules[1]).map(|(lefts, rights)| lefts & rights);
        for at in set_bits(both).map(|at| at as usize) {
            if !binary[at].spanning_only || self.is_spanning() {
                self.apply_binary_rule(at, &binary[at], [left, right])?;
            }
        }
        Ok(())
    }

    fn apply_binary_rule(&mut self, at: usize, rule: &BinaryRule, spans: [&Span<'s>; 2]) -> Result<(), Interruption> {
        let (combiner, nodes) = (self.chart.combiner, &mut self.nodes);
        let (keys, others) = (&spans[rule.key].passives, &spans[1 - rule.key].passives);
        let (as_key, admitted) = keys.for_daughter(at, rule.key);
        let actives = as_key.actives.get_or_init(|| {
            let activate = |&edge: &u32| {
                let wants = combiner.active(nodes.scratch, rule.number, rule.key, keys.categories[edge as usize])?;
                nodes.scratch.statistics.active_edges += 1;
                nodes.charge(size_of::<ActiveEdge<'_>>());
                Some(ActiveEdge { edge, wants })
            };
            admitted.iter().filter_map(activate).collect()
        });
        let (_, fitting) = others.for_daughter(at, 1 - rule.key);
        for active in actives {
            nodes.found.clear();
            combiner.rules.scanner.admitted(active.wants, &others.vectors, Some(fitting), &mut nodes.found);
            for next in 0..nodes.found.len() {
                let mut edges = [active.edge as usize; 2];
                edges[1 - rule.key] = nodes.found[next] as usize;
                let categories = [0, 1].map(|side| spans[side].passives.categories[edges[side]]);
                let daughters = [0, 1].map(|side| spans[side].cell.id(spans[side].passives.nodes[edges[side]]));
                let mother = combiner.binary(nodes.scratch, rule.number, categories);
                nodes.attempted(rule.number, mother, &daughters)?;
            }
        }
        nodes.tick()
    }
}
