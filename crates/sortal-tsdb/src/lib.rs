//! Internal to Sortal: no stable interface.
//!
//! Test suites, and runs of them as [incr tsdb()] profiles: reading, comparing and saving. It knows no parser: a reading
//! is the text of its derivation and of its MRS, whoever made them.

mod analyses;
mod compare;
mod derivation;
mod error;
mod profile;
mod run;
mod run_options;
mod save;
mod schema;
mod source;
mod suite;
mod table;
mod treebank;
mod virtual_profile;
mod warnings;

pub use analyses::{Analyses, Extent, Reading};
pub use compare::{Change, Difference, Gap, compare};
pub use derivation::skeleton;
pub use error::Error;
pub use profile::Profile;
pub use run::Run;
pub use save::Writer;
pub use source::{open_text, read_text};
pub use suite::{Item, Judgement, Suite, SuiteOptions};
pub use table::Row;
pub use treebank::{Annotation, Chosen, Decision, Entry, Treebank, Verdict, date, earlier_tree_comment};
pub use warnings::Warnings;
