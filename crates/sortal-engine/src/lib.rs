//! Internal to Sortal: no stable interface.
//!
//! The tuned parser. [`Tables::compile`] prepares a grammar. A [`Worker`] then finds a sentence's [`Words`], builds a
//! packed forest over their *categories*, which are signs with the detail removed that seldom decides anything, and
//! unpacks readings from it, best first, on whole signs. So the forest may hold too much, but the readings are exact.

mod apply;
mod arena;
mod categories;
mod chart;
mod engine;
mod inspect;
mod lexical;
mod model;
mod options;
mod quick;
mod statistics;
mod store;
mod tables;
mod unpack;

pub use engine::{Engine, Outcome, Request, Worker};
pub use inspect::Inspector;
pub use lexical::{Form, Word, Words, overridden};
pub use model::Model;
pub use options::Optimisations;
pub use sortal_grammar::Stop;
pub use statistics::{RuleStatistics, Statistics};
pub use tables::Tables;
