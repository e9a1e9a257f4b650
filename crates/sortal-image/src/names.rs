//! A numbered set of strings whose hash index is mapped along with it.

use xxhash_rust::xxh3::xxh3_64;

use crate::{Rows, Table, stored};

#[derive(Debug, Clone, Default)]
pub struct Names {
    texts: Rows<u8>,
    /// Open addressing, at most half full. A slot holds a name's number plus one, or zero.
    index: Table<u32>,
}
stored!(Names { texts, index });

impl Names {
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    pub fn get(&self, number: u32) -> &str {
        str::from_utf8(self.texts.get(number as usize)).unwrap_or_default()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as u32).map(|number| self.get(number))
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        if self.index.is_empty() {
            return None;
        }
        self.index[self.slot(name)].checked_sub(1)
    }

    /// Returns the name's number, giving it the next one if it is new.
    pub fn intern(&mut self, name: &str) -> u32 {
        if self.len() * 2 >= self.index.len() {
            self.grow();
        }
        let slot = self.slot(name);
        if self.index[slot] == 0 {
            let number = self.texts.push(name.as_bytes()) as u32;
            self.index.edit(|index| index[slot] = number + 1);
        }
        self.index[slot] - 1
    }

    fn slot(&self, name: &str) -> usize {
        let mask = self.index.len() - 1;
        let mut slot = xxh3_64(name.as_bytes()) as usize & mask;
        while self.index[slot] != 0 && self.texts.get(self.index[slot] as usize - 1) != name.as_bytes() {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn grow(&mut self) {
        let mut index = vec![0; (self.index.len() * 2).max(16)];
        let mask = index.len() - 1;
        for (number, text) in self.texts.iter().enumerate() {
            let mut slot = xxh3_64(text) as usize & mask;
            while index[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            index[slot] = number as u32 + 1;
        }
        self.index = index.into();
    }
}
