//! Eight neighbouring cells at a time.
//!
//! Most values of a node are leaves that need only be compared, and a loop over them spends its time on
//! bookkeeping and on mispredicting where it ends. So the loops that copy or compare values are written for eight
//! lanes, and compiled twice: for any processor, and for AVX2. Lanes past the node's last value are masked, which is why the
//! buffers have [`WIDTH`] spare places at their ends.
#![allow(unsafe_code)]

use std::array::from_fn;

pub(crate) const WIDTH: usize = 8;

/// Eight words. In a *mask*, the highest bit of each says whether it is set.
pub(crate) trait Lanes: Copy {
    fn new(words: [u32; WIDTH]) -> Self;
    fn words(self) -> [u32; WIDTH];
    fn splat(word: u32) -> Self;
    fn add(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self;
    fn and_not(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// A mask of the odd numbers.
    fn odd(self) -> Self;
    /// Divides signed numbers by four.
    fn quarter(self) -> Self;
    fn widen(bytes: [i8; WIDTH]) -> Self;
    /// For a mask: `yes` where it is set, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;
    /// For a mask: a bit for each lane.
    fn bits(self) -> u8;
    /// The numbers of the bits that are set, in order, and then anything.
    fn positions(bits: u8) -> Self;

    #[inline(always)]
    fn counting_from(first: u32) -> Self {
        Self::splat(first).add(Self::new(from_fn(|lane| lane as u32)))
    }

    #[inline(always)]
    fn load<T: bytemuck::Pod>(from: &[T], at: u32) -> Self {
        Self::new(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[at as usize..at as usize + WIDTH])))
    }

    #[inline(always)]
    fn store<T: bytemuck::Pod>(self, to: &mut [T], at: u32) {
        to[at as usize..at as usize + WIDTH].copy_from_slice(bytemuck::cast_slice(&self.words()));
    }
}

/// A bit for each of the first `count` lanes.
#[inline(always)]
pub(crate) fn first_lanes(count: u32) -> u8 {
    ((1_u32 << count.min(WIDTH as u32)) - 1) as u8
}

static POSITIONS: [[u8; WIDTH]; 256] = {
    let (mut table, mut bits) = ([[0; WIDTH]; 256], 0);
    while bits < 256 {
        let (mut rest, mut count) = (bits as u8, 0);
        while rest != 0 {
            table[bits][count] = rest.trailing_zeros() as u8;
            (rest, count) = (rest & (rest - 1), count + 1);
        }
        bits += 1;
    }
    table
};

/// The compiler turns these into the vector instructions that every processor of the target has.
#[derive(Clone, Copy)]
pub(crate) struct Portable([u32; WIDTH]);

impl Portable {
    /// A mask, with each word all ones or all zeros.
    #[inline(always)]
    fn filled(self) -> Self {
        Self(from_fn(|lane| (self.0[lane] as i32 >> 31) as u32))
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn new(words: [u32; WIDTH]) -> Self {
        Self(words)
    }

    #[inline(always)]
    fn words(self) -> [u32; WIDTH] {
        self.0
    }

    #[inline(always)]
    fn splat(word: u32) -> Self {
        Self([word; WIDTH])
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].wrapping_add(other.0[lane])))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane] & other.0[lane]))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self(from_fn(|lane| u32::from(self.0[lane] == other.0[lane]).wrapping_neg()))
    }

    #[inline(always)]
    fn quarter(self) -> Self {
        Self(from_fn(|lane| (self.0[lane] as i32 >> 2) as u32))
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane] & !other.0[lane]))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane] | other.0[lane]))
    }

    #[inline(always)]
    fn odd(self) -> Self {
        Self(from_fn(|lane| self.0[lane] << 31))
    }

    #[inline(always)]
    fn widen(bytes: [i8; WIDTH]) -> Self {
        Self(from_fn(|lane| i32::from(bytes[lane]) as u32))
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        yes.and(self.filled()).or(no.and_not(self.filled()))
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        self.filled().and(Self(from_fn(|lane| 1 << lane))).0.iter().fold(0, |bits, bit| bits | bit) as u8
    }

    #[inline(always)]
    fn positions(bits: u8) -> Self {
        Self(POSITIONS[usize::from(bits)].map(u32::from))
    }
}

/// Work that is written once, for any lanes. Its `run` must be `#[inline(always)]`, with all that uses the lanes.
pub(crate) trait Kernel {
    type Output;
    fn run<L: Lanes>(self) -> Self::Output;
}

/// Which lanes a heap uses.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Width {
    #[cfg(target_arch = "x86_64")]
    has_avx2: bool,
}

impl Default for Width {
    fn default() -> Self {
        Self::new(true)
    }
}

impl Width {
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn new(widest: bool) -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            has_avx2: widest
                && is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt"),
        }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has these instructions.
            return unsafe { avx2::run(kernel) };
        }
        kernel.run::<Portable>()
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Kernel, Lanes, POSITIONS, WIDTH};

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    /// Only [`run`] names this type, so its methods run only where the processor has AVX2.
    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    macro_rules! instruction {
        ($call:expr) => {
            // SAFETY: the processor has AVX2; see `Avx2`.
            unsafe { $call }
        };
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn new(words: [u32; WIDTH]) -> Self {
            Self(bytemuck::cast(words))
        }

        #[inline(always)]
        fn words(self) -> [u32; WIDTH] {
            bytemuck::cast(self.0)
        }

        #[inline(always)]
        fn splat(word: u32) -> Self {
            Self(instruction!(_mm256_set1_epi32(word as i32)))
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            Self(instruction!(_mm256_add_epi32(self.0, other.0)))
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            Self(instruction!(_mm256_and_si256(self.0, other.0)))
        }

        #[inline(always)]
        fn equals(self, other: Self) -> Self {
            Self(instruction!(_mm256_cmpeq_epi32(self.0, other.0)))
        }

        #[inline(always)]
        fn quarter(self) -> Self {
            Self(instruction!(_mm256_srai_epi32(self.0, 2)))
        }

        #[inline(always)]
        fn and_not(self, other: Self) -> Self {
            Self(instruction!(_mm256_andnot_si256(other.0, self.0)))
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            Self(instruction!(_mm256_or_si256(self.0, other.0)))
        }

        #[inline(always)]
        fn odd(self) -> Self {
            Self(instruction!(_mm256_slli_epi32(self.0, 31)))
        }

        #[inline(always)]
        fn widen(bytes: [i8; WIDTH]) -> Self {
            Self(instruction!(_mm256_cvtepi8_epi32(_mm_cvtsi64_si128(bytemuck::cast(bytes)))))
        }

        #[inline(always)]
        fn select(self, yes: Self, no: Self) -> Self {
            let [mask, yes, no]: [__m256; 3] = bytemuck::cast([self.0, yes.0, no.0]);
            Self(bytemuck::cast(instruction!(_mm256_blendv_ps(no, yes, mask))))
        }

        #[inline(always)]
        fn bits(self) -> u8 {
            instruction!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0))) as u8
        }

        #[inline(always)]
        fn positions(bits: u8) -> Self {
            let bytes = i64::from_le_bytes(POSITIONS[usize::from(bits)]);
            Self(instruction!(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(bytes))))
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cycles, Feature, Heap, Hierarchy, Restrictor, Signature, Structure, Type};

    /// Wider than a vector, and than a word of a restrictor.
    const FEATURES: u32 = 70;

    #[test]
    fn every_value_of_a_wide_node_is_compared() {
        let names = ["top", "wide", "yes", "no", "string"].map(|name| (name, Vec::new()));
        let (hierarchy, types) = Hierarchy::complete(&names).unwrap();
        let [_, wide, yes, no, string] = types[..] else { unreachable!() };
        let names: Vec<String> = (0..FEATURES).map(|number| format!("F{number}")).collect();
        let features: Vec<_> = names.iter().map(|name| (name.as_str(), wide)).collect();
        let signature = &Signature::new(hierarchy, &features, string, Cycles::Fail).unwrap();
        let all_yes_but = |odd: &[(u32, Type)]| {
            let mut heap = Heap::default();
            let root = heap.bare(signature, wide);
            for feature in 0..FEATURES {
                let value = heap.get(signature, root, Feature(feature)).unwrap();
                heap.overwrite(value, odd.iter().find(|odd| odd.0 == feature).map_or(yes, |odd| odd.1));
            }
            heap.extract(signature, &[root]).unwrap()
        };
        for (widest, at) in [false, true].into_iter().flat_map(|widest| (0..FEATURES).map(move |at| (widest, at))) {
            let mut heap = Heap::with_vectors(widest);
            let (a, b, open) = (all_yes_but(&[]), all_yes_but(&[(at, no)]), all_yes_but(&[(at, Type::TOP)]));
            assert!(heap.subsumes(signature, &open, &a) && heap.subsumes(signature, &open, &b));
            assert!(!heap.subsumes(signature, &a, &b) && !heap.subsumes(signature, &a, &open));

            let forgotten = FEATURES - 1 - at;
            let restrictor = Restrictor::new(signature, &[Feature(forgotten)]);
            let common = heap.generalise(signature, [a.cells(), b.cells()], false, &restrictor).unwrap();
            assert_eq!(Structure::from_cells(common), all_yes_but(&[(at, Type::TOP), (forgotten, Type::TOP)]));
        }
    }
}
