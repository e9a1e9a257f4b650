//! Internal to Sortal: no stable interface.
//!
//! `sortal._native`, on which the package in `python/sortal` builds the documented interface. `_native.pyi` there lists
//! what this module offers.

mod grammar;
mod interrupt;
mod lines;
mod parser;
mod reading;
mod structure;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::grammar::Grammar;
    #[pymodule_export]
    use crate::lines::Lines;
    #[pymodule_export]
    use crate::parser::{Parser, Stream};
    #[pymodule_export]
    use crate::reading::{Parse, Reading, Tree};
    #[pymodule_export]
    use crate::structure::Structure;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
