//! The MRS itself.

use compact_str::CompactString;

/// The span of a predication that came from no known characters.
pub const NO_SPAN: (i64, i64) = (-1, -1);

/// Variables are named by their positions in `variables`.
///
/// `FromStr` reads SimpleMRS or MRS JSON. `Display` writes SimpleMRS on one line, as ACE does. `Serialize` writes the
/// MRS JSON that pyDelphin reads.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Mrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub predications: Vec<Predication>,
    pub handle_constraints: Vec<Constraint>,
    pub individual_constraints: Vec<Constraint>,
    pub variables: Vec<Variable>,
    /// Whether the grammar has ICONS, so that an empty list is written too.
    pub shows_icons: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Predication {
    /// Without quotation marks, and without `_rel` if the grammar has a SEM-I.
    pub predicate: CompactString,
    /// The characters of the input that it came from, as SimpleMRS writes them: negative where unknown.
    pub span: (i64, i64),
    pub label: Option<usize>,
    /// Each role with its value.
    pub arguments: Vec<(CompactString, Value)>,
    /// Whether SimpleMRS must put the predicate in quotation marks.
    pub is_quoted: bool,
}

impl Predication {
    /// The predicate as the JSON formats have it: in lower case, and without `_rel`.
    pub(crate) fn normal_predicate(&self) -> String {
        let predicate = self.predicate.as_str().to_lowercase();
        predicate.strip_suffix("_rel").unwrap_or(&predicate).to_owned()
    }

    /// The span, if it is known.
    pub fn characters(&self) -> Option<(usize, usize)> {
        self.span.0.try_into().ok().zip(self.span.1.try_into().ok())
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Variable(usize),
    Constant(CompactString),
    /// A type that is not a variable's, such as that of a constant which the grammar left open.
    Type(CompactString),
}

#[derive(Debug, Clone, PartialEq, Eq)]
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
pub struct Constraint {
    pub left: usize,
    pub relation: CompactString,
    pub right: usize,
}
