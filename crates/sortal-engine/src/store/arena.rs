//! Memory for many small blocks of cells that are all freed at once.
#![allow(unsafe_code)]

use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::{Mutex, PoisonError};

use sortal_structures::Cell;

const CHUNK_CELLS: usize = 16 << 10;

/// No chunk ever grows past its first capacity, so cells never move.
#[derive(Default)]
pub struct Arena(Mutex<Vec<Vec<Cell>>>);

/// Cells in an [`Arena`].
#[derive(Debug)]
pub struct Block(NonNull<[Cell]>);

// SAFETY: a block is a shared view of cells that nothing writes again.
unsafe impl Send for Block {}
// SAFETY: as above.
unsafe impl Sync for Block {}

impl Arena {
    /// # Safety
    /// The block must not be read after the arena is dropped.
    pub unsafe fn copy(&self, cells: &[Cell]) -> Block {
        let mut chunks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if chunks.last().is_none_or(|chunk| chunk.capacity() - chunk.len() < cells.len()) {
            chunks.push(Vec::with_capacity(CHUNK_CELLS.max(cells.len())));
        }
        let chunk = chunks.last_mut().expect("there is a chunk with room");
        let start = chunk.as_mut_ptr().wrapping_add(chunk.len());
        chunk.extend_from_slice(cells);
        Block(NonNull::slice_from_raw_parts(NonNull::new(start).expect("a vector's buffer is not null"), cells.len()))
    }
}

impl Deref for Block {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        // SAFETY: the cells stay in place while the arena lives, which the caller of `Arena::copy` has promised.
        unsafe { self.0.as_ref() }
    }
}
