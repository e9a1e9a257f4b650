//! Inputs go in, and their answers come out in order. Python does the feeding, so that an iterable is only ever touched
//! by the thread that owns it.

use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use sortal_grammar::Line;
use sortal_runtime::in_order;

use crate::generation::{Generation, Transfer};
use crate::interrupt::{self, Abandoned};
use crate::lines::line;
use crate::reading::Parse;

#[derive(IntoPyObject)]
#[allow(clippy::large_enum_variant, reason = "it is only on its way to Python")]
pub enum Answer {
    Parse(Parse),
    Generation(Generation),
    Transfer(Transfer),
}

impl Answer {
    fn bytes(&self) -> usize {
        match self {
            Self::Parse(parse) => parse.0.details.bytes,
            Self::Generation(generation) => generation.0.bytes,
            Self::Transfer(transfer) => transfer.0.bytes(),
        }
    }
}

/// Answers one input, on so many threads.
pub type Work = Box<dyn Fn(Line, usize) -> Answer + Send + Sync>;

#[pyclass(module = "sortal._native")]
pub struct Stream {
    /// Absent once the stream is closed.
    ends: Option<Ends>,
    /// The process that has the stream's threads.
    process: u32,
}

struct Ends {
    inputs: Sender<Line>,
    /// Never locked: it only makes the class `Sync`.
    answers: Mutex<Receiver<Answer>>,
    _abandoned: Abandoned,
}

impl Stream {
    /// `work` gets the flag that tells it to stop.
    pub fn start(jobs: usize, work: impl FnOnce(Arc<AtomicBool>) -> Work) -> PyResult<Self> {
        let ((inputs, lines), (deliver, answers), abandoned) = (channel(), sync_channel(1), Abandoned::default());
        let work = work(abandoned.flag());
        interrupt::spawn(move || {
            in_order(lines.into_iter(), jobs, work, Answer::bytes).all(|answer| deliver.send(answer).is_ok());
        })?;
        Ok(Self {
            ends: Some(Ends { inputs, answers: Mutex::new(answers), _abandoned: abandoned }),
            process: std::process::id(),
        })
    }

    fn ends(&mut self) -> PyResult<&mut Ends> {
        let ends = self.ends.as_mut().filter(|_| self.process == std::process::id());
        ends.ok_or_else(|| {
            PyRuntimeError::new_err("this iterator began before the process was forked; make a new one here")
        })
    }

    fn answers(&mut self) -> PyResult<&mut Receiver<Answer>> {
        Ok(self.ends()?.answers.get_mut().expect("it is never locked"))
    }
}

#[pymethods]
impl Stream {
    fn put(&mut self, text: &Bound<'_, PyString>) -> PyResult<()> {
        // If the threads are gone, `take` says so.
        self.ends()?.inputs.send(line(text)).ok();
        Ok(())
    }

    fn poll(&mut self) -> PyResult<Option<Answer>> {
        Ok(self.answers()?.try_recv().ok())
    }

    fn take(&mut self, py: Python<'_>) -> PyResult<Answer> {
        interrupt::wait(py, self.answers()?)
    }

    /// Stops the inputs in hand, even while a traceback keeps the stream alive.
    fn close(&mut self) {
        let ends = self.ends.take();
        // In a forked process, closing a channel could wait for a thread that is not there.
        if self.process != std::process::id() {
            std::mem::forget(ends);
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.close();
    }
}
