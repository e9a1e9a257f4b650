//! A trace as one line of JSON.

use serde_json::{Value, json};
use sortal::paper::{Abstract, Form, NewItem};

use super::{Trace, WrittenSet};

pub(super) fn write(trace: Trace<'_>) -> Vec<String> {
    let set = |(set, number): (WrittenSet, usize)| {
        let dropped = set.dropped.iter().map(|(item, general)| json!({"item": item + 1, "by": general + 1}));
        let tail = format!(r#","dropped":{}}}"#, Value::from_iter(dropped));
        list(format!(r#"{{"set":{number},"items":"#), set.items.into_iter().map(|item| vec![item]).collect(), &tail)
    };
    let derivation = |(success, forms): (usize, Vec<String>)| {
        list(format!(r#"{{"item":{},"forms":"#, success + 1), forms.into_iter().map(|form| vec![form]).collect(), "}")
    };
    let head = format!(r#"{{"input":{},"filter":{},"sets":"#, json!(trace.input), trace.has_filter);
    let fixpoint = json!(trace.limit.is_none().then_some(trace.last_set));
    let tail =
        format!(r#","fixpoint":{fixpoint},"message":{},"successes":{}}}"#, json!(trace.limit), ids(&trace.successes));
    let mut parts = list(head, trace.sets.into_iter().zip(1..).map(set).collect(), r#","derivations":"#);
    parts.extend(list(String::new(), trace.derivations.into_iter().map(derivation).collect(), &(tail + "\n")));
    parts
}

/// The parts of a list, between two texts. Each member comes in parts too, since a copy could be too large.
fn list(before: String, members: Vec<Vec<String>>, after: &str) -> Vec<String> {
    let mut parts = vec![before + "["];
    for (number, member) in members.into_iter().enumerate() {
        parts.extend((number > 0).then(|| ",".to_owned()).into_iter().chain(member));
    }
    parts.push(format!("]{after}"));
    parts
}

fn ids(items: &[usize]) -> Value {
    items.iter().map(|item| item + 1).collect()
}

pub(super) fn item(new: &NewItem) -> String {
    let fields = json!({
        "id": new.number() + 1,
        "start": new.item().span().start,
        "end": new.item().span().end,
        "status": if new.item().is_complete() { "complete" } else { "active" },
        "case": new.case(),
        "operation": new.operation(),
        "name": new.name(),
        "from": ids(&new.premises()),
    });
    with_structure(fields, &new.item().structure())
}

pub(super) fn form(form: &Form) -> String {
    let (rule, index) = form.step().unzip();
    with_structure(json!({"rule": rule, "index": index}), form.structure())
}

fn with_structure(mut fields: Value, structure: &Abstract) -> String {
    let (all, roots) = structure.conc().nodes();
    (fields["roots"], fields["structure"]) = (roots.into(), sortal_draw::json_nodes(&all));
    fields.to_string()
}
