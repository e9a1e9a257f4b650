//! Whether one item passes.

use sortal_runtime::Status;
use sortal_tsdb::{Analyses, Difference, Extent, Item, Judgement, compare};

use super::record::Record;

pub struct Verdict {
    pub item: Item,
    pub status: Status,
    pub message: Option<String>,
    pub readings: usize,
    /// Absent unless the sentence is in an earlier run.
    pub difference: Option<Difference>,
    /// None if the item passes.
    pub faults: Vec<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    NoParse,
    Overgenerates,
    GaveUp,
    Gained,
    Lost,
    Changed,
    Rederived,
}

impl Fault {
    pub const ALL: [Self; 7] =
        [Self::NoParse, Self::Overgenerates, Self::GaveUp, Self::Gained, Self::Lost, Self::Changed, Self::Rederived];

    /// Its name in JSON, and how the summary counts its sentences.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::NoParse => ("no-parse", "without a parse"),
            Self::Overgenerates => ("overgenerates", "wrongly parsed"),
            Self::GaveUp => ("gave-up", "given up"),
            Self::Gained => ("gained", "gained readings"),
            Self::Lost => ("lost", "lost readings"),
            Self::Changed => ("changed", "changed in meaning"),
            Self::Rederived => ("rederived", "changed in derivation"),
        }
    }
}

impl Verdict {
    /// An item is held to the earlier run if there is one, and to its judgement if not.
    pub fn new(item: Item, record: &Record, earlier: Option<&Analyses>, derivations: bool) -> Self {
        let (now, readings) = (&record.outcome, record.outcome.readings.len());
        let gave_up = now.extent == Extent::Unfinished;
        let difference = earlier.map(|earlier| compare(earlier, now));
        let checks = match earlier.zip(difference.as_ref()) {
            Some((earlier, Difference { gained, lost, changed, rederived, counts })) => vec![
                (Fault::GaveUp, gave_up && !knows_nothing(earlier)),
                (Fault::Gained, !gained.is_empty() || counts.is_some_and(|(before, after)| after > before)),
                (Fault::Lost, !lost.is_empty() || counts.is_some_and(|(before, after)| after < before)),
                (Fault::Changed, !changed.is_empty()),
                (Fault::Rederived, derivations && !rederived.is_empty()),
            ],
            None => vec![
                (Fault::GaveUp, item.judgement != Judgement::Open && gave_up),
                (Fault::NoParse, item.judgement == Judgement::Grammatical && readings == 0 && !gave_up),
                (Fault::Overgenerates, item.judgement == Judgement::Ungrammatical && readings > 0),
            ],
        };
        let faults = checks.into_iter().filter_map(|(fault, applies)| applies.then_some(fault)).collect();
        Self { item, status: record.status, message: record.message.clone(), readings, difference, faults }
    }
}

/// Giving up is no step back from these.
fn knows_nothing(earlier: &Analyses) -> bool {
    earlier.extent == Extent::Unfinished || earlier.extent == Extent::Preferred && earlier.readings.is_empty()
}
