//! Feature structures, as users see them.

use std::fmt;
use std::sync::Arc;

use sortal_grammar::Formalism;
use sortal_structures::{Graph, LocalStrings, Structure};

use crate::Grammar;
use crate::matrix::{ListNames, Matrix};

/// A typed feature structure. It displays as an attribute-value matrix, with tags for shared values.
#[derive(Clone)]
pub struct FeatureStructure {
    pub(crate) grammar: Grammar,
    /// The first root is the structure. Any others belong to an ALE grammar's procedures.
    pub(crate) structure: Arc<Structure>,
    pub(crate) strings: Arc<LocalStrings>,
}

/// One node of a [`FeatureStructure`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node {
    type_name: String,
    features: Vec<(String, usize)>,
}

impl Node {
    pub(crate) fn new(type_name: String, features: Vec<(String, usize)>) -> Self {
        Self { type_name, features }
    }

    /// The type. A string is in quotation marks, and an ALE atom is `a_ TERM`.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Each appropriate feature, with the position of its value among the [nodes](FeatureStructure::nodes).
    pub fn features(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.features.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The position of one feature's value.
    pub fn get(&self, feature: &str) -> Option<usize> {
        self.features().find(|&(name, _)| name == feature).map(|(_, value)| value)
    }
}

impl FeatureStructure {
    /// All nodes, the root first. Values are positions in this list, so sharing and cycles show.
    ///
    /// ```
    /// # let grammar = sortal::Grammar::load("example:english")?;
    /// let nodes = grammar.parser().parse("Kim slept.").readings()[0].structure().nodes();
    /// let head = ["SYNSEM", "CAT", "HEAD"].iter().try_fold(0, |node, feature| nodes[node].get(feature));
    /// assert_eq!(head.map(|node| nodes[node].type_name()), Some("verb"));
    /// # Ok::<(), sortal::Error>(())
    /// ```
    pub fn nodes(&self) -> Vec<Node> {
        let graph = self.grammar.with_heap(|heap| {
            let root = heap.load(&self.structure);
            heap.graph(&self.grammar.model().signature, &[root])
        });
        self.grammar.name_nodes(&graph, &self.strings).0
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl FeatureStructure {
    pub fn new(grammar: Grammar, structure: Arc<Structure>, strings: Arc<LocalStrings>) -> Self {
        Self { grammar, structure, strings }
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl Grammar {
    /// A graph's nodes as users see them, and the positions of its roots.
    pub fn name_nodes(&self, graph: &Graph, strings: &LocalStrings) -> (Vec<Node>, Vec<usize>) {
        let signature = &self.model().signature;
        let named = |graph: &Graph, names: Vec<String>| {
            let nodes = graph.nodes.iter().zip(names).map(|(node, name)| {
                let arcs =
                    node.arcs.iter().map(|&(feature, value)| (signature.feature_name(feature).to_owned(), value));
                Node::new(name, arcs.collect())
            });
            (nodes.collect(), graph.roots.clone())
        };
        match self.model().formalism {
            Formalism::Tdl => {
                named(graph, graph.nodes.iter().map(|node| strings.display(signature, node.ty)).collect())
            }
            Formalism::Ale => {
                let shown = sortal_ale::show(self.model(), graph);
                named(&shown.graph, shown.names)
            }
        }
    }

    /// A matrix for each root. Their tags run through all of them.
    pub(crate) fn matrices(&self, nodes: &[Node], roots: &[usize]) -> Vec<String> {
        let mut matrix = Matrix::new(nodes, roots, self.list_names());
        roots.iter().map(|&root| matrix.draw(root)).collect()
    }

    /// Whether a type or a feature only serves to encode ALE's atoms.
    pub fn is_hidden(&self, name: &str) -> bool {
        self.model().formalism == Formalism::Ale && sortal_ale::is_hidden(name)
    }

    pub(crate) fn list_names(&self) -> Option<ListNames<'_>> {
        let signature = &self.model().signature;
        self.model().lists.map(|lists| ListNames {
            first: signature.feature_name(lists.first),
            rest: signature.feature_name(lists.rest),
            null: signature.name(lists.null),
        })
    }
}

impl fmt::Display for FeatureStructure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.grammar.matrices(&self.nodes(), &[0]).concat())
    }
}

impl fmt::Debug for FeatureStructure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = self.structure.root(0).ty();
        write!(out, "FeatureStructure({})", self.strings.display(&self.grammar.model().signature, root))
    }
}
