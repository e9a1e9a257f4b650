//! DMRS and EDS: two ways to show an MRS as a graph without variables. Both are derived as pyDelphin derives them by
//! default, so that our graphs can stand in for its own.

mod dmrs;
mod eds;
mod relations;
mod write;

use crate::Mrs;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GraphKind {
    Dmrs,
    Eds,
}

impl GraphKind {
    /// As `--show` and JSON spell it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Dmrs => "dmrs",
            Self::Eds => "eds",
        }
    }
}

/// Nodes are named by their positions in `nodes`, which are those of the MRS's predications. `Display` writes
/// SimpleDMRS, or the native format of EDS.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    pub kind: GraphKind,
    pub top: Option<usize>,
    /// An EDS has none.
    pub index: Option<usize>,
    pub nodes: Vec<GraphNode>,
    pub links: Vec<Link>,
    /// What the graph lacks because the MRS is ill-formed.
    pub warnings: Vec<String>,
}

/// A predication, as a node of a DMRS or an EDS.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphNode {
    /// What the written formats call it, such as `10000` in a DMRS and `x3` in an EDS.
    pub id: String,
    /// In lower case, and without `_rel`.
    pub predicate: String,
    /// The characters of the sentence that it came from, if they are known.
    pub span: Option<(usize, usize)>,
    /// The sort of its own variable, such as `e` or `x`. A quantifier has none.
    pub sort: Option<String>,
    /// The properties of that variable, such as `("TENSE", "past")`.
    pub properties: Vec<(String, String)>,
    /// The value of `CARG`, such as a person's name.
    pub constant: Option<String>,
    /// The span as the MRS has it. The written formats keep even one that is negative, as pyDelphin does.
    written_span: (i64, i64),
}

/// An arrow of a DMRS or an EDS.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The position, among the graph's nodes, of the node that has the argument.
    pub from: usize,
    /// The position of the argument.
    pub to: usize,
    /// Such as `ARG1`.
    pub role: String,
    /// In a DMRS, how the scopes of the two nodes are related: `EQ`, `NEQ`, `H` or `HEQ`.
    pub post: Option<&'static str>,
}

/// Why a reading has no DMRS or no EDS.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConversionError(String);

impl Graph {
    /// `mrs` is that of a reading, which has none if the grammar builds none.
    pub fn new(kind: GraphKind, mrs: Option<&Mrs>) -> Result<Self, ConversionError> {
        let mrs = mrs.ok_or_else(|| ConversionError("the grammar builds no MRS".to_owned()))?;
        let convert = if kind == GraphKind::Dmrs { dmrs::convert } else { eds::convert };
        relations::Relations::new(mrs)
            .and_then(|relations| convert(&relations))
            .map_err(|cause| ConversionError(format!("this MRS has no {}, because {cause}", kind.key().to_uppercase())))
    }
}
