//! What an annotator has recorded of one item, and the rows in which FFTB keeps it.

use std::hash::BuildHasher;
use std::time::SystemTime;

use rustc_hash::FxBuildHasher;

use crate::Row;

/// A row of `decision`. Other tools have further states and types, which are kept but have no effect.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Decision {
    /// 1 yes, 2 no, 3 inferred yes, 4 inferred no.
    pub state: i64,
    /// One of the constants below.
    pub kind: i64,
    pub key: String,
    pub value: String,
    /// Vertices of the token lattice.
    pub start: i64,
    pub end: i64,
    pub date: String,
}

impl Decision {
    /// The span's chain ends in the lexical type `key`.
    pub const TYPE: i64 = 2;
    /// The span's chain contains the rule `key`.
    pub const RULE: i64 = 3;
    /// The span's whole chain is `key`.
    pub const CHAIN: i64 = 7;

    pub const YES: i64 = 1;
    pub const NO: i64 = 2;
    pub const INFERRED_YES: i64 = 3;
    pub const INFERRED_NO: i64 = 4;

    /// Yes or no, if the decision is one that Sortal can apply.
    pub fn answer(&self) -> Option<bool> {
        match (self.kind, self.state) {
            (Self::TYPE | Self::RULE | Self::CHAIN, Self::YES | Self::INFERRED_YES) => Some(true),
            (Self::TYPE | Self::RULE | Self::CHAIN, Self::NO | Self::INFERRED_NO) => Some(false),
            _ => None,
        }
    }

    pub fn is_inferred(&self) -> bool {
        matches!(self.state, Self::INFERRED_YES | Self::INFERRED_NO)
    }
}

/// The numbers are those of the column `t-active`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Verdict {
    #[default]
    Open = -1,
    Rejected = 0,
    Accepted = 1,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub verdict: Verdict,
    pub decisions: Vec<Decision>,
    /// The [`skeleton`](crate::skeleton) of the accepted tree. A treebank may keep only the decisions.
    pub tree: Option<String>,
    pub confidence: Option<i64>,
    pub author: String,
    pub start: String,
    pub end: String,
    pub comment: String,
}

/// An accepted tree, as the table `result` holds it.
#[derive(Debug, Clone)]
pub struct Chosen {
    pub derivation: String,
    pub mrs: String,
}

/// The keys of one annotation's rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Keys {
    pub parse: i64,
    pub version: i64,
    pub result: i64,
}

impl Annotation {
    /// It changes whenever the annotation does.
    pub fn revision(&self) -> String {
        format!("{:016x}", FxBuildHasher.hash_one(self))
    }

    /// Each row with the name of its table.
    pub(crate) fn rows(&self, keys: Keys, chosen: Option<&Chosen>) -> Vec<(&'static str, Row)> {
        let row = || Row::default().with("parse-id", keys.parse);
        let tree = row().with("t-version", keys.version).with("t-active", self.verdict as i64);
        let tree = tree.with("t-confidence", self.confidence.unwrap_or(-1)).with("t-author", &self.author);
        let mut rows =
            vec![("tree", tree.with("t-start", &self.start).with("t-end", &self.end).with("t-comment", &self.comment))];
        for decision in &self.decisions {
            // FFTB knows only one version, and gives its decisions none.
            let row = row().with("t-version", if keys.version == 1 { -1 } else { keys.version });
            let row = row.with("d-state", decision.state).with("d-type", decision.kind).with("d-key", &decision.key);
            let row = row.with("d-value", &decision.value).with("d-start", decision.start).with("d-end", decision.end);
            rows.push(("decision", row.with("d-date", &decision.date)));
        }
        if let Some(Chosen { derivation, mrs }) = chosen {
            rows.push(("preference", row().with("t-version", keys.version).with("result-id", keys.result)));
            rows.push(("result", row().with("result-id", keys.result).with("derivation", derivation).with("mrs", mrs)));
        }
        rows
    }
}

/// `31-12-2025 23:59:59`, in UTC.
pub fn date(time: SystemTime) -> String {
    let text = humantime::format_rfc3339_seconds(time).to_string();
    format!("{}-{}-{} {}", &text[8..10], &text[5..7], &text[..4], &text[11..19])
}
