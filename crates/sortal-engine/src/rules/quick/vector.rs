//! Bit vectors, and scans over many of them with the widest instructions that the processor has.
#![allow(unsafe_code)]

use sortal_image::{Damaged, Reader, Stored, Writer};

const WORDS: usize = 8;

/// A [`Vector`] without its alignment.
pub type Words = [u64; WORDS];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub struct Vector([u64; WORDS]);

impl Vector {
    pub const BITS: usize = WORDS * 64;

    /// Sets `bits`, counted from position `first`.
    #[inline(always)]
    pub fn insert(&mut self, first: usize, bits: u32) {
        let wide = u128::from(bits) << (first % 64);
        self.0[first / 64 % WORDS] |= wide as u64;
        self.0[(first / 64 + 1) % WORDS] |= (wide >> 64) as u64;
    }

    /// Whether a sign and a slot may unify.
    #[inline(always)]
    pub fn admits(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |common, (a, b)| common | a & b) == 0
    }

    #[inline(always)]
    pub fn include(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, more)| *own |= more);
    }

    /// The bits that both set.
    #[inline(always)]
    pub fn common(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline(always)]
    pub fn without(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    #[inline(always)]
    pub fn words(&self) -> impl Iterator<Item = u64> {
        self.0.iter().copied()
    }

    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The number of bits that differ.
    #[inline(always)]
    pub fn distance(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a ^ b).count_ones()).sum()
    }

    /// Whether a sign may subsume another.
    #[inline(always)]
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |extra, (a, b)| extra | a & !b) == 0
    }
}

impl From<[u64; WORDS]> for Vector {
    #[inline(always)]
    fn from(words: [u64; WORDS]) -> Self {
        Self(words)
    }
}

impl From<Vector> for [u64; WORDS] {
    #[inline(always)]
    fn from(vector: Vector) -> Self {
        vector.0
    }
}

impl Stored for Vector {
    fn write(&self, out: &mut Writer) {
        self.0.iter().for_each(|word| out.put(word));
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        let mut vector = Self::default();
        vector.0.iter_mut().try_for_each(|word| from.get().map(|read| *word = read))?;
        Ok(vector)
    }
}

/// Only [`Scanner::available`] makes the wide ones, so holding one proves that the processor has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

#[derive(Debug, Clone, Copy)]
pub struct Scanner(Instructions);

/// Appends the positions that pass the test, without a branch for each.
#[inline(always)]
fn select(positions: impl ExactSizeIterator<Item = u32>, found: &mut Vec<u32>, test: impl Fn(u32) -> bool) {
    found.reserve(positions.len());
    let (room, mut count) = (found.spare_capacity_mut(), 0);
    for position in positions {
        room[count].write(position);
        count += usize::from(test(position));
    }
    // SAFETY: the first `count` spare places have just been written.
    unsafe { found.set_len(found.len() + count) };
}

/// Defines the scans in a module that has `admits` and `is_within`.
macro_rules! scans {
    ($(#[$features:meta])?) => {
        $(#[$features])?
        pub fn admitted(one: &Vector, many: &[Vector], among: Option<&[u32]>, found: &mut Vec<u32>) {
            let test = |at: u32| admits(one, &many[at as usize]);
            match among {
                Some(among) => super::select(among.iter().copied(), found, test),
                None => super::select(0..many.len() as u32, found, test),
            }
        }

        $(#[$features])?
        pub fn comparable(one: &Vector, many: &[Vector], found: &mut Vec<u32>) {
            let test = |at: u32| is_within(one, &many[at as usize]) | is_within(&many[at as usize], one);
            super::select(0..many.len() as u32, found, test);
        }

        $(#[$features])?
        pub fn near(one: &Vector, many: &[Vector], most: u32, found: &mut Vec<u32>) {
            super::select(0..many.len() as u32, found, |at| one.distance(&many[at as usize]) <= most);
        }

        $(#[$features])?
        pub fn count_common(table: &[u64], rows: &[u32], columns: &[u64]) -> u32 {
            let mut count = 0;
            for &row in rows {
                for (own, wanted) in table[row as usize * columns.len()..].iter().zip(columns) {
                    count += (own & wanted).count_ones();
                }
            }
            count
        }
    };
}

mod portable {
    use super::Vector;

    fn admits(a: &Vector, b: &Vector) -> bool {
        a.admits(b)
    }

    fn is_within(a: &Vector, b: &Vector) -> bool {
        a.is_within(b)
    }

    scans!();
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{__m256i, _mm256_testc_si256, _mm256_testz_si256};

    use super::Vector;

    fn halves(vector: &Vector) -> [__m256i; 2] {
        bytemuck::cast(vector.0)
    }

    #[target_feature(enable = "avx2")]
    fn admits(a: &Vector, b: &Vector) -> bool {
        let (a, b) = (halves(a), halves(b));
        _mm256_testz_si256(a[0], b[0]) & _mm256_testz_si256(a[1], b[1]) != 0
    }

    #[target_feature(enable = "avx2")]
    fn is_within(a: &Vector, b: &Vector) -> bool {
        let (a, b) = (halves(a), halves(b));
        _mm256_testc_si256(b[0], a[0]) & _mm256_testc_si256(b[1], a[1]) != 0
    }

    scans!(#[target_feature(enable = "avx2,popcnt")]);
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::{__m512i, _mm512_and_si512, _mm512_cmpneq_epi64_mask, _mm512_test_epi64_mask};

    use super::Vector;

    fn whole(vector: &Vector) -> __m512i {
        // SAFETY: both are 64 bytes of plain data.
        unsafe { std::mem::transmute(vector.0) }
    }

    #[target_feature(enable = "avx512f")]
    fn admits(a: &Vector, b: &Vector) -> bool {
        _mm512_test_epi64_mask(whole(a), whole(b)) == 0
    }

    #[target_feature(enable = "avx512f")]
    fn is_within(a: &Vector, b: &Vector) -> bool {
        _mm512_cmpneq_epi64_mask(_mm512_and_si512(whole(a), whole(b)), whole(a)) == 0
    }

    scans!(#[target_feature(enable = "avx512f,popcnt")]);
}

/// Left to itself, the compiler uses these instructions in only some of the scans.
#[cfg(target_arch = "aarch64")]
mod neon {
    use std::arch::aarch64::{uint32x4_t, vandq_u32, vbicq_u32, vmaxvq_u32, vorrq_u32};

    use super::Vector;

    fn quarters(vector: &Vector) -> [uint32x4_t; 4] {
        // SAFETY: both are 64 bytes of plain data.
        unsafe { std::mem::transmute(vector.0) }
    }

    #[target_feature(enable = "neon")]
    fn is_empty([a, b, c, d]: [uint32x4_t; 4]) -> bool {
        vmaxvq_u32(vorrq_u32(vorrq_u32(a, b), vorrq_u32(c, d))) == 0
    }

    #[target_feature(enable = "neon")]
    fn admits(a: &Vector, b: &Vector) -> bool {
        let (a, b) = (quarters(a), quarters(b));
        is_empty([vandq_u32(a[0], b[0]), vandq_u32(a[1], b[1]), vandq_u32(a[2], b[2]), vandq_u32(a[3], b[3])])
    }

    #[target_feature(enable = "neon")]
    fn is_within(a: &Vector, b: &Vector) -> bool {
        let (a, b) = (quarters(a), quarters(b));
        is_empty([vbicq_u32(a[0], b[0]), vbicq_u32(a[1], b[1]), vbicq_u32(a[2], b[2]), vbicq_u32(a[3], b[3])])
    }

    scans!(#[target_feature(enable = "neon")]);
}

macro_rules! dispatch {
    ($scanner:expr, $scan:ident($($argument:expr),*)) => {
        match $scanner.0 {
            Instructions::Portable => portable::$scan($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the processor has these instructions; see `Instructions`.
            Instructions::Avx2 => unsafe { avx2::$scan($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Instructions::Avx512 => unsafe { avx512::$scan($($argument),*) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            Instructions::Neon => unsafe { neon::$scan($($argument),*) },
        }
    };
}

impl Scanner {
    pub fn new(widest: bool) -> Self {
        Self::available().last().filter(|_| widest).unwrap_or(Self(Instructions::Portable))
    }

    fn available() -> impl Iterator<Item = Self> {
        let all = [
            (Instructions::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt")),
            #[cfg(target_arch = "aarch64")]
            (Instructions::Neon, std::arch::is_aarch64_feature_detected!("neon")),
        ];
        all.into_iter().filter(|(_, present)| *present).map(|(instructions, _)| Self(instructions))
    }

    /// Appends the positions in `many`, or those of them in `among`, that [`Vector::admits`] `one`.
    #[inline]
    pub fn admitted(self, one: &Vector, many: &[Vector], among: Option<&[u32]>, found: &mut Vec<u32>) {
        dispatch!(self, admitted(one, many, among, found));
    }

    /// How many bits a table has in some of its rows and columns. Each row is as long as `columns`.
    pub fn count_common(self, table: &[u64], rows: &[u32], columns: &[u64]) -> u32 {
        dispatch!(self, count_common(table, rows, columns))
    }

    /// Appends the positions in `many` that are within `one`, or that `one` is within.
    #[inline]
    pub fn comparable(self, one: &Vector, many: &[Vector], found: &mut Vec<u32>) {
        dispatch!(self, comparable(one, many, found));
    }

    /// Appends the positions in `many` that differ from `one` in no more than `most` bits.
    #[inline]
    pub fn near(self, one: &Vector, many: &[Vector], most: u32, found: &mut Vec<u32>) {
        dispatch!(self, near(one, many, most, found));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[cfg(target_arch = "aarch64")]
    #[test]
    fn arm_scans_with_neon() {
        assert_eq!(Scanner::new(true).0, Instructions::Neon);
    }

    #[test]
    fn every_instruction_set_agrees_with_sets_of_bits() {
        let mut random = fastrand::Rng::with_seed(1);
        let pool = [0, 63, 64, 200, 255, 256, 448, 511];
        let sets: Vec<BTreeSet<usize>> =
            (0..200).map(|_| pool.into_iter().filter(|_| random.u8(..3) == 0).collect()).collect();
        let vector = |set: &BTreeSet<usize>| {
            let mut vector = Vector::default();
            set.iter().for_each(|&bit| vector.insert(bit - bit % 30, 1 << (bit % 30)));
            vector
        };
        let vectors: Vec<Vector> = sets.iter().map(vector).collect();
        let odd: Vec<u32> = (1..200).step_by(2).collect();
        for scanner in Scanner::available() {
            assert_eq!(scanner.count_common(&[7, 1, 0, 9, u64::MAX, 6], &[0, 2], &[5, 3]), 6);
            for (set, one) in sets.iter().zip(&vectors) {
                let those = |test: &dyn Fn(&BTreeSet<usize>) -> bool| -> Vec<u32> {
                    (0..200).filter(|&at| test(&sets[at as usize])).collect()
                };
                let (mut admitted, mut some, mut comparable) = (vec![], vec![], vec![]);
                scanner.admitted(one, &vectors, None, &mut admitted);
                scanner.admitted(one, &vectors, Some(&odd), &mut some);
                scanner.comparable(one, &vectors, &mut comparable);
                assert_eq!(admitted, those(&|other| other.is_disjoint(set)));
                assert_eq!(some, admitted.into_iter().filter(|at| at % 2 == 1).collect::<Vec<_>>());
                let mut near = vec![];
                scanner.near(one, &vectors, 2, &mut near);
                assert_eq!(near, those(&|other| other.symmetric_difference(set).count() <= 2));
                assert_eq!(comparable, those(&|other| other.is_subset(set) || set.is_subset(other)));
            }
        }
    }
}
