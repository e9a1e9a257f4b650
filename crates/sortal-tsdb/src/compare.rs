//! How the readings of one sentence differ between two runs.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};
use sortal_mrs::{Coloured, Mrs, contrast};

use crate::{Analyses, Extent, Reading};

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Difference {
    pub gained: Vec<Reading>,
    pub lost: Vec<Reading>,
    /// The same derivation with another MRS, or with another structure where there is no MRS.
    pub changed: Vec<Change>,
    /// The same MRS by another derivation, before and after.
    pub rederived: Vec<(Reading, Reading)>,
    /// The number of readings before and after, if both are known and they differ.
    pub counts: Option<(usize, usize)>,
    /// What could not be compared, because the earlier run does not hold it.
    pub gap: Option<Gap>,
}

/// What the earlier run lacks for a whole comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// It has a packed forest, and no reading.
    Forest,
    /// It has no reading, and does not say that there is none.
    Nothing,
    /// It has the number of readings, and nothing of any of them.
    OnlyCount,
    /// It has derivations without their meanings.
    OnlyDerivations,
    /// It has meanings without their derivations.
    OnlyMeanings,
    /// It has fewer readings than the new run, and does not claim to have all.
    OtherReadings,
}

impl Gap {
    fn between(before: &Analyses, after: &Analyses) -> Option<Self> {
        let has_meaning = |reading: &Reading| reading.mrs.is_some() || reading.structure.is_some();
        let is_blank = before.readings.iter().all(|reading| *reading == Reading::default());
        match (before.extent, before.count) {
            (Extent::Forest, _) => Some(Self::Forest),
            (_, Some(0)) => None,
            (_, Some(_)) if is_blank => Some(Self::OnlyCount),
            (_, None) if is_blank => Some(Self::Nothing),
            _ if !before.readings.iter().all(has_meaning) && after.readings.iter().any(has_meaning) => {
                Some(Self::OnlyDerivations)
            }
            (Extent::Best | Extent::Unfinished, _) if before.readings.len() < after.readings.len() => {
                Some(Self::OtherReadings)
            }
            _ => before.readings.iter().any(|reading| reading.derivation.is_none()).then_some(Self::OnlyMeanings),
        }
    }

    /// Whether no reading at all was compared.
    pub fn is_total(self) -> bool {
        matches!(self, Self::Forest | Self::Nothing | Self::OnlyCount)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub before: Reading,
    pub after: Reading,
    /// What only the earlier MRS says, in a few words each. Both lists are empty if the difference has no short name.
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

struct Candidate<'a> {
    reading: &'a Reading,
    /// Absent also if the text is malformed, and is then compared as text.
    mrs: Option<Coloured>,
}

impl Candidate<'_> {
    /// Equal for MRSs that are the same, and absent without one.
    fn digest(&self) -> Option<u64> {
        let of_text = || self.reading.mrs.as_ref().map(|text| FxBuildHasher.hash_one(text));
        self.mrs.as_ref().map(|mrs| mrs.digest).or_else(of_text)
    }

    fn has_mrs_of(&self, other: &Self) -> bool {
        let isomorphic =
            || self.mrs.as_ref().zip(other.mrs.as_ref()).is_some_and(|(own, other)| own.is_isomorphic(other));
        self.reading.mrs == other.reading.mrs || isomorphic()
    }
}

/// The readings that have no partner yet.
struct Unpaired<'a> {
    before: Vec<Candidate<'a>>,
    after: Vec<Candidate<'a>>,
}

impl<'a> Unpaired<'a> {
    /// Takes out the pairs that have one key and that `fit`. A reading without a key stays.
    fn pair<K: Hash + Eq>(
        &mut self,
        key: impl Fn(&Candidate<'a>) -> Option<K>,
        fit: impl Fn(&Candidate<'a>, &Candidate<'a>) -> bool,
    ) -> Vec<(Candidate<'a>, Candidate<'a>)> {
        let mut by_key: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for (position, candidate) in self.after.iter().enumerate() {
            key(candidate).into_iter().for_each(|key| by_key.entry(key).or_default().push_back(position));
        }
        let mut after: Vec<_> = self.after.drain(..).map(Some).collect();
        let mut pairs = Vec::new();
        for before in std::mem::take(&mut self.before) {
            let partner = key(&before).and_then(|key| by_key.get_mut(&key)).and_then(|positions| {
                let fits = |&position: &usize| after[position].as_ref().is_some_and(|after| fit(&before, after));
                let position = positions.remove(positions.iter().position(fits)?)?;
                after[position].take()
            });
            match partner {
                Some(partner) => pairs.push((before, partner)),
                None => self.before.push(before),
            }
        }
        self.after.extend(after.into_iter().flatten());
        pairs
    }
}

/// Pairs readings by their MRSs, up to isomorphism, and the rest by their derivations. Order does not count.
pub fn compare<'a>(before: &'a Analyses, after: &'a Analyses) -> Difference {
    let candidates = |outcome: &'a Analyses| {
        let candidate = |reading: &'a Reading| Candidate {
            reading,
            mrs: reading.mrs.as_deref().and_then(read).as_ref().map(Coloured::new),
        };
        outcome.readings.iter().map(candidate).collect()
    };
    let mut left = Unpaired { before: candidates(before), after: candidates(after) };
    let derivation = |candidate: &Candidate<'a>| candidate.reading.derivation.as_deref();
    let structure = |candidate: &Candidate<'a>| candidate.reading.structure.as_deref();

    left.pair(|own| Some((derivation(own), own.digest()?)), Candidate::has_mrs_of);
    left.pair(|own| derivation(own).zip(structure(own)), |_, _| true);
    let mut rederived = left.pair(Candidate::digest, Candidate::has_mrs_of);
    rederived.retain(|(before, after)| derivation(before).and(derivation(after)).is_some());
    let mut changed = left.pair(derivation, |_, _| true);
    // What the earlier run did not record cannot have changed.
    changed.retain(|(before, _)| before.reading.mrs.is_some() || before.reading.structure.is_some());
    // A reading of which it recorded nothing stands for any.
    let mut spare = left.after.into_iter();
    left.before.retain(|before| *before.reading != Reading::default() || spare.next().is_none());

    // A reading is missing from a run only if that run has all of them, or went at least as far down the ranking.
    let reaches = |own: &Analyses, other: &Analyses| match own.extent {
        Extent::All => true,
        Extent::Preferred | Extent::Forest => false,
        Extent::Best | Extent::Unfinished => own.readings.len() >= other.readings.len(),
    };
    let missing = |candidates: Vec<Candidate<'_>>, certain: bool| {
        candidates.into_iter().filter(|_| certain).map(|candidate| candidate.reading.clone()).collect()
    };
    Difference {
        gained: missing(spare.collect(), reaches(before, after)),
        lost: missing(left.before, reaches(after, before)),
        changed: changed.into_iter().map(change).collect(),
        rederived: rederived
            .into_iter()
            .map(|(before, after)| (before.reading.clone(), after.reading.clone()))
            .collect(),
        counts: before.count.zip(after.count).filter(|(before, after)| before != after),
        gap: Gap::between(before, after),
    }
}

fn read(text: &str) -> Option<Mrs> {
    text.parse().ok()
}

fn change((before, after): (Candidate<'_>, Candidate<'_>)) -> Change {
    let mrs = |candidate: &Candidate<'_>| read(candidate.reading.mrs.as_deref()?);
    let both = mrs(&before).zip(mrs(&after));
    let (removed, added) = both.map(|(before, after)| contrast(&before, &after)).unwrap_or_default();
    Change { before: before.reading.clone(), after: after.reading.clone(), removed, added }
}
