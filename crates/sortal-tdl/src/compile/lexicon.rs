//! Lexical entries. Each is built once, to check it and to read its spelling, and is kept as its description.
//!
//! A whole sign is hundreds of times the size of its description, so keeping signs would make the image huge. Even
//! copying each one out to look for cycles would be most of the compile time, so that is done once for all entries that
//! differ only in their strings.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};
use smallvec::SmallVec;
use sortal_grammar::{Lexicon, NewEntry, Sign, fold_case};
use sortal_structures::{Feature, Step};

use super::Compiler;
use crate::syntax::Item;

/// Each status, and whether its entries are generic.
pub const STATUSES: [(&str, bool); 2] = [("lex-entry", false), ("generic-lex-entry", true)];

impl Compiler<'_> {
    pub(super) fn lexicon(&mut self) -> Lexicon {
        let orthography = self.syntax.settings.path(&self.signature, "orth-path", "");
        let mut lexicon = Lexicon::default();
        let mut acyclic = FxHashSet::default();
        for (status, generic) in STATUSES {
            for item in self.syntax.items(status) {
                self.entry(item, generic, orthography.as_deref(), &mut acyclic, &mut lexicon);
            }
        }
        lexicon
    }

    fn entry(
        &mut self,
        item: &Item,
        generic: bool,
        orthography: Option<&[Feature]>,
        acyclic: &mut FxHashSet<u64>,
        lexicon: &mut Lexicon,
    ) -> Option<()> {
        let root = self.build_sign(item)?;
        let root_type = self.heap.ty(root);
        let list = self.heap.get_path(&self.signature, root, orthography?);
        let spelling: SmallVec<[_; 4]> = self.elements(list).into_iter().map(|word| self.heap.ty(word)).collect();
        let outline = self.outline();
        if !acyclic.contains(&outline) {
            self.finish_or_report(item, &[root])?;
            acyclic.insert(outline);
        }

        let signature = &self.signature;
        let path = || self.syntax.settings.values("orth-path").join(".");
        if spelling.is_empty() {
            self.report.error(
                item.at(),
                format!("the entry `{}` has no spelling: {} must be a list of strings", item.name, path()),
            );
            return None;
        }
        if !generic && !spelling.iter().all(|&word| signature.is_string(word)) {
            let message =
                format!("the entry `{}` matches no word: {} holds a type where a string belongs", item.name, path());
            self.report.warn("spelling", item.at(), message);
            return None;
        }
        let text = |&word| fold_case(signature.string_text(word).unwrap_or_else(|| signature.name(word)));
        let words: SmallVec<[Cow<str>; 4]> = spelling.iter().map(text).collect();
        // A ranking model knows an entry by the type that is written first.
        let written_type = match self.code.instructions.get(1).map(|instruction| instruction.step()) {
            Some(Step::Is(ty)) if !generic => ty,
            _ => root_type,
        };
        lexicon.add(NewEntry {
            name: &item.name,
            words: &words.iter().map(|word| &**word).collect::<SmallVec<[_; 4]>>(),
            lexical_type: written_type,
            sign: Sign::Described(&self.code.instructions),
            generic,
            location: self.report.locate(item.at()),
            documentation: &item.pieces[0].documentation,
        });
        Some(())
    }

    /// Stands for the description in hand, but for its strings. These have no features, so they close no cycle.
    fn outline(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for instruction in &self.code.instructions {
            match instruction.step() {
                Step::Line(_) => {}
                Step::Is(ty) if self.signature.is_string(ty) => {}
                _ => instruction.hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}
