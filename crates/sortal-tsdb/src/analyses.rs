//! What a parser found for one sentence.

/// How a result's `flags` hold [`Reading::structure`].
pub(crate) const STRUCTURE_FLAG: &str = "(:structure . \"";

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
    /// None, since the parser was asked only for its packed forest.
    Forest,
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
