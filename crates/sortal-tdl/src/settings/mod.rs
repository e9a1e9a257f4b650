//! What a configuration can say.
//!
//! Each stage reads its own settings, and one that finds nothing under a misspelt name just goes without. Checks at each
//! of those places would miss the next setting that is added. So one table gives the kind of each key's value and what
//! the key depends on, and every setting is checked against the grammar by that table alone.

mod complete;
mod paths;
mod table;
mod usage;
mod values;
mod variables;

pub use complete::complete;
pub use table::{Kind, canonical, is_read_by_ace, keys, kind_of};
pub use usage::report_unused;
pub use values::Checker;
pub use variables::{LKB_VARIABLES, variable_of};
