mod ace;
mod cache;
mod check;
mod code;
mod images;
mod paper;
mod parse;
#[cfg(unix)]
mod signals;
mod suites;
mod support;
mod why;
