//! Runs the stages in order, and starts again with more care when an attempt does not do.
//!
//! This is the top of the engine: no other module imports it.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use sortal_grammar::{Budget, Grammar, Lattice, Limit, Procedures, Reading, Stop, Token, Tree};
use sortal_structures::{Heap, LocalStrings, Structure};

use crate::bag::SignBag;
use crate::bits::BitSet;
use crate::chart::{Attempt, Interruption, relations, spans};
use crate::forest::{Forest, StartSymbols};
use crate::inspect::Inspector;
use crate::options::Optimisations;
use crate::rules::{GenerationSetup, Restriction, Rules, Scratch, Tables};
use crate::statistics::{RuleStatistics, Statistics};
use crate::store::{Combiner, Store};
use crate::unpack;
use crate::words::{Form, Word, WordFinder, Words};

/// Past this size, the next sentence starts a new store. On the ERG, a larger one is no faster.
const MAX_STORE_BYTES: usize = 1 << 20;

#[derive(Debug, Clone, Copy, Default)]
pub struct Request<'a> {
    /// A reading must unify with one of these, unless there are none.
    pub roots: &'a [&'a Structure],
    /// How many threads may work on the sentence.
    pub threads: usize,
    /// Whether to count for each rule.
    pub statistics: bool,
    pub packing: Packing,
}

/// How tightly a sentence's first chart is packed. The tighter it is, the sooner it is built, and the more trees fail.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Packing {
    /// It pays if many readings are taken.
    Fine,
    #[default]
    Usual,
    /// It pays if only the best few are.
    Bold,
}

/// How the search for readings went.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    /// If present, there may be more readings than were found.
    pub stop: Option<Stop>,
    /// Rules seem to loop on this input, so only the most general readings were found.
    pub infinite: bool,
    pub statistics: Statistics,
    /// In generation, each set of relations that some edge covers, small ones first.
    pub coverage: Vec<BitSet>,
}

/// Clones share one grammar, and one memory of what its rules do.
#[derive(Clone)]
pub struct Engine(Arc<Parts>);

struct Parts {
    rules: Rules,
    word_finder: WordFinder,
    store: Mutex<Arc<Store>>,
}

/// One thread's means of using an [`Engine`].
pub struct Worker {
    engine: Engine,
    /// The first is this thread's own.
    scratches: Vec<Scratch>,
}

#[derive(Clone, Copy)]
enum Input<'a> {
    /// Its length, and its words.
    Sentence(usize, &'a Words),
    Meaning(&'a SignBag),
}

/// One attempt's forest, with the means to unpack it.
struct Built<'a> {
    forest: Forest,
    combiner: Combiner<'a>,
    start: StartSymbols<'a>,
    scratch: &'a mut Scratch,
    /// For a meaning, what each cell covers.
    coverage: Vec<BitSet>,
}

impl Engine {
    pub fn new(
        grammar: Arc<Grammar>,
        tables: Arc<Tables>,
        procedures: Option<Arc<dyn Procedures>>,
        options: Optimisations,
    ) -> Self {
        let word_finder = WordFinder::new(&grammar);
        let rules = Rules::new(grammar, tables, procedures, options);
        Self(Arc::new(Parts { rules, word_finder, store: Mutex::default() }))
    }

    /// An engine for the same grammar whose workers [generate](Worker::generate), and do not parse.
    pub fn for_generation(&self, setup: &GenerationSetup) -> Self {
        let rules = self.0.rules.for_generation(setup);
        Self(Arc::new(Parts { word_finder: WordFinder::new(&rules.grammar), rules, store: Mutex::default() }))
    }

    pub fn worker(&self) -> Worker {
        Worker { engine: self.clone(), scratches: vec![self.0.rules.scratch()] }
    }

    /// The forms behind a token, whether or not they have entries. The first is the token's own.
    pub fn forms(&self, token: &Token, budget: &Budget) -> Result<Vec<Form>, Limit> {
        self.forms_within(token, self.0.rules.grammar.max_spelling_rules, budget)
    }

    /// The same, as if the grammar allowed fewer than `most` spelling rules.
    pub fn forms_within(&self, token: &Token, most: usize, budget: &Budget) -> Result<Vec<Form>, Limit> {
        self.0.word_finder.forms(&self.0.rules.grammar, token, most, budget)
    }

    /// The signs of a tree's words, from left to right, with all that the rules above them add.
    pub fn words_in_context(&self, heap: &mut Heap, tree: &Tree) -> Option<Vec<Structure>> {
        unpack::words_in_context(&self.0.rules, heap, tree)
    }

    fn shared_store(&self) -> Arc<Store> {
        let mut store = self.0.store.lock().unwrap_or_else(PoisonError::into_inner);
        if store.bytes() > MAX_STORE_BYTES {
            *store = Arc::default();
        }
        store.clone()
    }
}

impl Worker {
    /// Analyses spellings, looks up entries, and applies lexical rules and chart dependencies.
    pub fn words(&mut self, lattice: &Lattice, strings: &mut LocalStrings, budget: &Budget) -> Result<Words, Stop> {
        let Parts { rules, word_finder, .. } = &*self.engine.0;
        word_finder.words(rules, &mut self.scratches[0], lattice, strings, budget)
    }

    /// Hands the readings to `each`, best first, until it answers `false`.
    pub fn parse(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        request: &Request<'_>,
        budget: &Budget,
        mut each: impl FnMut(Reading) -> bool,
    ) -> Summary {
        let (mut summary, mut delivered) = (Summary::default(), unpack::Delivered::default());
        let started = Instant::now();
        let unpacked = self.attempts(Input::Sentence(lattice.length, words), request, budget, &mut |built| {
            let (Built { forest, combiner, start, scratch, .. }, started) = (built, Instant::now());
            let unpacked = unpack::readings(&forest, combiner, scratch, lattice, &start, &mut delivered, &mut each);
            summary.statistics.unpacking_time += started.elapsed();
            unpacked
        });
        self.conclude(Summary { infinite: delivered.infinite, ..summary }, unpacked, started)
    }

    /// Hands the trees that cover the bag to `each`, best first, until it answers `false`. Their positions are not set.
    pub fn generate(
        &mut self,
        bag: &SignBag,
        request: &Request<'_>,
        strings: &mut LocalStrings,
        budget: &Budget,
        each: &mut dyn FnMut(Reading, &mut LocalStrings) -> bool,
    ) -> Summary {
        let (mut summary, started) = (Summary::default(), Instant::now());
        let unpacked = self.attempts(Input::Meaning(bag), request, budget, &mut |built| {
            let (Built { forest, combiner, start, scratch, coverage }, started) = (built, Instant::now());
            let unpacked = unpack::realisations(&forest, combiner, scratch, &start, strings, each);
            (summary.infinite, summary.coverage) = (forest.is_infinite(), coverage);
            summary.statistics.unpacking_time += started.elapsed();
            Ok(unpacked?)
        });
        self.conclude(summary, unpacked, started)
    }

    fn conclude(&self, mut summary: Summary, ending: Result<(), Stop>, started: Instant) -> Summary {
        summary.statistics.chart_time = started.elapsed().saturating_sub(summary.statistics.unpacking_time);
        self.scratches.iter().for_each(|scratch| summary.statistics += &scratch.statistics);
        Summary { stop: ending.err(), ..summary }
    }

    /// The packed forest, with no tree built.
    pub fn forest(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        request: &Request<'_>,
        budget: &Budget,
    ) -> Result<Forest, Stop> {
        let mut forest = None;
        self.attempts(Input::Sentence(lattice.length, words), request, budget, &mut |built| {
            forest = Some(built.forest);
            Ok(())
        })?;
        Ok(forest.expect("some attempt has finished"))
    }

    /// Hands the readings of a finished forest to `each`, best first, until it answers `false`.
    pub fn unpack(
        &mut self,
        lattice: &Lattice,
        forest: &Forest,
        roots: &[&Structure],
        budget: &Budget,
        each: &mut dyn FnMut(Reading) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let (rules, scratch) = (&self.engine.0.rules, &mut self.scratches[0]);
        let combiner = Combiner { rules, store: &forest.store, restriction: forest.restriction, budget };
        let start = StartSymbols::new(combiner, scratch, roots);
        unpack::patiently(forest, combiner, scratch, lattice, &start, each).map_err(|it| it.during("while unpacking"))
    }

    /// Builds the chart, which may have gaps, and lends it to `look`.
    pub fn inspect<R>(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        budget: &Budget,
        look: impl FnOnce(&mut Inspector<'_, '_>) -> R,
    ) -> Result<R, Stop> {
        let (mut look, mut seen) = (Some(look), None);
        self.attempts(Input::Sentence(lattice.length, words), &Request::default(), budget, &mut |built| {
            let mut inspector = Inspector::new(&built.forest, built.combiner, built.scratch, lattice);
            seen = look.take().map(|look| look(&mut inspector));
            Ok(())
        })?;
        Ok(seen.expect("some attempt has finished"))
    }

    /// Builds a forest and has it `read`, until neither step asks for another attempt.
    fn attempts(
        &mut self,
        input: Input<'_>,
        request: &Request<'_>,
        budget: &Budget,
        read: &mut dyn FnMut(Built<'_>) -> Result<(), Interruption>,
    ) -> Result<(), Stop> {
        let rules = &self.engine.0.rules;
        let (most_threads, words_loop) = match input {
            Input::Sentence(length, words) => (length.max(1), !words.looping.is_empty()),
            Input::Meaning(_) => (1, false),
        };
        self.scratches.resize_with(request.threads.clamp(1, most_threads), || rules.scratch());
        let counted = if request.statistics { rules.grammar.rules.len() } else { 0 };
        for scratch in &mut self.scratches {
            scratch.statistics =
                Statistics { rules: vec![RuleStatistics::default(); counted], ..Statistics::default() };
        }
        // Goals may read any part of a sign.
        let usual = if rules.procedures.is_some() { Attempt::WholeSigns } else { Attempt::Fast };
        let first = match (usual, input, request.packing) {
            (Attempt::Fast, Input::Sentence(..), Packing::Bold) => Attempt::Bold,
            (Attempt::Fast, Input::Sentence(..), Packing::Fine) => Attempt::Fine,
            _ => usual,
        };
        let (mut attempt, spent) = (if words_loop { Attempt::WholeSigns } else { first }, budget.spent());
        loop {
            let restriction = match (input, attempt.restriction()) {
                _ if !rules.options.restriction => Restriction::None,
                // A whole sign shows all its variables for ever, so nothing could be packed or filtered.
                (Input::Meaning(_), Restriction::None) => Restriction::Declared,
                (_, restriction) => restriction,
            };
            let store = match input {
                Input::Meaning(bag) => Arc::new(Store::for_variables(&bag.variables)),
                Input::Sentence(..) if [first, usual].contains(&attempt) && rules.options.memory => {
                    self.engine.shared_store()
                }
                Input::Sentence(..) => Arc::default(),
            };
            let combiner = Combiner { rules, store: &store, restriction, budget };
            let chart = input.chart(combiner, &store, attempt, &mut self.scratches);
            let finished = chart.and_then(|(mut forest, tops, coverage)| {
                let scratch = &mut self.scratches[0];
                let start = StartSymbols::new(combiner, scratch, request.roots);
                forest.find_roots(&tops, &start, scratch).map_err(|stop| stop.during("while unpacking"))?;
                read(Built { forest, combiner, start, scratch, coverage })
            });
            match finished {
                Ok(()) => return Ok(()),
                Err(Interruption::Stop(stop)) => return Err(stop),
                Err(Interruption::Retry) => attempt = attempt.next(),
            }
            budget.release(budget.spent().saturating_sub(spent));
        }
    }
}

impl<'a> Input<'a> {
    /// The chart as a forest, the cells that cover the whole input, and for a meaning what each cell covers.
    fn chart(
        self,
        combiner: Combiner<'a>,
        store: &Arc<Store>,
        attempt: Attempt,
        scratches: &mut [Scratch],
    ) -> Result<(Forest, Vec<u32>, Vec<BitSet>), Interruption> {
        match self {
            Self::Sentence(length, words) => {
                let cells = spans::build(combiner, attempt, length, words, scratches)?;
                let forest = Forest::new(store.clone(), combiner.restriction, cells, words.clone(), Some(length));
                Ok((forest, vec![spans::cell_number(length, 0..length)], Vec::new()))
            }
            Self::Meaning(bag) => {
                let chart = relations::build(combiner, attempt, bag, &mut scratches[0])?;
                let items = bag.entries.iter().map(|entry| Word::new(entry.tree.clone())).collect();
                let words = Words { items, next_id: bag.entries.len() as u32, ..Words::default() };
                let whole = (0..).zip(&chart.coverage).filter(|(_, covers)| covers.len() == bag.relations.len());
                let tops = whole.map(|(cell, _)| cell).collect();
                Ok((Forest::new(store.clone(), combiner.restriction, chart.cells, words, None), tops, chart.coverage))
            }
        }
    }
}
