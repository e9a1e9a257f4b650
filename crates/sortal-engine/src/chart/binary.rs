//! Binary rules over two neighbouring spans: the chart's inner loop.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;
use sortal_structures::set_bits;

use super::closure::Builder;
use super::index::BinaryRule;
use super::{Chart, Forest, Halt, NodeId, Span};
use crate::quick::Vector;
use crate::store::Category;

/// A binary rule with its key daughter. No structure is kept, for most are never used.
struct Active<'s> {
    offer: u32,
    wants: &'s Vector,
}

/// The nodes of a span that longer spans build on, indexed by the rules that may take them.
pub struct Offers<'s> {
    pub nodes: Vec<u32>,
    pub categories: Vec<&'s Category>,
    pub vectors: Vec<Vector>,
    /// As a left and as a right daughter, a bit for each binary rule that may take some offer.
    rules: [SmallVec<[u64; 4]>; 2],
    /// One for each of those bits, in order.
    uses: [Vec<Use<'s>>; 2],
    admitted: Vec<u32>,
}

/// The offers that may be one daughter of one rule.
struct Use<'s> {
    /// A part of [`Offers::admitted`].
    admitted: Range<u32>,
    /// For a key daughter, made when the first neighbour that might complete one appears.
    actives: OnceLock<Box<[Active<'s>]>>,
}

impl<'s> Offers<'s> {
    pub fn new(chart: &Chart<'s>, range: Range<usize>, forest: &Forest<'s>, nodes: Vec<u32>) -> Self {
        let shared = chart.combiner.shared;
        let binary = &shared.index.binary[..];
        let categories: Vec<&Category> = nodes.iter().map(|&node| forest.category(node)).collect();
        let vectors: Vec<Vector> = categories.iter().map(|category| category.vector).collect();
        let mut rules = [0, 1].map(|_| SmallVec::from_elem(0, binary.len().div_ceil(64)));
        let (mut uses, mut admitted) = ([Vec::new(), Vec::new()], Vec::with_capacity(16 * nodes.len()));
        let at_edge = [range.start == 0, range.end == chart.length];
        for side in [0, 1].into_iter().filter(|side| !at_edge[1 - side]) {
            for (at, rule) in binary.iter().enumerate().filter(|(_, rule)| at_edge[side] || !rule.spanning_only) {
                let before = admitted.len();
                shared.scanner.admitted(&rule.slots[side], &vectors, None, &mut admitted);
                if admitted.len() > before {
                    rules[side][at / 64] |= 1 << (at % 64);
                    uses[side].push(Use { admitted: before as u32..admitted.len() as u32, actives: OnceLock::new() });
                }
            }
        }
        Self { nodes, categories, vectors, rules, uses, admitted }
    }

    pub fn bytes(&self) -> usize {
        let uses = self.uses.iter().map(|uses| uses.capacity() * size_of::<Use<'_>>()).sum::<usize>();
        size_of_val(&*self.vectors) + uses + self.admitted.capacity() * size_of::<u32>()
    }

    /// The offers for a daughter of a rule whose bit is set.
    #[inline]
    fn for_daughter(&self, rule: usize, side: usize) -> (&Use<'s>, &[u32]) {
        let (earlier, own) = (&self.rules[side][..rule / 64], self.rules[side][rule / 64] & ((1 << (rule % 64)) - 1));
        let found =
            &self.uses[side][earlier.iter().chain([&own]).map(|word| word.count_ones() as usize).sum::<usize>()];
        (found, &self.admitted[found.admitted.start as usize..found.admitted.end as usize])
    }
}

impl<'s> Builder<'_, 's> {
    pub fn combine(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Halt> {
        let binary = &self.chart.combiner.shared.index.binary;
        let both = left.offers.rules[0].iter().zip(&right.offers.rules[1]).map(|(lefts, rights)| lefts & rights);
        for at in set_bits(both).map(|at| at as usize) {
            if !binary[at].spanning_only || self.is_spanning() {
                self.apply_binary_rule(at, &binary[at], [left, right])?;
            }
        }
        Ok(())
    }

    fn apply_binary_rule(&mut self, at: usize, rule: &BinaryRule, spans: [&Span<'s>; 2]) -> Result<(), Halt> {
        let (chart, combiner) = (self.chart, self.chart.combiner);
        let (keys, others) = (&spans[rule.key].offers, &spans[1 - rule.key].offers);
        let (as_key, admitted) = keys.for_daughter(at, rule.key);
        let actives = as_key.actives.get_or_init(|| {
            let activate = |&offer: &u32| {
                let wants = combiner.active(self.scratch, rule.number, rule.key, keys.categories[offer as usize])?;
                self.scratch.statistics.active_edges += 1;
                self.owe(size_of::<Active<'_>>());
                Some(Active { offer, wants })
            };
            admitted.iter().filter_map(activate).collect()
        });
        let (_, candidates) = others.for_daughter(at, 1 - rule.key);
        for active in actives {
            self.found.clear();
            combiner.shared.scanner.admitted(active.wants, &others.vectors, Some(candidates), &mut self.found);
            for next in 0..self.found.len() {
                let mut offers = [active.offer as usize; 2];
                offers[1 - rule.key] = self.found[next] as usize;
                let categories = [0, 1].map(|side| spans[side].offers.categories[offers[side]]);
                let daughters = [0, 1].map(|side| NodeId {
                    span: chart.number(spans[side].start, spans[side].end),
                    index: spans[side].offers.nodes[offers[side]],
                });
                let mother = combiner.binary(self.scratch, rule.number, categories);
                self.attempted(rule.number, mother, &daughters)?;
            }
        }
        self.tick()
    }
}
