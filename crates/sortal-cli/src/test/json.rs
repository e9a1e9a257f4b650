//! The report for programs.

use serde_json::{Value, json};
use sortal_tsdb::{Change, Judgement, Reading};

use super::summary::{Share, Summary};
use super::verdict::Verdict;

pub fn report(summary: &Summary, items: Vec<Value>) -> String {
    let share = |share: &Share| json!({"sentences": share.items, "parsed": share.parsed, "fraction": share.fraction()});
    let comparison = summary.comparison.as_ref().map(|comparison| {
        let (new, dropped) = (summary.items - comparison.shared, comparison.dropped);
        let different = comparison.shared - comparison.same;
        json!({"profile": comparison.profile, "same": comparison.same, "different": different, "new": new, "dropped": dropped})
    });
    let mut report = json!({
        "passed": summary.items - summary.failed,
        "failed": summary.failed,
        "coverage": share(&summary.grammatical),
        "overgeneration": share(&summary.ungrammatical),
        "ambiguity": summary.ambiguity(),
        "comparison": comparison,
    });
    report["items"] = items.into();
    format!("{report}\n")
}

pub fn item(verdict: &Verdict) -> Value {
    let Verdict { item, status, message, readings, difference, faults } = verdict;
    let mut object = json!({
        "id": item.id,
        "input": item.input,
        "grammatical": (item.judgement != Judgement::Open).then_some(item.judgement == Judgement::Grammatical),
        "status": status.to_string(),
        "readings": readings,
        "faults": Vec::from_iter(faults.iter().map(|fault| fault.names().0)),
    });
    if let Some(message) = message {
        object["message"] = message.as_str().into();
    }
    if let Some(difference) = difference {
        object["gained"] = difference.gained.iter().map(reading).collect();
        object["lost"] = difference.lost.iter().map(reading).collect();
        object["changed"] = difference.changed.iter().map(change).collect();
        object["rederived"] = difference.rederived.iter().map(|(before, after)| pair(before, after)).collect();
    }
    object
}

fn reading(reading: &Reading) -> Value {
    json!({"derivation": reading.derivation, "mrs": reading.mrs})
}

fn pair(before: &Reading, after: &Reading) -> Value {
    json!({"before": reading(before), "after": reading(after)})
}

fn change(change: &Change) -> Value {
    let mut object = pair(&change.before, &change.after);
    object["removed"] = change.removed.clone().into();
    object["added"] = change.added.clone().into();
    object
}
