//! Selective unpacking: the readings of a forest, best first, building none that is not asked for.
//!
//! [`scores`] finds, for each part of the forest in each context, the best score that it can have. [`search`] then
//! follows those bounds down, and unifies whole signs only along the way to the next reading.

mod scores;
mod search;
mod stack;

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use sortal_grammar::{Lattice, Limit, Origin, Reading, Tree};
use sortal_structures::{Cell, Cursor, Structure};
use xxhash_rust::xxh3::xxh3_128;

use crate::Stop;
use crate::apply::{Combiner, Grain};
use crate::chart::{Chart, Halt};
use crate::engine::Scratch;
use crate::quick::{Side, Vector};
pub use search::Search;

/// Coarse categories have left out something that matters if more trees fail than these, and than the chart has nodes.
const FAILURES_PER_SENTENCE: usize = 100;
const FAILURES_PER_READING: usize = 4;

/// The start symbols.
struct Roots<'a> {
    combiner: Combiner<'a>,
    structures: &'a [&'a Structure],
    vectors: Vec<Vector>,
}

impl Roots<'_> {
    /// `None` if all reject the sign. Otherwise the first that accepts it, if there are any.
    fn accept(&self, scratch: &mut Scratch, sign: &[Cell], vector: &Vector) -> Result<Option<Option<usize>>, Stop> {
        let (shared, heap) = (self.combiner.shared, &mut scratch.heap);
        for (position, root) in self.structures.iter().enumerate().filter(|(at, _)| self.vectors[*at].admits(vector)) {
            let accepts = match &shared.procedures {
                Some(procedures) => procedures.accepts(root, &Structure::from_cells(sign), self.combiner.budget)?,
                None => {
                    heap.clear();
                    let (sign, root) = (heap.load_cells(sign), heap.load(root));
                    heap.unify(&shared.grammar.signature, sign, root).is_ok()
                }
            };
            if accepts {
                return Ok(Some(Some(position)));
            }
        }
        Ok(self.structures.is_empty().then_some(None))
    }
}

/// What has been handed out so far. It outlives a chart that proves too coarse.
#[derive(Default)]
pub struct Harvest {
    /// A hash of each derivation.
    seen: FxHashSet<u128>,
    next_id: u32,
    /// What the first probability was relative to, as the later ones must be.
    total: Option<f64>,
    pub infinite: bool,
}

/// A word's id stands for all that is below it.
fn fingerprint(tree: &Tree, phrase_ids: RangeInclusive<u32>) -> u128 {
    let (mut waiting, mut nodes) = (vec![tree], Vec::<u32>::new());
    while let Some(tree) = waiting.pop() {
        match tree.origin {
            Origin::Rule(rule) if phrase_ids.contains(&tree.id) => {
                nodes.extend([!(rule as u32), tree.end as u32]);
                waiting.extend(tree.daughters.iter().map(|daughter| &**daughter));
            }
            _ => nodes.push(tree.id),
        }
    }
    xxh3_128(bytemuck::cast_slice(&nodes))
}

pub fn readings(
    chart: &Chart<'_>,
    scratch: &mut Scratch,
    lattice: &Lattice,
    roots: &[&Structure],
    harvest: &mut Harvest,
    each: &mut impl FnMut(Reading) -> bool,
) -> Result<(), Halt> {
    let shared = chart.combiner.shared;
    let stopped = |stop: Stop| Halt::Stop(stop.during("while unpacking"));
    let limited = |limit: Limit| stopped(limit.into());
    let vectors = roots.iter().map(|root| shared.vector(&mut scratch.answers, root.root(0), Side::Slot)).collect();
    let roots = Roots { combiner: chart.combiner, structures: roots, vectors };
    let mut tops = Vec::new();
    for node in chart.nodes(0..lattice.length) {
        let category = chart.span_of(node).forest.category(node.index);
        if roots.accept(scratch, &category.cells, &category.vector).map_err(stopped)?.is_some() {
            tops.push(node);
        }
    }

    harvest.infinite = chart.is_infinite(&tops);
    let mut search = Search::new(chart, lattice);
    search.next_id = search.next_id.max(harvest.next_id);
    let is_coarse = chart.combiner.grain == Grain::Coarse;
    search.patience = if is_coarse { FAILURES_PER_SENTENCE + chart.size() } else { usize::MAX };
    let total = search.start(&tops).map_err(limited)?;
    while let Some(tree) = search.next(scratch).map_err(limited)? {
        let cells = tree.structure.cells();
        let vector = shared.vector(&mut scratch.answers, Cursor::of_cells(cells), Side::Sign);
        let Some(root) = roots.accept(scratch, cells, &vector).map_err(stopped)? else {
            search.patience = search.patience.saturating_sub(1);
            continue;
        };
        search.patience = search.patience.saturating_add(FAILURES_PER_READING);
        harvest.infinite = harvest.infinite || chart.words.loop_in(&tree);
        let hash = (is_coarse || !harvest.seen.is_empty())
            .then(|| fingerprint(&tree, chart.words.next_id + 1..=search.next_id));
        if hash.is_some_and(|hash| !harvest.seen.insert(hash)) {
            continue;
        }
        let probability = f64::from(tree.score).exp() / *harvest.total.get_or_insert(total);
        if !each(Reading { tree, root, probability: if probability.is_finite() { probability } else { 0.0 } }) {
            return Ok(());
        }
        chart.combiner.budget.spend(2 * size_of::<u128>()).map_err(limited)?;
    }
    harvest.next_id = search.next_id;
    if search.patience == 0 { Err(Halt::Retry) } else { Ok(()) }
}
