//! Feature structures.

use std::fmt;

use sortal_draw::{svg_matrix, text_matrix};

use crate::Node;

/// A typed feature structure. It displays as an attribute-value matrix, with tags for shared values.
#[derive(Clone)]
pub struct FeatureStructure(pub(crate) sortal_runtime::FeatureStructure);

impl FeatureStructure {
    /// All nodes, the root first. Values are positions in this list, so sharing and cycles show.
    ///
    /// ```
    /// # let grammar = sortal::Grammar::load("example:english")?;
    /// let nodes = grammar.parser().parse("Kim slept.").readings()[0].structure().nodes();
    /// let head = ["SYNSEM", "CAT", "HEAD"].iter().try_fold(0, |node, feature| nodes[node].get(feature));
    /// assert_eq!(head.map(|node| nodes[node].type_name()), Some("verb"));
    /// # Ok::<(), sortal::Error>(())
    /// ```
    pub fn nodes(&self) -> Vec<Node> {
        self.0.nodes()
    }

    /// The matrix, as an SVG element that can stand in a page or in a file of its own. Parts of a structure with more
    /// than some hundreds of features are folded.
    pub fn to_svg(&self) -> String {
        svg_matrix(self.nodes(), self.0.grammar.list_names())
    }
}

impl fmt::Display for FeatureStructure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_matrix(&self.nodes(), self.0.grammar.list_names()))
    }
}

impl fmt::Debug for FeatureStructure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
