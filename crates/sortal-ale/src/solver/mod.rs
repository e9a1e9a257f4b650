//! The goal solver: a backtracking machine for descriptions, definite clauses and plain Prolog.
//!
//! The [`Assembler`] turns all three into one kind of [`Code`], and a [`Machine`] runs it on a heap that can undo its
//! changes. Nothing here recurses on a grammar's behalf, and nothing here can reach a file or a process.

mod arithmetic;
mod assembler;
mod builtins;
mod calls;
mod code;
mod generating;
mod goals;
mod identity;
mod index;
mod limits;
mod machine;
mod store;

pub use assembler::{Assembler, Register};
pub use code::{Code, Language, Op};
pub use generating::{Generating, Note, Point, Sighting};
pub use goals::library;
pub use limits::{FailedStep, SearchError};
pub use machine::{Machine, Pause};
pub use store::Store;
