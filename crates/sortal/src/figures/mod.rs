//! Trees, matrices and type hierarchies as SVG or LaTeX: for notebooks, for the workbench, and for export.
//!
//! A drawing stands alone, and takes its main colour from the page around it. Its classes and `data-` attributes let
//! the workbench restyle it and tell what was clicked.

mod canvas;
mod folding;
mod hierarchy;
mod latex;
mod matrix;
mod painter;
mod tree;

pub use folding::{Toggle, View};
pub use hierarchy::hierarchy as draw_hierarchy;
pub use latex::escape as escape_latex;
pub use matrix::Diagram;
pub use tree::tree as draw_tree;

use crate::{FeatureStructure, Tree};

/// A drawing that cannot be unfolded shows about this many features.
const STILL_ROWS: usize = 400;

impl Tree {
    /// A drawing, as an SVG element that can stand in a page or in a file of its own.
    pub fn to_svg(&self) -> String {
        draw_tree(self, &[])
    }

    /// The labels and the words, for the LaTeX package `forest`.
    pub fn to_latex(&self) -> String {
        latex::tree(self)
    }
}

impl FeatureStructure {
    /// The matrix, as an SVG element that can stand in a page or in a file of its own. Parts of a structure with more
    /// than some hundreds of features are folded.
    pub fn to_svg(&self) -> String {
        Diagram::new(&self.grammar, self.nodes(), &[0], &[]).draw(&View { rows: STILL_ROWS, ..View::default() })
    }
}
