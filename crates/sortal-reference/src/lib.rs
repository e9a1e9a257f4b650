//! Internal to Sortal: no stable interface.
//!
//! Wintner and Francez (1995), *Parsing with Typed Feature Structures*, written to be checked by eye. Each comment
//! gives the number of a definition there, and `docs/paper.md` is the index.
//!
//! A feature structure is a multi-rooted structure of length one, so one function serves sections 2 and 3. Indices
//! count from zero. The tuned unifier is used only to read a grammar's structures and to write a reading's.

mod abstraction;
mod closure;
mod components;
mod computation;
mod concrete;
mod derivation;
mod language;
mod operator;
mod readings;
mod restriction;
mod rules;
mod termination;
mod types;
mod unification;

pub use abstraction::Abstract;
pub use closure::{Inconsistency, PreAbstract};
pub use computation::{Computation, Filter, Stage};
pub use concrete::{Concrete, Path};
pub use derivation::{Choice, Form};
pub use language::{Search, pre_terminals};
pub use operator::{Item, Operation, Operator, Status};
pub use readings::{Convergence, parse};
pub use restriction::{Restrictor, separates_strongly, separates_weakly};
pub use rules::{Affix, NoFixPoint, Rule, Rules, Slot, Unsupported, Word, loop_message};
pub use termination::{Termination, Verdict, termination};
pub use types::Types;
pub use unification::NoUnifier;
