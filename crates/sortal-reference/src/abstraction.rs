//! Sections 2.3 and 3: structures as sets of paths.

use rustc_hash::FxHashSet;
use sortal_structures::{Feature, Graph, GraphNode, Type};

use crate::{Concrete, Path, Types};

/// Definitions 2.16 and 3.3: ⟨Ind, Π, Θ, ≈⟩. The default is λ.
///
/// Π may be infinite, so what is stored is the finitely many classes of ≈, each with its type and the class of π*f* for
/// each feature. They are numbered in the order of their first paths, so `==` is equality of abstract structures.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Abstract(Concrete);

impl Concrete {
    /// Sections 2.3 and 3: *Abs*.
    pub fn abs(&self) -> Abstract {
        Abstract::reached(&self.0.nodes, &self.0.roots, |node| node).0
    }
}

impl Abstract {
    /// The structure of `length` roots that are all one node of the most general type.
    pub fn shared(length: usize) -> Self {
        Self(Concrete(Graph { roots: vec![0; length], nodes: vec![GraphNode { ty: Type::TOP, arcs: Vec::new() }] }))
    }

    /// Numbers the classes that `roots` lead to by their first paths. Also returns the node that stands for each.
    pub(crate) fn reached(nodes: &[GraphNode], roots: &[usize], class: impl Fn(usize) -> usize) -> (Self, Vec<usize>) {
        let (mut numbers, mut found) = (vec![None; nodes.len()], Vec::new());
        let mut number = |found: &mut Vec<usize>, node: usize| {
            *numbers[class(node)].get_or_insert_with(|| {
                found.push(class(node));
                found.len() - 1
            })
        };
        let roots = roots.iter().map(|&root| number(&mut found, root)).collect();
        let mut classes = Vec::new();
        while let Some(&node) = found.get(classes.len()) {
            let arcs = nodes[node].arcs.iter().map(|&(feature, value)| (feature, number(&mut found, value))).collect();
            classes.push(GraphNode { ty: nodes[node].ty, arcs });
        }
        (Self(Concrete(Graph { roots, nodes: classes })), found)
    }

    /// Sections 2.3 and 3: a member of *Conc*, with a node for each class.
    pub fn conc(&self) -> &Concrete {
        &self.0
    }

    pub fn graph(&self) -> &Graph {
        self.0.graph()
    }

    /// Definition 3.3: *len*.
    pub fn length(&self) -> usize {
        self.0.length()
    }

    /// Definition 2.16: Θ, which is defined just on Π.
    pub fn type_at(&self, path: &Path) -> Option<Type> {
        self.0.node_at(path).map(|class| self.0.ty(class))
    }

    /// Definition 2.16: ≈.
    pub fn relates(&self, a: &Path, b: &Path) -> bool {
        self.0.node_at(a).is_some_and(|class| self.0.node_at(b) == Some(class))
    }

    /// Sections 2.3 and 3: ⪯. Paths that have one class here and one class there behave alike, so one stands for all.
    pub fn precedes(&self, types: &Types, other: &Self) -> bool {
        if self.length() != other.length() {
            return false;
        }
        let mut waiting: Vec<_> = self.graph().roots.iter().copied().zip(other.graph().roots.clone()).collect();
        let mut pairs = FxHashSet::default();
        while let Some((here, there)) = waiting.pop() {
            if pairs.insert((here, there)) {
                for &(feature, value) in &self.graph().nodes[here].arcs {
                    // Π ⊆ Π′.
                    let Some(other_value) = other.0.delta(there, feature) else { return false };
                    waiting.push((value, other_value));
                }
            }
        }
        // ≈ ⊆ ≈′ when no class is split, and Θ ⊑ Θ′.
        pairs.len() == self.0.node_count()
            && pairs.iter().all(|&(here, there)| types.subsumes(self.0.ty(here), other.0.ty(there)))
    }

    /// ⊑, which theorem 2.20 shows to be ⪯.
    pub fn subsumes(&self, types: &Types, other: &Self) -> bool {
        self.0.subsumption(types, &other.0).is_some()
    }

    /// Definition 3.4, and *Pr* of definition 3.1. The indices need not be contiguous.
    pub fn sub_structure(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let roots: Vec<usize> = indices.into_iter().map(|index| self.graph().roots[index]).collect();
        Self::reached(&self.graph().nodes, &roots, |class| class).0
    }

    /// Definition 3.5.
    pub fn concatenate(&self, other: &Self) -> Self {
        let mut graph = self.graph().clone();
        let roots = append(&mut graph.nodes, other);
        graph.roots.extend(roots);
        Concrete(graph).abs()
    }

    /// The same structure, except that these features have new values of the most general type, wherever they occur.
    pub fn forget(&self, features: &[Feature]) -> Self {
        self.forget_in(0..self.0.node_count(), features)
    }

    pub(crate) fn forget_in(&self, classes: std::ops::Range<usize>, features: &[Feature]) -> Self {
        let mut graph = self.graph().clone();
        let mut fresh = graph.nodes.len();
        for arc in
            graph.nodes[classes].iter_mut().flat_map(|node| &mut node.arcs).filter(|arc| features.contains(&arc.0))
        {
            arc.1 = fresh;
            fresh += 1;
        }
        graph.nodes.resize(fresh, GraphNode { ty: Type::TOP, arcs: Vec::new() });
        Concrete(graph).abs()
    }

    /// What the first element has at a path, and nothing else.
    pub(crate) fn only_at(&self, features: &[Feature]) -> Option<Self> {
        let mut root = self.0.node_at(&Path { index: 0, features: features.to_vec() })?;
        let mut nodes = self.graph().nodes.clone();
        for &feature in features.iter().rev() {
            nodes.push(GraphNode { ty: Type::TOP, arcs: vec![(feature, root)] });
            root = nodes.len() - 1;
        }
        Some(Self::reached(&nodes, &[root], |class| class).0)
    }

    /// The first path of a class.
    pub(crate) fn first_path(&self, mut class: usize) -> Path {
        let mut features = Vec::new();
        loop {
            if let Some(index) = self.graph().roots.iter().position(|&root| root == class) {
                features.reverse();
                return Path { index, features };
            }
            let mut arcs =
                self.graph().nodes.iter().enumerate().flat_map(|(from, node)| {
                    node.arcs.iter().filter(|arc| arc.1 == class).map(move |arc| (from, arc.0))
                });
            let (parent, feature) = arcs.next().expect("every class has a path");
            features.push(feature);
            class = parent;
        }
    }

    /// The memory that it takes, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let of_node = |node: &GraphNode| 2 * size_of::<GraphNode>() + size_of_val(&node.arcs[..]);
        self.graph().nodes.iter().map(of_node).sum()
    }
}

/// Adds a copy of the structure's classes to `nodes`, and returns the copy's roots.
pub(crate) fn append(nodes: &mut Vec<GraphNode>, structure: &Abstract) -> Vec<usize> {
    let offset = nodes.len();
    nodes.extend(structure.graph().nodes.iter().map(|node| GraphNode {
        ty: node.ty,
        arcs: node.arcs.iter().map(|&(feature, value)| (feature, value + offset)).collect(),
    }));
    structure.graph().roots.iter().map(|root| root + offset).collect()
}
