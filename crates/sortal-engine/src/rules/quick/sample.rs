//! Learns a quick check from the grammar alone.
//!
//! Other parsers train theirs on a corpus, and it goes stale as the grammar changes. This combines the grammar's own
//! words at random, in a few rounds, and notes where unification fails.

use std::collections::BTreeMap;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use sortal_grammar::{Grammar, RuleKind};
use sortal_order::Order;
use sortal_structures::{Feature, Heap, Place, Restrictor, Signature, Structure, Type};

use super::{Answers, MAX_PATH_LENGTH, QuickCheck, Role, Vector, cover};
use crate::rules::restriction::{Coarsening, restrict};

const MAX_WORDS: usize = 384;
const MAX_SIGNS: usize = 1024;
const MAX_SLOTS: usize = 1024;
const MAX_SAMPLE_BYTES: usize = 1 << 20;
/// Each round tries what the check so far lets through, and so meets rarer failures than the last.
const ROUNDS: usize = 3;
const TRIES_PER_RULE: usize = 3;

struct Sampler<'a> {
    signature: &'a Signature,
    heap: &'a mut Heap,
    restrictor: Restrictor,
    random: Rng,
    signs: Vec<Structure>,
    /// Rules with some daughters matched. The first root is the daughter that is wanted.
    slots: Vec<Structure>,
    /// Where unifications have failed.
    paths: FxHashSet<Vec<Feature>>,
    failing: FxHashSet<Feature>,
    /// Whether the rule in hand is a phrase rule.
    in_phrase: bool,
    check: QuickCheck,
    answers: Answers,
    vectors: Vec<Vector>,
}

pub struct Learnt {
    pub quick: QuickCheck,
    /// For each rule, the daughter to match first.
    pub keys: Vec<usize>,
    /// The features under which a phrase rule was seen to fail.
    pub failing: FxHashSet<Feature>,
}

pub fn learn(grammar: &Grammar, coarsening: &Coarsening, heap: &mut Heap) -> Learnt {
    let signature = &*grammar.signature;
    let mut sampler = Sampler {
        signature,
        heap,
        restrictor: coarsening.restrictor(grammar),
        random: Rng::with_seed(1995),
        signs: Vec::new(),
        slots: Vec::new(),
        paths: FxHashSet::default(),
        failing: FxHashSet::default(),
        in_phrase: false,
        check: QuickCheck::default(),
        answers: Answers::default(),
        vectors: Vec::new(),
    };
    sampler.sample_words(grammar, coarsening);
    let graphs: Vec<Structure> = grammar
        .rules
        .iter()
        .map(|rule| restrict(signature, sampler.heap, &rule.structure, &sampler.restrictor))
        .collect();
    let keys: Vec<usize> = grammar.rules.iter().map(|rule| rule.key.unwrap_or(0).min(1)).collect();
    let mut order: Vec<usize> = (0..graphs.len()).filter(|&rule| grammar.rules[rule].arity() > 0).collect();
    for &rule in &order {
        (1..graphs[rule].root_count()).for_each(|daughter| sampler.add_slot(&graphs[rule], daughter));
    }
    for round in 0..ROUNDS {
        sampler.random.shuffle(&mut order);
        order.order_by_key(|&rule| grammar.rules[rule].kind == RuleKind::Phrase);
        for &rule in &order {
            sampler.in_phrase = grammar.rules[rule].kind == RuleKind::Phrase;
            (0..TRIES_PER_RULE).for_each(|_| sampler.try_rule(&graphs[rule], keys[rule]));
        }
        sampler.relearn(round + 1 == ROUNDS);
    }
    let keys = graphs.iter().zip(keys).map(|(rule, declared)| sampler.key(rule, declared)).collect();
    Learnt { quick: sampler.check, keys, failing: sampler.failing }
}

impl Sampler<'_> {
    /// One entry of each lexical type, the types with most entries first.
    fn sample_words(&mut self, grammar: &Grammar, coarsening: &Coarsening) {
        let mut by_type = BTreeMap::<Type, (usize, _)>::new();
        for entry in grammar.lexicon.entries() {
            by_type.entry(grammar.lexicon.lexical_type(entry)).or_insert((0, entry)).0 += 1;
        }
        let mut entries: Vec<_> = by_type.into_values().collect();
        entries.order_by_key(|(count, _)| std::cmp::Reverse(*count));
        if let Some(rare) = entries.get_mut(MAX_WORDS / 4..) {
            self.random.shuffle(rare);
        }
        for (_, entry) in entries.into_iter().take(MAX_WORDS) {
            self.heap.clear();
            if let Ok(sign) = grammar.lexicon.load(self.signature, self.heap, entry) {
                let sign = Structure::from_cells(self.heap.finish(self.signature, &[sign], &self.restrictor));
                let category =
                    coarsening.word(self.signature, self.heap, &sign, &self.restrictor, &(Type::TOP..Type::TOP));
                self.add_sign(category);
            }
        }
    }

    fn add_sign(&mut self, sign: Structure) {
        self.vectors.push(self.check.vector(self.signature, &mut self.answers, sign.root(0), Role::Sign));
        self.signs.push(sign);
    }

    fn add_slot(&mut self, rule: &Structure, daughter: usize) {
        let slot = self.part(rule, daughter);
        self.slots.push(slot);
    }

    fn part(&mut self, rule: &Structure, root: usize) -> Structure {
        self.heap.clear();
        let part = self.heap.load(rule).root(root);
        Structure::from_cells(self.heap.finish(self.signature, &[part], &self.restrictor))
    }

    /// Fills a rule's daughters, the key first, with signs that pass the check so far.
    fn try_rule(&mut self, rule: &Structure, key: usize) {
        let mut wanted: Vec<usize> = (1..rule.root_count()).collect();
        let key = key.min(wanted.len() - 1);
        wanted.swap(0, key);
        let mut state = rule.clone();
        for (&daughter, filled) in wanted.iter().zip(1..) {
            if filled > 1 {
                self.add_slot(&state, daughter);
            }
            let Some(mother) = self.fill(&state, daughter) else { return };
            let roots: Vec<Place> = (0..rule.root_count()).map(|root| mother.root(root)).collect();
            state = Structure::from_cells(self.heap.finish(self.signature, &roots, &self.restrictor));
        }
        // A daughter in place stands in for the signs that tokens and context make more specific.
        let daughter = (self.random.u8(..3) == 0).then(|| self.random.usize(1..rule.root_count()));
        for root in [0].into_iter().chain(daughter) {
            let sign = self.part(&state, root);
            self.add_sign(sign);
        }
    }

    /// Leaves the rule on the heap, and returns its first root, if one of a few signs fits the daughter.
    fn fill(&mut self, rule: &Structure, daughter: usize) -> Option<Place> {
        const TRIES: usize = 2;
        let wants = self.check.vector(self.signature, &mut self.answers, rule.root(daughter), Role::Slot);
        let admitted: Vec<usize> = (0..self.signs.len()).filter(|&sign| self.vectors[sign].admits(&wants)).collect();
        (0..TRIES).find_map(|_| {
            let sign = &self.signs[*self.random.choice(&admitted)?];
            self.heap.clear();
            let (mother, sign) = (self.heap.load(rule), self.heap.load(sign));
            let clashes = self.heap.explain(self.signature, mother.root(daughter), sign, 8).ok()?;
            self.failing.extend(clashes.iter().filter(|_| self.in_phrase).flat_map(|clash| &clash.path));
            // Signs that double with each rule would soon take all the compiler's time.
            let fits = clashes.is_empty() && self.heap.bytes() < MAX_SAMPLE_BYTES;
            self.paths.extend(clashes.into_iter().map(|clash| clash.path).filter(|path| path.len() <= MAX_PATH_LENGTH));
            fits.then_some(mother)
        })
    }

    /// The daughter that fewer signs fit, or else the one that the grammar names.
    fn key(&mut self, rule: &Structure, declared: usize) -> usize {
        let fitting = |&daughter: &usize| {
            let wants = self.check.vector(self.signature, &mut self.answers, rule.root(daughter + 1), Role::Slot);
            self.vectors.iter().filter(|sign| sign.admits(&wants)).count()
        };
        [declared, 1 - declared].into_iter().filter(|_| rule.root_count() == 3).min_by_key(fitting).unwrap_or(0)
    }

    fn relearn(&mut self, is_final: bool) {
        let share = if is_final { 1 } else { 2 };
        let mut some = |all: &'_ [Structure], most: usize| self.random.choose_multiple(0..all.len(), most / share);
        let signs: Vec<&Structure> = some(&self.signs, MAX_SIGNS).into_iter().map(|at| &self.signs[at]).collect();
        let slots: Vec<&Structure> = some(&self.slots, MAX_SLOTS).into_iter().map(|at| &self.slots[at]).collect();
        let mut paths: Vec<&[Feature]> = self.paths.iter().map(Vec::as_slice).collect();
        paths.order_by_key(|path| (path.len(), *path));
        self.check = cover::choose(self.signature, self.heap, &paths, &signs, &slots);
        self.answers = Answers::default();
        let vector = |sign: &Structure| self.check.vector(self.signature, &mut self.answers, sign.root(0), Role::Sign);
        self.vectors = self.signs.iter().map(vector).collect();
    }
}
