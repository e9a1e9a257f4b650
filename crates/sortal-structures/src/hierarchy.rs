//! A bounded-complete type hierarchy.

use sortal_image::{Names, Rows, Table, stored};

use crate::{Type, set_bits};

/// Built by [`Hierarchy::complete`]. Types are numbered so that each follows all its supertypes.
#[derive(Debug, Clone)]
pub struct Hierarchy {
    pub(crate) names: Names,
    pub(crate) parents: Rows<Type>,
    /// Non-zero for the types that completion added.
    pub(crate) added: Table<u8>,
    /// A bit for each subtype, the type included. A row starts at the word that holds the type's own bit.
    pub(crate) codes: Rows<u64>,
}
stored!(Hierarchy { names, parents, added, codes });

impl Hierarchy {
    pub fn type_count(&self) -> usize {
        self.added.len()
    }

    pub fn types(&self) -> impl DoubleEndedIterator<Item = Type> + use<> {
        (0..self.type_count() as u32).map(Type)
    }

    pub fn name(&self, ty: Type) -> &str {
        self.names.get(ty.0)
    }

    /// A type's name for people. One that completion added goes by declared types whose join it is, as in `a & b`.
    pub fn written_name(&self, ty: Type) -> String {
        let mut parts = if self.is_added(ty) { self.parents(ty).to_vec() } else { vec![ty] };
        // A large grammar gives such a type a dozen parents, of which two or three are enough.
        while let Some(spare) =
            (0..parts.len()).filter(|&at| self.is_spare(&parts, at, ty)).max_by_key(|&at| self.name(parts[at]).len())
        {
            parts.remove(spare);
        }
        parts.iter().map(|&part| self.name(part)).collect::<Vec<_>>().join(" & ")
    }

    fn is_spare(&self, parts: &[Type], spare: usize, join: Type) -> bool {
        let mut others = parts[..spare].iter().chain(&parts[spare + 1..]);
        parts.len() > 2 && others.try_fold(Type::TOP, |joined, &part| self.unify(joined, part)) == Some(join)
    }

    pub fn find(&self, name: &str) -> Option<Type> {
        self.names.find(name).map(Type)
    }

    /// The parents that were declared; for an added type, its nearest declared supertypes.
    pub fn parents(&self, ty: Type) -> &[Type] {
        self.parents.get(ty.index())
    }

    /// Whether completion added the type, to be the one greatest common subtype of some others.
    pub fn is_added(&self, ty: Type) -> bool {
        self.added[ty.index()] != 0
    }

    /// The type and everything below it, in order.
    pub fn subtypes(&self, ty: Type) -> impl Iterator<Item = Type> {
        set_bits(self.codes.get(ty.index()).iter().copied()).map(move |bit| Type(ty.0 / 64 * 64 + bit))
    }

    #[inline]
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        let word = (specific.index() / 64).wrapping_sub(general.index() / 64);
        self.codes.get(general.index()).get(word).is_some_and(|bits| bits >> (specific.0 % 64) & 1 != 0)
    }

    /// The most general common subtype.
    pub fn unify(&self, a: Type, b: Type) -> Option<Type> {
        let (early, late) = (a.min(b), a.max(b));
        let early_code = self.codes.get(early.index()).get(late.index() / 64 - early.index() / 64..)?;
        let shared = early_code.iter().zip(self.codes.get(late.index())).map(|(a, b)| a & b);
        shared
            .zip(late.0 / 64..)
            .find(|&(bits, _)| bits != 0)
            .map(|(bits, word)| Type(word * 64 + bits.trailing_zeros()))
    }
}
