//! Trees and structures as JSON.

use serde_json::{Map, Value, json};
use sortal_grammar::{LabelledTree, Node};

pub fn json_tree(tree: &LabelledTree) -> Value {
    let mut node = json!({"label": tree.label, "name": tree.name, "start": tree.span.start, "end": tree.span.end});
    if let Some(form) = tree.form.as_deref() {
        node["form"] = form.into();
    }
    node["daughters"] = tree.daughters.iter().map(json_tree).collect();
    node
}

/// A feature structure as a list of nodes, whose values are positions in the list.
pub fn json_nodes(nodes: &[Node]) -> Value {
    let node = |node: &Node| {
        let features: Map<_, _> = node.features().map(|(name, value)| (name.to_owned(), value.into())).collect();
        json!({"type": node.type_name(), "features": features})
    };
    nodes.iter().map(node).collect()
}
