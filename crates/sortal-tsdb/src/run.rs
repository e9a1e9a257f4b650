//! The run that a profile holds. Parsers and tools record more or less of one, and it speaks only for what they did.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::compose;

use crate::analyses::STRUCTURE_FLAG;
use crate::run_options::Limit;
use crate::{Analyses, Error, Extent, Item, Profile, Reading, Warnings, skeleton};

/// Probabilities are rounded, so those of all readings may add up to no more than this.
const NEARLY_ONE: f64 = 0.999;

/// The outcomes in a profile. They are looked up by their sentences, since the numbers of items change when a suite is
/// edited.
#[derive(Debug, Clone, Default)]
pub struct Run {
    outcomes: FxHashMap<String, VecDeque<Analyses>>,
}

impl Run {
    /// It is empty for a skeleton.
    pub fn read(profiles: &[Profile], warnings: &mut Warnings) -> Result<Self, Error> {
        let mut run = Self::default();
        profiles.iter().try_for_each(|profile| profile.add_to(&mut run, warnings))?;
        Ok(run)
    }

    /// Removes the outcome of a sentence: the first, if it occurs several times.
    pub fn take(&mut self, item: &Item) -> Option<Analyses> {
        self.outcomes.get_mut(&key(item))?.pop_front()
    }

    /// How many outcomes are left.
    pub fn remaining(&self) -> usize {
        self.outcomes.values().map(VecDeque::len).sum()
    }
}

fn key(item: &Item) -> String {
    compose(&item.input).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The rows of `result` that belong to one parse.
#[derive(Default)]
struct Results {
    readings: Vec<Reading>,
    /// The sum of their probabilities, if they have any.
    probability: Option<f64>,
}

impl Profile {
    /// Where an item was parsed several times, the last parse counts. Rows that belong to nothing are reported.
    fn add_to(&self, run: &mut Run, warnings: &mut Warnings) -> Result<(), Error> {
        if !self.has_rows("parse")? {
            return self.check_skeleton();
        }
        let (preferred, options) = (self.preferences()?, self.run_options()?);
        let mut results = self.results(&preferred)?;
        let most = results.values().map(|results| results.readings.len()).max().unwrap_or_default();
        let mut forests = FxHashSet::default();
        if preferred.is_empty() {
            self.rows("edge", &["parse-id"], |row| row.key("parse-id").map(|parse| _ = forests.insert(parse)))?;
        }

        let mut by_item = FxHashMap::default();
        self.rows("parse", &["parse-id", "i-id"], |row| {
            let parse = row.key("parse-id")?;
            let Results { readings, probability } = results.remove(&parse).unwrap_or_default();
            let options = row.integer("run-id")?.and_then(|run| options.get(&run)).copied().unwrap_or_default();
            let is_cut = match options.limit {
                Limit::None => false,
                Limit::Best(limit) => readings.len() >= limit,
                Limit::Unknown => readings.len() == most && probability.is_some_and(|sum| sum < NEARLY_ONE),
            };
            let has_forest = forests.contains(&parse) || options.forest && forests.is_empty() && most == 0;
            let counted = row.integer("readings")?.map_or(Ok(readings.len()), usize::try_from);
            let (extent, count) = match counted {
                _ if !preferred.is_empty() => (Extent::Preferred, None),
                _ if gave_up(&row.text("error")) => (Extent::Unfinished, None),
                _ if has_forest && readings.is_empty() => (Extent::Forest, None),
                _ if row.text("comment").contains(Extent::Best.comment()) => (Extent::Best, None),
                Ok(count) if count > readings.len() => {
                    (Extent::Best, Some(count).filter(|&count| options.limit != Limit::Best(count)))
                }
                // [incr tsdb()] counts -1 after any error, an unknown word included.
                Err(_) if row.text("error").is_empty() => (Extent::Unfinished, None),
                _ if is_cut => (Extent::Best, None),
                _ => (Extent::All, Some(readings.len())),
            };
            by_item.insert(row.key("i-id")?, Analyses { readings, extent, count });
            Ok(())
        })?;

        let mut unparsed = 0;
        for item in self.items()? {
            match by_item.remove(&item.id) {
                Some(outcome) => run.outcomes.entry(key(&item)).or_default().push_back(outcome),
                None => unparsed += 1,
            }
        }
        let unmatched =
            [(unparsed, "item", "parse"), (by_item.len(), "parse", "item"), (results.len(), "result", "parse")];
        for (count, table, other) in unmatched.into_iter().filter(|(count, ..)| *count > 0) {
            let plural = if count == 1 { "" } else { "s" };
            let message =
                format!("`{other}` has no row for {count} sentence{plural} of `{table}`, which cannot be compared");
            warnings.about(&self.folder, message);
        }
        Ok(())
    }

    /// A profile without parses is a skeleton only if nothing else in it tells of a run.
    fn check_skeleton(&self) -> Result<(), Error> {
        for table in ["result", "run", "edge", "preference", "tree"] {
            if self.has_rows(table)? {
                let state = if self.file("parse").is_some() { "empty" } else { "missing" };
                let cause = format!("its table `parse` is {state}, though `{table}` has rows");
                return Err(Error::comparing(&self.folder, cause));
            }
        }
        Ok(())
    }

    /// By parse. Of a treebank, only the preferred results are kept.
    fn results(&self, preferred: &FxHashMap<i64, Choice>) -> Result<FxHashMap<i64, Results>, Error> {
        let mut results: FxHashMap<i64, Results> = FxHashMap::default();
        self.rows("result", &["parse-id"], |row| {
            row.fault().map_or(Ok(()), Err)?;
            let (parse, result) = (row.key("parse-id")?, row.integer("result-id")?);
            if preferred.is_empty() || preferred.get(&parse).is_some_and(|choice| choice.results.contains(&result)) {
                let (flags, own) = (row.text("flags"), results.entry(parse).or_default());
                let flag = |start: &str, end: char| flags.split_once(start)?.1.split(end).next();
                if let Some(Ok(probability)) = flag("(:probability . ", ')').map(str::parse::<f64>) {
                    *own.probability.get_or_insert(0.0) += probability;
                }
                own.readings.push(Reading {
                    derivation: skeleton(&row.text("derivation")),
                    mrs: Some(row.text("mrs")).filter(|mrs| !mrs.trim().is_empty()),
                    structure: flag(STRUCTURE_FLAG, '"').map(Into::into),
                });
            }
            Ok(())
        })?;
        Ok(results)
    }

    /// The choice for each parse that has one.
    fn preferences(&self) -> Result<FxHashMap<i64, Choice>, Error> {
        let mut choices: FxHashMap<i64, Choice> = FxHashMap::default();
        for (table, chooses) in [("preference", true), ("tree", false)] {
            self.rows(table, &["parse-id"], |row| {
                let (parse, version) = (row.key("parse-id")?, row.integer("t-version")?);
                // A later version without a preference has rejected every tree.
                if chooses || choices.contains_key(&parse) {
                    let choice = choices.entry(parse).or_default();
                    if version > choice.version {
                        *choice = Choice { version, results: Vec::new() };
                    }
                    if chooses && version == choice.version {
                        choice.results.push(row.integer("result-id")?);
                    }
                }
                Ok(())
            })?;
        }
        Ok(choices)
    }
}

/// The latest version of a parse's annotation, and the results that were chosen in it.
#[derive(Default)]
struct Choice {
    version: Option<i64>,
    results: Vec<Option<i64>>,
}

/// Whether a parse's `error` leaves its readings in doubt. An unknown word does not, in the words of ACE, PET or the LKB.
fn gave_up(error: &str) -> bool {
    let harmless = ["lexical gap", "no lexical entr", "no lexicon entr", "unknown word", "is not in the lexicon"];
    !matches!(error.trim(), "" | "0" | "-1") && !harmless.iter().any(|words| error.contains(words))
}
