//! A trace for the terminal.

use sortal::paper::{Abstract, NewItem};

use super::{Trace, dropped, reason, step};

pub(super) fn write(trace: &Trace<'_>) -> String {
    let mut parts = Vec::new();
    for (set, number) in trace.sets.iter().zip(1..) {
        parts.push(format!("I{number}"));
        parts.extend(set.new_items().iter().map(item));
        parts.extend(set.dropped().iter().map(|pair| format!("  {}", dropped(pair))));
    }
    for (success, forms) in &trace.derivations {
        parts.push(format!("A leftmost derivation for item ({})", success + 1));
        for form in forms {
            parts.extend(step(form).map(|step| format!("  → {step}")));
            parts.push(indented(form.structure()));
        }
    }
    parts.push(trace.ending(|set| format!("I{set}"), str::to_owned));
    // An item of one line needs no space after it.
    let separated =
        |part: &String| format!("{part}{}", if part.contains("λ") && !part.contains('\n') { "\n" } else { "\n\n" });
    parts.iter().map(separated).collect::<String>().trim_end().to_owned() + "\n"
}

fn item(new: &NewItem) -> String {
    let (span, structure) = (new.item().span(), new.item().structure());
    let status = if new.item().is_complete() { "COMP" } else { "ACT" };
    let heading =
        |name| format!("  ({}) [{}, {name}, {}, {status}]  {}", new.number() + 1, span.start, span.end, reason(new));
    if structure.length() == 0 { heading("λ") } else { format!("{}\n{}", heading("A"), indented(&structure)) }
}

fn indented(structure: &Abstract) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("      {line}") };
    Vec::from_iter(structure.to_string().lines().map(indent)).join("\n")
}
