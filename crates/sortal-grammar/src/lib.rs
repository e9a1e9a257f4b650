//! Internal to Sortal: no stable interface.
//!
//! The one grammar model. The TDL and ALE readers build it and both engines run it, so it knows neither syntax and
//! neither engine. The few types that pass between the stages of a parse live here too.

mod budget;
mod decode;
mod diagnostic;
mod grammar;
mod lexicon;
mod lines;
mod morphology;
mod named;
mod procedures;
mod settings;
mod sources;
mod stage_compiler;
mod token;
mod tree;

pub use budget::{Budget, Limit, Stop};
pub use decode::{Comments, Encoding, Undecodable, decode};
pub use diagnostic::{Diagnostic, Location, Severity, nearest, suggest};
pub use grammar::{Definition, Definitions, Formalism, Grammar, Instance, Lists, Rule, RuleKind, TokenPaths};
pub use lexicon::{EntryId, Lexicon, NewEntry, Sign};
pub use lines::{Line, Lines, MAX_LINE_BYTES};
pub use morphology::{Affix, AffixPattern, Blocking, Irregular, Letter, Side};
pub use named::{LabelledTree, ListNames, Node, named_node};
pub use procedures::{Advance, Procedures};
pub use settings::{Setting, Settings};
pub use sortal_text::{compose, feature_name, fold_case, is_space, path_names};
pub use sources::{FileId, MAX_FILE_BYTES, MAX_INCLUDE_DEPTH, SourceError, SourceFile, Sources};
pub use stage_compiler::{SEMICOLON_COMMENTS, StageCompiler, Text};
pub use token::{Lattice, Token};
pub use tree::{Origin, Reading, Tree};
