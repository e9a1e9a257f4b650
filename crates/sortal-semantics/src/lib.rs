//! Internal to Sortal: no stable interface.
//!
//! Between a grammar's structures and the MRS that others see, and what else is read off a finished tree: its labels and
//! its derivation.
//!
//! ```text
//! sign ► Semantics::mrs ► Mrs         Mrs ► Semantics::meaning_of ► Meaning ► Semantics::mrs_of ► Mrs
//! ```

mod bag;
mod breaks;
mod derivation;
mod input;
mod labels;
mod meaning;
mod order;
mod predicates;
mod semantics;
mod semi;
mod shown;
mod term;
mod vpm;
mod write;

pub use bag::{Bag, Geometry, Link, Nodes, Relation};
pub use derivation::{DerivationStyle, Udx, derivation, labelled_tree, token_text};
pub use labels::Labels;
pub use meaning::Meaning;
pub use order::GrammarOrder;
pub use semantics::Semantics;
pub use semi::{Semi, Taxonomy};
pub use shown::{labelled, named_nodes};
pub use term::{Branch, Node, Shape, Term};
pub use vpm::MappedVariables;
