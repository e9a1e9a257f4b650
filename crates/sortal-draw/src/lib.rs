//! Internal to Sortal: no stable interface.
//!
//! Trees, matrices, graphs and hierarchies as text, JSON, SVG or LaTeX. What is drawn is a plain value, whoever made it.
//!
//! An SVG drawing stands alone, and takes its main colour from the page around it. Its classes and `data-` attributes
//! let the workbench restyle it and tell what was clicked.

mod brief_tree;
mod canvas;
mod diagram;
mod folding;
mod hierarchy;
mod json;
mod latex;
mod painter;
mod svg_graph;
mod svg_tree;
mod text_matrix;
mod text_tree;

pub use brief_tree::svg_brief_tree;
pub use diagram::Diagram;
pub use folding::{Toggle, View};
pub use hierarchy::svg_hierarchy;
pub use json::{json_nodes, json_tree};
pub use latex::{escape_latex, latex_tree};
use sortal_grammar::{ListNames, Node};
pub use svg_graph::svg_graph;
pub use svg_tree::svg_tree;
pub use text_matrix::{text_matrices, text_matrix};
pub use text_tree::text_tree;

/// The columns for a tree as text, where no terminal says how many there are.
pub const USUAL_WIDTH: usize = 100;
/// A drawing that cannot be unfolded shows about this many features.
const STILL_ROWS: usize = 400;

/// The structure whose root is the first node, with parts folded if it is large.
pub fn svg_matrix(nodes: Vec<Node>, lists: Option<ListNames<'_>>) -> String {
    Diagram::new(lists, nodes, &[0], &[]).draw(&View { rows: STILL_ROWS, ..View::default() })
}
