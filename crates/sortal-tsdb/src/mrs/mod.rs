//! MRSs as far as comparing them needs: sets of facts about variables.

mod contrast;
mod isomorphism;
mod read;

pub use contrast::contrast;
pub use isomorphism::Coloured;
pub use read::{after_string, read};

/// What remains without the names of variables, the order of predications, character spans, and the spelling
/// conventions that differ between parsers.
#[derive(Debug, Clone, Default)]
pub struct Mrs {
    pub facts: Vec<Fact>,
    pub variables: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub kind: Kind,
    /// Variables are numbered from zero.
    pub arguments: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The predicate includes the constants. The roles are those of the arguments, and are sorted.
    Predication { predicate: String, roles: Vec<String> },
    /// `TOP` or `INDEX`.
    Hook(String),
    /// Such as `qeq`.
    Constraint(String),
    /// Such as `TENSE: past`, or `sort e`.
    Property(String),
}
