//! Internal to Sortal: no stable interface.
//!
//! Minimal Recursion Semantics as a plain value, [`Mrs`], which knows no grammar. Here it is read, written, compared,
//! and converted to a [`Graph`].

mod contrast;
mod edm;
mod facts;
mod graph;
mod isomorphism;
mod json;
mod read;
mod read_json;
mod scanner;
mod simple;
mod stream;
mod subsumption;
mod value;

pub use contrast::contrast;
pub use edm::DependencyMatch;
pub use facts::{Fact, Facts};
pub use graph::{ConversionError, Graph, GraphKind, GraphNode, Link};
pub use isomorphism::Coloured;
pub use scanner::SyntaxError;
pub use simple::needs_quotes;
pub use stream::{Found, Stream};
pub use subsumption::{Mismatch, Order, Subsumer};
pub use value::{Constraint, Mrs, NO_SPAN, Predication, Value, Variable};
