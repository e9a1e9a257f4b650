//! Sets of small numbers: the relations that an edge covers, or the variables that it shows.

use smallvec::SmallVec;
use sortal_structures::set_bits;

/// It ends with its last word that is not zero, so equal sets have equal words.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct BitSet(SmallVec<[u64; 2]>);

impl BitSet {
    #[inline]
    pub fn insert(&mut self, number: usize) {
        if self.0.len() <= number / 64 {
            self.0.resize(number / 64 + 1, 0);
        }
        self.0[number / 64] |= 1 << (number % 64);
    }

    pub fn contains(&self, number: usize) -> bool {
        self.word(number / 64) >> (number % 64) & 1 != 0
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        set_bits(self.0.iter().copied()).map(|number| number as usize)
    }

    #[inline]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & b == 0)
    }

    pub fn union(&self, other: &Self) -> Self {
        Self((0..self.0.len().max(other.0.len())).map(|at| self.word(at) | other.word(at)).collect())
    }

    /// Whether some member of both `self` and `other` is not in `kept`.
    #[inline]
    pub fn meets_outside(&self, other: &Self, kept: &Self) -> bool {
        self.0.iter().zip(&other.0).enumerate().any(|(at, (a, b))| a & b & !kept.word(at) != 0)
    }

    #[inline]
    fn word(&self, at: usize) -> u64 {
        self.0.get(at).copied().unwrap_or(0)
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut set = Self::default();
        numbers.into_iter().for_each(|number| set.insert(number));
        set
    }
}
