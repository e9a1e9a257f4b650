//! Rules of three or more daughters, which few grammars have.

use smallvec::SmallVec;

use super::agenda::Level;
use super::assigned::AssignedRule;
use super::{CellWork, Edge};
use crate::bits::BitSet;
use crate::chart::Interruption;
use crate::store::Category;

impl<'s> CellWork<'_, '_, 's> {
    /// Tries a rule on each list of `edges` that holds the last of them. Its first place there is `first`, so that each
    /// list is tried once.
    pub(super) fn apply_long_rule(&mut self, rule: &AssignedRule, edges: &[Edge<'s>]) -> Result<(), Interruption> {
        let Some(newest) = edges.last().filter(|newest| newest.covers.is_disjoint(&rule.covers)) else { return Ok(()) };
        for first in (0..rule.slots.len()).filter(|&at| rule.slots[at].admits(&newest.category.vector)) {
            let mut chosen = vec![None; rule.slots.len()];
            chosen[first] = Some(newest);
            self.fill(rule, edges, first, &mut chosen, &rule.covers.union(&newest.covers))?;
        }
        Ok(())
    }

    fn fill<'e>(
        &mut self,
        rule: &AssignedRule,
        edges: &'e [Edge<'s>],
        first: usize,
        chosen: &mut [Option<&'e Edge<'s>>],
        covers: &BitSet,
    ) -> Result<(), Interruption> {
        let combiner = self.nodes.combiner;
        self.nodes.tick()?;
        let categories: SmallVec<[Option<&Category>; 4]> = chosen.iter().map(|edge| Some((*edge)?.category)).collect();
        let Some(open) = chosen.iter().position(Option::is_none) else {
            let mother = combiner.mother(self.nodes.scratch, rule.number, &categories);
            let (daughters, categories): (Vec<_>, Vec<_>) =
                chosen.iter().flatten().map(|edge| (edge.node, edge.category)).unzip();
            return self.deliver(Level::Phrases, covers, rule.number, mother, &daughters, &categories);
        };
        if combiner.matches(self.nodes.scratch, rule.number, &categories).is_none() {
            return Ok(());
        }
        for edge in &edges[..edges.len() - usize::from(open < first)] {
            if edge.covers.is_disjoint(covers) && rule.slots[open].admits(&edge.category.vector) {
                chosen[open] = Some(edge);
                self.fill(rule, edges, first, chosen, &covers.union(&edge.covers))?;
            }
        }
        chosen[open] = None;
        Ok(())
    }
}
