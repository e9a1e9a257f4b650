//! Internal to Sortal: no stable interface.
//!
//! Treebanking on packed forests. A sentence's [`Candidates`] are narrowed by decisions to those [`Remaining`], which
//! offer [`Discriminant`]s for the next decision. An [`update`] replays old decisions, and [`edges`] gives a forest to
//! other tools.

mod candidates;
mod chains;
mod count;
mod decisions;
mod discriminants;
mod edges;
mod update;

pub use candidates::{Candidates, MAX_LISTED, Remaining, Shape, chosen, forest_parser, outline};
pub use count::Count;
pub use discriminants::Discriminant;
pub use edges::{Edge, EdgeKind, edges};
pub use update::{Outcome, update};
