//! How far apart two types are. One slip in a sentence or a grammar mostly gives a clash of two plain values that are
//! close kin, as two cases are. An analysis that was never meant gives a clash of whole kinds of structure.

use rustc_hash::FxHashMap;
use sortal_grammar::Grammar;
use sortal_structures::{Feature, Signature, Structure, Type};

const VALUES: f32 = 1.0;
/// Values that many features have, such as truth values. They do a grammar's book-keeping.
const FLAGS: f32 = 1.6;
const STRINGS: f32 = 1.6;
const LIST_LENGTHS: f32 = 1.5;
const STRUCTURES: f32 = 2.2;
const STRANGERS: f32 = 3.0;
/// For each doubling of the number of types that the two are among.
const BREADTH: f32 = 0.05;
const FEATURES_OF_A_FLAG: usize = 3;
const TYPES_OF_A_FLAG: usize = 40;

/// Added if a rule rejects a daughter by itself: it was more likely never meant than one whose daughters disagree.
pub const REJECTED_ALONE: f32 = 0.6;
pub const REJECTED_BY_ROOT: f32 = 0.4;
/// Added instead if the rule takes an item off an empty list. It then takes anything, so a reading proves little.
pub const ITEM_INVENTED: f32 = 1.0;
pub const ITEM_UNHEARD_OF: f32 = 3.0;

/// The costs of failures that are no clashes.
pub const WRONG_ORDER: f32 = 2.0;
pub const CYCLE: f32 = 2.4;
pub const OBSCURE: f32 = 3.5;

#[derive(Clone, Copy)]
pub struct Distance {
    pub cost: f32,
    /// The narrowest type above both.
    pub supertype: Type,
    /// Whether the two are plain values, or bundles of them.
    pub is_of_values: bool,
}

pub struct Costs<'a> {
    grammar: &'a Grammar,
    /// For each type, how many features are declared to have it as their value.
    uses: FxHashMap<Type, usize>,
    /// For each type, how many lie below it.
    breadths: FxHashMap<Type, usize>,
    known: FxHashMap<(Type, Type), Distance>,
}

impl<'a> Costs<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (signature, mut uses) = (&*grammar.signature, FxHashMap::default());
        for feature in (0..signature.feature_count() as u32).map(Feature) {
            *uses.entry(appropriate(signature, signature.introducer(feature), feature)).or_default() += 1;
        }
        Self { grammar, uses, breadths: FxHashMap::default(), known: FxHashMap::default() }
    }

    pub fn between(&mut self, a: Type, b: Type) -> Distance {
        let key = (a.min(b), a.max(b));
        self.known.get(&key).copied().unwrap_or_else(|| {
            let distance = self.measure(a, b);
            *self.known.entry(key).or_insert(distance)
        })
    }

    fn measure(&mut self, a: Type, b: Type) -> Distance {
        let signature = &*self.grammar.signature;
        let common = supertypes(signature, a).into_iter().filter(|&ty| signature.subsumes(ty, b));
        let mut breadth = |ty| *self.breadths.entry(ty).or_insert_with(|| signature.subtypes(ty).count());
        let (breadth, supertype) = common.map(|ty| (breadth(ty), ty)).min().unwrap_or((1, Type::TOP));
        let is_atom = |ty: Type| signature.features(ty).is_empty();
        let is_list = |ty: Type| self.grammar.lists.is_some_and(|lists| signature.subsumes(lists.list, ty));
        let is_bundle_of_atoms = |ty: Type| {
            let mut values = signature.features(ty).iter().map(|&feature| appropriate(signature, ty, feature));
            values.all(|value| is_atom(value) && !is_list(value))
        };
        let uses = || {
            supertypes(signature, supertype)
                .into_iter()
                .filter(|&ty| ty != Type::TOP)
                .filter_map(|ty| self.uses.get(&ty))
        };
        let kind = if signature.is_string(a) && signature.is_string(b) {
            STRINGS
        } else if supertype == Type::TOP {
            STRANGERS
        } else if is_list(supertype) {
            return Distance { cost: LIST_LENGTHS, supertype, is_of_values: false };
        } else if signature.features(a) != signature.features(b) || !is_bundle_of_atoms(supertype) {
            STRUCTURES
        } else if breadth <= TYPES_OF_A_FLAG && uses().any(|&count| count >= FEATURES_OF_A_FLAG) {
            FLAGS
        } else {
            VALUES
        };
        Distance { cost: kind + BREADTH * (breadth as f32).log2(), supertype, is_of_values: kind < STRUCTURES }
    }
}

/// The most general value that a feature can have in a type.
pub fn appropriate(signature: &Signature, ty: Type, feature: Feature) -> Type {
    Structure::of_type(ty).type_at(signature, &[feature]).unwrap_or(Type::TOP)
}

/// The type itself and the declared types above it, the nearest first. A string starts at the type of strings.
pub fn supertypes(signature: &Signature, ty: Type) -> Vec<Type> {
    let (mut found, mut next) = (vec![if signature.is_string(ty) { signature.string_type() } else { ty }], 0);
    while let Some(&ty) = found.get(next) {
        for parent in signature.parents(ty) {
            if !found.contains(parent) {
                found.push(*parent);
            }
        }
        next += 1;
    }
    found
}
