//! Corollary 4.16 to definition 4.18, and section 4.3.3: the sets I₁, I₂, … and the subsumption filter.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use sortal_grammar::{Budget, Limit};

use crate::{Item, NoFixPoint, Operation, Operator};

/// A rule that has applied this often over one span is blamed when the budget runs out.
const ROUNDS_OF_A_LOOP: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Filter {
    Off,
    /// Section 4.3.3: an item goes if another subsumes it.
    Subsumption,
    /// The same, but only for a new item that has been through one rule twice over its span. It ends whenever
    /// [`Filter::Subsumption`] does, and spares the readings that are merely more specific than others.
    Loops,
}

/// How one set differs from the one before.
#[derive(Debug, Clone, Default)]
pub struct Stage {
    /// The items first made at this stage, including any that the filter dropped at once.
    pub made: std::ops::Range<usize>,
    /// Each item that the filter dropped, with an item that subsumes it.
    pub dropped: Vec<(usize, usize)>,
}

/// What is known of an item besides the four things that it is.
#[derive(Debug, Clone)]
struct History {
    operations: Vec<Operation>,
    /// How often each rule applies over the item's whole span, in its first derivation.
    rounds: BTreeMap<usize, u32>,
    is_dropped: bool,
}

/// Definition 4.18: a computation, as far as it has gone. Items are numbered in the order in which they were made.
#[derive(Debug, Clone)]
pub struct Computation<'a> {
    pub(crate) operator: Operator<'a>,
    filter: Filter,
    items: IndexSet<Item, FxBuildHasher>,
    histories: Vec<History>,
    stages: Vec<Stage>,
    is_finished: bool,
}

impl<'a> Computation<'a> {
    /// Definition 4.18: I₀, which is empty.
    pub fn new(operator: Operator<'a>, filter: Filter) -> Self {
        let (items, histories, stages) = Default::default();
        Self { operator, filter, items, histories, stages, is_finished: false }
    }

    /// Corollary 4.16 and definition 4.17: goes on to the least fix-point.
    pub fn run(&mut self, budget: &Budget) -> Result<(), NoFixPoint> {
        while self.step(budget)? {}
        Ok(())
    }

    /// Definition 4.18: goes from Iₘ to T(Iₘ), and says whether anything new was made.
    ///
    /// T is monotone (theorem 4.14), so whatever follows from Iₘ₋₁ alone is here already, and is not made again.
    pub fn step(&mut self, budget: &Budget) -> Result<bool, NoFixPoint> {
        if self.is_finished {
            return Ok(false);
        }
        let made = match self.stages.last() {
            None => Ok(self.operator.axioms()),
            Some(last) => self.operator.consequences(&self.current().collect::<Vec<_>>(), last.made.start, budget),
        };
        let known = self.items.len();
        for (item, operation) in made.map_err(|stop| self.blame(stop))? {
            self.add(item, operation, budget);
        }
        self.is_finished = self.items.len() == known;
        if !self.is_finished {
            self.stages.push(Stage { made: known..self.items.len(), dropped: Vec::new() });
            self.apply_filter(known, budget).map_err(|limit| self.blame(limit.into()))?;
        }
        Ok(!self.is_finished)
    }

    fn add(&mut self, item: Item, operation: Operation, budget: &Budget) {
        if let Some(known) = self.items.get_index_of(&item) {
            budget.release(item.bytes() - size_of::<Operation>());
            return self.histories[known].operations.push(operation);
        }
        let mut rounds = BTreeMap::new();
        if let Operation::Completion { rule, .. } = operation {
            rounds.insert(rule, 1u32);
        }
        let has_its_span =
            |&premise: &usize| (self.items[premise].start, self.items[premise].end) == (item.start, item.end);
        for premise in operation.premises().into_iter().filter(has_its_span) {
            for (&rule, &count) in &self.histories[premise].rounds {
                rounds.entry(rule).and_modify(|own| *own = own.saturating_add(count)).or_insert(count);
            }
        }
        self.items.insert(item);
        self.histories.push(History { operations: vec![operation], rounds, is_dropped: false });
    }

    /// Section 4.3.3: the subsumption filter. Items before `first_new` have been compared with one another already.
    fn apply_filter(&mut self, first_new: usize, budget: &Budget) -> Result<(), Limit> {
        let candidates = match self.filter {
            Filter::Off => Vec::new(),
            Filter::Subsumption => self.current().map(|(number, _)| number).collect(),
            Filter::Loops => (first_new..self.items.len()).filter(|&number| self.has_looped(number)).collect(),
        };
        for number in candidates {
            budget.check()?;
            if let Some(general) = self.subsumer(number, if number < first_new { first_new } else { 0 }) {
                self.histories[number].is_dropped = true;
                self.stages.last_mut().expect("a stage has just been added").dropped.push((number, general));
            }
        }
        Ok(())
    }

    /// Another item of the current set, numbered `from` or higher, that subsumes this one.
    pub(crate) fn subsumer(&self, number: usize, from: usize) -> Option<usize> {
        let (types, item) = (&self.operator.grammar.types, &self.items[number]);
        (from..self.items.len()).find(|&other| {
            other != number && !self.histories[other].is_dropped && self.items[other].precedes(types, item)
        })
    }

    pub(crate) fn has_looped(&self, number: usize) -> bool {
        self.histories[number].rounds.values().any(|&count| count > 1)
    }

    /// The names of the rules that have gone round most often over one span, if that is often enough for a loop.
    pub fn looping_rules(&self) -> Vec<String> {
        let all_rounds = || self.histories.iter().flat_map(|history| &history.rounds);
        let most = all_rounds().map(|(_, &count)| count).max().filter(|&most| most >= ROUNDS_OF_A_LOOP);
        let looping: BTreeMap<_, _> =
            all_rounds().filter(|&(_, &count)| most.is_some_and(|most| count > most / 4 && count > 1)).collect();
        looping.keys().map(|&&rule| self.operator.grammar.rules[rule].name.clone()).collect()
    }

    fn blame(&self, stop: NoFixPoint) -> NoFixPoint {
        match (stop, self.looping_rules()) {
            (NoFixPoint::Limit(limit), rules) if !rules.is_empty() => NoFixPoint::Loop { limit, rules },
            (stop, _) => stop,
        }
    }

    /// The current set, Iₘ, with the items' numbers.
    pub fn current(&self) -> impl Iterator<Item = (usize, &Item)> {
        self.items.iter().enumerate().filter(|&(number, _)| !self.histories[number].is_dropped)
    }

    /// Definition 4.18: the items of the current set that make the computation successful.
    pub fn successes(&self) -> impl Iterator<Item = usize> {
        self.successes_in(self.stages.len())
    }

    /// The same for Iₘ. The filter may drop them later, but only for more general items that are successes too.
    pub fn successes_in(&self, m: usize) -> impl Iterator<Item = usize> {
        let (Operator { grammar, length, .. }, stages) = (self.operator, &self.stages[..m]);
        let dropped: FxHashSet<usize> = stages.iter().flat_map(|stage| &stage.dropped).map(|pair| pair.0).collect();
        let spans = move |item: &Item| item.is_constituent() && (item.start, item.end) == (0, length);
        (0..stages.last().map_or(0, |last| last.made.end))
            .filter(move |number| !dropped.contains(number) && spans(&self.items[*number]))
            .filter(|&number| {
                grammar.start.is_empty() || grammar.start_symbol_for(&self.items[number].structure).is_some()
            })
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub fn item(&self, number: usize) -> &Item {
        &self.items[number]
    }

    /// Every way in which an item has been made, the earliest first.
    pub fn operations(&self, number: usize) -> &[Operation] {
        &self.histories[number].operations
    }
}
