//! Generated sentences as JSON lines.

use serde_json::json;
use sortal_runtime::{Generation, Realisation};

use crate::Part;
use crate::json::{head, with_parts, with_results};

/// The parts of one line, around the results that [`result`] made.
pub fn record(generation: &Generation, results: Vec<String>) -> Vec<String> {
    with_results(head(&generation.input, generation.status, generation.message.as_deref()), results)
}

pub fn result(result: &Realisation, show: &[Part]) -> String {
    let reading = result.reading();
    let keys = json!({
        "sentence": result.sentence,
        "derivation": reading.derivation(),
        "mrs": result.mrs.as_ref().map(ToString::to_string),
        "score": result.score(),
    });
    with_parts(keys, &reading, result.mrs.as_ref(), show)
}
