//! Checksums and compression of whole files.
//!
//! The libraries' functions are compiled into their callers, most of which are not optimised. These are compiled here.

use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use crate::Damaged;

/// XXH3, of 64 bits.
pub fn checksum(bytes: &[u8]) -> u64 {
    checksum_after(0, bytes)
}

/// A checksum that also stands for an earlier one.
#[inline(never)]
pub fn checksum_after(earlier: u64, bytes: &[u8]) -> u64 {
    xxh3_64_with_seed(bytes, earlier)
}

/// The [`checksum`] of bytes that come in pieces.
#[derive(Default)]
pub struct Checksum(Xxh3);

impl Checksum {
    #[inline(never)]
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    #[inline(never)]
    pub fn value(&self) -> u64 {
        self.0.digest()
    }
}

/// An LZ4 block.
#[inline(never)]
pub fn compress(bytes: &[u8]) -> Vec<u8> {
    lz4_flex::compress(bytes)
}

#[inline(never)]
pub fn decompress(block: &[u8], length: usize) -> Result<Vec<u8>, Damaged> {
    lz4_flex::decompress(block, length).or(Err(Damaged))
}
