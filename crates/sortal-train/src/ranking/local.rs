//! The first round: the weights of local trees, learnt by AdaGrad on whole forests.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::features::{Features, LocalTree, has_feature};
use super::graph::{Edge, Graph, Sums, Word};
use crate::forest::PackedForest;
use crate::threads::each_shard;
use crate::{Progress, Watcher};

const EPOCHS: usize = 2;
const RATE: f64 = 0.4;
const FORESTS_IN_A_STEP: usize = 16;
/// A local tree that no gold tree has becomes a feature once it has this slope in some sentence.
const LEAST_SLOPE: f64 = 0.01;

/// The sum of squared slopes starts here, so that one slight slope does not make a whole step.
const FIRST_SQUARE: f64 = 0.5;

/// When a forest is cut, its factors are raised to this power, since the first round is too sure of its own sentences.
const FLATTENING: f32 = 0.7;
/// The edges that are kept must be this probable, and their number is bounded.
const LEAST_PROBABILITY: f64 = 1e-5;
const EDGES_FOR_A_GOLD_EDGE: usize = 15;

/// A forest as a graph whose states are its bundles, and whose features are positions in `trees`.
pub struct LocalGraph {
    pub graph: Graph,
    pub trees: Vec<LocalTree>,
    /// For each bundle of the gold tree, its daughters.
    pub gold: FxHashMap<u32, [u32; 2]>,
}

impl LocalGraph {
    pub fn new(forest: &PackedForest) -> Self {
        let (mut trees, mut numbers, labels) = (Vec::new(), FxHashMap::default(), &*forest.labels);
        let mut feature = |bundles: [u32; 3]| {
            *numbers.entry(bundles.map(|bundle| labels[bundle as usize])).or_insert_with_key(|&tree| {
                trees.push(tree);
                trees.len() as u32 - 1
            })
        };
        let mut edges = Vec::new();
        for (derivations, mother) in forest.derivations.iter().zip(0..) {
            for &[lefts, rights] in derivations {
                for left in forest.bundles(lefts) {
                    let edge =
                        |right| Edge { mother, daughters: [left, right], feature: feature([mother, left, right]) };
                    edges.extend(forest.bundles(rights).map(edge));
                }
            }
        }
        let words =
            forest.leaves.iter().map(|leaf| Word { state: leaf.bundle, weight: leaf.weight, share: leaf.share });
        let graph = Graph { words: words.collect(), edges, gold: forest.gold.iter().copied().map(feature).collect() };
        Self { graph, trees, gold: forest.gold.iter().map(|&[mother, left, right]| (mother, [left, right])).collect() }
    }

    fn factors(&self, features: &Features, weights: &[f64]) -> Vec<f32> {
        self.trees.iter().map(|&tree| (weights[features.find(tree) as usize] as f32).exp()).collect()
    }
}

/// Returns the weights of all the features, to which it adds those that only wrong trees have.
pub fn train(forests: &[PackedForest], features: &mut Features, threads: usize, watch: Watcher<'_>) -> Vec<f64> {
    let (mut weights, mut squares) = (vec![0.0; features.len()], Vec::new());
    let (mut order, mut random) = (Vec::from_iter(forests), Rng::with_seed(0));
    for epoch in 0..EPOCHS {
        random.shuffle(&mut order);
        for (step, batch) in order.chunks(FORESTS_IN_A_STEP).enumerate() {
            let mut all = vec![Vec::new(); batch.len()];
            each_shard(&mut all, threads, &|number, own| *own = slopes(batch[number], features, &weights));
            for (tree, slope) in all.into_iter().flatten() {
                let feature = features.add(tree) as usize;
                weights.resize(features.len(), 0.0);
                squares.resize(features.len(), FIRST_SQUARE);
                squares[feature] += slope * slope;
                weights[feature] -= RATE * slope / squares[feature].sqrt();
            }
            let done = epoch * forests.len() + step * FORESTS_IN_A_STEP + batch.len();
            watch(Progress { stage: "weighing local trees", done, total: EPOCHS * forests.len() });
        }
    }
    weights
}

fn slopes(forest: &PackedForest, features: &Features, weights: &[f64]) -> Vec<(LocalTree, f64)> {
    let local = LocalGraph::new(forest);
    let mut slopes = vec![0.0; local.trees.len()];
    local.graph.gold.iter().for_each(|&feature| slopes[feature as usize] -= 1.0);
    let add = |_, edge: &Edge, probability| slopes[edge.feature as usize] += probability;
    let loss = local.graph.loss(&local.factors(features, weights), &mut Sums::default(), add);
    let matters = |&(tree, slope): &(_, f64)| loss.is_some() && slope.abs() >= LEAST_SLOPE && has_feature(tree);
    local.trees.into_iter().zip(slopes).filter(matters).collect()
}

/// The gold tree, and the likeliest of the other edges. Some of those may lead nowhere.
pub fn likely_part(forest: &PackedForest, features: &Features, weights: &[f64]) -> LocalGraph {
    let mut local = LocalGraph::new(forest);
    let factors: Vec<f32> =
        local.factors(features, weights).into_iter().map(|factor| factor.powf(FLATTENING)).collect();
    let mut probabilities = vec![0.0; local.graph.edges.len()];
    local.graph.loss(&factors, &mut Sums::default(), |number, _, probability| probabilities[number] = probability);
    let most = EDGES_FOR_A_GOLD_EDGE * forest.gold.len().max(20);
    let mut least = LEAST_PROBABILITY;
    if probabilities.len() > most {
        least = least.max(*probabilities.clone().select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1);
    }
    let mut probabilities = probabilities.into_iter();
    local.graph.edges.retain(|edge| {
        probabilities.next().is_some_and(|it| it > least) || local.gold.get(&edge.mother) == Some(&edge.daughters)
    });
    local
}
