//! Copies each bundle for each context that it is met in, so that every edge has one longest feature.

use rustc_hash::FxHashMap;

use super::features::{Context, Features};
use super::graph::{Edge, Graph, Word};
use super::local::LocalGraph;
use crate::labels::{ABSENT, PARTIAL};

/// `labels` are those of the bundles.
pub fn expand(local: &LocalGraph, labels: &[u32], features: &Features) -> Graph {
    let shortest = local.trees.iter().map(|&tree| features.find(tree)).collect();
    let (graph, states) = Default::default();
    let mut expansion = Expansion { local, labels, features, shortest, graph, states, count: 0 };
    let top = labels.len() as u32 - 1;
    expansion.state(top, [ABSENT; 4]);
    expansion.add_gold(top, [ABSENT; 4]);
    expansion.graph.edges.shrink_to_fit();
    expansion.graph
}

struct Expansion<'a> {
    local: &'a LocalGraph,
    labels: &'a [u32],
    features: &'a Features,
    /// The feature of each local tree.
    shortest: Vec<u32>,
    graph: Graph,
    /// `None` where no whole tree is left under the bundle.
    states: FxHashMap<(u32, Context), Option<u32>>,
    count: u32,
}

impl<'a> Expansion<'a> {
    fn edges(&self, bundle: u32) -> &'a [Edge] {
        let edges = &self.local.graph.edges;
        let rest = &edges[edges.partition_point(|edge| edge.mother < bundle)..];
        &rest[..rest.partition_point(|edge| edge.mother == bundle)]
    }

    fn feature(&self, edge: &Edge, context: Context) -> u32 {
        self.features.longest(self.shortest[edge.feature as usize], context)
    }

    fn context(&self, bundle: u32, above: Context) -> Context {
        let label = self.labels[bundle as usize];
        if label == PARTIAL { above } else { self.features.context_below(above, label) }
    }

    fn state(&mut self, bundle: u32, above: Context) -> Option<u32> {
        if bundle == 0 {
            return Some(0);
        }
        let context = self.context(bundle, above);
        if let Some(&known) = self.states.get(&(bundle, context)) {
            return known;
        }
        let mut edges = Vec::new();
        for edge in self.edges(bundle) {
            if let [Some(left), Some(right)] = edge.daughters.map(|daughter| self.state(daughter, context)) {
                edges.push(([left, right], self.feature(edge, context)));
            }
        }
        let words = &self.local.graph.words;
        let word = words.binary_search_by_key(&bundle, |word| word.state).ok().map(|at| words[at]);
        let state = (word.is_some() || !edges.is_empty()).then(|| {
            self.count += 1;
            let mother = self.count;
            self.graph.words.extend(word.map(|word| Word { state: mother, ..word }));
            self.graph.edges.extend(edges.into_iter().map(|(daughters, feature)| Edge { mother, daughters, feature }));
            mother
        });
        self.states.insert((bundle, context), state);
        state
    }

    fn add_gold(&mut self, bundle: u32, above: Context) {
        let (context, daughters) = (self.context(bundle, above), self.local.gold.get(&bundle));
        if let Some(edge) = self.edges(bundle).iter().find(|edge| Some(&edge.daughters) == daughters) {
            self.graph.gold.push(self.feature(edge, context));
            edge.daughters.into_iter().for_each(|daughter| self.add_gold(daughter, context));
        }
    }
}
