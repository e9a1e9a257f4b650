//! The pairs of types that a heap has unified lately. The bit codes answer the rest.
//!
//! Nearly every step of a unification asks, and must wait for the answer. So the table is small enough for the processor
//! to keep at hand: a larger one misses less often, and yet is slower.

use crate::{Signature, Type};

const PLACES: usize = 1 << 13;
const FIRST_PLACES: usize = PLACES >> 4;
const TYPE_BITS: u32 = 21;
const NO_TYPE: u64 = (1 << TYPE_BITS) - 1;

/// Each entry is one word: two types and their unification. A zero is true as it stands, for it is the most general type
/// unified with itself.
#[derive(Debug, Default)]
pub(crate) struct TypeCache {
    /// To touch all the pages of a full table would be much of a short run, so it grows as it misses.
    entries: Vec<u64>,
    misses: usize,
}

/// The second type is hashed, and the first is added to that, so that neighbouring types share a cache line.
#[inline(always)]
fn place(a: Type, b: Type) -> usize {
    (b.0.wrapping_mul(0x9E37_79B9) >> (32 - PLACES.ilog2())).wrapping_add(a.0) as usize
}

#[inline(always)]
fn key(a: Type, b: Type) -> u64 {
    u64::from(a.0) << TYPE_BITS | u64::from(b.0)
}

impl TypeCache {
    /// Equal types are looked up too: a branch for them would often be mispredicted.
    #[inline(always)]
    pub fn unify(&mut self, signature: &Signature, a: Type, b: Type) -> Option<Type> {
        match self.entries.get(place(a, b) & self.entries.len().wrapping_sub(1)) {
            Some(&entry) if entry >> TYPE_BITS == key(a, b) && u64::from(b.0) < NO_TYPE => {
                (entry & NO_TYPE != NO_TYPE).then_some(Type((entry & NO_TYPE) as u32))
            }
            _ => self.compute(signature, a, b),
        }
    }

    #[inline(always)]
    pub fn subsumes(&mut self, signature: &Signature, general: Type, specific: Type) -> bool {
        self.unify(signature, general, specific) == Some(specific)
    }

    #[cold]
    #[inline(never)]
    fn compute(&mut self, signature: &Signature, a: Type, b: Type) -> Option<Type> {
        let result = match () {
            _ if signature.subsumes(a, b) => Some(b),
            _ if signature.subsumes(b, a) => Some(a),
            _ => signature.unify(a, b),
        };
        self.misses += 1;
        if self.misses > self.entries.len() && self.entries.len() < PLACES {
            // An entry holds its whole key, and so stays true wherever it lies.
            self.entries.resize((4 * self.entries.len()).max(FIRST_PLACES), 0);
        }
        if u64::from(a.0 | b.0) < NO_TYPE {
            let place = place(a, b) & (self.entries.len() - 1);
            self.entries[place] = key(a, b) << TYPE_BITS | result.map_or(NO_TYPE, |ty| ty.0.into());
        }
        result
    }
}

/// The same for common supertypes, which take far longer to find.
#[derive(Debug, Default)]
pub(crate) struct Supertypes(Vec<[u32; 3]>);

impl Supertypes {
    #[inline]
    pub fn common(&mut self, signature: &Signature, a: Type, b: Type) -> Type {
        if self.0.is_empty() {
            self.0 = vec![[0; 3]; signature.type_count().next_power_of_two().min(PLACES)];
        }
        let (a, b) = (a.min(b), a.max(b));
        let place = place(b, a) & (self.0.len() - 1);
        let entry = &mut self.0[place];
        if entry[..2] != [a.0, b.0] {
            *entry = [a.0, b.0, signature.common_supertype(a, b).0];
        }
        Type(entry[2])
    }
}
