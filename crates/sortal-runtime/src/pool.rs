//! Scratch space that threads borrow, so that a parser can be shared and still keep what it has warmed up.

use std::sync::{Mutex, PoisonError};

pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Frees the items that are not lent.
    pub fn clear(&self) {
        let _idle = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// If `job` panics, its item is not used again.
    pub fn lend<R>(&self, make: impl FnOnce() -> T, job: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = idle().pop();
        let mut item = kept.unwrap_or_else(|| sortal_memory::uncounted(make));
        let result = job(&mut item);
        idle().push(item);
        result
    }
}
