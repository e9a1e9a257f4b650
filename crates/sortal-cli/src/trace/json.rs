//! A trace as one line of JSON.

use serde_json::{Value, json};
use sortal::paper::{Abstract, Form, NewItem, Set};

use super::Trace;
use crate::parse::json::nodes;

pub(super) fn write(trace: &Trace<'_>) -> String {
    let derivation = |(success, forms): &(usize, Vec<Form>)| json!({"item": success + 1, "forms": Value::from_iter(forms.iter().map(form))});
    let report = json!({
        "input": trace.input,
        "filter": trace.has_filter,
        "sets": Value::from_iter(trace.sets.iter().zip(1..).map(|(one, number)| set(one, number))),
        "derivations": Value::from_iter(trace.derivations.iter().map(derivation)),
        "fixpoint": trace.limit.is_none().then_some(trace.last_set),
        "message": trace.limit,
        "successes": ids(&trace.successes),
    });
    format!("{report}\n")
}

fn ids(items: &[usize]) -> Value {
    items.iter().map(|item| item + 1).collect()
}

fn set(set: &Set, number: usize) -> Value {
    let dropped = set.dropped().iter().map(|(item, general)| json!({"item": item + 1, "by": general + 1}));
    json!({"set": number, "items": Value::from_iter(set.new_items().iter().map(item)), "dropped": Value::from_iter(dropped)})
}

fn item(new: &NewItem) -> Value {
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

fn form(form: &Form) -> Value {
    let (rule, index) = form.step().unzip();
    with_structure(json!({"rule": rule, "index": index}), form.structure())
}

fn with_structure(mut fields: Value, structure: &Abstract) -> Value {
    let (all, roots) = structure.conc().nodes();
    (fields["roots"], fields["structure"]) = (roots.into(), nodes(&all));
    fields
}
