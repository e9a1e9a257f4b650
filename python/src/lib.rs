//! Internal to Sortal: no stable interface.
//!
//! `sortal._native`, on which the package in `python/sortal` builds the documented interface. `_native.pyi` there lists
//! what this module offers.

mod generation;
mod grammar;
mod graph;
mod interrupt;
mod lines;
mod meanings;
mod parser;
mod reading;
mod records;
mod stream;
mod structure;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::generation::{Generation, Transfer};
    #[pymodule_export]
    use crate::grammar::Grammar;
    #[pymodule_export]
    use crate::graph::Graph;
    #[pymodule_export]
    use crate::lines::Lines;
    #[pymodule_export]
    use crate::meanings::MeaningWorker;
    #[pymodule_export]
    use crate::parser::Parser;
    #[pymodule_export]
    use crate::reading::{Parse, Reading, Tree};
    #[pymodule_export]
    use crate::stream::Stream;
    #[pymodule_export]
    use crate::structure::Structure;

    #[pyo3::pyfunction]
    fn forked() {
        sortal_runtime::forked();
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
