//! Trees and structures with their names, as users see them.

use sortal_grammar::{Grammar, LabelledTree, Lattice, Node, Tree, named_node};
use sortal_structures::{Graph, Signature, Structure};

/// A node without a label has the name of its rule or entry.
pub fn labelled(
    grammar: &Grammar,
    tree: &Tree,
    lattice: &Lattice,
    label: &mut dyn FnMut(&Structure) -> Option<String>,
) -> LabelledTree {
    let name = tree.origin.name(grammar);
    let forms: Vec<&str> = tree.tokens.iter().map(|&token| lattice.tokens[token].form.as_str()).collect();
    LabelledTree {
        label: label(&tree.structure).unwrap_or_else(|| name.to_owned()),
        name: name.to_owned(),
        span: tree.start..tree.end,
        form: (!forms.is_empty()).then(|| forms.join(" ")),
        sign: tree.structure.clone(),
        daughters: tree.daughters.iter().map(|daughter| labelled(grammar, daughter, lattice, label)).collect(),
    }
}

/// A graph's nodes, given the name of each by its position.
pub fn named_nodes(signature: &Signature, graph: &Graph, name: &mut dyn FnMut(usize) -> String) -> Vec<Node> {
    let nodes = graph.nodes.iter().enumerate().map(|(position, node)| {
        let arcs = node.arcs.iter().map(|&(feature, value)| (signature.feature_name(feature).to_owned(), value));
        named_node(name(position), arcs.collect())
    });
    nodes.collect()
}
