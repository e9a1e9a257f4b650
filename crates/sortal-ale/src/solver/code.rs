//! What the solver runs.

use sortal_grammar::Location;
use sortal_image::{Damaged, Reader, Stored, Writer, stored};
use sortal_structures::{Feature, Type};

use super::builtins::Builtin;
use super::{Point, Register};
use crate::encoding::Encoding;

/// Defines [`Op`] together with its stored form.
macro_rules! operations {
    ($($(#[$doc:meta])* $number:literal $name:ident { $($field:ident: $ty:ty),* },)*) => {
        /// One step. A register holds a node, and a mark the number of open choices. Each is written by one step only,
        /// so backtracking need not restore them.
        #[derive(Debug, Clone, Copy)]
        pub enum Op {
            $($(#[$doc])* $name { $($field: $ty),* },)*
        }

        impl Stored for Op {
            fn write(&self, out: &mut Writer) {
                match self {
                    $(Self::$name { $($field),* } => {
                        out.put::<u8>(&$number);
                        $(out.put($field);)*
                    })*
                }
            }

            fn read(from: &mut Reader) -> Result<Self, Damaged> {
                match from.get::<u8>()? {
                    $($number => Ok(Self::$name { $($field: from.get()?),* }),)*
                    _ => Err(Damaged),
                }
            }
        }
    };
}

operations! {
    0 Fresh { node: Register },
    1 Is { node: Register, ty: Type },
    2 Get { node: Register, feature: Feature, value: Register },
    3 Unify { a: Register, b: Register },
    /// Adds an inequation.
    4 Differ { a: Register, b: Register },
    /// Fails unless the two are one node, or equal and extensional.
    5 Identical { a: Register, b: Register },
    6 CheckInequations {},
    /// Opens a choice, whose other branch starts at `to`.
    7 Try { to: u32 },
    8 Jump { to: u32 },
    9 Fail {},
    10 Mark { mark: u32 },
    /// Drops the choices opened since the mark. Mark zero is set when a procedure is called.
    11 Cut { mark: u32 },
    /// `arguments` is a position in [`Code::arguments`].
    12 Call { procedure: u32, arguments: u32 },
    13 Builtin { builtin: Builtin },
    14 Return {},
    /// Pauses a rule until it has its next daughter.
    15 Wait { stage: u32 },
    /// Jumps if the list is empty, and fails if it is not known whether it is.
    16 JumpIfEmpty { list: Register, to: u32 },
    /// Sets the count of chain rules to zero, for this routine and those that it calls.
    17 BeginChain {},
    /// Adds one to that count, and fails at the bound.
    18 LengthenChain {},
    /// Unifies the node with each lexical entry in turn. The mark counts the entries tried.
    19 Word { node: Register, mark: u32 },
    /// Notes that a rule begins. Like the next two, it is a [`Note`](super::Note) of the derivation.
    20 Open { rule: u32, mother: Register },
    21 PlaceHead {},
    22 Close {},
    /// Pauses a machine that is being watched.
    23 Watch { point: Point, node: Register, goal: Register },
}

stored! {
    /// Each has its own procedures, so that a name in one does not hide the same name in another.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub enum Language {
        /// Definite clauses, with `if`.
        Relation,
        /// Called with its arguments and then its result.
        Function,
        Prolog,
        /// The Prolog that Sortal provides. A grammar's own definition comes first.
        Library,
    }
}

#[derive(Debug, Clone)]
pub struct Procedure {
    pub language: Language,
    pub name: String,
    pub arity: u32,
    /// Positions in [`Code::routines`].
    pub clauses: Vec<u32>,
    /// Declared `dynamic`, so that having no clauses is no fault.
    pub may_be_empty: bool,
}
stored!(Procedure { language, name, arity, clauses, may_be_empty });

/// The code of one clause, rule, constraint or entry. Its first registers are its arguments.
#[derive(Debug, Clone)]
pub struct Routine {
    /// What messages call it.
    pub title: String,
    pub at: Location,
    pub start: u32,
    pub arity: u32,
    pub registers: u32,
    pub marks: u32,
    /// The registers that start as new nodes.
    pub variables: Vec<Register>,
}
stored!(Routine { title, at, start, arity, registers, marks, variables });

/// A point at which a rule waits for a daughter.
#[derive(Debug, Clone)]
pub struct Stage {
    pub routine: u32,
    pub resume: u32,
    pub daughter: Register,
    /// The nodes that are needed later: the register that each is in, and the one that it goes back to.
    pub kept: Vec<(Register, Register)>,
}
stored!(Stage { routine, resume, daughter, kept });

#[derive(Debug, Clone, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// Where each step was written.
    pub places: Vec<Location>,
    pub arguments: Vec<Register>,
    pub routines: Vec<Routine>,
    pub procedures: Vec<Procedure>,
    pub stages: Vec<Stage>,
    /// For each type, the constraints on it and its supertypes: each one's type and routine. Empty if no type has any.
    pub constraints: Vec<Vec<(Type, u32)>>,
    /// Sorted, with the hidden types among them.
    pub extensional: Vec<Type>,
    pub encoding: Option<Encoding>,
    /// The empty list and the non-empty list.
    pub lists: Option<(Type, Type)>,
}
stored!(Code { ops, places, arguments, routines, procedures, stages, constraints, extensional, encoding, lists });

impl Procedure {
    /// Says that it has no clauses.
    pub fn undefined(&self) -> String {
        let Self { name, arity, .. } = self;
        match self.language {
            Language::Relation => format!("no `if` clause defines `{name}/{arity}`"),
            Language::Function => format!("the function `{name}/{}` has no clauses", arity - 1),
            Language::Prolog | Language::Library => undefined_in_prolog(name, *arity),
        }
    }
}

pub fn undefined_in_prolog(name: &str, arity: u32) -> String {
    format!("`{name}/{arity}` is neither in the grammar nor among Sortal's pure Prolog built-ins")
}
