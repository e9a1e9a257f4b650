//! Internal to Sortal: no stable interface.
//!
//! Test suites, and runs of them as [incr tsdb()] profiles: reading, comparing and saving. It knows no parser: a reading
//! is the text of its derivation and of its MRS, whoever made them.

mod compare;
mod derivation;
mod error;
mod profile;
mod run;
mod save;
mod schema;
mod suite;
mod table;

pub use compare::{Change, Difference, compare};
pub use derivation::skeleton;
pub use error::Error;
pub use profile::Profile;
pub use run::{Analyses, Extent, Reading, Run};
pub use save::Writer;
pub use suite::{Item, Judgement, Suite};
pub use table::{Row, unzipped};
