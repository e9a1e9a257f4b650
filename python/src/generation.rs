//! What became of a meaning.

use pyo3::prelude::*;
use sortal_cli::generate::json;
use sortal_cli::transfer::json_record;

use crate::reading::Reading;
use crate::records::parts;

#[pyclass(frozen, module = "sortal._native")]
pub struct Generation(pub sortal_runtime::Generation);

#[pymethods]
impl Generation {
    fn fields(&self) -> (&str, String, Option<&str>, Vec<&str>) {
        let sentences = self.0.results.iter().map(|result| result.sentence.as_str()).collect();
        (&self.0.input, self.0.status.to_string(), self.0.message.as_deref(), sentences)
    }

    /// The result at a position among those of `fields`, as if its words had been parsed.
    fn reading(&self, position: usize) -> Reading {
        Reading(self.0.results[position].reading())
    }

    fn mrs(&self, position: usize) -> Option<String> {
        self.0.results[position].mrs.as_ref().map(ToString::to_string)
    }

    fn json(&self, py: Python<'_>, show: Vec<String>) -> PyResult<String> {
        let show = parts(show)?;
        let results = self.0.results.iter().map(|result| json::result(result, &show));
        Ok(py.detach(|| json::record(&self.0, results.collect()).concat()))
    }
}

#[pyclass(frozen, module = "sortal._native")]
pub struct Transfer(pub sortal_runtime::Transfer);

#[pymethods]
impl Transfer {
    fn json(&self) -> String {
        json_record(&self.0)
    }

    fn indented(&self, most: usize) -> Vec<String> {
        self.0.results.iter().take(most).map(|mrs| mrs.indented()).collect()
    }
}
