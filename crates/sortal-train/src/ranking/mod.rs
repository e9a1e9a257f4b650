//! A conditional log-linear model over packed forests (Miyao and Tsujii 2002), in two rounds.
//!
//! A feature that names grandparents makes a node's score depend on the way down to it, so each node must be copied for
//! each such way. That makes a whole forest too large to go through a hundred times. So a first round learns the
//! features without grandparents, in a few passes over the whole forests. It then cuts each forest down to the parts
//! that it does not rule out, and L-BFGS fits all the features on what is left. The prior of that second round is centred
//! on the weights of the first, so what was cut stays unlikely.

mod contexts;
mod features;
mod fit;
mod graph;
mod local;
#[cfg(test)]
mod tests;

use crate::forest::PackedForest;
use crate::labels::Labels;
use crate::threads::each_shard;
use crate::{Progress, Settings, Watcher};
use features::Features;
use graph::Graph;

/// Progress is reported after each so many forests.
const FORESTS_IN_A_STEP: usize = 256;

/// The text of the model, and the number of its features.
pub fn train(
    forests: Vec<PackedForest>,
    labels: &Labels<'_>,
    settings: Settings,
    threads: usize,
    watch: Watcher<'_>,
) -> (String, usize) {
    let (mut features, trees) = (Features::of_gold_trees(&forests, settings.grandparents), forests.len());
    let mut weights = local::train(&forests, &mut features, threads, watch);

    let mut graphs = vec![Graph::default(); trees];
    for (step, part) in graphs.chunks_mut(FORESTS_IN_A_STEP).enumerate() {
        let first = step * FORESTS_IN_A_STEP;
        each_shard(part, threads, &|number, graph| {
            let forest = &forests[first + number];
            *graph = contexts::expand(&local::likely_part(forest, &features, &weights), &forest.labels, &features);
        });
        watch(Progress { stage: "adding grandparents", done: first + part.len(), total: trees });
    }
    drop(forests);
    fit::fit(&graphs, &features, &mut weights, settings.variance, threads, watch);
    features.model(&weights, labels, trees, settings.grandparents)
}
