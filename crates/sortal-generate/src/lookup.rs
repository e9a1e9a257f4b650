//! Finds the entries and the rules for a meaning, and assigns their relations to the meaning's.
//!
//! A sign with several relations, in an input that repeats their predicates, has a great many assignments, nearly all
//! of which mix up variables. So relations are unified in one at a time, and a failure ends all that would follow from
//! it.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sortal_engine::{BagEntry, BagRule, BitSet, SignBag};
use sortal_grammar::{Budget, EntryId, Grammar, Limit, Origin, Stop, Tree};
use sortal_semantics::{Meaning, Semantics};
use sortal_structures::{Heap, LocalStrings, Place, Restrictor, Snapshot, Structure, Type};

use crate::SemanticIndex;
use crate::index::constant_key;
use crate::skolem::Skolemised;

/// The look-up for one meaning.
pub struct Lookup<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) semantics: &'a Semantics,
    pub(crate) index: &'a SemanticIndex,
    pub(crate) meaning: &'a Meaning,
    pub(crate) strings: &'a LocalStrings,
    pub(crate) heap: &'a mut Heap,
    pub(crate) input: Skolemised,
    budget: &'a Budget,
    /// For each predicate's key, the input's relations that a sign with that predicate may stand for.
    by_predicate: FxHashMap<Cow<'a, str>, Vec<usize>>,
    /// For each relation, the signs that have its predicate, and all others that they need.
    pub(crate) candidates: Vec<Vec<Origin>>,
    pub bag: SignBag,
}

/// One sign, while its relations are assigned.
struct Assignment {
    /// What to keep of a success.
    root: Place,
    /// Each relation, with those of the input that it may stand for.
    choices: Vec<(Place, Vec<usize>)>,
    chosen: Vec<usize>,
    found: Vec<(Structure, BitSet)>,
}

impl<'a> Lookup<'a> {
    /// Finds all the signs that have relations. Unless `keeps_handles`, results need not have the meaning's `HCONS`.
    pub fn new(
        (grammar, semantics, index): (&'a Grammar, &'a Semantics, &'a SemanticIndex),
        heap: &'a mut Heap,
        strings: &'a mut LocalStrings,
        meaning: &'a Meaning,
        keeps_handles: bool,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let (signature, relations) = (&*grammar.signature, &meaning.bag.relations);
        let input = Skolemised::new(signature, semantics, heap, strings, meaning)?;
        let (strings, is_filtered) = (&*strings, grammar.settings.flag("index-accessibility-filtering") == Some(true));
        let needed = |relation| if is_filtered { input.needed_by(relation, keeps_handles) } else { BitSet::default() };
        let bag = SignBag {
            relations: relations.iter().map(needed).collect(),
            variables: input.constants.clone(),
            entries: Vec::new(),
            rules: Vec::new(),
        };
        let (by_predicate, candidates) = (FxHashMap::default(), vec![Vec::new(); relations.len()]);
        let mut lookup =
            Self { grammar, semantics, index, meaning, strings, heap, input, budget, by_predicate, candidates, bag };
        lookup.add_signs().map_err(|limit| Stop::from(limit).during("while looking up words"))?;
        Ok(lookup)
    }

    fn add_signs(&mut self) -> Result<(), Limit> {
        let (signature, index) = (&*self.grammar.signature, self.index);
        let mut keys: Vec<(Cow<str>, Vec<usize>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for (number, relation) in self.meaning.bag.relations.iter().enumerate() {
            self.budget.check()?;
            let relatives = self.semantics.relatives(signature, self.strings, relation.predicate);
            relatives.iter().for_each(|key| self.by_predicate.entry(key.clone()).or_default().push(number));
            let constant = self.constant(number).map(|constant| constant_key(signature, self.strings, constant).into());
            for key in relatives.into_iter().chain(constant) {
                let position = *positions.entry(key.clone()).or_insert(keys.len());
                keys.extend((position == keys.len()).then(|| (key, Vec::new())));
                keys[position].1.push(number);
            }
        }
        for (key, relations) in &keys {
            for entry in index.entries(key).filter(|&entry| !index.ignores(entry)) {
                self.add_entry(entry, relations, None)?;
            }
        }
        (0..self.grammar.rules.len())
            .filter(|&rule| !index.ignored_rules[rule])
            .try_for_each(|rule| self.add_rule(rule))?;
        let unknown: Vec<usize> = (0..self.candidates.len()).filter(|&at| self.candidates[at].is_empty()).collect();
        for relation in unknown {
            let Some(constant) = self.constant(relation) else { continue };
            let predicate = self.key(self.meaning.bag.relations[relation].predicate);
            for entry in index.generics.iter().copied().map(EntryId) {
                if self.grammar.lexicon.first_relation(entry).is_some_and(|(own, _)| self.key(own) == predicate) {
                    self.add_entry(entry, &[relation], Some(constant))?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn key(&self, predicate: Type) -> Cow<'a, str> {
        self.semantics.predicate_key(&self.grammar.signature, self.strings, predicate)
    }

    /// The string that a relation of the input has as its `CARG`.
    pub(crate) fn constant(&self, relation: usize) -> Option<Type> {
        let (signature, roles) = (&*self.grammar.signature, &self.meaning.bag.relations[relation].roles);
        let (_, value) = roles.iter().find(|&&(role, _)| signature.feature_name(role) == "CARG")?;
        Some(self.meaning.values[*value].ty()).filter(|&ty| signature.is_string(ty))
    }

    /// The input's relations that a sign with this predicate may stand for.
    pub(crate) fn matching(&self, predicate: Type) -> &[usize] {
        self.by_predicate.get(&self.key(predicate)).map_or(&[], Vec::as_slice)
    }

    /// Builds an entry on a clear heap. A generic one takes a `constant`, which is also its spelling.
    pub(crate) fn load_entry(&mut self, entry: EntryId, constant: Option<Type>) -> Option<Place> {
        let (grammar, signature, heap) = (self.grammar, &*self.grammar.signature, &mut *self.heap);
        heap.clear();
        let sign = grammar.lexicon.load(signature, heap, entry).ok()?;
        if let Some(constant) = constant {
            let (list, lists) =
                (heap.demand_path(signature, sign, grammar.orthography.as_ref()?).ok()?, grammar.lists?);
            let [first, rest] = [lists.first, lists.rest].map(|feature| heap.demand(signature, list, feature).ok());
            heap.overwrite(first?, constant);
            heap.constrain(signature, rest?, lists.null).ok()?;
            if let Some(place) =
                self.index.paths.constant.as_ref().and_then(|path| heap.get_path(signature, sign, path))
            {
                heap.overwrite(place, constant);
            }
        }
        Some(sign)
    }

    fn add_entry(&mut self, entry: EntryId, first: &[usize], constant: Option<Type>) -> Result<(), Limit> {
        let (grammar, paths) = (self.grammar, &self.index.paths);
        let Some(sign) = self.load_entry(entry, constant) else { return Ok(()) };
        let predicates = paths.predicates(grammar, self.heap, sign, &paths.of_entry);
        let Some(choices) = self.choices(Origin::Entry(entry), Some(first), &predicates) else { return Ok(()) };
        let plain = Structure::from_cells(self.heap.finish(&grammar.signature, &[sign], Restrictor::NONE));
        let sign = self.heap.load(&plain);
        let relations = self.heap.get_path(&grammar.signature, sign, &paths.of_entry);
        let plain = Arc::new(plain);
        for (sign, covers) in self.assign(sign, relations, choices)? {
            self.push_entry(entry, plain.clone(), sign, covers);
        }
        Ok(())
    }

    fn add_rule(&mut self, number: usize) -> Result<(), Limit> {
        let (signature, rule) = (&*self.grammar.signature, &self.grammar.rules[number]);
        let choices = self.choices(Origin::Rule(number), None, self.index.rule_predicates.get(number));
        let (Some(choices), Some(path)) = (choices, &self.index.paths.of_rule) else { return Ok(()) };
        self.heap.clear();
        let mother = self.heap.load(&rule.structure);
        let Some(relations) = self.heap.get_path(signature, mother, path) else { return Ok(()) };
        // The list goes on into the daughters' relations, of which nothing is known yet.
        let own = Structure::from_cells(self.heap.finish(signature, &[relations], Restrictor::NONE));
        let relations = self.heap.load(&own);
        let found = self.assign(relations, Some(relations), choices)?;
        self.bag.rules.extend(found.into_iter().map(|(relations, covers)| BagRule { rule: number, relations, covers }));
        Ok(())
    }

    /// For each of a sign's predicates, the input's relations that it may stand for. `None` unless there are enough.
    fn choices(&mut self, sign: Origin, first: Option<&[usize]>, predicates: &[Type]) -> Option<Vec<Vec<usize>>> {
        let choice = |(at, &predicate): (usize, &Type)| {
            let relations = first.filter(|_| at == 0).unwrap_or_else(|| self.matching(predicate));
            (!relations.is_empty()).then(|| relations.to_vec())
        };
        let choices: Vec<Vec<usize>> = predicates.iter().enumerate().map(choice).collect::<Option<_>>()?;
        let all: BitSet = choices.iter().flatten().copied().collect();
        if choices.is_empty() || all.len() < choices.len() {
            return None;
        }
        all.iter().for_each(|relation| self.candidates[relation].push(sign));
        Some(choices)
    }

    /// What becomes of `root` under each assignment of the `relations`, a difference list on the heap.
    fn assign(
        &mut self,
        root: Place,
        relations: Option<Place>,
        choices: Vec<Vec<usize>>,
    ) -> Result<Vec<(Structure, BitSet)>, Limit> {
        let open = |relations| self.index.paths.open(self.grammar, self.heap, relations, choices.len());
        let Some(places) = relations.and_then(open) else { return Ok(Vec::new()) };
        let choices = places.into_iter().zip(choices).collect();
        let mut assignment = Assignment { root, choices, chosen: Vec::new(), found: Vec::new() };
        self.assign_next(&mut assignment)?;
        Ok(assignment.found)
    }

    fn assign_next(&mut self, assignment: &mut Assignment) -> Result<(), Limit> {
        let Some((place, choices)) = assignment.choices.get(assignment.chosen.len()).cloned() else {
            if let Ok(sign) = self.heap.extract(&self.grammar.signature, &[assignment.root]) {
                self.budget.spend(2 * sign.bytes())?;
                assignment.found.push((sign, assignment.chosen.iter().copied().collect()));
            }
            return Ok(());
        };
        let mut before = Snapshot::default();
        self.heap.save(&mut before);
        for relation in choices {
            self.budget.check()?;
            if !assignment.chosen.contains(&relation) && self.unify_relation(place, relation) {
                assignment.chosen.push(relation);
                self.assign_next(assignment)?;
                assignment.chosen.pop();
            }
            self.heap.restore(&before);
        }
        Ok(())
    }

    fn unify_relation(&mut self, place: Place, relation: usize) -> bool {
        let (signature, predicate) = (&*self.grammar.signature, self.meaning.bag.relations[relation].predicate);
        let given = self.heap.load(&self.input.relations[relation]);
        if self.heap.unify(signature, place, given).is_err() {
            return false;
        }
        // A SEM-I may relate predicates that the grammar's types do not.
        let own = self.heap.get(signature, place, self.index.paths.predicate).filter(|_| self.semantics.semi.is_none());
        own.is_none_or(|own| {
            self.key(self.heap.ty(own)) == self.key(predicate) || self.heap.constrain(signature, own, predicate).is_ok()
        })
    }

    pub fn strings(&self) -> &'a LocalStrings {
        self.strings
    }

    /// For each of the meaning's values, its Skolem constant if it has one.
    pub fn skolem_constants(&self) -> &[Option<Type>] {
        &self.input.of_values
    }

    /// Adds an entry that has no relations, unless generation ignores it or it does not unify with the `constraint`.
    pub fn admit(&mut self, entry: EntryId, constraint: Option<&Structure>) -> Option<()> {
        let (signature, is_ignored) = (&*self.grammar.signature, self.index.ignores(entry));
        let sign = self.load_entry(entry, None).filter(|_| !is_ignored)?;
        let plain = self.heap.extract(signature, &[sign]).ok()?;
        if let Some(constraint) = constraint {
            let constraint = self.heap.load(constraint);
            self.heap.unify(signature, sign, constraint).ok()?;
        }
        let sign = self.heap.extract(signature, &[sign]).ok()?;
        self.push_entry(entry, Arc::new(plain), sign, BitSet::default());
        Some(())
    }

    fn push_entry(&mut self, entry: EntryId, structure: Arc<Structure>, sign: Structure, covers: BitSet) {
        let (id, origin, daughters, tokens) = (self.bag.entries.len() as u32 + 1, Origin::Entry(entry), vec![], vec![]);
        let tree = Arc::new(Tree { id, origin, start: 0, end: 0, score: 0.0, structure, daughters, tokens });
        self.bag.entries.push(BagEntry { tree, sign, covers });
    }
}
