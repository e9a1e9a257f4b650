//! Loading, saving and pickling grammars.

use std::io::Write;
use std::path::PathBuf;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use serde_json::Value;
use sortal_runtime::Leniency;
use sortal_runtime::{Diagnostic, Error};

use crate::interrupt;
use crate::structure::Structure;

pyo3::import_exception!(sortal._errors, GrammarError);

#[pyclass(frozen, module = "sortal._native")]
pub struct Grammar(pub sortal_runtime::Grammar);

/// Its message, its file, line and column, and its whole report.
type DiagnosticFields = (String, Option<(PathBuf, usize, usize)>, String);

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, lenient: bool) -> PyResult<Self> {
        let leniency = if lenient { Leniency::Lenient } else { Leniency::Strict("`Grammar.load(path, lenient=True)`") };
        interrupt::run(py, move |_| sortal_runtime::Grammar::load_with(&path, leniency))?
            .map(Self)
            .map_err(grammar_error)
    }

    #[staticmethod]
    fn from_image(py: Python<'_>, image: &[u8]) -> PyResult<Self> {
        // Images are mapped, and a file without a name goes when its grammar does.
        let file = py.detach(|| tempfile::tempfile().and_then(|mut file| file.write_all(image).map(|()| file)))?;
        interrupt::run(py, move |_| sortal_runtime::Grammar::from_image_file(file))?.map(Self).map_err(grammar_error)
    }

    /// An earlier version of this grammar, by its path or its Git revision.
    fn earlier(&self, py: Python<'_>, name: PathBuf) -> PyResult<Self> {
        let present = self.0.clone();
        interrupt::run(py, move |_| sortal_cli::earlier::load(&name, &present))?.map(Self).map_err(grammar_error)
    }

    fn image(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("image");
        self.save(py, path.clone())?;
        Ok(py.detach(|| std::fs::read(path))?)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(|error| PyOSError::new_err(message(&error)))
    }

    fn name(&self) -> &str {
        &self.0.compiled().name
    }

    fn fingerprint(&self) -> String {
        format!("{:016x}", self.0.compiled().fingerprint)
    }

    fn warnings(&self) -> Vec<DiagnosticFields> {
        self.0.warnings().iter().map(fields).collect()
    }

    fn describe(&self, py: Python<'_>, description: &str) -> PyResult<Vec<Structure>> {
        let structures = py.detach(|| self.0.structures(description)).map_err(value_error)?;
        Ok(structures.into_iter().map(Structure).collect())
    }

    fn tsdb_json(&self) -> String {
        Value::from_iter(sortal_cli::tsdb::run_fields(&self.0)).to_string()
    }
}

fn fields(diagnostic: &Diagnostic) -> DiagnosticFields {
    let place = diagnostic.position().map(|position| (position.file().to_owned(), position.line(), position.column()));
    (diagnostic.message().to_owned(), place, diagnostic.to_string())
}

fn grammar_error(error: Error) -> PyErr {
    let errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
    GrammarError::new_err(errors.map(fields).collect::<Vec<_>>())
}

/// For an argument that does not fit the grammar.
pub fn value_error(error: Error) -> PyErr {
    PyValueError::new_err(message(&error))
}

fn message(error: &Error) -> String {
    error.diagnostics()[0].message().to_owned()
}
