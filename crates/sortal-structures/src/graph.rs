//! Structures with every node spelled out, for printing and for plain algorithms.

use rustc_hash::FxHashMap;

use crate::{Failure, Feature, Heap, Place, Signature, Structure, Type};

/// A multi-rooted structure as a list of nodes, in breadth-first order. Every appropriate feature is present.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Graph {
    pub roots: Vec<usize>,
    pub nodes: Vec<GraphNode>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct GraphNode {
    pub ty: Type,
    pub arcs: Vec<(Feature, usize)>,
}

impl Heap {
    /// Everything under `roots`.
    pub fn graph(&mut self, signature: &Signature, roots: &[Place]) -> Graph {
        let mut places = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |heap: &mut Self, places: &mut Vec<Place>, place| {
            let place = heap.expand(signature, place).unwrap_or(place);
            *numbers.entry(place).or_insert_with(|| {
                places.push(place);
                places.len() - 1
            })
        };
        let roots = roots.iter().map(|&root| number(self, &mut places, root)).collect();
        let mut nodes = Vec::new();
        while let Some(&place) = places.get(nodes.len()) {
            let ty = self.ty(place);
            let arcs = signature.features(ty).iter().filter_map(|&feature| {
                self.get(signature, place, feature).map(|value| (feature, number(self, &mut places, value)))
            });
            nodes.push(GraphNode { ty, arcs: arcs.collect() });
        }
        Graph { roots, nodes }
    }

    /// [`Heap::graph`] of a whole structure. This clears the heap.
    pub fn graph_of(&mut self, signature: &Signature, structure: &Structure) -> Graph {
        self.clear();
        let first = self.load(structure);
        let roots: Vec<Place> = (0..structure.root_count()).map(|number| first.root(number)).collect();
        self.graph(signature, &roots)
    }

    /// Builds the most general well-formed structure that the graph subsumes, and returns its roots.
    pub fn load_graph(&mut self, signature: &Signature, graph: &Graph) -> Result<Vec<Place>, Failure> {
        let places: Vec<Place> = graph.nodes.iter().map(|node| self.fresh(node.ty)).collect();
        for (node, &place) in graph.nodes.iter().zip(&places) {
            for &(feature, value) in &node.arcs {
                let slot = self.demand(signature, place, feature)?;
                self.unify(signature, slot, places[value])?;
            }
        }
        Ok(graph.roots.iter().map(|&root| places[root]).collect())
    }
}
