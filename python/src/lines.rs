//! The lines of a corpus, read as `sortal parse --input` reads them.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use sortal_cli::{CommandError, input};
use sortal_grammar::Line;

#[pyclass(module = "sortal._native")]
pub struct Lines(Mutex<input::Input>);

#[pymethods]
impl Lines {
    #[new]
    fn new(path: PathBuf, encoding: Option<&str>) -> PyResult<Self> {
        let named = |name| input::encoding(name).map_err(|cause| PyValueError::new_err(format!("{name}: {cause}")));
        let lines = input::lines(Some(&path), encoding.map(named).transpose()?).map_err(os_error)?;
        Ok(Self(Mutex::new(lines)))
    }

    /// The next lines, each with its fault if it has one.
    fn take(&mut self, py: Python<'_>, most: usize) -> PyResult<Vec<(String, Option<String>)>> {
        let lines = self.0.get_mut().expect("it is never locked").take(most);
        py.detach(|| lines.map(|line| line.map(|line| (line.text, line.fault)).map_err(os_error)).collect())
    }
}

fn os_error(failure: CommandError) -> PyErr {
    let CommandError::Message(message) = failure else { unreachable!("reading fails with a message") };
    PyOSError::new_err(message)
}

/// An input that Python hands over.
pub fn line(text: &Bound<'_, PyString>) -> Line {
    let fault = text.to_cow().is_err().then(|| "the text holds a surrogate, so it was decoded wrongly".to_owned());
    Line { number: 0, text: text.to_string_lossy().into_owned(), fault }
}
