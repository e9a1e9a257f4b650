mod ace;
mod cache;
mod check;
mod images;
mod parse;
#[cfg(unix)]
mod signals;
mod suites;
mod support;
mod why;
