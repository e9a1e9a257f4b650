//! Lexical entries. Each is built once, to check it and to read its spelling, and is kept as its description.
//!
//! A whole sign is hundreds of times the size of its description, so keeping signs would make the image huge. Even
//! copying each one out to look for cycles would be most of the compile time, so that is done once for all entries that
//! differ only in their strings.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};
use smallvec::SmallVec;
use sortal_grammar::{Lexicon, NewEntry, Sign, feature_name, fold_case};
use sortal_structures::{Feature, Step};

use super::Compiler;
use crate::syntax::Item;

/// Each status, and whether its entries are generic.
pub const STATUSES: [(&str, bool); 2] = [("lex-entry", false), ("generic-lex-entry", true)];

/// What is read off each entry.
struct EntryPaths {
    orthography: Option<Vec<Feature>>,
    /// To its predicate and to its constant.
    first_relation: [Option<Vec<Feature>>; 2],
}

impl Compiler<'_> {
    pub(super) fn lexicon(&mut self) -> Lexicon {
        let path = |key| self.syntax.settings.path(&self.signature, key, "");
        let predicate = self.syntax.settings.word("*rel-name-path*").unwrap_or("PRED");
        let features =
            ["LIST", "FIRST", predicate, "CARG"].map(|name| self.signature.find_feature(&feature_name(name)));
        let in_first_relation =
            |last: usize| Some([path("lex-rels-path")?, vec![features[0]?, features[1]?, features[last]?]].concat());
        let paths = EntryPaths { orthography: path("orth-path"), first_relation: [2, 3].map(in_first_relation) };
        let mut lexicon = Lexicon::default();
        let mut acyclic = FxHashSet::default();
        for (status, generic) in STATUSES {
            for item in self.syntax.items(status) {
                self.entry(item, generic, &paths, &mut acyclic, &mut lexicon);
            }
        }
        lexicon
    }

    fn entry(
        &mut self,
        item: &Item,
        generic: bool,
        paths: &EntryPaths,
        acyclic: &mut FxHashSet<u64>,
        lexicon: &mut Lexicon,
    ) -> Option<()> {
        let root = self.build_sign(item, true)?;
        let root_type = self.heap.ty(root);
        let list = self.heap.get_path(&self.signature, root, paths.orthography.as_ref()?);
        let mut spelling: SmallVec<[_; 4]> = self.elements(list).into_iter().map(|word| self.heap.ty(word)).collect();
        if self.syntax.lkb.is_some() {
            // There a spelling may be one string, or a list that goes on with anything.
            spelling.extend(list.map(|only| self.heap.ty(only)));
            spelling.truncate(spelling.iter().take_while(|&&word| self.signature.is_string(word)).count().max(1));
        }
        let type_at = |path: &Option<Vec<_>>| Some(self.heap.cursor(root).path(&self.signature, path.as_ref()?)?.ty());
        let [predicate, constant] = paths.first_relation.each_ref().map(type_at);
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
        let entry = lexicon.add(NewEntry {
            name: &item.name,
            words: &words.iter().map(|word| &**word).collect::<SmallVec<[_; 4]>>(),
            lexical_type: written_type,
            sign: Sign::Described(&self.code.instructions),
            generic,
            location: self.report.locate(item.at()),
            documentation: &item.pieces[0].documentation,
        });
        if let Some(predicate) = predicate {
            lexicon.set_first_relation(entry, predicate, constant);
        }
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
