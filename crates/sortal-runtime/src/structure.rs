//! Feature structures, as users see them.

use std::fmt;
use std::sync::Arc;

use sortal_grammar::{Formalism, ListNames, Node};
use sortal_semantics::named_nodes;
use sortal_structures::{Graph, LocalStrings, Structure, Type};

use crate::Grammar;

/// A typed feature structure.
#[derive(Clone)]
pub struct FeatureStructure {
    pub grammar: Grammar,
    /// The first root is the structure. Any others belong to an ALE grammar's procedures.
    pub structure: Arc<Structure>,
    pub strings: Arc<LocalStrings>,
}

impl FeatureStructure {
    /// All nodes, the root first. Values are positions in this list, so sharing and cycles show.
    pub fn nodes(&self) -> Vec<Node> {
        self.grammar.name_nodes(&self.graph(), &self.strings).0
    }

    /// The same, but a type that completion added keeps its number, as in the digests that stored profiles hold.
    pub fn numbered_nodes(&self) -> Vec<Node> {
        let name = |ty| self.strings.display(&self.grammar.model().signature, ty);
        self.grammar.name_nodes_by(&self.graph(), &name).0
    }

    fn graph(&self) -> Graph {
        self.grammar.with_heap(|heap| {
            let root = heap.load(&self.structure);
            heap.graph(&self.grammar.model().signature, &[root])
        })
    }

    pub fn new(grammar: Grammar, structure: Arc<Structure>, strings: Arc<LocalStrings>) -> Self {
        Self { grammar, structure, strings }
    }
}

impl Grammar {
    /// A graph's nodes as users see them, and the positions of its roots.
    pub fn name_nodes(&self, graph: &Graph, strings: &LocalStrings) -> (Vec<Node>, Vec<usize>) {
        self.name_nodes_by(graph, &|ty| strings.written(&self.model().signature, ty))
    }

    fn name_nodes_by(&self, graph: &Graph, name: &dyn Fn(Type) -> String) -> (Vec<Node>, Vec<usize>) {
        let signature = &self.model().signature;
        match self.model().formalism {
            Formalism::Tdl => (named_nodes(signature, graph, &mut |at| name(graph.nodes[at].ty)), graph.roots.clone()),
            Formalism::Ale => {
                let sortal_ale::Shown { graph, mut names } = sortal_ale::show(self.model(), graph);
                (named_nodes(signature, &graph, &mut |at| std::mem::take(&mut names[at])), graph.roots)
            }
        }
    }

    /// Whether a type or a feature only serves to encode ALE's atoms.
    pub fn is_hidden(&self, name: &str) -> bool {
        self.model().formalism == Formalism::Ale && sortal_ale::is_hidden(name)
    }

    pub fn list_names(&self) -> Option<ListNames<'_>> {
        let signature = &self.model().signature;
        self.model().lists.map(|lists| ListNames {
            first: signature.feature_name(lists.first),
            rest: signature.feature_name(lists.rest),
            null: signature.name(lists.null),
        })
    }
}

impl fmt::Debug for FeatureStructure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = self.structure.root(0).ty();
        write!(out, "FeatureStructure({})", self.strings.written(&self.grammar.model().signature, root))
    }
}
