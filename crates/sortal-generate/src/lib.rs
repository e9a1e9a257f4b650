//! Internal to Sortal: no stable interface.
//!
//! What generation needs on either side of the engine, as tokens and words are to parsing.
//!
//! ```text
//! Meaning ► Lookup ► SignBag ► (the engine) ► Tree ► Speller ► words
//! ```

mod index;
mod lookup;
mod missing;
mod setup;
mod skolem;
mod spelling;

pub use index::SemanticIndex;
pub use lookup::Lookup;
pub use spelling::{Speller, Spelling, with_tokens};
