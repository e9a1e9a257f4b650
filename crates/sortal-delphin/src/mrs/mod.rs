//! Minimal Recursion Semantics: read off a sign, renamed by the VPM, and written.

mod bag;
mod extract;
mod json;
mod simple;
mod vpm;

use compact_str::CompactString;

pub(crate) use bag::{Bag, Link, Nodes, Relation};
pub(crate) use extract::Semantics;

/// Variables are named by their positions in `variables`.
///
/// `Display` writes SimpleMRS on one line, as ACE does. `Serialize` writes the MRS JSON that pyDelphin reads.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Mrs {
    top: Option<usize>,
    index: Option<usize>,
    predications: Vec<Predication>,
    handle_constraints: Vec<Constraint>,
    individual_constraints: Vec<Constraint>,
    variables: Vec<Variable>,
    /// Whether the grammar has ICONS, so that an empty list is written too.
    shows_icons: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Predication {
    /// Without quotation marks, and without `_rel` if the grammar has a SEM-I.
    predicate: CompactString,
    /// The characters of the input that it came from.
    span: Option<(usize, usize)>,
    label: usize,
    /// Each role with its value.
    arguments: Vec<(CompactString, Value)>,
    /// The span as SimpleMRS writes it, which may be negative.
    written_span: (i64, i64),
    /// Whether SimpleMRS must put the predicate in quotation marks.
    is_quoted: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Value {
    Variable(usize),
    Constant(CompactString),
    /// A type that is not a variable's, such as that of a constant which the grammar left open.
    Type(CompactString),
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Variable {
    /// Such as `e2`.
    name: CompactString,
    /// Such as `e`.
    sort: CompactString,
    /// Each property with its value.
    properties: Vec<(CompactString, CompactString)>,
}

/// Such as `h0 qeq h1`, or `e2 topic x3`.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Constraint {
    left: usize,
    relation: CompactString,
    right: usize,
}
