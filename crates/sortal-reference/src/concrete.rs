//! Sections 2.1, 2.2 and 3: structures as graphs.

use sortal_order::Order;
use sortal_structures::{Feature, Graph, GraphNode, Type};

use crate::Types;

/// Definitions 2.3 and 3.3: a sequence of features, from the root with some index.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path {
    pub index: usize,
    pub features: Vec<Feature>,
}

impl Path {
    pub fn root(index: usize) -> Self {
        Self { index, features: Vec::new() }
    }

    pub fn then(&self, feature: Feature) -> Self {
        Self { index: self.index, features: [&self.features[..], &[feature]].concat() }
    }
}

/// Definitions 2.2 and 3.1: a multi-rooted structure. Roots may coincide, since unification in context can merge them.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Concrete(pub(crate) Graph);

impl Concrete {
    /// Definitions 2.2 and 3.1: `None` unless δ is a partial function and every node can be reached from a root.
    pub fn new(mut graph: Graph) -> Option<Self> {
        graph.nodes.iter_mut().for_each(|node| node.arcs.order());
        let is_function = graph.nodes.iter().all(|node| node.arcs.windows(2).all(|pair| pair[0].0 != pair[1].0));
        let structure = Self(graph);
        let is_closed = structure.arrivals().all(|node| node < structure.node_count());
        let is_valid = is_function && is_closed && structure.abs().graph().nodes.len() == structure.node_count();
        is_valid.then_some(structure)
    }

    pub fn graph(&self) -> &Graph {
        &self.0
    }

    /// Definition 3.1: the number of roots.
    pub fn length(&self) -> usize {
        self.0.roots.len()
    }

    pub fn node_count(&self) -> usize {
        self.0.nodes.len()
    }

    /// Section 2.1: θ.
    pub fn ty(&self, node: usize) -> Type {
        self.0.nodes[node].ty
    }

    /// Definition 2.2: δ.
    pub fn delta(&self, node: usize, feature: Feature) -> Option<usize> {
        value(&self.0.nodes[node], feature)
    }

    /// Definition 2.3: δ, extended to paths.
    pub fn node_at(&self, path: &Path) -> Option<usize> {
        path.features.iter().try_fold(*self.0.roots.get(path.index)?, |node, &feature| self.delta(node, feature))
    }

    /// Definition 2.3: Π, shortest paths first, each with its node. If the structure is cyclic, it never ends.
    pub fn paths(&self) -> impl Iterator<Item = (Path, usize)> {
        let roots = self.0.roots.iter().enumerate().map(|(index, &root)| (Path::root(index), root));
        let mut queue: std::collections::VecDeque<_> = roots.collect();
        std::iter::from_fn(move || {
            let (path, node) = queue.pop_front()?;
            queue.extend(self.0.nodes[node].arcs.iter().map(|&(feature, value)| (path.then(feature), value)));
            Some((path, node))
        })
    }

    /// Definition 2.4.
    pub fn is_cyclic(&self) -> bool {
        self.parents_first().is_none()
    }

    /// Definition 2.5: two paths lead to one node just when two arcs or roots do.
    pub fn is_reentrant(&self) -> bool {
        self.arrivals().count() > self.node_count()
    }

    /// Definitions 2.6 and 3.2: the morphism *h*, as the image of each node, if this structure subsumes the other.
    pub fn subsumption(&self, types: &Types, other: &Self) -> Option<Vec<usize>> {
        if self.length() != other.length() {
            return None;
        }
        let mut h = vec![None; self.node_count()];
        let mut required: Vec<(usize, usize)> = self.0.roots.iter().copied().zip(other.0.roots.clone()).collect();
        while let Some((node, image)) = required.pop() {
            match h[node].replace(image) {
                Some(earlier) if earlier == image => {}
                None if types.subsumes(self.ty(node), other.ty(image)) => {
                    for &(feature, value) in &self.0.nodes[node].arcs {
                        required.push((value, other.delta(image, feature)?));
                    }
                }
                _ => return None,
            }
        }
        h.into_iter().collect()
    }

    /// Definition 2.15.
    pub fn is_variant_of(&self, types: &Types, other: &Self) -> bool {
        self.subsumption(types, other).is_some() && other.subsumption(types, self).is_some()
    }

    /// Definition 2.11: Δ + Θ, with [`Types::rank`] for *r*. `None` if the structure is cyclic or the sum overflows.
    pub fn rank(&self) -> Option<u128> {
        let mut paths_to = vec![0u128; self.node_count()];
        self.0.roots.iter().for_each(|&root| paths_to[root] += 1);
        let (mut delta, mut theta) = (0u128, 0u128);
        for node in self.parents_first()? {
            delta = delta.checked_add(paths_to[node] - 1)?;
            theta = theta.checked_add(paths_to[node].checked_mul(Types::rank(self.ty(node)))?)?;
            for &(_, value) in &self.0.nodes[node].arcs {
                paths_to[value] = paths_to[value].checked_add(paths_to[node])?;
            }
        }
        delta.checked_add(theta)
    }

    /// The node of every root and the end of every arc.
    fn arrivals(&self) -> impl Iterator<Item = usize> {
        self.0.roots.iter().copied().chain(self.arc_ends())
    }

    fn arc_ends(&self) -> impl Iterator<Item = usize> {
        self.0.nodes.iter().flat_map(|node| node.arcs.iter().map(|arc| arc.1))
    }

    /// The nodes in an order in which all arcs lead forwards, unless there is a cycle.
    fn parents_first(&self) -> Option<Vec<usize>> {
        let mut waiting = vec![0; self.node_count()];
        self.arc_ends().for_each(|node| waiting[node] += 1);
        let mut ready: Vec<usize> = (0..self.node_count()).filter(|&node| waiting[node] == 0).collect();
        let mut order = Vec::new();
        while let Some(node) = ready.pop() {
            order.push(node);
            for &(_, value) in &self.0.nodes[node].arcs {
                waiting[value] -= 1;
                ready.extend((waiting[value] == 0).then_some(value));
            }
        }
        (order.len() == self.node_count()).then_some(order)
    }
}

pub(crate) fn value(node: &GraphNode, feature: Feature) -> Option<usize> {
    node.arcs.iter().find(|arc| arc.0 == feature).map(|arc| arc.1)
}
