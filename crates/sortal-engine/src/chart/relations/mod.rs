//! The chart of a meaning: a cell for each set of relations that some edge covers, small ones first.
//!
//! A sentence has few spans, and each asks its neighbours for edges. A meaning has exponentially many sets of
//! relations, nearly all of them empty, so here it goes the other way: a finished cell is combined with the earlier
//! cells that it does not overlap, and sends the mothers to the [`agenda`] of the cells to come.
//!
//! Words that mean nothing, such as an expletive *it*, lie in the cell that covers no relation. They combine with every
//! other cell in place, as often as the rules allow.

mod agenda;
mod assigned;
mod failures;
mod long;

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::binary::PassiveEdges;
use super::builder::CellBuilder;
use super::{Attempt, ChartCell, Interruption, Made, NodeId};
use crate::bag::SignBag;
use crate::bits::BitSet;
use crate::rules::Scratch;
use crate::store::{Category, CategoryId, Combiner};
use agenda::{Agenda, Arrival, Coverage, Level};
use assigned::AssignedRules;
use failures::FailurePaths;

/// A finished chart.
#[derive(Default)]
pub struct RelationChart {
    pub cells: Vec<Option<Box<ChartCell>>>,
    /// For each cell.
    pub coverage: Vec<BitSet>,
}

/// A host, for the rules that have no index.
struct Edge<'s> {
    node: NodeId,
    category: &'s Category,
    covers: BitSet,
}

/// What later cells build on.
#[derive(Default)]
struct Finished<'s> {
    chart: RelationChart,
    /// The phrases of each set of relations. Those of the empty set come first.
    passives: Vec<(BitSet, PassiveEdges<'s>)>,
    /// Empty unless there are long rules.
    edges: Vec<Edge<'s>>,
}

/// The building of the two cells for one set of relations.
struct CellWork<'w, 'c, 's> {
    nodes: &'w mut CellBuilder<'c, 's>,
    agenda: &'w mut Agenda<'s>,
    rules: &'w AssignedRules,
    failures: &'w mut FailurePaths,
    own: Coverage<'s>,
    is_largest: bool,
}

pub fn build<'s>(
    combiner: Combiner<'s>,
    attempt: Attempt,
    bag: &'s SignBag,
    scratch: &mut Scratch,
) -> Result<RelationChart, Interruption> {
    let (rules, mut agenda) = (AssignedRules::new(combiner, scratch, bag), Agenda::new(&bag.relations));
    for (entry, number) in bag.entries.iter().zip(0..) {
        let (category, made) = (combiner.word(scratch, &entry.sign, entry.tree.origin), Made::Word(number));
        let arrivals = &mut agenda.coverage(entry.covers.clone()).arrivals[Level::Words as usize];
        arrivals.push(Arrival { category, made, daughters: SmallVec::new() });
    }
    let interruption = OnceLock::new();
    let (mut nodes, mut finished) = (CellBuilder::new(combiner, scratch, attempt, &interruption), Finished::default());
    let mut failures = FailurePaths::default();
    for size in 0..=bag.relations.len() {
        for own in agenda.take(size) {
            let is_largest = size == bag.relations.len();
            let mut work = CellWork {
                nodes: &mut nodes,
                agenda: &mut agenda,
                rules: &rules,
                failures: &mut failures,
                own,
                is_largest,
            };
            work.build_words(&mut finished)?;
            work.build_phrases(&mut finished)?;
        }
    }
    Ok(finished.chart)
}

impl<'s> CellWork<'_, '_, 's> {
    fn build_words(&mut self, finished: &mut Finished<'s>) -> Result<(), Interruption> {
        if !self.begin(Level::Words, finished)? {
            return Ok(());
        }
        while let Some(host) = self.nodes.next_host()? {
            self.apply_plain_unary_rules(Level::Words, host)?;
        }
        let edges = self.nodes.passive_edges(false)?;
        self.apply_unary_rules_with_relations(Level::Words, &edges)?;
        for word in edges {
            let (category, daughters) = (self.nodes.category(word), SmallVec::from_elem(self.nodes.cell.id(word), 1));
            self.own.arrivals[Level::Phrases as usize].push(Arrival { category, made: Made::Packed, daughters });
        }
        self.end(finished);
        Ok(())
    }

    fn build_phrases(&mut self, finished: &mut Finished<'s>) -> Result<(), Interruption> {
        if !self.begin(Level::Phrases, finished)? {
            return Ok(());
        }
        self.close(finished)?;
        let edges = self.nodes.passive_edges(self.is_largest)?;
        self.nodes.scratch.statistics.passive_edges += edges.len() as u64;
        self.apply_unary_rules_with_relations(Level::Phrases, &edges)?;
        let (rules, covers) = (self.rules, self.own.covers.clone());
        let passives =
            PassiveEdges::new(self.nodes, edges, &rules.binary, |at, _| rules.binary_covers[at].is_disjoint(&covers));
        self.nodes.charge(size_of::<(BitSet, PassiveEdges<'_>, ChartCell, Coverage<'_>)>() + passives.bytes());
        if covers.is_empty() {
            self.combine([&passives; 2], &covers, false)?;
        }
        for (other_covers, other) in finished.passives.iter().filter(|(other, _)| other.is_disjoint(&covers)) {
            let both = covers.union(other_covers);
            self.combine([&passives, other], &both, false)?;
            self.combine([other, &passives], &both, false)?;
        }
        finished.passives.push((covers, passives));
        self.end(finished);
        Ok(())
    }

    /// Starts a cell with the edges that have arrived for it, if there are any.
    fn begin(&mut self, level: Level, finished: &Finished<'s>) -> Result<bool, Interruption> {
        let arrivals = std::mem::take(&mut self.own.arrivals[level as usize]);
        if !arrivals.is_empty() {
            self.nodes.begin(finished.chart.cells.len() as u32, 0..0)?;
            arrivals.iter().try_for_each(|edge| self.nodes.add(edge.category, edge.made, &edge.daughters))?;
            self.nodes.pack_first_nodes()?;
        }
        Ok(!arrivals.is_empty())
    }

    fn end(&mut self, finished: &mut Finished<'s>) {
        finished.chart.cells.push(Some(Box::new(self.nodes.finish())));
        finished.chart.coverage.push(self.own.covers.clone());
    }

    /// Adds all that rules make of the phrases in place: alone, or with those that cover nothing.
    fn close(&mut self, finished: &mut Finished<'s>) -> Result<(), Interruption> {
        let (rules, covers) = (self.rules, self.own.covers.clone());
        let vacuous = finished.passives.first().filter(|(covers, _)| covers.is_empty()).map(|(_, edges)| edges);
        // While the empty set is being built, its phrases so far.
        let mut own_rounds = Vec::new();
        loop {
            let mut hosts = Vec::new();
            while let Some(host) = self.nodes.next_host()? {
                self.apply_plain_unary_rules(Level::Phrases, host)?;
                if !rules.long.is_empty() {
                    let (node, category) = (self.nodes.cell.id(host), self.nodes.category(host));
                    finished.edges.push(Edge { node, category, covers: covers.clone() });
                    rules.long.iter().try_for_each(|rule| self.apply_long_rule(rule, &finished.edges))?;
                }
                hosts.push(host);
            }
            if hosts.is_empty() || vacuous.is_none() && !covers.is_empty() {
                return Ok(());
            }
            let round = PassiveEdges::new(self.nodes, hosts, &rules.binary, |at, _| rules.binary_covers[at].is_empty());
            for other in vacuous.into_iter().chain(&own_rounds) {
                self.combine([&round, other], &covers, true)?;
                self.combine([other, &round], &covers, true)?;
            }
            if covers.is_empty() {
                self.combine([&round; 2], &covers, true)?;
                own_rounds.push(round);
            }
        }
    }

    fn apply_plain_unary_rules(&mut self, level: Level, node: u32) -> Result<(), Interruption> {
        let (combiner, category, daughter) = (self.nodes.combiner, self.nodes.category(node), self.nodes.cell.id(node));
        for result in combiner.unary(self.nodes.scratch, category, level == Level::Words) {
            add_in_place(self.nodes, &self.own, result.rule, result.mother, &[daughter], &[category])?;
        }
        Ok(())
    }

    fn apply_unary_rules_with_relations(&mut self, level: Level, edges: &[u32]) -> Result<(), Interruption> {
        for rule in &self.rules.unary[level as usize] {
            for &edge in edges {
                let category = self.nodes.category(edge);
                if rule.slots[0].admits(&category.vector) && rule.covers.is_disjoint(&self.own.covers) {
                    let mother = self.nodes.combiner.mother(self.nodes.scratch, rule.number, &[Some(category)]);
                    let (covers, daughter) = (self.own.covers.union(&rule.covers), self.nodes.cell.id(edge));
                    self.deliver(level, &covers, rule.number, mother, &[daughter], &[category])?;
                }
            }
        }
        Ok(())
    }

    /// Applies binary rules to edges that cover `both` between them: those whose mothers stay `in_place`, or the
    /// others.
    fn combine(&mut self, sides: [&PassiveEdges<'s>; 2], both: &BitSet, in_place: bool) -> Result<(), Interruption> {
        let (agenda, own, is_own) = (&mut *self.agenda, &self.own, *both == self.own.covers);
        for at in PassiveEdges::common_rules(sides) {
            let (rule, added) = (&self.rules.binary[at], &self.rules.binary_covers[at]);
            if in_place != (is_own && added.is_empty()) {
                continue;
            }
            PassiveEdges::pairs(self.nodes, (at, rule), sides, |nodes, daughters, categories| {
                match self.failures.mother(nodes.combiner, nodes.scratch, rule, categories) {
                    Some(mother) if !in_place => {
                        let target = agenda.coverage(both.union(added));
                        send(nodes, target, Level::Phrases, rule.number, mother, &daughters, &categories)
                    }
                    mother => add_in_place(nodes, own, rule.number, mother, &daughters, &categories),
                }
            })?;
        }
        Ok(())
    }

    /// Gives a rule's mother, if it has one, to the cell for what she `covers`.
    fn deliver(
        &mut self,
        level: Level,
        covers: &BitSet,
        rule: u32,
        mother: Option<CategoryId>,
        daughters: &[NodeId],
        categories: &[&Category],
    ) -> Result<(), Interruption> {
        match mother {
            Some(mother) if *covers != self.own.covers => {
                send(self.nodes, self.agenda.coverage(covers.clone()), level, rule, mother, daughters, categories)
            }
            _ => add_in_place(self.nodes, &self.own, rule, mother, daughters, categories),
        }
    }
}

fn add_in_place(
    nodes: &mut CellBuilder<'_, '_>,
    own: &Coverage<'_>,
    rule: u32,
    mother: Option<CategoryId>,
    daughters: &[NodeId],
    categories: &[&Category],
) -> Result<(), Interruption> {
    let mother = mother.filter(|&mother| !own.strands_a_relation(nodes.combiner.store.get(mother), categories));
    nodes.attempted(rule, mother, daughters)
}

fn send<'s>(
    nodes: &mut CellBuilder<'_, 's>,
    target: &mut Coverage<'s>,
    level: Level,
    rule: u32,
    mother: CategoryId,
    daughters: &[NodeId],
    categories: &[&Category],
) -> Result<(), Interruption> {
    let category = nodes.combiner.store.get(mother);
    if !target.strands_a_relation(category, categories) {
        target.arrivals[level as usize].push(Arrival { category, made: Made::Rule(rule), daughters: daughters.into() });
        nodes.charge(size_of::<Arrival<'_>>());
    }
    nodes.tick()
}
