//! The paper's examples and theorems, and the tuned code held to them. `docs/paper.md` says which test shows what.

mod appendix;
mod differential;
mod engine;
mod figures;
mod forest;
mod granddaughters;
mod growth;
mod random;
mod source;
mod termination;
mod theorems;
mod tuned_structures;
