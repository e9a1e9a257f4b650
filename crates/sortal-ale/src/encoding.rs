//! Prolog terms as feature structures.
//!
//! An `a_` atom holds a term whose variables may be shared across a sign, and a Prolog hook passes signs around inside
//! terms. With a second kind of value, unifying, undoing, copying and comparing would each be needed twice. So a term
//! is a feature structure, and one unifier, one trail and one chart serve both.
//!
//! A variable is a node of the most general type, and a constant is a string. The rest uses hidden types:
//!
//! | Term | Type | Features |
//! |---|---|---|
//! | `a_ Term` | `a_` | the term |
//! | `[Head\|Tail]` | `a_ pair` | the head and the tail |
//! | `f(A,B)` | `a_ compound` | the list `[f,A,B]` |
//! | a constant that the grammar never mentions | `a_ spelled` | the list of its bytes, as a signature cannot grow |

use rustc_hash::FxHashMap;
use sortal_image::stored;
use sortal_structures::{Feature, Signature, Type};

use crate::description::{Description, Form};
use crate::syntax::{Kind, LIST, MAX_DEPTH, NOWHERE, Term};

pub const ATOM: &str = "a_";

/// Each hidden type with its features.
pub const HIDDEN: [(&str, &[&str]); 4] = [
    (ATOM, &["a_ term"]),
    ("a_ pair", &["a_ head", "a_ tail"]),
    ("a_ compound", &["a_ parts"]),
    ("a_ spelled", &["a_ bytes"]),
];

/// How many nodes are read as one term, which may be cyclic.
pub const MAX_NODES: usize = 1_000_000;

pub fn is_hidden(name: &str) -> bool {
    name == ATOM || name.starts_with("a_ ")
}

/// What a message calls a type or a constant.
pub fn quoted(signature: &Signature, ty: Type) -> String {
    match signature.string_text(ty) {
        Some(constant) => format!("`{}`", constant.trim_start_matches('\'')),
        None if is_hidden(signature.name(ty)) => "an `a_` term".to_owned(),
        None => format!("`{}`", signature.name(ty)),
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Encoding {
    term: Feature,
    pub head: Feature,
    pub tail: Feature,
    pub parts: Feature,
    pub bytes: Feature,
}
stored!(Encoding { term, head, tail, parts, bytes });

/// Nodes that terms can be read from.
pub trait Nodes {
    type Node: Copy + Eq + std::hash::Hash;

    /// The node's identity, and its type.
    fn inspect(&self, node: Self::Node) -> (Self::Node, Type);
    fn value(&mut self, node: Self::Node, feature: Feature) -> Option<Self::Node>;
}

/// The string of a constant. An atom that could be taken for a number gets a quotation mark.
fn string_of(constant: &Term) -> Option<String> {
    match constant.as_atom() {
        Some(name) if name.starts_with(|first: char| first.is_ascii_digit() || "-'".contains(first)) => {
            Some(format!("'{name}"))
        }
        _ => constant.text(),
    }
}

fn constant_of(string: &str) -> Term {
    let kind = match string.strip_prefix('\'') {
        Some(name) => Kind::Atom(name.into()),
        None if !string.starts_with(|first: char| first.is_ascii_digit() || first == '-') => Kind::Atom(string.into()),
        None => string.parse().map_or_else(|_| Kind::Float(string.parse().unwrap_or_default()), Kind::Integer),
    };
    Term { kind, at: NOWHERE }
}

/// Gives the signature the constants among `terms`, and their letters. None may be added once a term is encoded.
pub fn intern_constants<'a>(signature: &mut Signature, terms: impl Iterator<Item = &'a Term>) {
    let mut intern = |constant: &Term| {
        let known = signature.symbol_count();
        string_of(constant).is_some_and(|string| signature.intern_string(&string).index() == known)
    };
    (0..=255).map(|byte| Term::integer(byte, NOWHERE)).chain([Term::list([], NOWHERE)]).for_each(|constant| {
        intern(&constant);
    });
    for term in terms {
        if intern(&term.name().map_or_else(|| term.clone(), |name| Term::atom(name, NOWHERE))) {
            term.name().unwrap_or_default().chars().for_each(|letter| _ = intern(&Term::letter(letter, NOWHERE)));
        }
    }
}

impl Encoding {
    /// `None` for a grammar that has no terms.
    pub fn of(signature: &Signature) -> Option<Self> {
        let mut features = HIDDEN.iter().flat_map(|hidden| hidden.1).map(|name| signature.find_feature(name));
        let mut next = || features.next().flatten();
        Some(Self { term: next()?, head: next()?, tail: next()?, parts: next()?, bytes: next()? })
    }

    /// Describes `a_ Term`.
    pub fn atom(self, signature: &Signature, term: &Term) -> Description {
        Description::under(vec![self.term], self.describe(signature, term), term.at)
    }

    pub fn describe(self, signature: &Signature, term: &Term) -> Description {
        let at = term.at;
        let form = match (&term.kind, string_of(term)) {
            (Kind::Variable(number), _) => Form::Variable(*number),
            (Kind::Compound(name, links), _) if &**name == LIST && term.is_chain() => {
                Form::List(self.head, self.tail, links.iter().map(|link| self.describe(signature, link)).collect())
            }
            (Kind::Compound(_, links), _) if term.is_chain() => return self.chain(signature, term, links),
            (Kind::Compound(name, arguments), _) => {
                let parts = [Term::atom(name, at)].into_iter().chain(arguments.iter().cloned());
                return Description::under(vec![self.parts], self.describe(signature, &Term::list(parts, at)), at);
            }
            (_, string) => {
                let string = string.unwrap_or_default();
                let Some(known) = signature.find_string(&string) else {
                    let bytes = Term::list(string.bytes().map(|byte| Term::integer(byte.into(), at)), at);
                    return Description::under(vec![self.bytes], self.describe(signature, &bytes), at);
                };
                Form::Is(known)
            }
        };
        Description { form, at }
    }

    /// `(A,B,C)` is `','(A, ','(B,C))`, described without nesting: a path leads from each link to the next.
    fn chain(self, signature: &Signature, chain: &Term, links: &[Term]) -> Description {
        let (at, last) = (chain.at, links.len() - 1);
        let name = Term::atom(chain.name().unwrap_or_default(), at);

        let describe = |(position, link): (usize, &Term)| {
            if position == last {
                return self.describe(signature, link);
            }
            let parts = [&name, link].map(|part| self.describe(signature, part));
            let parts =
                parts.into_iter().chain([Description::anything(at), self.describe(signature, &Term::list([], at))]);
            let parts = Description { form: Form::List(self.head, self.tail, parts.collect()), at };
            Description::under(vec![self.parts], parts, at)
        };
        let step = vec![self.parts, self.tail, self.tail, self.head];
        Description { form: Form::Along(step, links.iter().enumerate().map(describe).collect()), at }
    }
}

/// Reads terms back. A feature structure inside a term reads as a variable.
pub struct Decoder<'a, N: Nodes> {
    pub nodes: N,
    /// The node of each variable met so far, by its number.
    pub variables: Vec<N::Node>,
    numbers: FxHashMap<N::Node, u32>,
    signature: &'a Signature,
    encoding: Encoding,
    nodes_left: usize,
}

impl<'a, N: Nodes> Decoder<'a, N> {
    pub fn new(signature: &'a Signature, encoding: Encoding, nodes: N) -> Self {
        Self { nodes, variables: Vec::new(), numbers: FxHashMap::default(), signature, encoding, nodes_left: MAX_NODES }
    }

    /// The term inside an `a_` atom.
    pub fn atom(&mut self, node: N::Node) -> Option<Term> {
        let term = self.nodes.value(node, self.encoding.term)?;
        self.term(term)
    }

    /// `None` if the term is cyclic, or beyond the limits on depth and size.
    pub fn term(&mut self, node: N::Node) -> Option<Term> {
        self.read(node, 0)
    }

    /// The items of a list, and what follows them.
    fn items(&mut self, mut node: N::Node, depth: usize) -> Option<(Vec<Term>, N::Node)> {
        let mut items = Vec::new();
        while let Some(head) = self.nodes.value(node, self.encoding.head) {
            items.push(self.read(head, depth + 1)?);
            node = self.nodes.value(node, self.encoding.tail)?;
        }
        Some((items, node))
    }

    fn read(&mut self, node: N::Node, depth: usize) -> Option<Term> {
        self.nodes_left = self.nodes_left.checked_sub(1).filter(|_| depth <= MAX_DEPTH)?;
        let (identity, ty) = self.nodes.inspect(node);
        if let Some(string) = self.signature.string_text(ty) {
            return Some(constant_of(string));
        }
        let (mut links, rest) = self.items(node, depth)?;
        if !links.is_empty() {
            links.push(self.read(rest, depth + 1)?);
            Some(Term::compound(LIST, links, NOWHERE))
        } else if let Some(parts) = self.nodes.value(node, self.encoding.parts) {
            let mut parts = self.items(parts, depth)?.0.into_iter();
            Some(Term::compound(parts.next()?.as_atom()?, parts.collect(), NOWHERE))
        } else if let Some(bytes) = self.nodes.value(node, self.encoding.bytes) {
            let bytes = self.items(bytes, depth)?.0;
            let bytes: Option<Vec<u8>> = bytes.iter().map(|byte| byte.text()?.parse().ok()).collect();
            Some(constant_of(str::from_utf8(&bytes?).ok()?))
        } else {
            let next = self.variables.len() as u32;
            let number = *self.numbers.entry(identity).or_insert(next);
            self.variables.extend((number == next).then_some(identity));
            Some(Term { kind: Kind::Variable(number), at: NOWHERE })
        }
    }
}
