//! Binary rules over two neighbouring spans: the chart's inner loop.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;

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
    /// Where the offers for each rule and daughter start in `admitted`.
    starts: Vec<u32>,
    admitted: Vec<u32>,
    /// For each rule, made when the first neighbour that might complete one appears.
    actives: Vec<OnceLock<Box<[Active<'s>]>>>,
}

impl<'s> Offers<'s> {
    pub fn new(chart: &Chart<'s>, range: Range<usize>, forest: &Forest<'s>, nodes: Vec<u32>) -> Self {
        let shared = chart.combiner.shared;
        let binary = &shared.index.binary[..];
        let categories: Vec<&Category> = nodes.iter().map(|&node| forest.category(node)).collect();
        let vectors: Vec<Vector> = categories.iter().map(|category| category.vector).collect();
        let mut rules = [0, 1].map(|_| SmallVec::from_elem(0, binary.len().div_ceil(64)));
        let (mut starts, mut admitted) = (Vec::with_capacity(2 * binary.len() + 1), Vec::new());
        let at_edge = [range.start == 0, range.end == chart.length];
        starts.push(0);
        for (at, rule) in binary.iter().enumerate() {
            for side in [0, 1] {
                let before = admitted.len();
                if !at_edge[1 - side] && (at_edge[side] || !rule.spanning_only) {
                    shared.scanner.admitted(&rule.slots[side], &vectors, None, &mut admitted);
                }
                rules[side][at / 64] |= u64::from(admitted.len() > before) << (at % 64);
                starts.push(admitted.len() as u32);
            }
        }
        let actives = binary.iter().map(|_| OnceLock::new()).collect();
        Self { nodes, categories, vectors, rules, starts, admitted, actives }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.vectors)
            + size_of_val(&*self.actives)
            + size_of_val(&*self.starts)
            + 2 * size_of_val(&*self.admitted)
    }

    #[inline]
    fn admitted(&self, rule: usize, side: usize) -> &[u32] {
        &self.admitted[self.starts[2 * rule + side] as usize..self.starts[2 * rule + side + 1] as usize]
    }
}

impl<'s> Builder<'_, 's> {
    pub fn combine(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Halt> {
        let binary = &self.chart.combiner.shared.index.binary;
        for (word, (lefts, rights)) in left.offers.rules[0].iter().zip(&right.offers.rules[1]).enumerate() {
            let mut both = lefts & rights;
            while both != 0 {
                let at = word * 64 + both.trailing_zeros() as usize;
                both &= both - 1;
                if !binary[at].spanning_only || self.is_spanning() {
                    self.apply_binary_rule(at, &binary[at], [left, right])?;
                }
            }
        }
        Ok(())
    }

    fn apply_binary_rule(&mut self, at: usize, rule: &BinaryRule, spans: [&Span<'s>; 2]) -> Result<(), Halt> {
        let (chart, combiner) = (self.chart, self.chart.combiner);
        let (keys, others) = (&spans[rule.key].offers, &spans[1 - rule.key].offers);
        let actives = keys.actives[at].get_or_init(|| {
            let activate = |&offer: &u32| {
                let wants = combiner.active(self.scratch, rule.number, rule.key, keys.categories[offer as usize])?;
                self.scratch.statistics.active_edges += 1;
                self.owe(size_of::<Active<'_>>());
                Some(Active { offer, wants })
            };
            keys.admitted(at, rule.key).iter().filter_map(activate).collect()
        });
        let candidates = others.admitted(at, 1 - rule.key);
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
