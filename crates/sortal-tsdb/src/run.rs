//! What a parser found for the items of a suite.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sortal_grammar::compose;

use crate::{Error, Item, Profile, skeleton};

/// How a result's `flags` hold [`Reading::structure`].
const STRUCTURE_FLAG: &str = "(:structure . \"";

/// What identifies a reading. A profile may lack any part.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Reading {
    /// The [`skeleton`] of the derivation.
    pub derivation: Option<String>,
    /// In the SimpleMRS format.
    pub mrs: Option<String>,
    /// A digest of the feature structure, where there is no MRS to tell readings apart.
    pub structure: Option<String>,
}

impl Reading {
    /// The column `flags` of its row.
    pub fn flags(&self, score: f64, probability: f64) -> String {
        let structure = self.structure.as_ref().map(|digest| format!(" {STRUCTURE_FLAG}{digest}\")"));
        format!("((:ascore . {score:.6}) (:probability . {probability:.6}){})", structure.unwrap_or_default())
    }
}

/// Which of a sentence's readings are on record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    All,
    /// The best ones, because no more were asked for or kept.
    Best,
    /// Those found before the parser gave up.
    Unfinished,
    /// Those that a treebank's annotator chose.
    Preferred,
}

impl Extent {
    /// The column `comment` of a parse, which says what its other columns cannot.
    pub fn comment(self) -> &'static str {
        if self == Self::Best { "(:only-best . t)" } else { "" }
    }
}

/// What a run found for one sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Analyses {
    pub readings: Vec<Reading>,
    pub extent: Extent,
    /// How many readings there are, if that is known. A profile may count more than it keeps.
    pub count: Option<usize>,
}

/// The outcomes in a profile. They are looked up by their sentences, since the numbers of items change when a suite is
/// edited.
#[derive(Debug, Clone, Default)]
pub struct Run {
    outcomes: FxHashMap<String, VecDeque<Analyses>>,
}

impl Run {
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

impl Profile {
    /// It is empty for a skeleton. Where an item was parsed several times, the last parse counts.
    pub fn run(&self) -> Result<Run, Error> {
        let preferred = self.preferences()?;
        let mut results: FxHashMap<i64, Vec<Reading>> = FxHashMap::default();
        self.rows("result", &["parse-id"], |row| {
            row.fault().map_or(Ok(()), Err)?;
            let (parse, result) = (row.key("parse-id")?, row.integer("result-id")?);
            if preferred.is_empty() || preferred.get(&parse).is_some_and(|choice| choice.results.contains(&result)) {
                let flags = row.text("flags");
                let structure = flags.split_once(STRUCTURE_FLAG).and_then(|(_, rest)| rest.split('"').next());
                results.entry(parse).or_default().push(Reading {
                    derivation: skeleton(&row.text("derivation")),
                    mrs: Some(row.text("mrs")).filter(|mrs| !mrs.trim().is_empty()),
                    structure: structure.map(Into::into),
                });
            }
            Ok(())
        })?;

        let mut by_item = FxHashMap::default();
        self.rows("parse", &["parse-id", "i-id"], |row| {
            let readings = results.remove(&row.key("parse-id")?).unwrap_or_default();
            let counted = row.integer("readings")?.map_or(Ok(readings.len()), usize::try_from);
            let (extent, count) = match counted {
                _ if !preferred.is_empty() => (Extent::Preferred, None),
                _ if gave_up(&row.text("error")) => (Extent::Unfinished, None),
                _ if row.text("comment") == Extent::Best.comment() => (Extent::Best, None),
                Ok(count) if count > readings.len() => (Extent::Best, Some(count)),
                // [incr tsdb()] counts -1 after any error, an unknown word included.
                Err(_) if row.text("error").is_empty() => (Extent::Unfinished, None),
                _ => (Extent::All, Some(readings.len())),
            };
            by_item.insert(row.key("i-id")?, Analyses { readings, extent, count });
            Ok(())
        })?;

        let mut run = Run::default();
        for item in self.items()? {
            if let Some(outcome) = by_item.remove(&item.id) {
                run.outcomes.entry(key(&item)).or_default().push_back(outcome);
            }
        }
        Ok(run)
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
