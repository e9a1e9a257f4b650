//! Paths, and structures as graphs.

use std::fmt;

use sortal_draw::{Diagram, View, text_matrices};
use sortal_structures::Graph;

use super::{Abstract, Theory};
use crate::Node;

/// Definitions 2.3 and 3.3: a sequence of features, from the element with some index.
///
/// `"subj agr".into()` is a path from the first element, and `"".into()` is its ε.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path {
    index: usize,
    features: Vec<String>,
}

impl Path {
    /// The path of these features from the element with this index.
    pub fn new(index: usize, features: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { index, features: features.into_iter().map(Into::into).collect() }
    }

    /// The index of the element that it starts from.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The features' names.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    pub(super) fn named(theory: &Theory, path: &sortal_reference::Path) -> Self {
        Self::new(path.index, path.features.iter().map(|&feature| theory.types().signature().feature_name(feature)))
    }

    /// `None` if the grammar lacks one of the features.
    pub(super) fn numbered(&self, theory: &Theory) -> Option<sortal_reference::Path> {
        let features = self.features.iter().map(|name| theory.find_feature(name).ok());
        Some(sortal_reference::Path { index: self.index, features: features.collect::<Option<_>>()? })
    }
}

impl From<&str> for Path {
    fn from(features: &str) -> Self {
        Self::new(0, features.split_whitespace())
    }
}

/// The features, or `ε`.
impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.features.is_empty() { out.pad("ε") } else { out.pad(&self.features.join(" ")) }
    }
}

/// Definitions 2.2 and 3.1: a feature structure or a multi-rooted one, as a graph with numbered nodes.
///
/// It displays as a matrix for each element, with tags for the values that they share.
#[derive(Clone)]
pub struct Concrete {
    pub(super) theory: Theory,
    pub(super) inner: sortal_reference::Concrete,
}

impl Concrete {
    /// Definition 3.1: the number of roots.
    pub fn length(&self) -> usize {
        self.inner.length()
    }

    /// Definition 2.3: the number of the node that a path leads to.
    pub fn node_at(&self, path: &Path) -> Option<usize> {
        self.inner.node_at(&path.numbered(&self.theory)?)
    }

    /// Definition 2.3: Π, shortest paths first. If the structure is cyclic, there is no end to them.
    pub fn paths(&self) -> impl Iterator<Item = Path> {
        self.inner.paths().map(|(path, _)| Path::named(&self.theory, &path))
    }

    /// Definition 2.4.
    pub fn is_cyclic(&self) -> bool {
        self.inner.is_cyclic()
    }

    /// Definition 2.5.
    pub fn is_reentrant(&self) -> bool {
        self.inner.is_reentrant()
    }

    /// Definitions 2.6 and 3.2: if this structure subsumes the other, the morphism, as the image of each node.
    pub fn subsumption(&self, other: &Self) -> Option<Vec<usize>> {
        self.inner.subsumption(self.theory.types_with(&other.theory), &other.inner)
    }

    /// Definition 2.15: whether the two are alphabetic variants.
    pub fn is_variant_of(&self, other: &Self) -> bool {
        self.inner.is_variant_of(self.theory.types_with(&other.theory), &other.inner)
    }

    /// Definition 2.11, for an *r* that is at least one and grows with specificity. `None` if the structure is cyclic,
    /// or has too many paths to count.
    pub fn rank(&self) -> Option<u128> {
        self.inner.rank()
    }

    /// Sections 2.3 and 3: *Abs*.
    pub fn abs(&self) -> Abstract {
        self.theory.wrap(self.inner.abs())
    }

    /// The nodes, and the positions of the roots among them. The positions are the nodes' numbers, unless the grammar
    /// has ALE's `a_` atoms or extensional types, or the structure came from [`Theory::graph`] in another order than
    /// breadth-first.
    pub fn nodes(&self) -> (Vec<Node>, Vec<usize>) {
        self.theory.name_nodes(self.inner.graph())
    }

    /// The matrices as one LaTeX formula, for math mode. It needs no package.
    pub fn to_latex(&self) -> String {
        let (nodes, roots) = self.nodes();
        if roots.is_empty() {
            return r"\lambda".to_owned();
        }
        let diagram = Diagram::new(self.theory.grammar().list_names(), nodes, &roots, &[]);
        diagram.latex(&View::whole()).join("\n\\;\n")
    }

    /// The type of a node. An ALE atom is several nodes, and is named whole.
    pub(super) fn type_name(theory: &Theory, graph: &Graph, node: usize) -> String {
        let name = theory.type_name(graph.nodes[node].ty);
        if !sortal_ale::is_hidden(&name) {
            return name;
        }
        let (nodes, roots) = theory.name_nodes(&Graph { roots: vec![node], nodes: graph.nodes.clone() });
        nodes[roots[0]].type_name().to_owned()
    }
}

impl fmt::Display for Concrete {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, roots) = self.nodes();
        let lists = self.theory.grammar().list_names();
        out.write_str(&if roots.is_empty() { "λ".to_owned() } else { text_matrices(&nodes, &roots, lists) })
    }
}

impl fmt::Debug for Concrete {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
