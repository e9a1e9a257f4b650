//! Parses as JSON lines.

use serde_json::{Value, json};
use sortal_draw::{json_nodes, json_tree};
use sortal_mrs::{Graph, Mrs};
use sortal_runtime::{Parse, Reading, Status};

use super::Part;

/// The parts of one line, around the results that [`reading`] made.
pub fn record(parse: &Parse, results: Vec<String>) -> Vec<String> {
    let mut head = head(parse.input(), parse.status(), parse.message());
    if parse.details().is_pruned {
        head += r#","pruned":true"#;
    }
    head += &format!(r#","readings":{}"#, results.len());
    with_results(head, results)
}

/// The keys that every record starts with.
pub fn head(input: &str, status: Status, message: Option<&str>) -> String {
    let message = message.map(|message| format!(r#","message":{}"#, Value::from(message))).unwrap_or_default();
    format!(r#"{{"input":{},"status":"{status}"{message}"#, Value::from(input))
}

/// The parts of a line that ends with its results.
pub fn with_results(head: String, mut results: Vec<String>) -> Vec<String> {
    let commas = results.len().saturating_sub(1);
    for result in &mut results[..commas] {
        result.reserve_exact(1);
        result.push(',');
    }
    results.insert(0, head + r#","results":["#);
    results.push("]}\n".to_owned());
    results
}

pub fn reading(reading: &Reading, show: &[Part]) -> String {
    let mrs = reading.semantics();
    let keys = json!({
        "derivation": reading.derivation(),
        "mrs": mrs.as_ref().map(Mrs::to_string),
        "score": reading.score(),
        "probability": reading.probability(),
    });
    with_parts(keys, reading, mrs.as_ref(), show)
}

/// A result, with the parts that `--show` adds.
pub fn with_parts(mut result: Value, reading: &Reading, mrs: Option<&Mrs>, show: &[Part]) -> String {
    if show.contains(&Part::Tree) {
        result["tree"] = json_tree(&reading.tree());
    }
    for kind in [Part::Dmrs, Part::Eds].into_iter().filter(|part| show.contains(part)).filter_map(Part::graph) {
        let (graph, message) = match Graph::new(kind, mrs) {
            Ok(graph) => (graph.to_json(), graph.warnings.join("; ")),
            Err(error) => (Value::Null, error.to_string()),
        };
        result[kind.key()] = graph;
        if !message.is_empty() {
            result[format!("{}_message", kind.key())] = message.into();
        }
    }
    if show.contains(&Part::Structure) {
        result["structure"] = json_nodes(&reading.structure().nodes());
    }
    result.to_string()
}
