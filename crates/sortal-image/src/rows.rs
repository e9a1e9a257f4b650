//! Rows of different lengths in one table.

use bytemuck::Pod;

use crate::{Damaged, Reader, Stored, Table, Writer};

#[derive(Debug, Clone)]
pub struct Rows<T> {
    ends: Table<u32>,
    items: Table<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { ends: Table::default(), items: Table::default() }
    }
}

impl<T: Pod> Rows<T> {
    /// Adds a row and returns its number.
    pub fn push(&mut self, row: &[T]) -> usize {
        self.items.edit(|items| items.extend_from_slice(row));
        self.ends.push(self.items.len() as u32);
        self.ends.len() - 1
    }

    #[inline]
    pub fn get(&self, row: usize) -> &[T] {
        let start = if row == 0 { 0 } else { self.ends[row - 1] };
        &self.items[start as usize..self.ends[row] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.len()).map(|row| self.get(row))
    }
}

impl<T: Pod, R: AsRef<[T]>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        for row in rows {
            all.push(row.as_ref());
        }
        all
    }
}

impl<T: Pod> Stored for Rows<T> {
    fn write(&self, out: &mut Writer) {
        out.put(&self.ends);
        out.put(&self.items);
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        Ok(Self { ends: from.get()?, items: from.get()? })
    }
}
