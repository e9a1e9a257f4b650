//! Whether one item passes.

use std::collections::HashMap;

use sortal_explain::Explanation;
use sortal_runtime::Status;
use sortal_tsdb::{Analyses, Difference, Extent, Item, Judgement, compare};

use super::record::Record;
use super::round_trip::RoundTrip;

pub struct Verdict {
    pub item: Item,
    pub status: Status,
    pub message: Option<String>,
    pub readings: usize,
    /// Absent unless the sentence is in an earlier run.
    pub difference: Option<Difference>,
    /// Absent unless it was asked for, and the sentence has a reading.
    pub round_trip: Option<RoundTrip>,
    /// If the sentence is starred, the items from whose meanings it was generated.
    pub generated_from: Vec<i64>,
    /// Absent unless an earlier grammar was named, and had a parse that is now lost.
    pub since: Option<Explanation>,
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
    NotGenerated,
    GaveUpGenerating,
    Generated,
}

impl Fault {
    pub const ALL: [Self; 10] = [
        Self::NoParse,
        Self::Overgenerates,
        Self::GaveUp,
        Self::Gained,
        Self::Lost,
        Self::Changed,
        Self::Rederived,
        Self::NotGenerated,
        Self::GaveUpGenerating,
        Self::Generated,
    ];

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
            Self::NotGenerated => ("not-generated", "not generated"),
            Self::GaveUpGenerating => ("gave-up-generating", "given up in generation"),
            Self::Generated => ("generated", "wrongly generated"),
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
            Some((earlier, Difference { gained, lost, changed, rederived, counts, .. })) => vec![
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
        let (status, message) = (record.status, record.message.clone());
        Self {
            item,
            status,
            message,
            readings,
            difference,
            round_trip: None,
            generated_from: Vec::new(),
            since: None,
            faults,
        }
    }

    /// A grammatical sentence must come back from one of its readings at least.
    pub fn add_round_trip(&mut self, trip: RoundTrip) {
        if self.item.judgement == Judgement::Grammatical && trip.returned == 0 {
            self.faults.push(if trip.gave_up > 0 { Fault::GaveUpGenerating } else { Fault::NotGenerated });
        }
        self.round_trip = Some(trip);
    }

    /// Whether it is starred and passes only through unknown words, which shows nothing of the grammar's rules.
    pub fn is_untested(&self) -> bool {
        self.item.judgement == Judgement::Ungrammatical && self.status == Status::UnknownWords && self.faults.is_empty()
    }
}

/// Fails each starred item that some item's round trip has generated.
pub fn blame_starred(verdicts: &mut [Verdict]) {
    let mut sources: HashMap<i64, Vec<i64>> = HashMap::new();
    for verdict in &*verdicts {
        for &starred in verdict.round_trip.iter().flat_map(|trip| &trip.starred) {
            sources.entry(starred).or_default().push(verdict.item.id);
        }
    }
    for verdict in verdicts {
        if let Some(mut ids) = sources.remove(&verdict.item.id) {
            ids.dedup();
            verdict.generated_from = ids;
            verdict.faults.push(Fault::Generated);
        }
    }
}

/// Giving up is no step back from these.
fn knows_nothing(earlier: &Analyses) -> bool {
    earlier.extent == Extent::Unfinished || earlier.extent == Extent::Preferred && earlier.readings.is_empty()
}
