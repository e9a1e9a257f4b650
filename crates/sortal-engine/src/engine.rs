//! A compiled grammar, ready to parse, and the scratch of one thread that uses it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use sortal_grammar::{Budget, Grammar, Lattice, Procedures, Reading, Stop};
use sortal_structures::{Heap, LocalStrings, Restrictor, Structure};

use crate::apply::{Combiner, Grain};
use crate::chart::{Chart, Halt, Mode, RuleIndex};
use crate::lexical::{self, Spelling};
use crate::quick::{Answers, Scanner};
use crate::store::Store;
use crate::{Inspector, Optimisations, RuleStatistics, Statistics, Tables, Words, unpack};

/// Past this size, the next sentence starts a new store. On the ERG, one without limit saves a tenth more copies.
const MAX_STORE_BYTES: usize = 4 << 20;

#[derive(Debug, Clone, Copy, Default)]
pub struct Request<'a> {
    /// A reading must unify with one of these, unless there are none.
    pub roots: &'a [&'a Structure],
    /// How many threads may work on the sentence.
    pub threads: usize,
    /// Whether to count for each rule.
    pub statistics: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// If present, there may be more readings than were found.
    pub stop: Option<Stop>,
    /// Rules loop on this input, so only the most general readings were found.
    pub infinite: bool,
    pub statistics: Statistics,
}

/// Clones share one grammar, and one memory of what its rules do.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub grammar: Arc<Grammar>,
    pub tables: Arc<Tables>,
    pub procedures: Option<Arc<dyn Procedures>>,
    pub options: Optimisations,
    pub scanner: Scanner,
    pub index: RuleIndex,
    pub spelling: Spelling,
    /// For each [`Grain`].
    pub restrictors: [Restrictor; 3],
    /// The rules' graphs without what categories leave out, made if the abstract machine is off.
    pub coarse_rules: OnceLock<Vec<Structure>>,
    /// What each generic entry asks of its token.
    pub generic_tokens: OnceLock<Vec<Structure>>,
    store: Mutex<Arc<Store>>,
}

#[derive(Default)]
pub(crate) struct Scratch {
    pub heap: Heap,
    pub answers: Answers,
    pub statistics: Statistics,
}

pub struct Worker {
    engine: Engine,
    /// The first is this thread's own.
    scratches: Vec<Scratch>,
}

impl Engine {
    pub fn new(
        grammar: Arc<Grammar>,
        tables: Arc<Tables>,
        procedures: Option<Arc<dyn Procedures>>,
        options: Optimisations,
    ) -> Self {
        Self(Arc::new(Shared {
            scanner: Scanner::new(options.vector_instructions),
            index: RuleIndex::new(&grammar, &tables, procedures.is_some(), options),
            spelling: Spelling::new(&grammar),
            restrictors: [
                Restrictor::new(&grammar.signature, &grammar.deleted_daughters),
                tables.coarsening.cautious_restrictor(&grammar),
                tables.coarsening.restrictor(&grammar),
            ],
            coarse_rules: OnceLock::new(),
            generic_tokens: OnceLock::new(),
            store: Mutex::default(),
            grammar,
            tables,
            procedures,
            options,
        }))
    }

    pub fn worker(&self) -> Worker {
        Worker { engine: self.clone(), scratches: vec![Scratch::default()] }
    }
}

impl Shared {
    fn shared_store(&self) -> Arc<Store> {
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        if store.bytes() > MAX_STORE_BYTES {
            *store = Arc::default();
        }
        store.clone()
    }
}

impl Worker {
    /// Analyses spellings, looks up entries, and applies lexical rules and chart dependencies.
    pub fn words(&mut self, lattice: &Lattice, strings: &mut LocalStrings, budget: &Budget) -> Result<Words, Stop> {
        lexical::words(&self.engine.0, &mut self.scratches[0], lattice, strings, budget)
    }

    /// Hands the readings to `each`, best first, until it answers `false`.
    pub fn parse(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        request: &Request<'_>,
        budget: &Budget,
        mut each: impl FnMut(Reading) -> bool,
    ) -> Outcome {
        let (mut outcome, mut harvest) = (Outcome::default(), unpack::Harvest::default());
        let started = Instant::now();
        let unpacked = self.with_chart(lattice, words, request, budget, |chart, scratch| {
            let started = Instant::now();
            let unpacked = unpack::readings(chart, scratch, lattice, request.roots, &mut harvest, &mut each);
            outcome.statistics.unpacking_time += started.elapsed();
            unpacked
        });
        (outcome.stop, outcome.infinite) = (unpacked.err(), harvest.infinite);
        outcome.statistics.chart_time = started.elapsed().saturating_sub(outcome.statistics.unpacking_time);
        self.scratches.iter().for_each(|scratch| outcome.statistics += &scratch.statistics);
        outcome
    }

    /// Builds the chart, which may have gaps, and lends it to `look`.
    pub fn inspect<R>(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        budget: &Budget,
        look: impl FnOnce(&mut Inspector<'_, '_>) -> R,
    ) -> Result<R, Stop> {
        let mut look = Some(look);
        self.with_chart(lattice, words, &Request::default(), budget, |chart, scratch| {
            let look = look.take().expect("a chart that is read without a halt is the last");
            Ok(look(&mut Inspector::new(chart, scratch, lattice)))
        })
    }

    fn with_chart<R>(
        &mut self,
        lattice: &Lattice,
        words: &Words,
        request: &Request<'_>,
        budget: &Budget,
        mut read: impl FnMut(&Chart<'_>, &mut Scratch) -> Result<R, Halt>,
    ) -> Result<R, Stop> {
        let shared = &*self.engine.0;
        self.scratches.resize_with(request.threads.clamp(1, lattice.length.max(1)), Scratch::default);
        let counted = if request.statistics { shared.grammar.rules.len() } else { 0 };
        for scratch in &mut self.scratches {
            scratch.statistics =
                Statistics { rules: vec![RuleStatistics::default(); counted], ..Statistics::default() };
        }
        // Only whole signs show whether a loop is real, so only they may cut one short.
        let rungs = [
            (Mode::Fast, Grain::Coarse),
            (Mode::Fast, Grain::Declared),
            (Mode::Careful, Grain::Whole),
            (Mode::MostGeneral, Grain::Whole),
        ];
        let first = if shared.procedures.is_some() || !words.looping.is_empty() { 2 } else { 0 };
        let (mut rung, spent) = (first, budget.spent());
        loop {
            let (mode, grain) = rungs[rung];
            let grain = if shared.options.restriction { grain } else { Grain::Whole };
            let is_usual = rung == if shared.procedures.is_some() { 2 } else { 0 };
            let store = if is_usual && shared.options.memory { shared.shared_store() } else { Arc::default() };
            let combiner = Combiner { shared, store: &store, grain, budget };
            let chart = Chart::build(combiner, mode, lattice.length, words, &mut self.scratches);
            match chart.and_then(|chart| read(&chart, &mut self.scratches[0])) {
                Ok(result) => return Ok(result),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Retry) => rung += 1,
            }
            budget.release(budget.spent().saturating_sub(spent));
        }
    }
}
