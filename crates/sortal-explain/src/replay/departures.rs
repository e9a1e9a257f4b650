//! Ways that leave the derivation, where the sentence has other words than it.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use sortal_engine::Stop;
use sortal_grammar::{Origin, Tree};
use sortal_order::Order;

use super::{Difference, PER_DEPARTURE, Replay, Strays, WAYS, Way, is_word, nodes};

const STRAY_ITEMS: usize = 6;

impl Replay<'_, '_> {
    /// The chart's own constituents in the place of a node. Without a word, its punctuation needs another host, and with
    /// another word it may need other unary rules.
    pub(super) fn other_analyses(&self, node: &Tree) -> Vec<Way> {
        let (grammar, place) = (self.guide.grammar, self.guide.place);
        let words = nodes(node).filter(|node| matches!(node.origin, Origin::Entry(_)));
        let spans: Vec<_> = words.filter_map(|word| place(word.start..word.end)).collect();
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return Vec::new() };
        let known: FxHashSet<_> = nodes(node).map(|node| node.origin.name(grammar)).collect();
        let is_present = |node: &&Tree| is_word(grammar, node) && place(node.start..node.end).is_some();
        let stages = nodes(node).filter(is_present).count();
        let way = |tree: &Arc<Tree>| {
            // A word with fewer lexical rules may be a stem that still lacks its inflection.
            let skipped = stages.saturating_sub(nodes(tree).filter(|node| is_word(grammar, node)).count());
            let departures =
                2 * skipped + nodes(tree).filter(|node| !known.contains(node.origin.name(grammar))).count();
            Way::plain(tree, PER_DEPARTURE * (2 + 6 * departures) as f32)
        };
        self.items.over(first.start..last.end).iter().map(way).collect()
    }

    /// What the rules would make of these ways and the words beside them that the derivation lacks.
    pub(super) fn with_strays(&mut self, ways: &[Way]) -> Result<Vec<Way>, Stop> {
        let Difference::Stray(span, Strays { rules, argument }) = &self.guide.difference else { return Ok(Vec::new()) };
        let is_beside =
            |way: &&Way| way.tree.start < way.tree.end && (way.tree.end == span.start || way.tree.start == span.end);
        let Some(host) = ways.iter().find(is_beside) else { return Ok(Vec::new()) };
        let mut strays = Vec::new();
        for tree in self.items.over(span.clone()).iter().take(2 * STRAY_ITEMS) {
            let phrases = nodes(tree).filter(|node| !is_word(self.inquiry.grammar, node)).count().max(span.len());
            strays.push((Some(self.inquiry.chart.sentence.label(tree)) != *argument, phrases, tree));
        }
        strays.order_by_key(|&(is_other, phrases, _)| (is_other, phrases));
        let strays = strays.into_iter().take(STRAY_ITEMS).zip(0u8..);
        let strays: Vec<_> = strays.map(|((.., tree), rank)| Way::plain(tree, 0.1 * f32::from(rank))).collect();
        let mut tried = Vec::new();
        for stray in &strays {
            let row = if host.tree.end == span.start { [host, stray] } else { [stray, host] };
            for &(rule, cost) in rules {
                // One argument too many is refused by the rule that took the last.
                let cost = if host.tree.origin == Origin::Rule(rule) { cost - PER_DEPARTURE } else { cost };
                let miss = self.attempt(rule, &row, None)?;
                tried.push((cost + stray.cost + miss.cost, miss, row, cost));
            }
        }
        tried.order_by(|a, b| a.0.total_cmp(&b.0));
        Ok(tried.into_iter().take(WAYS).flat_map(|(_, miss, row, cost)| self.force(miss, &row, cost)).collect())
    }
}
