//! A sentence's trees, and those that remain after some decisions.
//!
//! A forest holds trees that fail when their whole signs are unified, so its counts are only upper bounds, and its last
//! tree may be no reading at all. So what remains is always unpacked too: a little, to prove that there is a reading,
//! and wholly once the trees are few. Only an unpacked tree can be accepted.

use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use sortal_engine::Forest;
use sortal_grammar::{Budget, Stop, Tree};
use sortal_runtime::{Packing, Parse, Parser, Reading, Sentence};
use sortal_semantics::{DerivationStyle, Udx, derivation};
use sortal_tsdb::{Chosen, Decision, date, skeleton};

use crate::chains::Chains;
use crate::count::{Count, Inside};
use crate::decisions::{apply, describes};
use crate::discriminants::{Discriminant, Tally};

/// No more readings than this are listed.
pub const MAX_LISTED: usize = 200;
/// Listing is tried if the forest has no more trees than this.
const FEW_TREES: f64 = 20_000.0;

/// The same parser, for forests that people and other tools will read. Generalising would add many trees that fail.
pub fn forest_parser(parser: Parser) -> Parser {
    parser.packing(Packing::Subsumption)
}

/// The trees of one sentence.
pub struct Candidates {
    parser: Parser,
    pub sentence: Arc<Sentence>,
    forest: Forest,
}

/// The trees that agree with some decisions.
pub struct Remaining {
    candidates: Candidates,
    inside: Inside,
    /// The best of those that unify, best first.
    pub readings: Vec<Reading>,
    /// Whether `readings` are all that there are.
    pub is_listed: bool,
    /// Why the search for readings gave up.
    pub stop: Option<Stop>,
}

impl Candidates {
    /// There are none if the sentence did not get as far as a forest. The [`Parse`] then says why.
    pub fn parse(parser: &Parser, input: &str, threads: usize) -> (Parse, Option<Self>) {
        let mut found = None;
        let parse = parser.read_forest(input, threads, &mut |_, _| {}, &mut |sentence, forest, _| {
            found = Some(Self { parser: parser.clone(), sentence: sentence.clone(), forest });
            Ok(())
        });
        (parse, found)
    }

    /// An upper bound on the readings.
    pub fn count(&self) -> Count {
        Inside::new(&self.forest).total
    }

    /// Whether rules seem to loop, so that these trees stand for endlessly many.
    pub fn is_infinite(&self) -> bool {
        self.forest.is_infinite()
    }

    fn select(&self, decisions: &[Decision], budget: &Budget) -> Result<Self, Stop> {
        let (model, length) = (self.parser.grammar.model(), self.sentence.lattice.length);
        let forest = apply(model, &self.forest, length, decisions, budget)?;
        Ok(Self { parser: self.parser.clone(), sentence: self.sentence.clone(), forest })
    }

    fn best(&self, most: usize, budget: &Budget) -> (Vec<Reading>, Option<Stop>) {
        let mut readings = Vec::new();
        let ending = self.parser.unpack(&self.sentence, &self.forest, budget, &mut |reading| {
            readings.push(reading);
            readings.len() < most
        });
        (readings, ending.err())
    }

    /// The search for readings may take the share `patience` of the budget.
    pub fn narrow(&self, decisions: &[Decision], budget: &Budget, patience: f64) -> Result<Remaining, Stop> {
        let candidates = self.select(decisions, budget)?;
        let inside = Inside::new(&candidates.forest);
        let most = if inside.total.size() <= FEW_TREES { MAX_LISTED + 1 } else { 2 };
        let (mut readings, stop) = candidates.best(most, &budget.portion(patience));
        if let Some(error) = stop.clone().filter(|stop| stop.is_error) {
            return Err(error);
        }
        budget.check()?;
        let is_listed = stop.is_none() && readings.len() < most;
        readings.truncate(MAX_LISTED);
        Ok(Remaining { candidates, inside, readings, is_listed, stop })
    }

    /// Of decisions that together leave no reading, says which can stay. An annotator's own come before inferred ones,
    /// and earlier before later ones.
    pub fn salvage(&self, decisions: &[Decision], budget: &Budget) -> Result<Vec<bool>, Stop> {
        let (mut stay, mut left, mut proof) = (vec![true; decisions.len()], None::<Self>, None::<Reading>);
        let (own, inferred): (Vec<_>, Vec<_>) = (0..decisions.len()).partition(|&at| !decisions[at].is_inferred());
        for at in own.into_iter().chain(inferred) {
            let fewer = left.as_ref().unwrap_or(self).select(&decisions[at..=at], budget)?;
            let decision = &decisions[at];
            if proof.as_ref().is_none_or(|proof| decision.answer() != Some(Shape::of(proof).has(decision))) {
                let (mut readings, stop) = fewer.best(1, budget);
                stop.map_or(Ok(()), Err)?;
                stay[at] = !readings.is_empty();
                proof = readings.pop().or(proof);
            }
            left = Some(fewer).filter(|_| stay[at]).or(left);
        }
        Ok(stay)
    }
}

impl Remaining {
    /// They can be narrowed further, which is quicker than to start again.
    pub fn candidates(&self) -> &Candidates {
        &self.candidates
    }

    /// Exact if the readings [are listed](Self::is_listed), and otherwise an upper bound.
    pub fn count(&self) -> Count {
        if self.is_listed { self.readings.len().into() } else { self.inside.total }
    }

    pub fn is_empty(&self) -> bool {
        self.is_listed && self.readings.is_empty()
    }

    /// Those that settle most are first. If the readings are listed, only they count.
    pub fn discriminants(&self, budget: &Budget) -> Result<Vec<Discriminant>, Stop> {
        if !self.is_listed {
            return self.packed_discriminants(budget);
        }
        let trees: Vec<&Tree> = self.readings.iter().map(|reading| &*reading.found().tree).collect();
        Ok(Tally::of_trees(self.candidates.parser.grammar.model(), &trees).discriminants())
    }

    /// Those of the forest, whose trees may fail.
    pub fn packed_discriminants(&self, budget: &Budget) -> Result<Vec<Discriminant>, Stop> {
        let Candidates { parser, forest, .. } = &self.candidates;
        Ok(Tally::of_forest(parser.grammar.model(), forest, &self.inside, budget)?.discriminants())
    }

    /// The further decisions that leave only this reading, so that a replay finds it again, here or in FFTB.
    pub fn inferred(&self, reading: &Reading, budget: &Budget) -> Result<Vec<Decision>, Stop> {
        let (all, shape) = (self.packed_discriminants(budget)?, Shape::of(reading));
        let now = date(SystemTime::now());
        let own = all.into_iter().map(|it| it.yes).filter(|it| it.kind == Decision::CHAIN && shape.has(it));
        Ok(own.map(|decision| Decision { state: Decision::INFERRED_YES, date: now.clone(), ..decision }).collect())
    }
}

/// All that decisions can say of one tree: its chain over each span.
#[derive(PartialEq)]
pub struct Shape(FxHashMap<(i64, i64), String>);

impl Shape {
    pub fn of(reading: &Reading) -> Self {
        let mut chains = Chains::new(reading.sentence().grammar.model());
        let found = chains.of_tree(&reading.found().tree).into_iter();
        Self(found.map(|(span, it)| ((span.start as i64, span.end as i64), chains.label(it).to_owned())).collect())
    }

    /// Whether the tree has what the decision speaks of.
    pub fn has(&self, decision: &Decision) -> bool {
        self.0.get(&(decision.start, decision.end)).is_some_and(|label| describes(decision, label))
    }
}

/// The names and spans of a reading, as a treebank's trees are compared.
pub fn outline(reading: &Reading) -> String {
    skeleton(&reading.derivation_as(Udx::None, false, false)).unwrap_or_default()
}

/// A reading as FFTB stores it: with its root and tokens, and with no ids or scores.
pub fn chosen(reading: &Reading) -> Chosen {
    fn plain(tree: &Tree) -> Tree {
        let daughters = tree.daughters.iter().map(|daughter| Arc::new(plain(daughter))).collect();
        Tree { id: 0, score: 0.0, daughters, ..tree.clone() }
    }
    let Sentence { grammar, lattice, strings, .. } = &**reading.sentence();
    let style = DerivationStyle { root: reading.root(), tokens: true, ..DerivationStyle::default() };
    let derivation = derivation(grammar.model(), &plain(&reading.found().tree), lattice, strings, style);
    Chosen { derivation, mrs: reading.mrs().unwrap_or_default() }
}
