//! The totals of a run.

use sortal_runtime::Status;
use sortal_tsdb::Judgement;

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
    pub comparison: Option<Comparison>,
}

#[derive(Default)]
pub struct Share {
    pub items: usize,
    pub parsed: usize,
}

#[derive(Default)]
pub struct Comparison {
    pub profile: String,
    /// The items that are in both runs, and those of them that pass.
    pub shared: usize,
    pub same: usize,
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
        if let Some((comparison, difference)) = self.comparison.as_mut().zip(verdict.difference.as_ref()) {
            comparison.shared += 1;
            comparison.same += usize::from(passed);
            comparison.rederived += usize::from(passed && !difference.rederived.is_empty());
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

impl Share {
    pub fn fraction(&self) -> Option<f64> {
        ratio(self.parsed, self.items)
    }
}

fn ratio(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
