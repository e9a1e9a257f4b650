//! Generating from meanings and transferring them: one, a stream of them, or a batch of a corpus.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pyo3::prelude::*;
use pyo3::types::PyString;
use sortal_cli::Part;
use sortal_cli::generate::{Meaning, generate, json, shown};
use sortal_cli::meanings::results_in_json;
use sortal_cli::transfer::json_record;
use sortal_grammar::Line;
use sortal_runtime::{Generator, Status, Transferer, WithOptions};

use crate::generation::{Generation, Transfer};
use crate::grammar::{Grammar, value_error};
use crate::interrupt;
use crate::lines::line;
use crate::parser::options;
use crate::records::{Batch, records};
use crate::stream::{Answer, Stream};

#[derive(Clone)]
enum Task {
    Generate(Generator),
    Transfer(Transferer),
}

/// A generator or a transferer, with the methods of a parser.
#[pyclass(frozen, module = "sortal._native")]
pub struct MeaningWorker(Task);

#[pymethods]
impl MeaningWorker {
    #[staticmethod]
    #[pyo3(signature = (grammar, *, n=None, start=None, timeout=None, max_memory=None))]
    fn generator(
        grammar: &Grammar,
        n: Option<usize>,
        start: Option<Vec<String>>,
        timeout: Option<f64>,
        max_memory: Option<usize>,
    ) -> PyResult<Self> {
        let mut generator = grammar.0.generator().map_err(value_error)?;
        generator.options = options(n, timeout, max_memory);
        Ok(Self(Task::Generate(match start {
            Some(descriptions) => generator.start(descriptions).map_err(value_error)?,
            None => generator,
        })))
    }

    #[staticmethod]
    #[pyo3(signature = (grammar, *, n=None, timeout=None, max_memory=None))]
    fn transferer(
        grammar: &Grammar,
        n: Option<usize>,
        timeout: Option<f64>,
        max_memory: Option<usize>,
    ) -> PyResult<Self> {
        let mut transferer = grammar.0.transferer().map_err(value_error)?;
        transferer.options = options(n, timeout, max_memory);
        Ok(Self(Task::Transfer(transferer)))
    }

    fn cores(&self) -> usize {
        sortal_runtime::Options::default().thread_count()
    }

    fn answer(&self, text: &Bound<'_, PyString>) -> PyResult<Answer> {
        let (task, line) = (self.0.clone(), line(text));
        interrupt::run(text.py(), move |flag| task.cancel_on(flag).answer(line))
    }

    fn stream(&self, jobs: usize) -> PyResult<Stream> {
        Stream::start(jobs, |flag| {
            let task = self.0.clone().cancel_on(flag);
            Box::new(move |line, _| task.answer(line))
        })
    }

    /// A line of JSON for each line. A line that is itself a record stands for its first result.
    fn records(&self, py: Python<'_>, lines: Batch, show: Vec<String>) -> PyResult<Vec<u8>> {
        let task = self.0.clone();
        records(py, lines, show, move |flag, mut line, show| {
            if let Some(results) = results_in_json(&line.text) {
                line.text = results.into_iter().next().unwrap_or_default();
            }
            task.clone().cancel_on(flag).record(line, show)
        })
    }
}

impl Task {
    fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        match self {
            Self::Generate(generator) => Self::Generate(generator.cancel_on(flag)),
            Self::Transfer(transferer) => Self::Transfer(transferer.cancel_on(flag)),
        }
    }

    fn answer(&self, line: Line) -> Answer {
        match self {
            Self::Generate(generator) => Answer::Generation(Generation(generate(generator, Meaning::Text(line)))),
            Self::Transfer(transferer) => Answer::Transfer(Transfer(transfer(transferer, line))),
        }
    }

    fn record(&self, line: Line, show: &[Part]) -> String {
        match self {
            Self::Generate(generator) => {
                let (generation, results) =
                    shown(generator, generate, Meaning::Text(line), &|_, result| json::result(result, show));
                json::record(&generation, results).concat()
            }
            Self::Transfer(transferer) => json_record(&transfer(transferer, line)),
        }
    }
}

fn transfer(transferer: &Transferer, Line { text, fault, .. }: Line) -> sortal_runtime::Transfer {
    match fault {
        None => transferer.transfer(&text),
        message => sortal_runtime::Transfer {
            input: text,
            status: Status::Error,
            message,
            notes: Vec::new(),
            results: Vec::new(),
        },
    }
}
