//! Prolog terms, each with the place where it was written.

use std::rc::Rc;

use sortal_grammar::{FileId, Location};

/// How deeply terms may nest. Everything that walks a term recursively relies on it.
pub const MAX_DEPTH: usize = 400;

pub const LIST: &str = "[|]";
pub const NIL: &str = "[]";

/// The place of a term that is in none of the grammar's files.
pub const NOWHERE: Location = Location { file: FileId(u32::MAX), line: 0, column: 0 };

#[derive(Debug, Clone)]
pub struct Term {
    pub kind: Kind,
    pub at: Location,
}

/// Lists, conjunctions and disjunctions are *chains*: `[a,b|T]` is one compound with three arguments, and so is
/// `(a,b,c)`. Their length therefore adds nothing to a term's depth.
#[derive(Debug, Clone)]
pub enum Kind {
    Variable(u32),
    Atom(Rc<str>),
    Integer(i64),
    Float(f64),
    Compound(Rc<str>, Rc<[Term]>),
}

impl Term {
    pub fn atom(name: &str, at: Location) -> Self {
        Self { kind: Kind::Atom(name.into()), at }
    }

    pub fn integer(value: i64, at: Location) -> Self {
        Self { kind: Kind::Integer(value), at }
    }

    /// A letter as ALE's `morphs` sees it: a digit is a number.
    pub fn letter(letter: char, at: Location) -> Self {
        match letter.to_digit(10) {
            Some(digit) => Self::integer(digit.into(), at),
            None => Self::atom(letter.encode_utf8(&mut [0; 4]), at),
        }
    }

    pub fn compound(name: impl Into<Rc<str>>, mut arguments: Vec<Self>, at: Location) -> Self {
        let name = name.into();
        if arguments.len() > 1
            && let Some(rest) = arguments.pop_if(|last| last.is_chain() && last.name() == Some(&name))
        {
            arguments.extend_from_slice(rest.arguments());
        }
        Self { kind: if arguments.is_empty() { Kind::Atom(name) } else { Kind::Compound(name, arguments.into()) }, at }
    }

    pub fn list(items: impl IntoIterator<Item = Self>, at: Location) -> Self {
        Self::chain(LIST, items.into_iter().chain([Self::atom(NIL, at)]).collect(), at)
    }

    /// A chain of one link is that link.
    pub fn chain(name: &str, mut links: Vec<Self>, at: Location) -> Self {
        if links.len() == 1 { links.remove(0) } else { Self::compound(name, links, at) }
    }

    /// The name and arguments of an atom or a compound.
    pub fn parts(&self) -> Option<(&str, &[Self])> {
        match &self.kind {
            Kind::Atom(name) => Some((name, &[])),
            Kind::Compound(name, arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        self.parts().map(|parts| parts.0)
    }

    pub fn arguments(&self) -> &[Self] {
        self.parts().map_or(&[], |parts| parts.1)
    }

    pub fn as_atom(&self) -> Option<&str> {
        self.name().filter(|_| self.arguments().is_empty())
    }

    /// The text of an atom or a number.
    pub fn text(&self) -> Option<String> {
        match &self.kind {
            Kind::Atom(name) => Some(name.to_string()),
            Kind::Integer(value) => Some(value.to_string()),
            Kind::Float(value) => Some(format!("{value:?}")),
            _ => None,
        }
    }

    pub fn is_chain(&self) -> bool {
        matches!(self.parts(), Some((LIST | "," | ";", [_, _, ..])))
    }

    /// The items of a list that ends in `[]`.
    pub fn items(&self) -> Option<&[Self]> {
        match self.parts()? {
            (NIL, []) => Some(&[]),
            (LIST, [items @ .., end]) if end.as_atom() == Some(NIL) => Some(items),
            _ => None,
        }
    }

    /// The terms between commas, or else this term alone.
    pub fn conjuncts(&self) -> &[Self] {
        if self.is_chain() && self.name() == Some(",") { self.arguments() } else { std::slice::from_ref(self) }
    }

    /// This term and all inside it, in the order written.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|term| waiting.extend(term.arguments().iter().rev())))
    }

    /// A copy whose variables are numbered from `offset`.
    pub fn renumbered(&self, offset: u32) -> Self {
        self.copy(offset, None)
    }

    /// A copy that was all written at one place.
    pub fn placed(&self, at: Location) -> Self {
        self.copy(0, Some(at))
    }

    fn copy(&self, offset: u32, at: Option<Location>) -> Self {
        let kind = match &self.kind {
            Kind::Variable(number) => Kind::Variable(number + offset),
            Kind::Compound(name, arguments) => {
                Kind::Compound(name.clone(), arguments.iter().map(|argument| argument.copy(offset, at)).collect())
            }
            constant => constant.clone(),
        };
        Self { kind, at: at.unwrap_or(self.at) }
    }
}
