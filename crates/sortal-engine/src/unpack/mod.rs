//! Selective unpacking: the readings of a forest, best first, building none that is not asked for.
//!
//! A forest can hold billions of trees, so they cannot be built and then sorted. [`scores`] finds, for each part of the
//! forest in each context, the best score that it can have. [`search`] then follows those bounds down, and unifies
//! whole signs only along the way to the next reading (Zhang, Oepen and Carroll 2007).

mod bundles;
mod context;
mod realise;
mod scores;
mod search;
mod stack;

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use sortal_grammar::{Lattice, Limit, Origin, Reading, Stop, Tree};
use xxhash_rust::xxh3::xxh3_128;

use crate::chart::Interruption;
use crate::forest::{Forest, StartSymbols};
use crate::rules::quick::Role;
use crate::rules::{Restriction, Scratch};
use crate::store::Combiner;
pub use context::words_in_context;
pub use realise::realisations;
pub use search::Search;

/// Coarse categories have left out something that matters if more trees fail than these, and than the chart has nodes.
const FAILURES_PER_SENTENCE: usize = 100;
const FAILURES_PER_READING: usize = 4;

/// What has been handed out so far. It outlives a chart that proves too coarse.
#[derive(Default)]
pub struct Delivered {
    /// A hash of each derivation.
    seen: FxHashSet<u128>,
    next_id: u32,
    /// What the first probability was relative to, as the later ones must be.
    total: Option<f64>,
    pub infinite: bool,
}

/// A word's id stands for all that is below it.
fn fingerprint(tree: &Tree, phrase_ids: RangeInclusive<u32>) -> u128 {
    let (mut waiting, mut nodes) = (SmallVec::<[_; 32]>::from_elem(tree, 1), SmallVec::<[u32; 128]>::new());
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

/// [`StartSymbols::accept`], for a tree's whole sign.
fn accepted(
    combiner: Combiner<'_>,
    scratch: &mut Scratch,
    roots: &StartSymbols<'_>,
    tree: &Tree,
) -> Result<Option<Option<usize>>, Stop> {
    let vector = combiner.rules.vector(&mut scratch.answers, tree.structure.root(0), Role::Sign);
    roots.accept(scratch, tree.structure.cells(), &vector)
}

/// `total` is the sum of the exponentials of all scores.
fn probability(tree: &Tree, total: f64) -> f64 {
    Some(f64::from(tree.score).exp() / total).filter(|probability| probability.is_finite()).unwrap_or(0.0)
}

pub fn readings(
    forest: &Forest,
    combiner: Combiner<'_>,
    scratch: &mut Scratch,
    lattice: &Lattice,
    roots: &StartSymbols<'_>,
    delivered: &mut Delivered,
    each: &mut dyn FnMut(Reading) -> bool,
) -> Result<(), Interruption> {
    let stopped = |stop: Stop| Interruption::Stop(stop.during("while unpacking"));
    let limited = |limit: Limit| stopped(limit.into());
    delivered.infinite = forest.is_infinite();
    let mut search = Search::new(forest, combiner, lattice);
    search.next_id = search.next_id.max(delivered.next_id);
    let is_coarse = combiner.restriction == Restriction::Learnt;
    search.patience = if is_coarse { FAILURES_PER_SENTENCE + forest.node_count() } else { usize::MAX };
    let total = search.start(forest.roots()).map_err(limited)?;
    while let Some(tree) = search.next(scratch).map_err(limited)? {
        let Some(root) = accepted(combiner, scratch, roots, &tree).map_err(stopped)? else {
            search.patience = search.patience.saturating_sub(1);
            continue;
        };
        search.patience = search.patience.saturating_add(FAILURES_PER_READING);
        delivered.infinite = delivered.infinite || forest.words.loop_in(&tree);
        let hash = (is_coarse || !delivered.seen.is_empty())
            .then(|| fingerprint(&tree, forest.words.next_id + 1..=search.next_id));
        if hash.is_some_and(|hash| !delivered.seen.insert(hash)) {
            continue;
        }
        let probability = probability(&tree, *delivered.total.get_or_insert(total));
        if !each(Reading { tree, root, probability }) {
            return Ok(());
        }
        combiner.budget.spend(2 * size_of::<u128>()).map_err(limited)?;
    }
    delivered.next_id = search.next_id;
    if search.patience == 0 { Err(Interruption::Retry) } else { Ok(()) }
}

/// Like [`readings`], for a forest that cannot be built again: however many trees fail, only the budget ends it.
pub fn patiently(
    forest: &Forest,
    combiner: Combiner<'_>,
    scratch: &mut Scratch,
    lattice: &Lattice,
    roots: &StartSymbols<'_>,
    each: &mut dyn FnMut(Reading) -> Result<bool, Stop>,
) -> Result<(), Stop> {
    let mut search = Search::new(forest, combiner, lattice);
    let total = search.start(forest.roots())?;
    while let Some(tree) = search.next(scratch)? {
        if let Some(root) = accepted(combiner, scratch, roots, &tree)?
            && !each(Reading { probability: probability(&tree, total), tree, root })?
        {
            break;
        }
    }
    Ok(())
}
