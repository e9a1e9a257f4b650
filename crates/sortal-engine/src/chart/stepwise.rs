//! Rules that take their daughters one by one from the left, as the paper's items do.

use smallvec::SmallVec;

use super::closure::Builder;
use super::{Halt, Made, NodeId, Span};
use crate::store::{Category, Progress};

/// A rule with its first daughters.
#[derive(Clone)]
pub struct Partial<'s> {
    rule: u32,
    state: &'s Category,
    daughters: SmallVec<[NodeId; 3]>,
}

impl<'s> Builder<'_, 's> {
    /// Over an empty span, each rule waits for its first daughter.
    pub fn start_rules(&mut self) -> Result<(), Halt> {
        let combiner = self.chart.combiner;
        for &rule in &combiner.shared.index.stepwise {
            let progress = combiner.step(self.scratch, rule, None)?;
            self.record(rule, &progress, &[])?;
        }
        Ok(())
    }

    /// Gives each rule that waits at the end of `left` each node of `right`.
    pub fn extend_partials(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Halt> {
        left.partials.iter().try_for_each(|partial| self.offer_span(partial, right))
    }

    /// Gives a new partial the empty nodes at its end. Over an empty span, those are the first `hosts` of this one.
    pub fn close_partial(&mut self, partial: usize, hosts: usize) -> Result<(), Halt> {
        let (partial, end) = (self.partials[partial].clone(), self.range.end);
        if self.range.is_empty() {
            return (0..hosts).try_for_each(|host| self.offer_own(&partial, self.hosts.nodes[host]));
        }
        self.chart.between(end, end).map_or(Ok(()), |empty| self.offer_span(&partial, empty))
    }

    /// Gives a new node to the rules that wait at its start. Over an empty span, those are this one's first `partials`.
    pub fn close_node(&mut self, node: u32, partials: usize) -> Result<(), Halt> {
        if self.range.is_empty() {
            return (0..partials).try_for_each(|partial| self.offer_own(&self.partials[partial].clone(), node));
        }
        let empty = self.chart.between(self.range.start, self.range.start);
        empty.into_iter().flat_map(|empty| &empty.partials).try_for_each(|partial| self.offer_own(partial, node))
    }

    fn offer_own(&mut self, partial: &Partial<'s>, node: u32) -> Result<(), Halt> {
        self.offer(partial, self.id(node), self.forest.category(node))
    }

    fn offer_span(&mut self, partial: &Partial<'s>, other: &Span<'s>) -> Result<(), Halt> {
        let span = self.chart.number(other.start, other.end);
        let mut offers = other.offers.nodes.iter().zip(&other.offers.categories);
        offers.try_for_each(|(&index, category)| self.offer(partial, NodeId { span, index }, category))
    }

    fn offer(&mut self, partial: &Partial<'s>, node: NodeId, category: &'s Category) -> Result<(), Halt> {
        self.tick()?;
        if !partial.state.vector.admits(&category.vector) {
            return Ok(());
        }
        let progress = self.chart.combiner.step(self.scratch, partial.rule, Some((partial.state, category)))?;
        self.count(Made::Rule(partial.rule), |counts| {
            counts.attempts += 1;
            counts.failures += u64::from(progress.is_empty());
        });
        let mut daughters = partial.daughters.clone();
        daughters.push(node);
        self.count_step(&daughters)?;
        self.record(partial.rule, &progress, &daughters)
    }

    fn record(&mut self, rule: u32, progress: &[Progress], daughters: &[NodeId]) -> Result<(), Halt> {
        let combiner = self.chart.combiner;
        let may_finish = self.is_spanning() || !combiner.shared.grammar.rules[rule as usize].spanning_only;
        for &step in progress {
            match step {
                Progress::Mother(mother) if may_finish => {
                    self.add(combiner.store.get(mother), Made::Rule(rule), daughters)?
                }
                Progress::Mother(_) => {}
                Progress::Wants(state) => {
                    self.scratch.statistics.active_edges += 1;
                    self.owe(2 * size_of::<Partial<'_>>() + size_of_val(daughters));
                    self.partials.push(Partial { rule, state: combiner.store.get(state), daughters: daughters.into() });
                }
            }
        }
        Ok(())
    }
}
