//! Remembers, across sentences, which words match which regular expressions.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use sortal_grammar::{Budget, Stop};
use sortal_structures::Type;

use crate::pattern::{Letters, Pattern};

/// Past this many bytes, everything is forgotten before the next sentence.
const MAX_BYTES: usize = 1 << 20;

#[derive(Debug, Default)]
pub(crate) struct Verdicts {
    /// Where each text's row starts in `table`.
    rows: FxHashMap<Box<str>, usize>,
    /// The same by type, for this sentence only.
    rows_of_types: FxHashMap<Type, usize>,
    table: Vec<Option<bool>>,
    bytes: usize,
}

impl Verdicts {
    pub(super) fn start_sentence(&mut self) {
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        }
        self.rows_of_types.clear();
    }

    /// Whether `patterns[number]` matches `text()`, which is the text of `ty`.
    #[inline]
    pub(super) fn matches<'a>(
        &mut self,
        patterns: &[Pattern],
        number: usize,
        ty: Type,
        text: impl Fn() -> Cow<'a, str>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let row = *self.rows_of_types.entry(ty).or_insert_with(|| {
            let text = &*text();
            self.rows.get(text).copied().unwrap_or_else(|| {
                let (row, letters) = (self.table.len(), Letters::of(text));
                self.table.extend(patterns.iter().map(|pattern| (!pattern.may_match(letters)).then_some(false)));
                self.bytes += patterns.len() + text.len() + 48;
                self.rows.insert(text.into(), row);
                row
            })
        });
        let verdict = &mut self.table[row + number];
        match *verdict {
            Some(known) => Ok(known),
            None => Ok(*verdict.insert(patterns[number].find(&text(), 0, budget)?.is_some())),
        }
    }
}
