//! The report for programs.

use serde_json::{Value, json};
use sortal_tsdb::{Change, Judgement, Reading};

use super::round_trip::RoundTrip;
use super::summary::{Comparison, Share, Summary, gap_names};
use super::verdict::Verdict;

pub fn report(summary: &Summary, warnings: &[String], items: Vec<Value>) -> String {
    let share = |share: &Share| json!({"sentences": share.items, "parsed": share.parsed, "fraction": share.fraction()});
    let comparison = summary.comparison.as_ref().map(|comparison| {
        let Comparison { profile, same, different, new, dropped, uncompared, .. } = comparison;
        json!({"profile": profile, "same": same, "different": different, "new": new, "dropped": dropped, "uncompared": uncompared})
    });
    let mut report = json!({
        "passed": summary.items - summary.failed,
        "failed": summary.failed,
        "coverage": share(&summary.grammatical),
        "overgeneration": share(&summary.ungrammatical),
        "ambiguity": summary.ambiguity(),
        "comparison": comparison,
        "warnings": warnings,
    });
    if summary.sent > 0 {
        report["round_trip"] = json!({"sentences": summary.sent, "returned": summary.returned});
    }
    report["items"] = items.into();
    format!("{report}\n")
}

pub fn item(verdict: &Verdict) -> Value {
    let Verdict { item, status, message, readings, difference, round_trip, generated_from, since, faults } = verdict;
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
    if !item.note.is_empty() {
        object["note"] = item.note.as_str().into();
    }
    if let Some(RoundTrip { returned, lost, gave_up, message, others, .. }) = round_trip {
        object["round_trip"] =
            json!({"returned": returned, "lost": lost, "gave_up": gave_up, "message": message, "others": others});
    }
    if !generated_from.is_empty() {
        object["generated_from"] = generated_from.clone().into();
    }
    if let Some(explanation) = since {
        object["since"] = json!(explanation.report());
    }
    if verdict.is_untested() {
        object["untested"] = true.into();
    }
    if let Some(difference) = difference {
        if let Some(gap) = difference.gap {
            object["on_record"] = gap_names(gap).0.into();
        }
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
