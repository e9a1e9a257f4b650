//! The report for people: the items that fail, and then the totals.

use console::style;
use sortal_order::Order;
use sortal_tsdb::{Change, Difference, Judgement, Reading};

use super::summary::{Share, Summary, gap_names};
use super::verdict::{Fault, Verdict};
use crate::output::{counted, printable};

/// No list is longer than this. The JSON has them whole.
const SHOWN: usize = 3;

/// Empty if the item passes, and there is nothing to remark on.
pub fn item(verdict: &Verdict) -> String {
    let faults = verdict.faults.iter().flat_map(|&fault| explain(fault, verdict));
    let lines: Vec<String> =
        faults.chain(verdict.since.iter().flat_map(|since| since.brief())).chain(remark(verdict)).collect();
    if lines.is_empty() {
        return String::new();
    }
    let mark = if verdict.item.judgement == Judgement::Ungrammatical { "*" } else { "" };
    let heading = printable(&format!("{}: {mark}{}", verdict.item.id, verdict.item.input));
    format!(
        "{}\n{}\n",
        style(heading).bold(),
        String::from_iter(lines.iter().map(|line| format!("  {}\n", printable(line))))
    )
}

/// What is wrong with an item that passes all the same.
fn remark(verdict: &Verdict) -> Option<String> {
    if verdict.is_untested() {
        return Some(format!("passes, but only through unknown words{}", after_colon(&verdict.message)));
    }
    let trip = verdict.round_trip.as_ref().filter(|trip| (1..verdict.readings).contains(&trip.returned))?;
    let readings = counted(verdict.readings, "reading");
    Some(format!("comes back from only {} of its {readings}{}", trip.returned, after_colon(&trip.message)))
}

fn after_colon(message: &Option<String>) -> String {
    message.as_ref().map(|message| format!(": {message}")).unwrap_or_default()
}

fn explain(fault: Fault, verdict: &Verdict) -> Vec<String> {
    let none = Difference::default();
    let difference = verdict.difference.as_ref().unwrap_or(&none);
    let cause = after_colon(&verdict.message);
    let moved = |verb: &str, sign: char, readings: &[Reading], cause: &str| {
        let count =
            difference.counts.filter(|_| readings.is_empty()).map_or(readings.len(), |(old, new)| old.abs_diff(new));
        let counts = difference.counts.map(|(before, after)| format!(" ({before} → {after})")).unwrap_or_default();
        let heading = format!("{verb} {}{counts}{cause}", counted(count, "reading"));
        listed(heading, readings, |reading| vec![format!("{sign} {}", name(reading))])
    };
    match fault {
        Fault::NoParse => vec![format!("no parse{cause}")],
        Fault::Overgenerates => vec![format!("ungrammatical, but has {}", counted(verdict.readings, "reading"))],
        Fault::GaveUp => vec![format!("gave up{cause}")],
        Fault::Gained => moved("gained", '+', &difference.gained, ""),
        Fault::Lost => moved("lost", '-', &difference.lost, &cause),
        Fault::Changed => {
            let what = if difference.changed[0].before.mrs.is_some() { "MRS" } else { "structure" };
            let mut changes: Vec<_> = difference.changed.iter().map(contrast).collect();
            let heading = format!("the {what} of {} changed", counted(changes.len(), "reading"));
            // One edit changes many readings alike.
            changes.order();
            changes.dedup();
            listed(heading, &changes, Vec::clone)
        }
        Fault::Rederived => {
            let heading = format!("the derivation of {} changed", counted(difference.rederived.len(), "reading"));
            let pair = |(old, new): &(_, _)| vec![format!("- {}", name(old)), format!("+ {}", name(new))];
            listed(heading, &difference.rederived, pair)
        }
        Fault::NotGenerated | Fault::GaveUpGenerating => {
            let Some(trip) = &verdict.round_trip else { return Vec::new() };
            let what = if fault == Fault::NotGenerated { "does not come back" } else { "gave up generating" };
            let others = trip.others.iter().take(SHOWN).map(|other| format!("  generated instead: {other}"));
            [format!("{what}{}", after_colon(&trip.message))].into_iter().chain(others).collect()
        }
        Fault::Generated => {
            let heading = "ungrammatical, but is generated".to_owned();
            listed(heading, &verdict.generated_from, |id| vec![format!("from item {id}")])
        }
    }
}

fn listed<T>(heading: String, members: &[T], lines: impl Fn(&T) -> Vec<String>) -> Vec<String> {
    let rest = (members.len() > SHOWN).then(|| format!("and {} more", members.len() - SHOWN));
    let lines = members.iter().take(SHOWN).flat_map(lines).chain(rest).map(|line| format!("  {line}"));
    [heading].into_iter().chain(lines).collect()
}

fn name(reading: &Reading) -> &str {
    reading.derivation.as_deref().or(reading.mrs.as_deref()).unwrap_or("(not on record)")
}

fn contrast(change: &Change) -> Vec<String> {
    let side = |sign: char, statements: &[String]| {
        let rest = if statements.len() > SHOWN { "; …" } else { "" };
        let shown = &statements[..statements.len().min(SHOWN)];
        (!shown.is_empty()).then(|| format!("{sign} {}{rest}", shown.join("; ")))
    };
    let lines: Vec<_> = side('-', &change.removed).into_iter().chain(side('+', &change.added)).collect();
    if lines.is_empty() { vec![format!("in {}", name(&change.after))] } else { lines }
}

pub fn summary(summary: &Summary) -> String {
    let share = |share: &Share, kind: &str| {
        let percent = 100.0 * share.fraction()?;
        Some(format!("{} of {} ({percent:.1}%)", share.parsed, counted(share.items, &format!("{kind} sentence"))))
    };
    let sentences = |count: usize| (count > 0).then(|| counted(count, "sentence"));
    let (most, id) = summary.most;
    let ambiguity = |mean| format!("{mean:.2} readings a parsed sentence, and at most {most} (item {id})");
    let comparison = summary.comparison.as_ref().and_then(|comparison| {
        let notes = tally([
            (comparison.rederived, "of them by other derivations"),
            (comparison.new, "new"),
            (comparison.dropped, "dropped"),
        ]);
        let compared = sentences(comparison.same + comparison.different)?;
        Some(format!("{} of {compared} as in {}{notes}", comparison.same, printable(&comparison.profile)))
    });
    let gaps = summary.comparison.iter().flat_map(|comparison| &comparison.gaps).map(|&(gap, count)| {
        let heading = if gap.is_total() { "Not compared" } else { "Partly compared" };
        (heading, sentences(count).map(|sentences| format!("{sentences}: the earlier run holds {}", gap_names(gap).1)))
    });
    let skeleton = "the profile's table `parse` is empty or missing, so each sentence is held to its mark";
    let untested = tally([(summary.untested, "starred, and so untested")]);
    let rows = [
        ("Coverage", share(&summary.grammatical, "grammatical")),
        ("Overgeneration", share(&summary.ungrammatical, "ungrammatical")),
        ("Ambiguity", summary.ambiguity().map(ambiguity)),
        ("Unknown words", sentences(summary.unknown_words).map(|sentences| sentences + &untested)),
        ("Gave up", sentences(summary.gave_up)),
        ("Round trip", sentences(summary.sent).map(|sent| format!("{} of {sent} came back", summary.returned))),
        ("Unchanged", comparison),
        ("Not compared", summary.is_skeleton.then(|| skeleton.to_owned())),
    ];
    let table = String::from_iter(
        rows.into_iter().chain(gaps).filter_map(|(name, value)| Some(format!("{name:16}{}\n", value?))),
    );
    let faults = tally(Fault::ALL.map(|fault| (summary.faults[fault as usize], fault.names().1)));
    let result = format!("{} passed, {} failed{faults}", summary.items - summary.failed, summary.failed);
    format!("{table}{}\n", if summary.failed == 0 { style(result).green() } else { style(result).red() })
}

/// ` (2 new, 1 dropped)`, without the counts that are zero.
fn tally(counts: impl IntoIterator<Item = (usize, &'static str)>) -> String {
    let parts: Vec<_> =
        counts.into_iter().filter(|part| part.0 > 0).map(|(count, what)| format!("{count} {what}")).collect();
    if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) }
}
