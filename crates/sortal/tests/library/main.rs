#[path = "../../../../tests/english.rs"]
mod english;
mod figures;
mod meanings;
mod paper;
mod parsing;
#[path = "../../../../tests/released/0.1.0/library.rs"]
#[allow(clippy::all, deprecated, reason = "it is never edited")]
mod released_0_1_0;

use sortal::Grammar;

use crate::english::{ambiguous, english, english_sentences};
