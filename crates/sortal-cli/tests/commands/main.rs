mod ace;
mod cache;
mod check;
mod code;
mod escapes;
mod generate;
mod grammar_faults;
#[cfg(unix)]
mod guides;
mod images;
mod limits;
mod lkb;
mod new;
mod paper;
mod parse;
mod pruning;
#[path = "../../../../tests/released/0.1.0/commands.rs"]
#[allow(clippy::all, deprecated, reason = "it is never edited")]
mod released_0_1_0;
#[path = "../../../../tests/released/0.1.0-2/commands.rs"]
#[allow(clippy::all, deprecated, reason = "it is never edited")]
mod released_0_1_0_2;
mod round_trip;
mod sentence_files;
#[cfg(unix)]
mod signals;
mod suites;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod training;
mod transfer;
mod treebanks;
mod why;
