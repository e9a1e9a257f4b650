//! DMRS and EDS.

use std::fmt;

use sortal_draw::svg_graph;
use sortal_mrs::{GraphKind, Mrs};

use crate::{ConversionError, GraphNode, Link};

/// A DMRS or an EDS: the meaning as a graph, with a node for each predication of the MRS. It displays as SimpleDMRS, or
/// in the native format of EDS.
///
/// ```
/// # let grammar = sortal::Grammar::load("example:english")?;
/// let dmrs = grammar.parser().parse("Dogs bark.").readings()[0].dmrs()?;
/// let subject = dmrs.links().iter().find(|link| Some(link.from) == dmrs.top() && link.role == "ARG1");
/// assert_eq!(subject.map(|link| dmrs.nodes()[link.to].predicate.as_str()), Some("_dog_n_1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph(sortal_mrs::Graph);

impl Graph {
    pub(crate) fn new(kind: GraphKind, mrs: Option<&Mrs>) -> Result<Self, ConversionError> {
        sortal_mrs::Graph::new(kind, mrs).map(Self)
    }

    /// In the order of the MRS's predications. The other methods name a node by its position here.
    pub fn nodes(&self) -> &[GraphNode] {
        &self.0.nodes
    }

    /// The arrows from nodes to their arguments.
    pub fn links(&self) -> &[Link] {
        &self.0.links
    }

    /// The node with the widest scope, quantifiers aside.
    pub fn top(&self) -> Option<usize> {
        self.0.top
    }

    /// In a DMRS, the node whose variable is the MRS's index.
    pub fn index(&self) -> Option<usize> {
        self.0.index
    }

    /// What the graph lacks because the MRS is ill-formed.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The object that pyDelphin's `dmrsjson` or `edsjson` reads, on one line.
    pub fn to_json(&self) -> String {
        self.0.to_json().to_string()
    }

    /// A drawing, as an SVG element that can stand in a page or in a file of its own.
    pub fn to_svg(&self) -> String {
        svg_graph(&self.0)
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
