//! The totals of a run.

use sortal_runtime::Status;
use sortal_tsdb::{Difference, Gap, Judgement};

use super::verdict::{Fault, Verdict};

#[derive(Default)]
pub struct Summary {
    pub items: usize,
    pub failed: usize,
    /// The items with a reading.
    pub parsed: usize,
    pub readings: usize,
    /// The most readings of one item, and its id.
    pub most: (usize, i64),
    pub grammatical: Share,
    pub ungrammatical: Share,
    pub unknown_words: usize,
    pub gave_up: usize,
    /// The items with each of [`Fault::ALL`].
    pub faults: [usize; Fault::ALL.len()],
    /// The starred items that pass without having met the grammar's rules.
    pub untested: usize,
    /// The grammatical items that were generated from, and those of them that came back.
    pub sent: usize,
    pub returned: usize,
    pub comparison: Option<Comparison>,
    /// Whether the suite is a profile that holds no run to compare with.
    pub is_skeleton: bool,
}

#[derive(Default)]
pub struct Share {
    pub items: usize,
    pub parsed: usize,
}

#[derive(Default)]
pub struct Comparison {
    pub profile: String,
    /// The items that are in both runs: those that pass, those that fail, and those that pass for want of a record.
    pub same: usize,
    pub different: usize,
    pub uncompared: usize,
    /// The items that only the suite has.
    pub new: usize,
    /// How many items the earlier run holds too little of, for each reason.
    pub gaps: Vec<(Gap, usize)>,
    /// Those of the same whose MRSs have other derivations.
    pub rederived: usize,
    /// The items that only the earlier run has.
    pub dropped: usize,
}

impl Summary {
    pub fn comparing(profile: String, dropped: usize) -> Self {
        Self { comparison: Some(Comparison { profile, dropped, ..Comparison::default() }), ..Self::default() }
    }

    pub fn add(&mut self, verdict: &Verdict) {
        let (parsed, passed) = (usize::from(verdict.readings > 0), verdict.faults.is_empty());
        self.items += 1;
        self.failed += usize::from(!passed);
        self.parsed += parsed;
        self.readings += verdict.readings;
        if verdict.readings > self.most.0 {
            self.most = (verdict.readings, verdict.item.id);
        }
        self.unknown_words += usize::from(verdict.status == Status::UnknownWords);
        self.gave_up += usize::from(matches!(verdict.status, Status::Limit | Status::Error));
        verdict.faults.iter().for_each(|&fault| self.faults[fault as usize] += 1);
        if let Some(trip) = verdict.round_trip.as_ref().filter(|_| verdict.item.judgement == Judgement::Grammatical) {
            self.sent += 1;
            self.returned += usize::from(trip.returned > 0);
        }
        self.untested += usize::from(verdict.is_untested());
        if let Some(comparison) = &mut self.comparison {
            comparison.add(verdict.difference.as_ref(), passed);
        }
        let share = match verdict.item.judgement {
            Judgement::Grammatical => &mut self.grammatical,
            Judgement::Ungrammatical => &mut self.ungrammatical,
            Judgement::Open => return,
        };
        share.items += 1;
        share.parsed += parsed;
    }

    /// The mean number of readings of the items that have any.
    pub fn ambiguity(&self) -> Option<f64> {
        ratio(self.readings, self.parsed)
    }
}

impl Comparison {
    fn add(&mut self, difference: Option<&Difference>, passed: bool) {
        let Some(difference) = difference else { return self.new += 1 };
        match difference.gap {
            _ if !passed => self.different += 1,
            Some(gap) if gap.is_total() => self.uncompared += 1,
            _ => self.same += 1,
        }
        self.rederived += usize::from(passed && !difference.rederived.is_empty());
        if let Some(gap) = difference.gap {
            match self.gaps.iter_mut().find(|(own, _)| *own == gap) {
                Some((_, count)) => *count += 1,
                None => self.gaps.push((gap, 1)),
            }
        }
    }
}

/// Its name in JSON, and what the earlier run holds of such sentences.
pub fn gap_names(gap: Gap) -> (&'static str, &'static str) {
    match gap {
        Gap::Forest => ("forest", "only a packed forest"),
        Gap::Nothing => ("nothing", "no reading in its table `result`, and no count"),
        Gap::OnlyCount => ("only-count", "only the number of readings, and nothing in its table `result`"),
        Gap::OnlyDerivations => ("only-derivations", "derivations, but no MRS"),
        Gap::OnlyMeanings => ("only-mrs", "MRSs, but no derivation"),
        Gap::OtherReadings => ("some-readings", "only some of the readings, which were compared"),
    }
}

impl Share {
    pub fn fraction(&self) -> Option<f64> {
        ratio(self.parsed, self.items)
    }
}

fn ratio(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
