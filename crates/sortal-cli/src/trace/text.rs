//! A trace for the terminal.

use sortal::paper::{Abstract, Form, NewItem};

use super::{Trace, dropped, reason, step};
use crate::output::printable;

pub(super) fn write(trace: Trace<'_>) -> Vec<String> {
    let (mut parts, ending) = (Vec::new(), trace.ending(|set| format!("I{set}"), printable));
    for (set, number) in trace.sets.into_iter().zip(1..) {
        parts.push(format!("I{number}\n\n"));
        parts.extend(set.items);
        parts.extend(set.dropped.iter().map(|pair| format!("  {}\n\n", dropped(pair))));
    }
    for (success, forms) in trace.derivations {
        parts.push(format!("A leftmost derivation for item ({})\n\n", success + 1));
        parts.extend(forms);
    }
    parts.push(ending + "\n");
    parts
}

pub(super) fn form(form: &Form) -> String {
    let arrow = step(form).map(|step| format!("  → {step}\n\n")).unwrap_or_default();
    printable(&format!("{arrow}{}\n\n", indented(form.structure())))
}

pub(super) fn item(new: &NewItem) -> String {
    let (span, structure) = (new.item().span(), new.item().structure());
    let status = if new.item().is_complete() { "COMP" } else { "ACT" };
    let heading =
        |name| format!("  ({}) [{}, {name}, {}, {status}]  {}", new.number() + 1, span.start, span.end, reason(new));
    // An item of one line needs no space after it.
    printable(&if structure.length() == 0 {
        heading("λ") + "\n"
    } else {
        format!("{}\n{}\n\n", heading("A"), indented(&structure))
    })
}

fn indented(structure: &Abstract) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("      {line}") };
    Vec::from_iter(structure.to_string().lines().map(indent)).join("\n")
}
