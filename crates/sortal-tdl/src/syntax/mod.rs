//! Text to terms. Nothing here knows what a name means.
//!
//! A tree of nodes for each definition would spend most of the reading time on allocation, and every walk over it would
//! need a stack as deep as the longest list. So all descriptions lie end to end in one flat list of steps, with names
//! as numbers. They get their meanings later, because a type may be used before it is defined.

mod affixes;
mod directives;
mod files;
mod leniency;
mod scanner;
mod settings;
mod statements;
mod terms;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Comments, Grammar, Location, Rule, Settings, Side};
use sortal_image::Names;
use sortal_structures::Signature;

pub use files::{Reader, read};
pub use scanner::{Scanner, Slip, misuse, unescape};
pub use terms::TermReader;

use crate::report::{Position, Report};

pub const COMMENTS: Comments = Comments { line: ';', block: ["#|", "|#"], quotes: "\"" };

/// The status of types. Every other status is that of some instances.
pub const TYPES: &str = "type";
/// The status of the instances that are given none.
pub const INSTANCES: &str = "instance";
pub const ROOTS: &str = "root";
pub const LABELS: &str = "tree-node-label";
pub const IDIOMS: &str = "idiom-rule";
/// What the status `rule` means in a transfer grammar.
pub const TRANSFER_RULES: &str = "transfer-rule";
/// The keys and statuses of the rewrite rules that decide no reading. A fault in one of them is only a warning.
pub const OPTIONAL_RULES: [(&str, &str); 3] = [
    ("generation-trigger-rules", "trigger-rule"),
    ("generation-fixup-rules", "fixup-rule"),
    ("cleanup-rules", "cleanup-rule"),
];

/// A name that the list notation stands for: the configuration key that sets it, and its defaults, best first.
pub type Notation = (&'static str, &'static [&'static str]);

/// The first type symbols, and the first feature symbols.
pub const LIST_TYPES: [Notation; 4] = [
    ("list-type", &["list", "*list*"]),
    ("cons-type", &["cons", "*cons*"]),
    ("null-type", &["null", "*null*"]),
    ("diff-list-type", &["diff-list", "*diff-list*"]),
];
pub const LIST_FEATURES: [Notation; 4] =
    [("list-head", &["FIRST"]), ("list-tail", &["REST"]), ("diff-list-list", &["LIST"]), ("diff-list-last", &["LAST"])];

/// A step of a description, as in [`Step`](sortal_structures::Step), but over the symbols of [`Terms`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Type(u32),
    String(u32),
    Enter(u32),
    Leave(u32),
    Tag(u32),
}

#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub op: Op,
    pub offset: u32,
}

/// The terms of all descriptions, end to end. Symbols are numbered as they are spelled, before any change of case.
pub struct Terms {
    pub all: Vec<Term>,
    pub types: Names,
    pub features: Names,
    pub strings: Names,
}

impl Default for Terms {
    fn default() -> Self {
        // No written name starts with a space.
        let reserve = |notations: [Notation; 4]| {
            let mut names = Names::default();
            for (key, _) in notations {
                names.intern(&format!(" {key}"));
            }
            names
        };
        Self {
            all: Vec::new(),
            types: reserve(LIST_TYPES),
            features: reserve(LIST_FEATURES),
            strings: Names::default(),
        }
    }
}

/// Pairs each term with the number of features that lead to it.
pub fn with_depths(terms: &[Term]) -> impl Iterator<Item = (Term, u32)> {
    terms.iter().scan(0, |depth, &term| {
        let before = *depth;
        match term.op {
            Op::Enter(_) => *depth += 1,
            Op::Leave(count) => *depth -= count,
            _ => {}
        }
        Some((term, before))
    })
}

/// One definition or addendum.
#[derive(Debug, Clone)]
pub struct Piece {
    pub at: Position,
    pub terms: Range<u32>,
    pub documentation: Box<str>,
    /// A syntax error cut it short.
    pub broken: bool,
}

impl Piece {
    pub fn position(&self, offset: u32) -> Position {
        Position { file: self.at.file, offset }
    }
}

/// A type or an instance.
#[derive(Debug)]
pub struct Item {
    pub name: Box<str>,
    /// The definition, then its addenda.
    pub pieces: SmallVec<[Piece; 1]>,
    /// False while only addenda have been met.
    pub defined: bool,
    pub affix: Option<Box<WrittenAffix>>,
}

impl Item {
    pub fn at(&self) -> Position {
        self.pieces[0].at
    }

    pub fn is_broken(&self) -> bool {
        !self.defined || self.pieces.iter().any(|piece| piece.broken)
    }
}

/// The items of one status, in the order in which they were first met.
#[derive(Debug, Default)]
pub struct Group {
    pub status: String,
    /// The folded name of each item.
    pub keys: Names,
    pub items: Vec<Item>,
}

#[derive(Debug)]
pub struct WrittenAffix {
    pub at: Position,
    pub side: Side,
    /// Where each pattern is, and its two halves with their escapes.
    pub patterns: Vec<(Position, String, String)>,
}

/// What an LKB script says that no setting can.
pub trait Conventions {
    /// The rule as the LKB would use it, if at all.
    fn admit(&self, rule: Rule, within: (&Signature, &Settings), at: Location, report: &mut Report) -> Option<Rule>;

    /// Does what needs the compiled types and rules.
    fn finish(&self, grammar: &mut Grammar, report: &mut Report);
}

#[derive(Default)]
pub struct Syntax {
    pub terms: Terms,
    pub groups: Vec<Group>,
    pub settings: Settings,
    /// Whether the configuration has a `:config` block, as only the unified one does.
    pub is_unified: bool,
    /// Present if the grammar is read from an LKB script.
    pub lkb: Option<Rc<dyn Conventions>>,
    /// Where the first default value is, which only an LKB grammar can have.
    pub first_default: Option<Position>,
    /// Letter sets and wild cards, under their mark (`!` or `?`) and name.
    pub letter_sets: FxHashMap<(char, char), Vec<char>>,
    /// The words, folded, that were passed over after syntax errors. They may have defined something.
    pub skipped: Names,
    /// Some part of the grammar could not be read, so any name may be defined there.
    pub incomplete: bool,
}

impl Syntax {
    pub fn group(&self, status: &str) -> Option<&Group> {
        self.groups.iter().find(|group| group.status == status)
    }

    pub fn items(&self, status: &str) -> &[Item] {
        self.group(status).map_or(&[], |group| &group.items)
    }

    pub fn terms_of(&self, piece: &Piece) -> &[Term] {
        &self.terms.all[piece.terms.start as usize..piece.terms.end as usize]
    }

    /// A key as the grammar's writer knows it.
    pub fn written_key<'a>(&self, key: &'a str) -> &'a str {
        self.lkb.as_ref().and_then(|_| crate::settings::variable_of(key)).unwrap_or(key)
    }

    /// Where one of an item's terms was written.
    pub fn position(&self, item: &Item, term: u32) -> Position {
        let piece = item.pieces.iter().find(|piece| piece.terms.contains(&term));
        piece.map_or(item.at(), |piece| piece.position(self.terms.all[term as usize].offset))
    }

    /// The terms that speak of an item's root.
    pub fn root_terms<'a>(&'a self, item: &'a Item) -> impl Iterator<Item = (Op, Position)> {
        item.pieces.iter().flat_map(|piece| {
            let at_root = with_depths(self.terms_of(piece)).filter(|&(_, depth)| depth == 0);
            at_root.map(|(term, _)| (term.op, piece.position(term.offset)))
        })
    }
}
