//! The MRSs that rewriting has in hand, of which equal ones count once.
//!
//! An optional rule that matches in n places reaches each of its outcomes in up to n! orders, under other numbers for
//! the variables. A rough digest tells most MRSs apart, and only those that share one are tested for isomorphism.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use sortal_grammar::{Budget, Stop};
use sortal_mrs::{Coloured, Fact, Facts};
use sortal_semantics::{Link, Meaning, Node, Relation, Term};
use sortal_structures::{Feature, Type};

/// An MRS whose memory is charged to the budget for as long as it lives.
pub(crate) struct Held<'a> {
    pub meaning: Meaning,
    budget: &'a Budget,
    bytes: usize,
    digest: OnceCell<u64>,
    coloured: OnceCell<Coloured<Kind>>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    Hook(u8),
    Relation(Type, SmallVec<[Feature; 4]>),
    Link(Type),
    Value(Vec<u32>),
}

/// The fast hash is close to linear, so sums of it would collide without the mixing.
fn hash(value: impl Hash) -> u64 {
    let plain = FxBuildHasher.hash_one(value);
    (plain ^ plain >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

fn words(term: &Term) -> [&[u32]; 2] {
    [bytemuck::cast_slice(&term.nodes), bytemuck::cast_slice(&term.branches)]
}

impl<'a> Held<'a> {
    pub fn new(meaning: Meaning, budget: &'a Budget) -> Result<Rc<Self>, Stop> {
        let own_terms = meaning.values.iter().filter(|term| std::sync::Arc::strong_count(term) == 1);
        let terms: usize = own_terms.map(|term| size_of::<Term>() + 2 * term.nodes.len() * size_of::<Node>()).sum();
        let (relations, links) =
            (meaning.bag.relations.len(), meaning.bag.handles.len() + meaning.bag.individuals.len());
        let bytes = size_of::<Self>()
            + terms
            + relations * size_of::<Relation>()
            + links * size_of::<Link>()
            + 16 * meaning.values.len();
        let held = Rc::new(Self { meaning, budget, bytes, digest: OnceCell::new(), coloured: OnceCell::new() });
        budget.spend(bytes)?;
        Ok(held)
    }

    /// Equal for isomorphic MRSs. It takes in each relation's neighbours, so that it seldom is for others.
    fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| {
            let Meaning { bag, values } = &self.meaning;
            let mut colours: Vec<u64> = values.iter().map(|term| hash(words(term))).collect();
            for relation in &bag.relations {
                for &(role, value) in &relation.roles {
                    colours[value] = colours[value].wrapping_add(hash((relation.predicate, role)));
                }
                colours[relation.label] = colours[relation.label].wrapping_add(hash(relation.predicate));
            }
            let relation = |relation: &Relation| {
                let start = hash((relation.predicate, colours[relation.label]));
                relation.roles.iter().fold(start, |digest, &(role, value)| hash((digest, role, colours[value])))
            };
            let links = bag.handles.iter().map(|link| hash((colours[link.left], colours[link.right])));
            bag.relations.iter().map(relation).chain(links).fold(0, u64::wrapping_add)
        })
    }

    fn coloured(&self) -> &Coloured<Kind> {
        self.coloured.get_or_init(|| {
            let Meaning { bag, values } = &self.meaning;
            let fact = |kind, arguments| Fact { kind, arguments };
            let hooks =
                (0..).zip([bag.top, bag.index]).filter_map(|(hook, value)| Some(fact(Kind::Hook(hook), vec![value?])));
            let relations = bag.relations.iter().map(|relation| {
                let kind = Kind::Relation(relation.predicate, relation.roles.iter().map(|role| role.0).collect());
                fact(kind, relation.roles.iter().map(|role| role.1).chain([relation.label]).collect())
            });
            let links = bag.handles.iter().chain(&bag.individuals);
            let links = links.map(|link| fact(Kind::Link(link.relation), vec![link.left, link.right]));
            let terms =
                values.iter().enumerate().map(|(number, term)| fact(Kind::Value(words(term).concat()), vec![number]));
            let facts = hooks.chain(relations).chain(links).chain(terms).collect();
            self.budget.spend(COLOURED_FACTOR * self.bytes).ok();
            Coloured::of_facts(Facts { facts, variables: values.len() })
        })
    }
}

/// About how much larger an MRS is in the form for comparing.
const COLOURED_FACTOR: usize = 4;

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.budget.release(self.bytes * if self.coloured.get().is_some() { 1 + COLOURED_FACTOR } else { 1 });
    }
}

#[derive(Default)]
pub(crate) struct Distinct<'a>(FxHashMap<u64, SmallVec<[Rc<Held<'a>>; 1]>>);

impl<'a> Distinct<'a> {
    /// Adds an MRS that is known to differ from the others.
    pub fn add(&mut self, held: &Rc<Held<'a>>) {
        self.0.entry(held.digest()).or_default().push(held.clone());
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, held: &Rc<Held<'a>>) -> bool {
        let alike = self.0.entry(held.digest()).or_default();
        let is_new =
            !alike.iter().any(|other| other.meaning == held.meaning || other.coloured().is_isomorphic(held.coloured()));
        alike.extend(is_new.then(|| held.clone()));
        is_new
    }
}
