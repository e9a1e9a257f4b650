//! Trigger rules. A word without relations could stand anywhere in a sentence, so the generator takes it only if one of
//! these rules matches the input and names it.

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, EntryId, Instance, StageCompiler, Stop, fold_case, suggest};
use sortal_image::{Rows, stored};
use sortal_order::Order;
use sortal_semantics::Meaning;
use sortal_structures::{Cell, Cursor, Heap, Place, Restrictor, Signature, Structure, Type};

use crate::compile::graph;
use crate::index::Agenda;
use crate::matching::Matcher;
use crate::rules::{Job, RuleSet};
use crate::{Rewriter, Scratch};

/// A row of each table for each trigger rule.
#[derive(Debug, Default)]
pub(crate) struct Triggers {
    /// The entries of the name in `FLAGS.TRIGGER`.
    entries: Rows<u32>,
    /// The cells of what `FLAGS.TRIGGER-CONSTRAINT` asks of the entry, if anything. A root follows for each of `shared`.
    constraints: Rows<Cell>,
    /// The nodes that the constraint has in common with the rest of the rule.
    shared: Rows<u32>,
}
stored!(Triggers { entries, constraints, shared });

/// An entry that the generator may use.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Triggered {
    pub entry: EntryId,
    /// To be unified with the entry. Its variables have their Skolem constants.
    pub constraint: Option<Structure>,
}

impl Triggers {
    /// `nodes` numbers the places of the rule, which is on the heap.
    pub fn add_constraint(
        &mut self,
        signature: &Signature,
        heap: &mut Heap,
        constraint: Option<Place>,
        nodes: &FxHashMap<Place, u32>,
    ) {
        let feature = signature.find_feature("TRIGGER-CONSTRAINT");
        let open = feature.and_then(|feature| Cursor::of_type(signature.introducer(feature)).get(signature, feature));
        let says_more =
            |&place: &Place| heap.cursor(place).is_expanded() || Some(heap.ty(place)) != open.map(Cursor::ty);
        let Some(constraint) = constraint.filter(says_more) else {
            self.constraints.push(&[]);
            self.shared.push(&[]);
            return;
        };
        let (_, reached) = graph(signature, heap, &[constraint], &|place, _| !nodes.contains_key(&place));
        let mut shared: Vec<(u32, Place)> =
            reached.into_keys().filter_map(|place| Some((*nodes.get(&place)?, place))).collect();
        shared.order();
        let roots: Vec<Place> = [constraint].into_iter().chain(shared.iter().map(|own| own.1)).collect();
        self.constraints.push(heap.finish(signature, &roots, Restrictor::NONE));
        self.shared.push(&shared.iter().map(|own| own.0).collect::<Vec<_>>());
    }

    pub fn find_entries(&mut self, compiler: &mut StageCompiler<'_>, set: &RuleSet) {
        let (grammar, path) = (compiler.grammar, compiler.dotted_path("FLAGS.TRIGGER"));
        let (signature, lexicon) = (&grammar.signature, &grammar.lexicon);
        let rules = (0..set.headers.len()).map(|rule| set.get(rule).instance(grammar));
        let named = |rule: &Instance| signature.string_text(rule.structure.type_at(signature, path.as_ref()?)?);
        let mut entries: FxHashMap<_, Vec<u32>> =
            rules.clone().filter_map(named).map(|name| (fold_case(name), Vec::new())).collect();
        if !entries.is_empty() {
            for entry in lexicon.entries() {
                entries.get_mut(&fold_case(lexicon.name(entry))).into_iter().for_each(|found| found.push(entry.0));
            }
        }
        let mut idle = Vec::new();
        for rule in rules {
            let found = named(rule).map_or(&[][..], |name| &entries[&fold_case(name)]);
            idle.extend(found.is_empty().then_some(rule));
            self.entries.push(found);
        }
        let Some(&first) = idle.first() else { return };
        let (what, help) = match named(first) {
            Some(name) => (
                format!("the entry `{name}`, which is not defined"),
                suggest(name, lexicon.entries().map(|entry| lexicon.name(entry))),
            ),
            None => ("no entry in `FLAGS.TRIGGER`".to_owned(), None),
        };
        let more = if idle.len() > 1 { format!(" (and {} more like it)", idle.len() - 1) } else { String::new() };
        let message = format!("the trigger rule `{}` names {what}{more}", first.name);
        compiler.diagnostics.push(Diagnostic::warning(compiler.location(first), message).with_help(help));
    }
}

impl Rewriter<'_> {
    /// The entries that an input admits. One comes twice only under constraints of which neither subsumes the other.
    /// `skolems` has the Skolem constant of each of the input's values that has one.
    pub fn triggers(&mut self, input: &Meaning, skolems: &[Option<Type>]) -> Result<Vec<Triggered>, Stop> {
        let (setting, set, triggers) = (self.setting(), self.rules.set(Job::Triggers), &self.rules.triggers);
        let Scratch { unifier, remembered } = self.scratch;
        let mut agenda = Agenda::new(&set.index, set.headers.len(), setting, &mut remembered[Job::Triggers as usize]);
        agenda.admit(input, &input.bag.relations)?;
        let (mut found, mut from) = (Vec::<Triggered>::new(), 0);
        while let Some(number) = agenda.next_rule(from) {
            from = number + 1;
            let (entries, cells) = (triggers.entries.get(number), triggers.constraints.get(number));
            if entries.iter().all(|&entry| found.contains(&Triggered { entry: EntryId(entry), constraint: None })) {
                continue;
            }
            Matcher::new(setting, set.get(number), input, &agenda, unifier).run(&mut |matcher| {
                let constraint =
                    (!cells.is_empty()).then(|| matcher.constraint(cells, triggers.shared.get(number), skolems));
                if constraint != Some(None) {
                    for &entry in entries {
                        let triggered = Triggered { entry: EntryId(entry), constraint: constraint.clone().flatten() };
                        add(setting.signature, &mut matcher.unifier.heap, &mut found, triggered);
                    }
                }
                Ok(cells.is_empty())
            })?;
        }
        Ok(found)
    }
}

fn add(signature: &Signature, heap: &mut Heap, found: &mut Vec<Triggered>, new: Triggered) {
    let mut subsumes = |general: &Triggered, specific: &Triggered| {
        general.entry == specific.entry
            && general.constraint.as_ref().is_none_or(|general| {
                specific.constraint.as_ref().is_some_and(|specific| heap.subsumes(signature, general, specific))
            })
    };
    if !found.iter().any(|earlier| subsumes(earlier, &new)) {
        found.retain(|earlier| !subsumes(&new, earlier));
        found.push(new);
    }
}

impl Matcher<'_> {
    /// A rule's constraint, with what this match has found. `None` if the two do not unify.
    fn constraint(&mut self, cells: &[Cell], shared: &[u32], skolems: &[Option<Type>]) -> Option<Structure> {
        let signature = self.setting.signature;
        self.unifier.heap.clear();
        let first = self.unifier.heap.load_cells(cells);
        for (root, &node) in (1..).zip(shared) {
            let Some(cell) = self.unifier.reached(node) else { continue };
            let (term, value) = (self.unifier.term(cell, &[]), self.unifier.cell(cell).value);
            let heap = &mut self.unifier.heap;
            let place = term.load(signature, heap);
            heap.unify(signature, first.root(root), place).ok()?;
            if let Some((feature, skolem)) =
                self.setting.semantics.skolem.zip(skolems.get(value as usize).copied().flatten())
            {
                let slot = heap.demand(signature, place, feature).ok()?;
                heap.constrain(signature, slot, skolem).ok()?;
            }
        }
        self.unifier.heap.extract(signature, &[first]).ok()
    }
}
