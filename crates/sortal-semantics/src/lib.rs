//! Internal to Sortal: no stable interface.
//!
//! What is read off a finished sign or tree: its MRS, by way of the VPM and the SEM-I, its labels and its derivation.

mod bag;
mod derivation;
mod extract;
mod labels;
mod semi;
mod vpm;

pub use bag::{Bag, Geometry, Link, Nodes, Relation};
pub use derivation::{DerivationStyle, Udx, derivation, labelled_tree};
pub use extract::Semantics;
pub use labels::Labels;
pub use semi::Semi;
pub use vpm::Vpm;
