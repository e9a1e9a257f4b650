//! Builds one span: the words and the mothers of shorter spans, and then all that rules make of those in place.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sortal_grammar::Limit;

use super::binary::Offers;
use super::packing::Hosts;
use super::stepwise::Partial;
use super::{Chart, Forest, Halt, Made, Mode, NodeId, Span};
use crate::engine::Scratch;
use crate::store::{Category, CategoryId};
use crate::{RuleStatistics, Stop};

/// A longer chain of rules over one span is taken for a loop, in [`Mode::Fast`] and in [`Mode::Careful`].
const MAX_CHAIN: [u32; 2] = [24, 200];
/// So are this many chains that repeat a rule, beyond a few for each that does not.
const MAX_REPEATING: u32 = 1000;
/// So are this many steps of stepwise rules that hold such a chain.
const MAX_REPEATING_STEPS: [u32; 2] = [500, 5000];
const STEPS_BETWEEN_CHECKS: u32 = 64;

/// How a node first came about.
#[derive(Debug, Clone, Copy)]
struct Lineage {
    made: Made,
    /// Its deepest daughter over the same span.
    below: Option<u32>,
    depth: u32,
    /// Whether some rule comes twice on the way down.
    repeats: bool,
}

/// One thread's means of building spans, one after another.
pub struct Builder<'c, 's> {
    pub chart: &'c Chart<'s>,
    pub scratch: &'c mut Scratch,
    pub range: Range<usize>,
    pub forest: Forest<'s>,
    pub hosts: Hosts,
    pub partials: Vec<Partial<'s>>,
    /// Positions that a scan has found.
    pub found: Vec<u32>,
    /// The nodes that stand for results of a loop which were dropped.
    looping: Vec<u32>,
    number: u32,
    by_category: FxHashMap<CategoryId, u32>,
    lineages: Vec<Lineage>,
    repeating: u32,
    repeating_steps: u32,
    steps: u32,
    unpaid_bytes: usize,
}

impl<'c, 's> Builder<'c, 's> {
    pub fn new(chart: &'c Chart<'s>, scratch: &'c mut Scratch) -> Self {
        Self {
            chart,
            scratch,
            range: 0..0,
            forest: Forest::default(),
            hosts: Hosts::default(),
            partials: Vec::new(),
            found: Vec::new(),
            looping: Vec::new(),
            number: 0,
            by_category: FxHashMap::default(),
            lineages: Vec::new(),
            repeating: 0,
            repeating_steps: 0,
            steps: 0,
            unpaid_bytes: 0,
        }
    }

    pub fn build(&mut self, start: usize, end: usize) -> Result<Option<Box<Span<'s>>>, Halt> {
        let chart = self.chart;
        (self.range, self.number, self.repeating, self.repeating_steps) = (start..end, chart.number(start, end), 0, 0);
        self.forest.span = self.number;
        self.looping.clear();
        self.by_category.clear();
        self.lineages.clear();
        self.hosts.clear();
        self.check()?;

        for &word in &chart.words_from[start] {
            let tree = &chart.words.items[word as usize].tree;
            if tree.end == end {
                let category = chart.combiner.word(self.scratch, &tree.structure);
                self.add(category, Made::Word(word), &[])?;
            }
        }
        for middle in start + 1..end {
            if let (Some(left), Some(right)) = (chart.between(start, middle), chart.between(middle, end)) {
                self.combine(left, right)?;
                self.extend_partials(left, right)?;
            }
        }
        if start == end {
            self.start_rules()?;
        }
        self.close()?;

        if self.forest.len() == 0 && self.partials.is_empty() {
            return Ok(None);
        }
        let nodes = self.group()?;
        self.scratch.statistics.passive_edges += nodes.len() as u64;
        let offers = Offers::new(chart, self.range.clone(), &self.forest, nodes);
        self.owe(size_of::<Span<'_>>() + offers.bytes());
        let (forest, partials) = (std::mem::take(&mut self.forest), std::mem::take(&mut self.partials));
        Ok(Some(Box::new(Span { start, end, forest, offers, partials, looping: std::mem::take(&mut self.looping) })))
    }

    fn close(&mut self) -> Result<(), Halt> {
        let mut next_node = self.pack_seeds()?;
        let (mut next_host, mut next_partial) = (0, 0);
        loop {
            if next_partial < self.partials.len() {
                self.close_partial(next_partial, next_host)?;
                next_partial += 1;
            } else if let Some(&host) = self.hosts.nodes.get(next_host) {
                self.apply_unary_rules(host)?;
                self.close_node(host, next_partial)?;
                next_host += 1;
            } else if next_node < self.forest.len() {
                self.pack(next_node)?;
                next_node += 1;
            } else {
                return Ok(());
            }
        }
    }

    fn apply_unary_rules(&mut self, node: u32) -> Result<(), Halt> {
        let (combiner, category, daughter) = (self.chart.combiner, self.forest.category(node), self.id(node));
        for spanning_only in [false, true].into_iter().take(1 + usize::from(self.is_spanning())) {
            for result in combiner.unary(self.scratch, category, spanning_only) {
                self.attempted(result.rule, result.mother, &[daughter])?;
            }
        }
        Ok(())
    }

    pub fn id(&self, index: u32) -> NodeId {
        NodeId { span: self.number, index }
    }

    pub fn is_spanning(&self) -> bool {
        self.range == (0..self.chart.length)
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
    pub fn attempted(&mut self, rule: u32, mother: Option<CategoryId>, daughters: &[NodeId]) -> Result<(), Halt> {
        self.count(Made::Rule(rule), |counts| {
            counts.attempts += 1;
            counts.failures += u64::from(mother.is_none());
        });
        match mother {
            Some(mother) => self.add(self.chart.combiner.store.get(mother), Made::Rule(rule), daughters),
            None => self.tick(),
        }
    }

    pub fn add(&mut self, category: &'s Category, made: Made, daughters: &[NodeId]) -> Result<(), Halt> {
        self.tick()?;
        self.owe(Forest::DERIVATION_BYTES);
        self.count(made, |counts| counts.edges += 1);
        let in_place = daughters.iter().filter(|daughter| daughter.span == self.number).map(|daughter| daughter.index);
        let below = in_place.max_by_key(|&daughter| self.lineages[daughter as usize].depth);
        let mode = self.chart.mode;
        if let Some(&node) = self.by_category.get(&category.id) {
            if below.is_none() || !self.forest.reaches(daughters, self.id(node)) {
                self.forest.add_derivation(node, made, daughters);
                self.count(made, |counts| counts.packed += 1);
                return Ok(());
            } else if mode != Mode::Fast {
                self.looping.push(node);
                return Ok(());
            }
        }
        if mode == Mode::MostGeneral
            && below.is_some()
            && let Some(general) = self.more_general_node(category)?
        {
            self.looping.push(general);
            return Ok(());
        }

        let node = self.forest.add_node(category);
        self.forest.add_derivation(node, made, daughters);
        self.owe(Forest::NODE_BYTES + size_of::<Lineage>());
        if mode != Mode::Fast || self.chart.combiner.shared.options.packing {
            self.by_category.insert(category.id, node);
        }
        let depth = below.map_or(0, |below| self.lineages[below as usize].depth + 1);
        let repeats = below.is_some_and(|below| {
            self.lineages[below as usize].repeats || self.chain(below).any(|earlier| earlier == made)
        });
        self.lineages.push(Lineage { made, below, depth, repeats });
        self.repeating += u32::from(repeats);
        let many_repeat = self.repeating > MAX_REPEATING + 4 * (self.forest.len() - self.repeating);
        match MAX_CHAIN.get(mode as usize) {
            Some(&most) if depth > most || many_repeat => Err(Halt::Retry),
            _ => Ok(()),
        }
    }

    /// Over an empty span a long rule multiplies its daughters, so a loop shows in steps long before it does in nodes.
    pub fn count_step(&mut self, daughters: &[NodeId]) -> Result<(), Halt> {
        let repeats =
            |daughter: &NodeId| daughter.span == self.number && self.lineages[daughter.index as usize].repeats;
        self.repeating_steps += u32::from(daughters.iter().any(repeats));
        match MAX_REPEATING_STEPS.get(self.chart.mode as usize) {
            Some(&most) if self.repeating_steps > most => Err(Halt::Retry),
            _ => Ok(()),
        }
    }

    /// A node that only holds others.
    pub fn add_group(&mut self, category: &'s Category) -> u32 {
        self.owe(Forest::NODE_BYTES + 2 * Forest::DERIVATION_BYTES);
        self.lineages.push(Lineage { made: Made::Packed, below: None, depth: 0, repeats: false });
        self.forest.add_node(category)
    }

    /// What made a node, what made its daughter over the same span, and so on down.
    fn chain(&self, node: u32) -> impl Iterator<Item = Made> {
        let lineages = std::iter::successors(Some(node), |&node| self.lineages[node as usize].below);
        lineages.map(|node| self.lineages[node as usize].made)
    }

    pub fn owe(&mut self, bytes: usize) {
        self.unpaid_bytes += bytes;
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    fn check(&mut self) -> Result<(), Halt> {
        let budget = self.chart.combiner.budget;
        let paid = budget.spend(std::mem::take(&mut self.unpaid_bytes)).and_then(|()| budget.check());
        paid.map_err(|limit| self.blame(limit))?;
        self.chart.halt.get().map_or(Ok(()), |halt| Err(halt.clone()))
    }

    /// Names the rules that loop, if that is why the limit was reached.
    #[cold]
    fn blame(&self, limit: Limit) -> Halt {
        let deepest = (0..self.lineages.len() as u32).max_by_key(|&node| self.lineages[node as usize].depth);
        let chain =
            deepest.filter(|_| self.chart.mode == Mode::MostGeneral).into_iter().flat_map(|node| self.chain(node));
        let rules = chain.filter_map(|made| if let Made::Rule(rule) = made { Some(rule as usize) } else { None });
        match crate::lexical::name_loop(&self.chart.combiner.shared.grammar, rules) {
            Some(cause) => Stop::from(limit).during(cause).into(),
            None => limit.into(),
        }
    }
}
