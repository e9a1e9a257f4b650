//! For Sortal's own command line, workbench and Python module. No stable interface.
//!
//! The public types also have hidden methods for them, which are no more stable.

pub use sortal_delphin as delphin;
pub use sortal_engine as engine;
pub use sortal_grammar as model;
pub use sortal_reference::loop_message;
pub use sortal_structures as structures;

pub use crate::compiled::Compiled;
pub use crate::error::Positions;
pub use crate::figures::{Diagram, Toggle, View, draw_hierarchy, draw_tree, escape_latex};
pub use crate::image::is_image;
pub use crate::locate::example_names;
pub use crate::outcome::{Details, Sentence, Stage};
pub use crate::stream::in_order;
pub use crate::why::{Attempt, Chart, Frame, Miss};
