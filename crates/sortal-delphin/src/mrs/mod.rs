//! Minimal Recursion Semantics: read off a sign, renamed by the VPM, and written.

mod bag;
mod extract;
mod json;
mod simple;
mod vpm;

use compact_str::CompactString;

pub(crate) use bag::{Bag, Link, Nodes, Relation};
pub(crate) use extract::Semantics;

/// Variables are named by their positions in [`Mrs::variables`].
///
/// `Display` writes SimpleMRS on one line, as ACE does. `Serialize` writes the MRS JSON that pyDelphin reads.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Mrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub predications: Vec<Predication>,
    pub handle_constraints: Vec<Constraint>,
    pub individual_constraints: Vec<Constraint>,
    pub variables: Vec<Variable>,
    /// Whether the grammar has ICONS, so that an empty list is written too.
    shows_icons: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Predication {
    /// Without quotation marks, and without `_rel` if the grammar has a SEM-I.
    pub predicate: CompactString,
    /// The characters of the input that it came from.
    pub span: Option<(usize, usize)>,
    pub label: usize,
    /// Each role with its value.
    pub arguments: Vec<(CompactString, Value)>,
    /// The span as SimpleMRS writes it, which may be negative.
    written_span: (i64, i64),
    /// Whether SimpleMRS must put the predicate in quotation marks.
    is_quoted: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    Variable(usize),
    Constant(CompactString),
    /// A type that is not a variable's, such as that of a constant which the grammar left open.
    Type(CompactString),
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Such as `e2`.
    pub name: CompactString,
    /// Such as `e`.
    pub sort: CompactString,
    /// Each property with its value.
    pub properties: Vec<(CompactString, CompactString)>,
}

/// Such as `h0 qeq h1`, or `e2 topic x3`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    pub left: usize,
    pub relation: CompactString,
    pub right: usize,
}
