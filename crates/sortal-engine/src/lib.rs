//! Internal to Sortal: no stable interface.
//!
//! The tuned engine. [`Tables::compile`] prepares a grammar. A [`Worker`] then finds a sentence's [`Words`], builds a
//! packed [`Forest`] over their *categories*, which are signs with the detail removed that seldom decides anything, and
//! unpacks readings from it, best first, on whole signs. So the forest may hold too much, but the readings are exact.
//!
//! Generation takes the same way. It differs in its first edges, a [`SignBag`] of signs, and in what an edge covers.

// The stages, in order. Each may import only those above it, and a test sees to that.
mod options;

mod statistics;

mod bits;

mod bag;

mod ranking;

mod rules;

mod words;

mod store;

mod chart;

mod forest;

mod unpack;

mod inspect;

mod driver;

pub use bag::{BagEntry, BagRule, SignBag};
pub use bits::BitSet;
pub use chart::NodeId;
pub use driver::{Engine, Packing, Request, Summary, Worker};
pub use forest::{Derivation, Forest, Selector};
pub use inspect::Inspector;
pub use options::Optimisations;
pub use ranking::RankingModel;
pub use rules::{GenerationSetup, RuleInGeneration, Tables};
pub use sortal_grammar::Stop;
pub use statistics::{RuleStatistics, Statistics};
pub use words::{Form, Word, Words, inflect, overridden};

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    fn files(path: &Path) -> Vec<PathBuf> {
        match path.read_dir() {
            Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
            Err(_) => vec![path.with_extension("rs")],
        }
    }

    #[test]
    fn each_stage_imports_only_earlier_ones() {
        let declared = |line: &'static str| line.strip_prefix("mod ")?.strip_suffix(';');
        let stages: Vec<&str> = include_str!("lib.rs").lines().filter_map(declared).collect();
        assert_eq!(stages.last(), Some(&"driver"));
        for (position, stage) in stages.iter().enumerate() {
            for file in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(stage)) {
                for path in std::fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
                    let imported = path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                    assert!(stages[..=position].contains(&imported), "{} imports `{imported}`", file.display());
                }
            }
        }
    }
}
