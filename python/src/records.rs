//! A batch of a corpus, as the lines of JSON that the commands print.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pyo3::prelude::*;
use sortal_cli::Part;
use sortal_grammar::Line;

use crate::interrupt;

/// Lines of input, each with its fault if it has one.
pub type Batch = Vec<(String, Option<String>)>;

/// The parts that `--show` knows by these names.
pub fn parts(names: Vec<String>) -> PyResult<Vec<Part>> {
    names.iter().map(|name| Part::named(name).map_err(pyo3::exceptions::PyValueError::new_err)).collect()
}

/// `record` gets the flag that tells it to stop.
pub fn records(
    py: Python<'_>,
    lines: Batch,
    show: Vec<String>,
    record: impl Fn(Arc<AtomicBool>, Line, &[Part]) -> String + Send + 'static,
) -> PyResult<Vec<u8>> {
    let show = parts(show)?;
    interrupt::run(py, move |flag| {
        let record = |(text, fault)| record(flag.clone(), Line { number: 0, text, fault }, &show);
        String::from_iter(lines.into_iter().map(record)).into_bytes()
    })
}
