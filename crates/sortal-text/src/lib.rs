//! Internal to Sortal: no stable interface.
//!
//! When two texts are the same, and how a text is put between quotation marks or on a terminal.

mod digits;
mod printable;
mod quote;
mod spelling;

pub use digits::{Digits, push_six_decimals};
pub use printable::{indent, may_hold_controls, printable};
pub use quote::{Quoted, after_string, push_on_one_line, quote_on_one_line};
pub use spelling::{compose, feature_name, fold_case, is_line_break, is_same_name, is_space, path_names};

/// [`str::contains`], for a long text and a caller that is not optimised.
#[inline(never)]
pub fn mentions(text: &str, part: &str) -> bool {
    text.contains(part)
}
