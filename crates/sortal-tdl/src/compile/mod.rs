//! Terms to a grammar: the hierarchy, the features, the constraints of types, and then all that is made of them.
//!
//! Stopping at the first fault would make the writer mend them one run at a time, and going on blindly would bury one
//! fault under its consequences. So each stage goes on with what is sound. A type that a fault has left incomplete is
//! marked as *harmed*, and nothing is said about a clash in which it takes part.

mod accents;
mod blame;
mod build;
mod clash;
mod configure;
mod constraints;
mod features;
mod hierarchy;
mod instances;
mod irregulars;
mod lexicon;
mod lower;
mod misspellings;
mod morphology;
mod notation;
mod replay;
mod rewrite_rules;
mod rivals;
mod rules;
mod variants;

use std::sync::Arc;

use sortal_grammar::{Definition, Definitions, Diagnostic, Formalism, Grammar, Sources, fold_case, suggest};
use sortal_structures::{Cursor, Cycles, Failure, Feature, Heap, Place, Restrictor, Signature, Structure, Type};

use build::Strictness;
pub use features::of_symbols as features_of_symbols;
use hierarchy::Types;
pub use hierarchy::{find_type, notation_name};
pub use lower::{Code, Meanings, undefined};
pub use replay::Replay;

use crate::report::Report;
use crate::syntax::{Item, Op, Syntax, TYPES};

/// The nodes and arcs of all the types' constraints as they are stored, and again of all rules and other instances.
const MAX_TOTAL_SIZE: usize = 50_000_000;

struct Compiler<'a> {
    syntax: &'a Syntax,
    report: &'a mut Report,
    signature: Signature,
    types: Types<'a>,
    meanings: Meanings,
    definitions: Definitions,
    heap: Heap,
    /// The description of the item in hand.
    code: Code,
    /// The size of the instances that are kept as structures.
    kept_size: usize,
    /// Whether a term of the item in hand has been left out.
    has_tolerated: bool,
}

pub fn compile(syntax: &Syntax, sources: &mut Sources, report: &mut Report) -> Option<Grammar> {
    let (hierarchy, mut types) = hierarchy::build(syntax, report)?;
    let mentions = features::Mentions::of(syntax, &types);
    let features = features::introduce(syntax, &hierarchy, &mut types, &mentions, report);
    let features: Vec<_> = features.iter().map(|(name, introducer)| (name.as_str(), *introducer)).collect();
    let string_type = find_type(&hierarchy, syntax.settings.word("string-type").unwrap_or("string"));
    let mut signature = match Signature::new(hierarchy, &features, string_type.unwrap_or(Type::TOP), Cycles::Fail) {
        Ok(signature) => signature,
        Err(error) => {
            let last = syntax.items(TYPES).last().map(|item| report.locate(item.at()));
            report.add(Diagnostic::error(last, error.to_string()));
            return None;
        }
    };
    let meanings = Meanings {
        types: std::mem::take(&mut types.of_symbol),
        features: features::of_symbols(&syntax.terms, &syntax.settings, &signature),
        strings: syntax.terms.strings.iter().map(|text| signature.intern_string(text)).collect(),
    };
    let (definitions, heap, code, kept_size, has_tolerated) = Default::default();
    let mut compiler =
        Compiler { syntax, report, signature, types, meanings, definitions, heap, code, kept_size, has_tolerated };

    compiler.check_notation()?;
    let type_definitions = compiler.record_types();
    compiler.constrain_types(&mentions.types)?;
    compiler.report_misspelt_features();
    let mut rules = compiler.rules();
    let mut lexicon = compiler.lexicon();
    compiler.irregular_forms(sources, &mut rules, &mut lexicon);
    let instances = compiler.instances();

    let Compiler { signature, definitions, meanings, .. } = compiler;
    let empty = Grammar::new(Formalism::Tdl, Arc::new(signature));
    let (lists, settings) = (meanings.lists(), syntax.settings.clone());
    let mut grammar = Grammar { definitions, type_definitions, rules, lexicon, instances, lists, settings, ..empty };
    configure::apply(&mut grammar, syntax, report);
    Some(grammar)
}

impl Compiler<'_> {
    /// Takes an item in hand, leaving out the names that mean nothing and the terms that are `dropped`.
    fn lower(&mut self, item: &Item, dropped: &[u32]) {
        self.code.clear();
        let is_dropped = |term| dropped.contains(&term) || self.types.disowned.contains(&term);
        for piece in &item.pieces {
            let line_starts = self.report.line_starts(piece.at.file);
            self.code.append(&self.meanings, &self.syntax.terms, piece.terms.clone(), line_starts, is_dropped);
        }
    }

    /// Takes an item in hand, and reports the names that mean nothing.
    fn resolve(&mut self, item: &Item, strictness: Strictness) {
        self.lower(item, &[]);
        self.has_tolerated = false;
        if !item.defined && !self.report.is_full() && self.syntax.skipped.find(&fold_case(&item.name)).is_none() {
            let defined = self.syntax.groups.iter().flat_map(|group| &group.items).filter(|other| other.defined);
            let help = suggest(&item.name, defined.map(|other| &*other.name));
            let message = format!("`:+` adds to `{}`, which is not defined", item.name);
            self.report.add(Diagnostic::error(self.report.locate(item.at()), message).with_help(help));
        }
        for term in self.code.unknown.clone() {
            if self.report.is_full() {
                break;
            }
            let op = self.syntax.terms.all[term as usize].op;
            let (name, complaint) = lower::undefined(op, &self.syntax.terms, &self.syntax.settings, &self.signature);
            if self.syntax.skipped.find(&fold_case(&name)).is_none() {
                let complaint =
                    Diagnostic { location: Some(self.report.locate(self.syntax.position(item, term))), ..complaint };
                match op {
                    Op::Enter(_) if strictness != Strictness::Typed => self.tolerate(complaint, strictness),
                    Op::Enter(_) if self.is_at_root(item, term) => {
                        self.report.pass_over(complaint, "the feature and its value are left out");
                    }
                    _ => self.report.add(complaint),
                }
            }
        }
    }

    /// Whether a term speaks of the root of a rule or an entry, which ACE does not check.
    fn is_at_root(&self, item: &Item, term: u32) -> bool {
        let at = self.syntax.position(item, term);
        let is_type = self.types.items.iter().flatten().any(|&ty| std::ptr::eq(ty, item));
        !is_type && self.syntax.root_terms(item).any(|(_, other)| other == at)
    }

    /// Keeps the pieces of the item in hand, and returns their numbers.
    fn record(&mut self, item: &Item) -> Vec<u32> {
        let pieces = item.pieces.iter().zip(self.code.pieces());
        let definitions = pieces.map(|(piece, description)| {
            let location = self.report.locate(piece.at);
            self.definitions.add(Definition { location, documentation: &piece.documentation, description })
        });
        definitions.collect()
    }

    /// The structure under some roots. This clears the heap.
    fn finish(&mut self, roots: &[Place]) -> Result<Structure, Failure> {
        let structure = Structure::from_cells(self.heap.finish(&self.signature, roots, Restrictor::NONE));
        self.heap.check_cycles(&self.signature, structure.cells()).map(|()| structure)
    }

    fn finish_or_report(&mut self, item: &Item, roots: &[Place]) -> Option<Structure> {
        self.finish(roots).inspect_err(|&failure| self.report_failure(item, None, None, failure)).ok()
    }

    /// Finishes an instance that the grammar will hold.
    fn keep(&mut self, item: &Item, roots: &[Place]) -> Option<Structure> {
        if self.kept_size > MAX_TOTAL_SIZE {
            return None;
        }
        let structure = self.finish_or_report(item, roots)?;
        self.kept_size += structure.cells().len();
        if self.kept_size > MAX_TOTAL_SIZE {
            let message = format!("the rules and instances have more than {MAX_TOTAL_SIZE} nodes and arcs in all");
            self.report.error(item.at(), message);
        }
        Some(structure)
    }

    /// The type at a path, unless that leads into a type whose constraint is faulty or still to come.
    fn type_at<'c>(&'c self, start: Cursor<'c>, path: &[Feature]) -> Option<Type> {
        let is_known = |node: &Cursor| node.is_expanded() || self.signature.has_constraint(node.ty());
        path.iter()
            .try_fold(start, |node, &feature| Some(node).filter(is_known)?.get(&self.signature, feature))
            .map(Cursor::ty)
    }

    /// The elements of a list, as far as it is known to go.
    fn elements(&mut self, mut list: Option<Place>) -> Vec<Place> {
        let [first, rest] = [0, 1].map(|symbol| self.meanings.features[symbol]);
        let mut seen = rustc_hash::FxHashSet::default();
        let next = || {
            let cell = list?;
            let element = self.heap.get(&self.signature, cell, first?)?;
            list = self.heap.get(&self.signature, cell, rest?);
            // Cycles have not been looked for yet.
            seen.insert(element).then_some(element)
        };
        std::iter::from_fn(next).collect()
    }
}
