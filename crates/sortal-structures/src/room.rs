//! Scratch buffers for the hottest loops.
//!
//! Those loops use half a dozen buffers at once, and to check each index against each length would take a tenth of
//! their instructions. So the buffers have one length, a power of two, and an index wraps
//! round. No index that a loop makes is ever that large.
#![allow(unsafe_code)]

use std::ops::{Index, IndexMut};

use bytemuck::Pod;

use crate::lanes::{Lanes, WIDTH};

/// A length, less one.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Room(u32);

/// A buffer of some [`Room`], with [`WIDTH`] spare places.
pub(crate) struct Buffer<'a, T>(&'a mut [T], Room);

impl Room {
    #[inline]
    pub fn at_least(length: usize) -> Self {
        Self((length.next_power_of_two() - 1) as u32)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0 as usize + 1
    }

    /// Makes a vector long enough for [`Room::of`], even without its first place.
    #[inline]
    pub fn make<T: Pod>(self, vector: &mut Vec<T>) {
        if vector.len() <= self.len() + WIDTH {
            vector.resize(self.len() + WIDTH + 1, T::zeroed());
        }
    }

    #[inline(always)]
    pub fn of<T>(self, vector: &mut [T]) -> Buffer<'_, T> {
        Buffer(&mut vector[..self.len() + WIDTH], self)
    }

    #[inline(always)]
    fn wrap(self, index: u32) -> usize {
        debug_assert!(index <= self.0);
        (index & self.0) as usize
    }
}

impl<T: Pod> Buffer<'_, T> {
    /// Up to [`WIDTH`] neighbouring places.
    #[inline(always)]
    pub fn several<const COUNT: usize>(&mut self, at: u32) -> &mut [T; COUNT] {
        const { assert!(COUNT <= WIDTH) };
        // SAFETY: a wrapped index is below the room's length, and `Room::of` has added `WIDTH` places to that.
        unsafe { &mut *self.0.as_mut_ptr().add(self.1.wrap(at)).cast() }
    }

    #[inline(always)]
    fn from(&self, at: u32) -> &[T; WIDTH] {
        // SAFETY: as above.
        unsafe { &*self.0.as_ptr().add(self.1.wrap(at)).cast() }
    }

    #[inline(always)]
    pub fn load<L: Lanes>(&self, at: u32) -> L {
        L::load(self.from(at), 0)
    }

    #[inline(always)]
    pub fn store<L: Lanes>(&mut self, at: u32, lanes: L) {
        lanes.store(self.several::<WIDTH>(at), 0);
    }
}

impl<T: Pod> Index<u32> for Buffer<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: u32) -> &T {
        &self.from(at)[0]
    }
}

impl<T: Pod> IndexMut<u32> for Buffer<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, at: u32) -> &mut T {
        &mut self.several::<1>(at)[0]
    }
}
