//! The second round: L-BFGS finds the weights under which the gold trees are likeliest, given a Gaussian prior.

use super::features::{Features, NONE};
use super::graph::{Edge, Graph, Sums};
use crate::threads::each_shard;
use crate::{Progress, Watcher};

const ITERATIONS: usize = 60;
/// The prior is centred on this share of each weight of the first round.
const TRUST: f64 = 0.7;
const SHARDS: usize = 8;
/// Keeps a wild step of the line search within the range of an `f32`.
const MAX_SCORE: f64 = 60.0;
/// The loss of a sentence whose sums are out of range, which sends the line search back.
const HOPELESS: f64 = 1e4;

pub struct Objective<'a> {
    graphs: &'a [Graph],
    features: &'a Features,
    /// The mean of the prior.
    centre: Vec<f64>,
    variance: f64,
    threads: usize,
    /// Each shard's loss, and how often it expects each feature to be the longest of an edge.
    shards: Vec<(f64, Vec<f64>)>,
}

impl<'a> Objective<'a> {
    pub fn new(graphs: &'a [Graph], features: &'a Features, centre: Vec<f64>, variance: f64, threads: usize) -> Self {
        Self { graphs, features, centre, variance, threads, shards: vec![(0.0, vec![0.0; features.len()]); SHARDS] }
    }

    /// Minus the logarithm of the posterior, but for a constant. It fills in the gradient.
    pub fn evaluate(&mut self, weights: &[f64], gradient: &mut [f64]) -> f64 {
        let (features, graphs) = (self.features, self.graphs);
        let mut scores = vec![0.0; features.len()];
        (1..features.len()).for_each(|feature| scores[feature] = weights[feature] + scores[features.shorter(feature)]);
        let factors: Vec<f32> = scores.iter().map(|score| (score.clamp(-MAX_SCORE, MAX_SCORE) as f32).exp()).collect();
        each_shard(&mut self.shards, self.threads, &|shard, (loss, slopes)| {
            let mut sums = Sums::default();
            for graph in graphs.iter().skip(shard).step_by(SHARDS) {
                let add = |_, edge: &Edge, probability| slopes[edge.feature as usize] += probability;
                *loss += graph.loss(&factors, &mut sums, add).unwrap_or(HOPELESS);
                graph.gold.iter().for_each(|&feature| slopes[feature as usize] -= 1.0);
            }
        });

        let mut total = 0.0;
        gradient.fill(0.0);
        for (loss, slopes) in &mut self.shards {
            total += std::mem::take(loss);
            gradient.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += std::mem::take(slope));
        }
        for feature in (1..features.len()).rev() {
            gradient[features.shorter(feature)] += gradient[feature];
            let distance = weights[feature] - self.centre[feature];
            total += distance * distance / (2.0 * self.variance);
            gradient[feature] += distance / self.variance;
        }
        gradient[NONE as usize] = 0.0;
        total
    }
}

/// Starts from the weights of the first round.
pub fn fit(
    graphs: &[Graph],
    features: &Features,
    weights: &mut [f64],
    variance: f64,
    threads: usize,
    watch: Watcher<'_>,
) {
    let mut objective =
        Objective::new(graphs, features, weights.iter().map(|it| it * TRUST).collect(), variance, threads);
    // The loss bends far more sharply along a frequent feature. In these units it bends about alike along all, and the
    // search needs a fraction of the steps.
    let units: Vec<f64> =
        features.counts.iter().map(|&count| (0.1 * f64::from(count) + 1.0 / variance).sqrt().recip()).collect();
    let mut place: Vec<f64> = weights.iter().zip(&units).map(|(weight, unit)| weight / unit).collect();
    let (mut trial, mut least) = (weights.to_vec(), f64::INFINITY);
    let evaluate = |place: &[f64], gradient: &mut [f64]| {
        trial.iter_mut().zip(place.iter().zip(&units)).for_each(|(weight, (place, unit))| *weight = place * unit);
        let loss = objective.evaluate(&trial, gradient);
        gradient.iter_mut().zip(&units).for_each(|(slope, unit)| *slope *= unit);
        if loss < least {
            least = loss;
            weights.copy_from_slice(&trial);
        }
        Ok(loss)
    };
    let mut report = |done| watch(Progress { stage: "fitting the model", done, total: ITERATIONS });
    let search = liblbfgs::lbfgs().with_max_iterations(ITERATIONS).with_max_step_size(1e6).with_epsilon(1e-4);
    // The line search fails once rounding hides any further gain. The best weights so far are then the result.
    _ = search.minimize(&mut place, evaluate, |progress| {
        report(progress.niter);
        false
    });
    report(ITERATIONS);
}
