//! Internal to Sortal: no stable interface.
//!
//! A compiled [`Grammar`], which comes from sources, an image or the cache, and an input's way through the stages.
//!
//! Each kind of work on a grammar, such as a [`Parser`]'s, has the same frame: [`Options`] with its limits, a
//! [`Status`] for each input, a guard that turns a panic into one input's error, and threads whose results come
//! [`in_order`].

mod algebra;
mod cache;
mod compiled;
mod error;
mod forests;
mod fork;
mod generation;
mod grammar;
mod image;
mod lints;
mod locate;
mod models;
mod options;
mod parse;
mod parser;
mod pipeline;
mod pool;
mod portable;
mod pruning;
mod reading;
mod reference;
mod sentence;
mod stages;
mod status;
mod stream;
mod structure;
mod transferer;

mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

pub use cache::cache_folder;
pub use compiled::Compiled;
pub use embedded::{BUILD, EXAMPLES};
pub use error::{Diagnostic, Error, Position, Positions, plain_error};
pub use forests::{ForestReader, Packing};
pub use fork::forked;
pub use generation::{Generation, Generator, Realisation, Search, Variation};
pub use grammar::{Grammar, IMAGE_CHANGED, Leniency};
pub use image::{is_image, replace as replace_file};
pub use locate::{example_files, example_names};
pub use options::{Options, WithOptions};
pub use parse::{Details, Parse, Stage};
pub use parser::{Parser, Start};
pub use reading::Reading;
pub use reference::{reference_words, with_start_symbols};
pub use sentence::Sentence;
pub use sortal_engine::{Optimisations, RuleStatistics, Statistics};
pub use sortal_text::printable;
pub use stages::{StageWorker, Stages};
pub use status::Status;
pub use stream::{Stream, in_order, many};
pub use structure::FeatureStructure;
pub use transferer::{Transfer, Transferer};
