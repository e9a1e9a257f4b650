//! Builds one cell: takes its first nodes, and then all that rules make of those in place.
//!
//! Rules that add nothing to what an edge covers can feed each other for ever, and a restricted category cannot show
//! whether they really do. So each node remembers how it came about, and a suspiciously long or repetitive chain ends
//! the [`Attempt`].

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use sortal_grammar::{Limit, Origin, Stop};
use sortal_structures::Cursor;

use super::packing::Hosts;
use super::{Attempt, ChartCell, Interruption, Made, NodeId};
use crate::rules::runaway::{RUNAWAY_CHAIN, blame_open_list};
use crate::rules::{Scratch, name_loop, repeated};
use crate::statistics::RuleStatistics;
use crate::store::{Category, CategoryId, Combiner};
use crate::words::Word;

/// This many chains that repeat a rule, beyond a few for each that does not, are taken for a loop.
const MAX_REPEATING: u32 = 1000;
/// A loop on an open list is also given up once it has made this many nodes.
const RUNAWAY_NODES: u32 = 3000;
const STEPS_BETWEEN_CHECKS: u32 = 64;

/// What else an attempt takes for a loop.
struct LoopBounds {
    /// A longer chain of rules in one cell.
    chain: u32,
    /// More steps of stepwise rules that hold a chain which repeats a rule.
    repeating_steps: u32,
}

impl Attempt {
    fn loop_bounds(self) -> Option<LoopBounds> {
        match self {
            Self::Bold | Self::Fast | Self::Fine | Self::Cautious => {
                Some(LoopBounds { chain: 24, repeating_steps: 500 })
            }
            Self::WholeSigns => Some(LoopBounds { chain: 200, repeating_steps: 5000 }),
            Self::MostGeneral => None,
        }
    }
}

/// How a node first came about.
#[derive(Debug, Clone, Copy)]
struct Lineage {
    made: Made,
    /// Its deepest daughter in the same cell. Partial matches are looked through.
    below: Option<u32>,
    depth: u32,
    /// Whether some rule comes twice on the way down.
    repeats: bool,
}

/// One thread's means of building cells, one after another.
pub struct CellBuilder<'c, 's> {
    pub combiner: Combiner<'s>,
    pub scratch: &'c mut Scratch,
    pub attempt: Attempt,
    pub cell: ChartCell,
    pub hosts: Hosts,
    /// Positions that a scan has found.
    pub found: Vec<u32>,
    /// What the positions in [`Made::Word`] refer to.
    pub words: &'s [Word],
    /// Set once another thread has given up on the chart.
    interruption: &'c OnceLock<Interruption>,
    /// For each node.
    categories: Vec<&'s Category>,
    lineages: Vec<Lineage>,
    by_category: FxHashMap<CategoryId, u32>,
    /// The nodes of partial matches, by their rules and states.
    partials: FxHashMap<(u32, CategoryId), u32>,
    repeating: u32,
    repeating_steps: u32,
    steps: u32,
    /// Bytes that the budget has not been told of yet.
    uncharged: usize,
}

impl<'c, 's> CellBuilder<'c, 's> {
    pub fn new(
        combiner: Combiner<'s>,
        scratch: &'c mut Scratch,
        attempt: Attempt,
        interruption: &'c OnceLock<Interruption>,
    ) -> Self {
        Self {
            combiner,
            scratch,
            attempt,
            cell: ChartCell::default(),
            hosts: Hosts::default(),
            found: Vec::new(),
            words: &[],
            interruption,
            categories: Vec::new(),
            lineages: Vec::new(),
            by_category: FxHashMap::default(),
            partials: FxHashMap::default(),
            repeating: 0,
            repeating_steps: 0,
            steps: 0,
            uncharged: 0,
        }
    }

    pub fn begin(&mut self, number: u32, span: Range<usize>) -> Result<(), Interruption> {
        (self.cell.number, self.cell.span, self.repeating, self.repeating_steps) = (number, span, 0, 0);
        self.categories.clear();
        self.lineages.clear();
        self.by_category.clear();
        self.partials.clear();
        self.hosts.clear();
        self.check()
    }

    pub fn finish(&mut self) -> ChartCell {
        self.cell.take()
    }

    #[inline]
    pub fn category(&self, node: u32) -> &'s Category {
        self.categories[node as usize]
    }

    /// Applies the unary rules that apply anywhere, and those that must span the input if the cell does.
    pub fn apply_unary_rules(&mut self, node: u32, is_spanning: bool) -> Result<(), Interruption> {
        let (combiner, category, daughter) = (self.combiner, self.category(node), self.cell.id(node));
        for spanning_only in [false, true].into_iter().take(1 + usize::from(is_spanning)) {
            for result in combiner.unary(self.scratch, category, spanning_only) {
                self.attempted(result.rule, result.mother, &[daughter])?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn count(&mut self, made: Made, add: impl FnOnce(&mut RuleStatistics)) {
        if let Made::Rule(rule) = made {
            self.scratch.statistics.rules.get_mut(rule as usize).map(add);
        }
    }

    pub fn count_packed(&mut self, node: u32) {
        if let Some(lineage) = self.lineages.get(node as usize) {
            self.count(lineage.made, |counts| counts.packed += 1);
        }
    }

    /// Records an attempt at a rule, and adds its mother if it has one.
    #[inline]
    pub fn attempted(
        &mut self,
        rule: u32,
        mother: Option<CategoryId>,
        daughters: &[NodeId],
    ) -> Result<(), Interruption> {
        self.count(Made::Rule(rule), |counts| {
            counts.attempts += 1;
            counts.failures += u64::from(mother.is_none());
        });
        match mother {
            Some(mother) => self.add(self.combiner.store.get(mother), Made::Rule(rule), daughters),
            None => self.tick(),
        }
    }

    pub fn add(&mut self, category: &'s Category, made: Made, daughters: &[NodeId]) -> Result<(), Interruption> {
        self.tick()?;
        self.charge(ChartCell::DERIVATION_BYTES);
        self.count(made, |counts| counts.edges += 1);
        if let Some(&node) = self.by_category.get(&category.id) {
            if !self.would_close_cycle(node, daughters) {
                self.cell.add_derivation(node, made, daughters);
                self.count(made, |counts| counts.packed += 1);
                return Ok(());
            } else if self.attempt.cuts_loops() {
                self.cell.looping.push(node);
                return Ok(());
            }
        }
        let below = self.deepest_in_place(daughters);
        if self.attempt == Attempt::MostGeneral
            && below.is_some()
            && let Some(general) = self.more_general_node(category)?
        {
            self.cell.looping.push(general);
            return Ok(());
        }

        let node = self.add_node(category);
        self.cell.add_derivation(node, made, daughters);
        self.charge(ChartCell::NODE_BYTES + size_of::<Lineage>());
        if self.attempt.cuts_loops() || self.combiner.rules.options.packing {
            self.by_category.insert(category.id, node);
        }
        let depth = below.map_or(0, |below| self.lineages[below as usize].depth + 1);
        let repeats = below.is_some_and(|below| {
            self.lineages[below as usize].repeats || self.chain(below).any(|earlier| earlier == made)
        });
        self.lineages.push(Lineage { made, below, depth, repeats });
        self.repeating += u32::from(repeats);
        let many_repeat = self.repeating > MAX_REPEATING + 4 * (self.cell.len() - self.repeating);
        match self.attempt.loop_bounds() {
            Some(most) if depth > most.chain || many_repeat => Err(Interruption::Retry),
            None if depth == RUNAWAY_CHAIN || self.repeating == RUNAWAY_NODES && repeats => self.stop_runaway(node),
            _ => Ok(()),
        }
    }

    /// Adds a way to bring a rule to a state, and returns the state's node if it is new. All ways to one state share a
    /// node, or their number would grow with the input's length to the power of the number of daughters.
    pub fn add_partial(&mut self, rule: u32, state: &'s Category, daughters: &[NodeId]) -> Option<NodeId> {
        self.charge(ChartCell::DERIVATION_BYTES);
        if let Some(&node) = self.partials.get(&(rule, state.id))
            && !self.would_close_cycle(node, daughters)
        {
            self.cell.add_derivation(node, Made::Partial, daughters);
            return None;
        }
        let (node, below) = (self.add_node(state), self.deepest_in_place(daughters));
        self.cell.add_derivation(node, Made::Partial, daughters);
        self.charge(ChartCell::NODE_BYTES + size_of::<Lineage>());
        let repeats = below.is_some_and(|below| self.lineages[below as usize].repeats);
        self.lineages.push(Lineage { made: Made::Partial, below, depth: 0, repeats });
        self.partials.insert((rule, state.id), node);
        Some(self.cell.id(node))
    }

    #[inline]
    fn would_close_cycle(&self, node: u32, daughters: &[NodeId]) -> bool {
        daughters.iter().any(|daughter| daughter.cell == self.cell.number)
            && self.cell.reaches(daughters, self.cell.id(node))
    }

    fn deepest_in_place(&self, daughters: &[NodeId]) -> Option<u32> {
        let in_place = daughters.iter().filter(|daughter| daughter.cell == self.cell.number);
        let constituent = |&NodeId { index, .. }: &NodeId| match self.cell.is_partial(index) {
            true => self.lineages[index as usize].below,
            false => Some(index),
        };
        in_place.filter_map(constituent).max_by_key(|&daughter| self.lineages[daughter as usize].depth)
    }

    /// Over an empty span a long rule multiplies its daughters, so a loop shows in steps long before it does in nodes.
    pub fn count_step(&mut self, daughters: &[NodeId]) -> Result<(), Interruption> {
        let repeats =
            |daughter: &NodeId| daughter.cell == self.cell.number && self.lineages[daughter.index as usize].repeats;
        self.repeating_steps += u32::from(daughters.iter().any(repeats));
        match self.attempt.loop_bounds() {
            Some(most) if self.repeating_steps > most.repeating_steps => Err(Interruption::Retry),
            _ => Ok(()),
        }
    }

    /// A node that only holds others.
    pub fn add_group(&mut self, category: &'s Category) -> u32 {
        self.charge(ChartCell::NODE_BYTES + 2 * ChartCell::DERIVATION_BYTES);
        self.lineages.push(Lineage { made: Made::Packed, below: None, depth: 0, repeats: false });
        self.add_node(category)
    }

    fn add_node(&mut self, category: &'s Category) -> u32 {
        self.categories.push(category);
        self.cell.add_node(category.id)
    }

    /// What made a node, what made its daughter in the same cell, and so on down.
    fn chain(&self, node: u32) -> impl Iterator<Item = Made> {
        let lineages = std::iter::successors(Some(node), |&node| self.lineages[node as usize].below);
        lineages.map(|node| self.lineages[node as usize].made)
    }

    /// Counts memory against the budget, at the next check.
    pub fn charge(&mut self, bytes: usize) {
        self.uncharged += bytes;
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Interruption> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    fn check(&mut self) -> Result<(), Interruption> {
        let budget = self.combiner.budget;
        let paid = budget.spend(std::mem::take(&mut self.uncharged)).and_then(|()| budget.check());
        paid.map_err(|limit| self.blame(limit))?;
        self.interruption.get().cloned().map_or(Ok(()), Err)
    }

    /// Names the rules that were going round when the limit was reached.
    #[cold]
    fn blame(&self, limit: Limit) -> Interruption {
        let deepest = (0..self.lineages.len() as u32).max_by_key(|&node| self.lineages[node as usize].depth);
        let deepest = deepest.filter(|_| self.attempt == Attempt::MostGeneral);
        match deepest.and_then(|node| Some(self.name_loop(node)? + &self.name_source(node).unwrap_or_default())) {
            Some(cause) => Stop::from(limit).during(cause).into(),
            None => limit.into(),
        }
    }

    /// An open list never runs out, so waiting for the limits would tell nothing more.
    #[cold]
    fn stop_runaway(&self, node: u32) -> Result<(), Interruption> {
        let cause = self.name_loop(node).zip(self.name_source(node));
        cause.map_or(Ok(()), |(rules, source)| Err(Stop::limit(format!("stopped {rules}{source}")).into()))
    }

    /// The grammar's rules in the chain under a node.
    fn rules_under(&self, node: u32) -> impl Iterator<Item = usize> {
        let rule = |made| if let Made::Rule(rule) = made { Some(self.combiner.store.rule(rule).0) } else { None };
        self.chain(node).filter_map(rule)
    }

    fn name_loop(&self, node: u32) -> Option<String> {
        name_loop(&self.combiner.rules.grammar, self.rules_under(node))
    }

    /// Names the lowest sign of a chain that has an open list, of which a looping rule wants an item.
    fn name_source(&self, node: u32) -> Option<String> {
        let grammar = &self.combiner.rules.grammar;
        let nodes: Vec<u32> = std::iter::successors(Some(node), |&node| self.lineages[node as usize].below).collect();
        let looping = repeated(grammar, self.rules_under(node));
        nodes.iter().rev().take(RUNAWAY_CHAIN as usize).find_map(|&source| {
            let origin = match self.lineages[source as usize].made {
                Made::Word(word) => self.words.get(word as usize)?.tree.first_leaf().origin,
                Made::Rule(rule) => Origin::Rule(self.combiner.store.rule(rule).0),
                _ => return None,
            };
            let sign = Cursor::of_cells(&self.category(source).cells);
            looping.iter().find_map(|&rule| blame_open_list(grammar, &grammar.rules[rule], origin, sign))
        })
    }
}
