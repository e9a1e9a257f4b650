//! Which rules may match an MRS, by its predicates.
//!
//! A grammar has hundreds of trigger rules and tens of thousands of transfer rules, of which an input meets a few. So
//! each distinct thing that rules ask of a predicate is one numbered test, each rule is filed under its most telling
//! test, and the tests that a predicate passes are worked out once and remembered across inputs.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_grammar::{Budget, Stop, compose};
use sortal_image::{Rows, Table, stored};
use sortal_semantics::{Meaning, Relation, Semantics, Shape};
use sortal_structures::{Feature, LocalStrings, Signature, Type};
use sortal_tokens::Pattern;

use crate::rewriter::Setting;
use crate::rules::{NONE, RuleRelation};

/// A worker forgets what it knows of predicates when they are so many.
const MAX_REMEMBERED: usize = 20_000;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Test {
    predicate: Type,
    /// For a predicate that is written `"~expression"`.
    pattern: u32,
    /// Its number in the SEM-I.
    known_as: u32,
}

/// A rule under one of its tests. Names share one predicate, so with it comes a constant that the relation must have.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Filed {
    rule: u32,
    role: Feature,
    /// The top type, if there is none.
    constant: Type,
}

#[derive(Debug, Default)]
pub(crate) struct Index {
    tests: Table<Test>,
    patterns: Vec<Pattern>,
    filed: Rows<Filed>,
    /// The rules that need no relation.
    unfiled: Table<u32>,
}
stored!(Index { tests, patterns, filed, unfiled });

pub(crate) struct IndexBuilder<'a> {
    signature: &'a Signature,
    semantics: &'a Semantics,
    index: Index,
    numbers: FxHashMap<Type, u32>,
    filed: Vec<Vec<Filed>>,
}

impl<'a> IndexBuilder<'a> {
    pub fn new(signature: &'a Signature, semantics: &'a Semantics) -> Self {
        Self { signature, semantics, index: Index::default(), numbers: FxHashMap::default(), filed: Vec::new() }
    }

    /// The number of the test that a rule's predicate stands for.
    pub fn test(&mut self, predicate: Type) -> Result<u32, String> {
        if let Some(&number) = self.numbers.get(&predicate) {
            return Ok(number);
        }
        let mut test = Test { predicate, pattern: NONE, known_as: NONE };
        if let Some(written) = self.signature.string_text(predicate).and_then(|text| text.strip_prefix('~')) {
            self.index.patterns.push(Pattern::new(written, false)?);
            test.pattern = self.index.patterns.len() as u32 - 1;
        } else if let Some(semi) = &self.semantics.semi {
            let known_as =
                semi.predicates.find(self.semantics.predicate(self.signature, &LocalStrings::default(), predicate));
            test.known_as = known_as.unwrap_or(NONE);
        }
        self.index.tests.push(test);
        self.filed.push(Vec::new());
        Ok(*self.numbers.entry(predicate).or_insert(self.filed.len() as u32 - 1))
    }

    /// Whether the test is that the two predicates unify.
    pub fn is_unification(&self, test: u32) -> bool {
        self.semantics.semi.is_none() && self.index.tests[test as usize].pattern == NONE
    }

    pub fn add_rule<'r>(&mut self, rule: u32, shape: Shape<'_>, needed: impl Iterator<Item = &'r RuleRelation>) {
        let (signature, geometry) = (self.signature, &self.semantics.geometry);
        let filings = needed.map(|&RuleRelation { node, test }| {
            let mut roles = shape.branches(node).iter().filter(|branch| !geometry.is_hidden(branch.feature));
            let constant = roles.find(|branch| signature.is_string(shape.ty(branch.node)));
            let (role, constant) = constant.map_or((Feature(0), Type::TOP), |own| (own.feature, shape.ty(own.node)));
            let Test { predicate, pattern, .. } = self.index.tests[test as usize];
            let is_string = signature.is_string(predicate);
            let is_vague = !is_string && signature.subsumes(predicate, signature.string_type());
            ((constant == Type::TOP, is_vague, pattern != NONE, !is_string), test, Filed { rule, role, constant })
        });
        match filings.min_by_key(|filing| filing.0) {
            Some((_, test, filed)) => self.filed[test as usize].push(filed),
            None => self.index.unfiled.push(rule),
        }
    }

    pub fn finish(self) -> Index {
        Index { filed: self.filed.into_iter().collect(), ..self.index }
    }
}

/// What a worker remembers of one set of rules: the tests that each predicate passes, by its name and whether it is a string.
pub(crate) type Remembered = FxHashMap<(String, bool), Arc<[u32]>>;

/// What is known of the predicates that one input has had so far.
pub(crate) struct Agenda<'a> {
    index: &'a Index,
    signature: &'a Signature,
    semantics: &'a Semantics,
    strings: &'a LocalStrings,
    budget: &'a Budget,
    remembered: &'a mut Remembered,
    passed: FxHashMap<Type, Arc<[u32]>>,
    /// A bit for each rule that may match.
    rules: Vec<u64>,
}

impl<'a> Agenda<'a> {
    pub fn new(index: &'a Index, rule_count: usize, setting: Setting<'a>, remembered: &'a mut Remembered) -> Self {
        let mut rules = vec![0; rule_count.div_ceil(64)];
        index.unfiled.iter().for_each(|&rule| rules[rule as usize / 64] |= 1 << (rule % 64));
        let Setting { signature, semantics, strings, budget, .. } = setting;
        Self { index, signature, semantics, strings, budget, remembered, passed: FxHashMap::default(), rules }
    }

    /// Takes note of some of a meaning's relations.
    pub fn admit(&mut self, meaning: &Meaning, relations: &[Relation]) -> Result<(), Stop> {
        for relation in relations {
            if !self.passed.contains_key(&relation.predicate) {
                let tests = self.tests_of(relation.predicate)?;
                self.passed.insert(relation.predicate, tests);
            }
            for filed in self.passed[&relation.predicate].iter().flat_map(|&test| self.index.filed.get(test as usize)) {
                let differs = |&(role, value): &(Feature, usize)| {
                    role == filed.role && self.signature.unify(meaning.values[value].ty(), filed.constant).is_none()
                };
                if filed.constant == Type::TOP || !relation.roles.iter().any(differs) {
                    self.rules[filed.rule as usize / 64] |= 1 << (filed.rule % 64);
                }
            }
        }
        Ok(())
    }

    fn tests_of(&mut self, predicate: Type) -> Result<Arc<[u32]>, Stop> {
        let (signature, name) = (self.signature, self.semantics.predicate(self.signature, self.strings, predicate));
        let key = (name.to_owned(), signature.is_string(predicate));
        if let Some(tests) = self.remembered.get(&key) {
            return Ok(tests.clone());
        }
        // As in ACE, a predicate that the SEM-I lacks passes no test.
        let semi = self.semantics.semi.as_ref().map(|semi| &semi.predicates);
        let compatible = semi.map(|semi| semi.find(name).map(|own| semi.compatible(own)).unwrap_or_default());
        // An expression sees a predicate as an MRS writes it, with any quotation marks.
        let written =
            if key.1 && semi.is_none() { format!("\"{}\"", compose(name)) } else { compose(name).into_owned() };
        let mut passed = Vec::new();
        for (number, test) in (0..).zip(self.index.tests.iter()) {
            let passes = match (self.index.patterns.get(test.pattern as usize), &compatible) {
                (_, Some(compatible)) if compatible.is_empty() => false,
                (Some(pattern), _) => pattern.find(&written, 0, self.budget)?.is_some(),
                (None, Some(compatible)) => compatible.contains(&test.known_as),
                (None, None) => signature.unify(test.predicate, predicate).is_some(),
            };
            passed.extend(passes.then_some(number));
        }
        if self.remembered.len() >= MAX_REMEMBERED {
            self.remembered.clear();
        }
        Ok(self.remembered.entry(key).or_insert(passed.into()).clone())
    }

    /// The predicate must have been admitted.
    #[inline]
    pub fn passes(&self, predicate: Type, test: u32) -> bool {
        self.passed[&predicate].binary_search(&test).is_ok()
    }

    /// The first rule from this one on that may match.
    pub fn next_rule(&self, from: usize) -> Option<usize> {
        let first = self.rules.get(from / 64)? & u64::MAX << (from % 64);
        let words = [first].into_iter().chain(self.rules[from / 64 + 1..].iter().copied());
        (from / 64..)
            .zip(words)
            .find(|&(_, bits)| bits != 0)
            .map(|(word, bits)| 64 * word + bits.trailing_zeros() as usize)
    }
}
