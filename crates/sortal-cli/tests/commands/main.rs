mod ace;
mod cache;
mod check;
mod code;
mod images;
mod paper;
mod parse;
mod sentence_files;
#[cfg(unix)]
mod signals;
mod suites;
mod support;
mod why;
