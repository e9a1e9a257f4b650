//! An array that is either owned or a view of a mapped image.
#![allow(unsafe_code)]

use std::fmt;
use std::ops::{Deref, Range};

use bytemuck::Pod;

use crate::stored::{Bytes, Damaged};

/// An array of plain data, which reads equally fast whether it was built or mapped.
pub struct Table<T> {
    start: *const T,
    len: usize,
    owner: Owner<T>,
}

enum Owner<T> {
    Built(Vec<T>),
    Mapped(Bytes),
}

// SAFETY: `start` points into `owner`, which is `Send` and `Sync` and changes only through `&mut self`.
unsafe impl<T: Send + Sync> Send for Table<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Table<T> {}

impl<T: Pod> Table<T> {
    pub(crate) fn mapped(bytes: Bytes, range: Range<usize>) -> Result<Self, Damaged> {
        let items: &[T] = bytemuck::try_cast_slice((*bytes).as_ref().get(range).ok_or(Damaged)?).or(Err(Damaged))?;
        Ok(Self { start: items.as_ptr(), len: items.len(), owner: Owner::Mapped(bytes) })
    }

    /// Changes the items. A mapped table is copied first.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<T>) -> R) -> R {
        // The table is empty while `change` runs, so a panic there leaves no dangling pointer.
        let old = std::mem::take(self);
        let mut items = match old.owner {
            Owner::Built(items) => items,
            Owner::Mapped(_) => old.to_vec(),
        };
        let result = change(&mut items);
        *self = items.into();
        result
    }

    pub fn push(&mut self, item: T) {
        self.edit(|items| items.push(item));
    }
}

impl<T> From<Vec<T>> for Table<T> {
    fn from(items: Vec<T>) -> Self {
        Self { start: items.as_ptr(), len: items.len(), owner: Owner::Built(items) }
    }
}

impl<T> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `start` and `len` were taken from a slice of `owner`, whose memory does not move.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }
}

impl<T: Clone> Clone for Table<T> {
    fn clone(&self) -> Self {
        match &self.owner {
            Owner::Built(items) => items.clone().into(),
            Owner::Mapped(bytes) => Self { start: self.start, len: self.len, owner: Owner::Mapped(bytes.clone()) },
        }
    }
}

impl<T> fmt::Debug for Table<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Table({} items)", self.len)
    }
}
