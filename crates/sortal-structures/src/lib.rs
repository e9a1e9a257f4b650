//! Internal to Sortal: no stable interface.
//!
//! Signatures, feature structures, and the tuned operations on them.
//!
//! A [`Structure`] is one immutable block of 32-bit cells with relative links, so a plain copy moves it anywhere. To
//! unify, copy structures onto a [`Heap`], which is one thread's scratch, change them there, and extract the result.
//! A node that says no more than its type's constraint is a single cell, and is expanded only when something inside it
//! changes. The extracted layout is canonical, so equal results are equal blocks.

mod bits;
mod cell;
mod codegen;
mod completion;
mod cycles;
mod description;
mod explain;
mod extract;
mod generalise;
mod graph;
mod heap;
mod hierarchy;
mod intersections;
mod lanes;
mod machine;
pub mod probe;
mod restrictor;
mod room;
mod signature;
mod structure;
mod subsume;
mod trail;
mod type_cache;
mod unify;

pub use bits::set_bits;
pub use cell::{Cell, Feature, Type};
pub use completion::{Excess, HierarchyError};
pub use description::{Instruction, Step};
pub use explain::{Clash, Settlement};
pub use graph::{Graph, GraphNode};
pub use heap::{Failure, Heap, Place, Snapshot};
pub use hierarchy::Hierarchy;
pub use machine::Code;
pub use restrictor::Restrictor;
pub use signature::{Cycles, LocalStrings, MAX_CONSTRAINT_SIZE, Oversize, Signature, SignatureError};
pub use structure::{Cursor, Structure};
pub use subsume::Subsumption;
pub use trail::{Checkpoint, Promotion, TrailedHeap};
