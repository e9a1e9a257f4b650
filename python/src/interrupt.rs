//! Long work runs on other threads, so that the calling one can let go of the interpreter and still answer Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A flag that is set once nobody waits for the work any more.
#[derive(Default)]
pub struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }
}

impl Drop for Abandoned {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

pub fn spawn(job: impl FnOnce() + Send + 'static) -> PyResult<()> {
    Ok(thread::Builder::new().stack_size(STACK_BYTES).spawn(job).map(drop)?)
}

/// Runs a job, which gets a flag that tells it to stop. If a signal's handler raises an exception, this returns at once.
pub fn run<T: Send + 'static>(py: Python<'_>, job: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static) -> PyResult<T> {
    let (abandoned, (deliver, mut result)) = (Abandoned::default(), channel());
    let flag = abandoned.flag();
    spawn(move || drop(deliver.send(job(flag))))?;
    wait(py, &mut result)
}

pub fn wait<T: Send>(py: Python<'_>, results: &mut Receiver<T>) -> PyResult<T> {
    loop {
        let results = &mut *results;
        match py.detach(move || results.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a bug in Sortal: a thread ended without its result"));
            }
        }
    }
}
