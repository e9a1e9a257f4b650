//! Parses as JSON lines.

use serde_json::{Map, Value, json};
use sortal_grammar::{LabelledTree, Node};
use sortal_runtime::{Parse, Reading};

/// One line, around the results that [`reading`] made.
pub fn record(parse: &Parse, results: &[String]) -> String {
    let mut line = format!(r#"{{"input":{},"status":"{}""#, Value::from(parse.input()), parse.status());
    if let Some(message) = parse.message() {
        line += &format!(r#","message":{}"#, Value::from(message));
    }
    line += &format!(r#","readings":{},"results":["#, results.len());
    for (number, result) in results.iter().enumerate() {
        line.extend([if number == 0 { "" } else { "," }, result]);
    }
    line + "]}\n"
}

pub fn reading(reading: &Reading, with_tree: bool, with_structure: bool) -> String {
    let mut result = json!({
        "derivation": reading.derivation(),
        "mrs": reading.mrs(),
        "score": reading.score(),
        "probability": reading.probability(),
    });
    if with_tree {
        result["tree"] = tree(&reading.tree());
    }
    if with_structure {
        result["structure"] = nodes(&reading.structure().nodes());
    }
    result.to_string()
}

fn tree(tree: &LabelledTree) -> Value {
    let mut node = json!({"label": tree.label, "name": tree.name, "start": tree.span.start, "end": tree.span.end});
    if let Some(form) = tree.form.as_deref() {
        node["form"] = form.into();
    }
    node["daughters"] = tree.daughters.iter().map(self::tree).collect();
    node
}

/// A feature structure as a list of nodes, whose values are positions in the list.
pub fn nodes(nodes: &[Node]) -> Value {
    let node = |node: &Node| {
        let features: Map<_, _> = node.features().map(|(name, value)| (name.to_owned(), value.into())).collect();
        json!({"type": node.type_name(), "features": features})
    };
    nodes.iter().map(node).collect()
}
