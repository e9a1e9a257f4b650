//! Where the readings of a sentence part ways.
//!
//! Readings multiply, so a list of them hides the few choices that they come from. A *fork* is a span that several
//! readings have as a constituent, but build by other rules or from other parts. Each choice then shows once, at its own
//! span, however many readings repeat it.

use std::collections::BTreeMap;

use sortal_grammar::{Origin, Tree};
use sortal_order::Order;
use sortal_runtime::{Parser, Reading, WithOptions};

use crate::report::{Branch, Fork, Report};
use crate::wording::{constituent, stretch};

const MAX_READINGS: usize = 200;

/// The unary rules over one span, the highest first, and what the lowest is built from.
struct Analysis<'t> {
    origins: Vec<Origin>,
    foot: &'t Tree,
    readings: Vec<usize>,
}

fn analyses(readings: &[Reading]) -> BTreeMap<(usize, usize), Vec<Analysis<'_>>> {
    let mut spans = BTreeMap::<_, Vec<Analysis<'_>>>::new();
    for (reading, number) in readings.iter().zip(1..) {
        let mut pending = vec![&*reading.found().tree];
        while let Some(mut foot) = pending.pop() {
            let mut origins = vec![foot.origin];
            while let [only] = &foot.daughters[..] {
                foot = only;
                origins.push(foot.origin);
            }
            pending.extend(foot.daughters.iter().map(|daughter| &**daughter));
            let ends = |tree: &Tree| Vec::from_iter(tree.daughters.iter().map(|daughter| daughter.end));
            let known = spans.entry((foot.start, foot.end)).or_default();
            match known.iter_mut().find(|other| other.origins == origins && ends(other.foot) == ends(foot)) {
                Some(same) if same.readings.last() == Some(&number) => {}
                Some(same) => same.readings.push(number),
                None => known.push(Analysis { origins, foot, readings: vec![number] }),
            }
        }
    }
    spans
}

pub fn add_forks(parser: &Parser, report: &mut Report) {
    let parse = parser.clone().best(MAX_READINGS + 1).parse(&report.input);
    let readings = &parse.readings()[..parse.readings().len().min(MAX_READINGS)];
    let Some(sentence) = readings.first().map(Reading::sentence) else { return };
    let grammar = parser.grammar.model();
    for ((start, end), analyses) in analyses(readings).into_iter().filter(|(_, analyses)| analyses.len() > 1) {
        let branch = |Analysis { origins, foot, readings }: Analysis<'_>| Branch {
            names: origins.iter().map(|origin| origin.name(grammar).to_owned()).collect(),
            daughters: foot.daughters.iter().map(|daughter| constituent(sentence, daughter)).collect(),
            readings,
        };
        report.forks.push(Fork {
            stretch: stretch(sentence, start..end),
            branches: analyses.into_iter().map(branch).collect(),
        });
    }
    // The choices among the best readings come first, and of those the widest.
    report
        .forks
        .order_by_key(|fork| (fork.branches[1].readings[0], usize::MAX - (fork.stretch.end - fork.stretch.start)));
    report.readings = readings.len();
    report.complete = parse.status() == sortal_runtime::Status::Parsed && parse.readings().len() <= MAX_READINGS;
    match (readings.len(), report.complete) {
        (1, true) => report.summary += ", with one reading",
        (count, true) => report.summary += &format!(", with {count} readings"),
        (count, false) => report.summary += &format!(", and its best {count} readings are compared"),
    }
    if readings.len() > 1 && report.forks.is_empty() {
        report.notes.push(
            "The readings have the same tree. They differ only in the choices of a goal, or in their tokens.".into(),
        );
    }
}
