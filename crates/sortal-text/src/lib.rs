//! Internal to Sortal: no stable interface.
//!
//! When two texts are the same, and how a text is put between quotation marks.

mod quote;
mod spelling;

pub use quote::{Quoted, after_string, push_on_one_line, quote_on_one_line};
pub use spelling::{compose, feature_name, fold_case, is_line_break, is_same_name, is_space, path_names};
mod digits;
pub use digits::{Digits, push_six_decimals};
