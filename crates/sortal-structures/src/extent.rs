//! How much of a cache's table is in use.
//!
//! A hash spreads even a few keys over all of a large table, and to touch its pages would be much of a short run. So a
//! cache starts in the first part of its table, and takes more when it has missed often enough.

/// For a table of `2^BITS` places, whose entries hold their whole keys and so stay true wherever they lie.
#[derive(Debug, Clone, Copy)]
pub struct Extent<const BITS: u32> {
    mask: usize,
    misses: usize,
}

impl<const BITS: u32> Default for Extent<BITS> {
    fn default() -> Self {
        Self { mask: Self::FULL >> 4, misses: 0 }
    }
}

impl<const BITS: u32> Extent<BITS> {
    const FULL: usize = (1 << BITS) - 1;

    #[inline(always)]
    pub fn place(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BITS)) as usize & self.mask
    }

    #[inline]
    pub fn note_miss(&mut self) {
        self.misses += 1;
        if self.misses > self.mask {
            (self.mask, self.misses) = (Self::FULL.min(4 * self.mask + 3), 0);
        }
    }
}
