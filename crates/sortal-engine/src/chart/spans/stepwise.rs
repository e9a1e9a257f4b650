//! Rules that take their daughters one by one from the left, as the paper's items do.

use super::{Span, SpanBuilder};
use crate::chart::{Interruption, Made, NodeId};
use crate::store::{Category, Progress};

/// A rule with its first daughters.
#[derive(Clone, Copy)]
pub struct Partial<'s> {
    rule: u32,
    state: &'s Category,
    /// The first daughter, or the node that holds every way to match the first few.
    matched: Option<NodeId>,
}

impl<'s> SpanBuilder<'_, 's> {
    /// Over an empty span, each rule waits for its first daughter.
    pub fn start_rules(&mut self) -> Result<(), Interruption> {
        let combiner = self.chart.combiner;
        for &rule in &combiner.rules.index.stepwise {
            let progress = combiner.step(self.nodes.scratch, rule, None)?;
            self.record(rule, &progress, &[])?;
        }
        Ok(())
    }

    /// Gives each rule that waits at the end of `left` each node of `right`.
    pub fn extend_partials(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Interruption> {
        left.partials.iter().try_for_each(|partial| self.take_each(partial, right))
    }

    /// Gives a new partial the empty nodes at its end. Over an empty span, those are the first `hosts` of this one.
    pub fn close_partial(&mut self, partial: usize, hosts: usize) -> Result<(), Interruption> {
        let (partial, end) = (self.partials[partial], self.nodes.cell.span.end);
        if self.nodes.cell.span.is_empty() {
            return (0..hosts).try_for_each(|host| self.take_own(&partial, self.nodes.hosts.nodes[host]));
        }
        self.chart.between(end, end).map_or(Ok(()), |empty| self.take_each(&partial, empty))
    }

    /// Gives a new node to the rules that wait at its start. Over an empty span, those are this one's first `partials`.
    pub fn close_node(&mut self, node: u32, partials: usize) -> Result<(), Interruption> {
        if self.nodes.cell.span.is_empty() {
            return (0..partials).try_for_each(|partial| self.take_own(&{ self.partials[partial] }, node));
        }
        let empty = self.chart.between(self.nodes.cell.span.start, self.nodes.cell.span.start);
        empty.into_iter().flat_map(|empty| &empty.partials).try_for_each(|partial| self.take_own(partial, node))
    }

    fn take_own(&mut self, partial: &Partial<'s>, node: u32) -> Result<(), Interruption> {
        self.take(partial, self.nodes.cell.id(node), self.nodes.category(node))
    }

    fn take_each(&mut self, partial: &Partial<'s>, other: &Span<'s>) -> Result<(), Interruption> {
        let mut edges = other.passives.nodes.iter().zip(&other.passives.categories);
        edges.try_for_each(|(&index, category)| self.take(partial, other.cell.id(index), category))
    }

    fn take(&mut self, partial: &Partial<'s>, node: NodeId, category: &'s Category) -> Result<(), Interruption> {
        self.nodes.tick()?;
        if !partial.state.vector.admits(&category.vector) {
            return Ok(());
        }
        let progress = self.chart.combiner.step(self.nodes.scratch, partial.rule, Some((partial.state, category)))?;
        self.nodes.count(Made::Rule(partial.rule), |counts| {
            counts.attempts += 1;
            counts.failures += u64::from(progress.is_empty());
        });
        let daughters = &[partial.matched.unwrap_or(node), node][usize::from(partial.matched.is_none())..];
        self.nodes.count_step(daughters)?;
        self.record(partial.rule, &progress, daughters)
    }

    fn record(&mut self, rule: u32, progress: &[Progress], daughters: &[NodeId]) -> Result<(), Interruption> {
        let combiner = self.chart.combiner;
        let may_finish = self.is_spanning() || !combiner.rules.grammar.rules[rule as usize].spanning_only;
        for &step in progress {
            match step {
                Progress::Mother(mother) if may_finish => {
                    self.nodes.add(combiner.store.get(mother), Made::Rule(rule), daughters)?
                }
                Progress::Mother(_) => {}
                Progress::Wants(state) => {
                    let state = combiner.store.get(state);
                    let matched = match daughters {
                        [] | [_] => daughters.first().copied(),
                        _ => match self.nodes.add_partial(rule, state, daughters) {
                            None => continue,
                            new => new,
                        },
                    };
                    self.nodes.scratch.statistics.active_edges += 1;
                    self.nodes.charge(2 * size_of::<Partial<'_>>());
                    self.partials.push(Partial { rule, state, matched });
                }
            }
        }
        Ok(())
    }
}
