//! Internal to Sortal: no stable interface.
//!
//! Minimal Recursion Semantics as a plain value, [`Mrs`], which knows no grammar. Here it is read, written and compared.

mod contrast;
mod facts;
mod isomorphism;
mod json;
mod read;
mod scanner;
mod simple;
mod stream;
mod subsumption;
mod value;

pub use contrast::contrast;
pub use facts::{Fact, Facts};
pub use isomorphism::Coloured;
pub use scanner::SyntaxError;
pub use simple::needs_quotes;
pub use stream::{Found, Stream};
pub use subsumption::{Mismatch, Order, Subsumer};
pub use value::{Constraint, Mrs, NO_SPAN, Predication, Value, Variable};
