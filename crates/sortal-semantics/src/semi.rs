//! The hierarchy of predicates in a semantic interface (SEM-I), by which idiom rules match.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use sortal_grammar::{FileId, SEMICOLON_COMMENTS, StageCompiler, Text, compose};
use sortal_image::{Damaged, Names, Rows, Stored, Writer};

/// Above every predicate.
const ANY_PREDICATE: &str = "semi-predicate";

#[derive(Debug, Default)]
pub struct Semi {
    /// The first is [`ANY_PREDICATE`].
    predicates: Names,
    /// For each predicate, those directly below it.
    children: Rows<u32>,
    /// For each predicate, all at or below it. Kept, since every reading that is checked asks again.
    below: OnceLock<Vec<OnceLock<FxHashSet<u32>>>>,
}

impl Stored for Semi {
    fn write(&self, out: &mut Writer) {
        out.put(&self.predicates);
        out.put(&self.children);
    }

    fn read(from: &mut sortal_image::Reader) -> Result<Self, Damaged> {
        Ok(Self { predicates: from.get()?, children: from.get()?, below: OnceLock::new() })
    }
}

#[derive(Default)]
struct Reader {
    predicates: Names,
    parents: Vec<(u32, Vec<u32>)>,
    in_predicates: bool,
    open_files: Vec<FileId>,
}

impl Semi {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let mut reader = Reader::default();
        reader.predicates.intern(ANY_PREDICATE);
        let text = compiler.read_setting("semantic-interface-2016", SEMICOLON_COMMENTS)?;
        reader.read(compiler, &text);
        let mut children = vec![Vec::new(); reader.predicates.len()];
        // A later list of parents replaces an earlier one.
        let mut placed = FxHashSet::default();
        for (child, parents) in reader.parents.iter().rev().filter(|(child, _)| placed.insert(*child)) {
            parents.iter().for_each(|&parent| children[parent as usize].push(*child));
        }
        Some(Self { predicates: reader.predicates, children: children.into_iter().collect(), below: OnceLock::new() })
    }

    pub fn find(&self, predicate: &str) -> Option<u32> {
        self.predicates.find(&compose(predicate))
    }

    /// Whether some predicate is at or below both.
    pub fn are_compatible(&self, a: u32, b: u32) -> bool {
        let is_parent = |predicate: u32| !self.children.get(predicate as usize).is_empty();
        a == b || a.min(b) == 0 || (is_parent(a) || is_parent(b)) && !self.below(a).is_disjoint(self.below(b))
    }

    fn below(&self, predicate: u32) -> &FxHashSet<u32> {
        let known = self.below.get_or_init(|| vec![OnceLock::new(); self.predicates.len()]);
        known[predicate as usize].get_or_init(|| {
            let (mut seen, mut waiting) = (FxHashSet::default(), vec![predicate]);
            while let Some(next) = waiting.pop() {
                if seen.insert(next) {
                    waiting.extend(self.children.get(next as usize));
                }
            }
            seen
        })
    }
}

impl Reader {
    fn read(&mut self, compiler: &mut StageCompiler<'_>, text: &Text) {
        self.open_files.push(text.file);
        // A declaration runs on until a full stop, but only its start matters here.
        let mut declaration = String::new();
        for (location, line) in text.lines() {
            let comment = line.match_indices(';').find(|&(at, _)| at == 0 || line[..at].ends_with([' ', '\t', '.']));
            let line = line[..comment.map_or(line.len(), |(at, _)| at)].trim();
            if let Some(name) = line.strip_prefix("include:").map(str::trim) {
                let name = if name.ends_with(".smi") { name.to_owned() } else { format!("{name}.smi") };
                if let Some(included) = compiler.include(location, &name, SEMICOLON_COMMENTS, &self.open_files) {
                    self.read(compiler, &included);
                }
            } else if ["variables:", "properties:", "roles:", "predicates:"].contains(&line) {
                self.in_predicates = line == "predicates:";
            } else if self.in_predicates {
                declaration.extend([line, " "]);
                if let Some(whole) = declaration.strip_suffix(". ") {
                    self.declare(&compose(whole));
                    declaration.clear();
                }
            }
        }
        self.open_files.pop();
    }

    /// `name < parent & parent : roles`
    fn declare(&mut self, declaration: &str) {
        let words = declaration.split([' ', '\t', '<', '&']).filter(|word| !word.is_empty());
        let mut names = words.take_while(|word| !word.starts_with(':')).map(|name| self.predicates.intern(name));
        let (Some(child), parents) = (names.next(), names.collect::<Vec<_>>()) else { return };
        if !parents.is_empty() {
            self.parents.push((child, parents));
        }
    }
}
