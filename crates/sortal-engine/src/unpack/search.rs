//! Finds each state's trees that unify, best first, and no further than some reading needs them.
//!
//! A candidate's score is a bound until its daughters are found. A daughter is searched only while it keeps its bound,
//! so a part of the forest that fails to unify delays nothing that scores better. A long rule's candidate starts with
//! its last daughter and a partial match, and is split into the ways to make that match only when it is the best.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Lattice, Limit, Origin, Tree};
use sortal_order::Order;
use sortal_structures::{LocalStrings, Structure};

use super::realise::spelt_mother;
use super::scores::{Choice, Scores};
use super::stack::deeper;
use crate::chart::{Made, NodeId};
use crate::forest::Forest;
use crate::ranking::Label;
use crate::rules::Scratch;
use crate::store::Combiner;

const STEPS_BETWEEN_CHECKS: u32 = 16;

/// The tree of a given rank among those of a state.
#[derive(Debug, Clone, Copy)]
struct Pick {
    state: u32,
    rank: u32,
}

#[derive(Debug, Clone)]
struct Candidate {
    score: f32,
    /// Breaks ties, so that the order of readings is always the same.
    serial: u32,
    /// The model's score for this node alone.
    local: f32,
    state: u32,
    derivation: u32,
    /// Whether the daughters' own categories are known to fit, and not only those that they are packed into.
    vetted: bool,
    /// How often a partial match was split to make it. Among equals the most goes first, or all would be split.
    splits: u16,
    daughters: SmallVec<[Pick; 2]>,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then(self.splits.cmp(&other.splits)).then(other.serial.cmp(&self.serial))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

struct StateTrees {
    found: Vec<Arc<Tree>>,
    candidates: BinaryHeap<Candidate>,
}

/// A derivation and the ids of its daughters' trees: one subtree, in whatever context.
type SignKey = (u32, SmallVec<[u32; 2]>);

pub struct Search<'c, 's> {
    scores: Scores<'c, 's>,
    top: BinaryHeap<Candidate>,
    /// For each state that has been searched.
    progress: Vec<Option<Box<StateTrees>>>,
    /// Each subtree's id and sign, if it unifies.
    signs: FxHashMap<SignKey, Option<(u32, Arc<Structure>)>>,
    pub(super) next_id: u32,
    /// The search ends early once this many more trees have failed.
    pub(super) patience: usize,
    next_serial: u32,
    steps: u32,
    /// In generation, where spelling rules put the forms that they make.
    pub(super) strings: Option<LocalStrings>,
}

impl<'c, 's> Search<'c, 's> {
    pub fn new(forest: &'c Forest, combiner: Combiner<'s>, lattice: &'c Lattice) -> Self {
        let (scores, next_id) = (Scores::new(forest, combiner, lattice), forest.words.next_id);
        let (top, progress, signs) = Default::default();
        Self { scores, top, progress, signs, next_id, patience: usize::MAX, next_serial: 0, steps: 0, strings: None }
    }

    /// Sets out to find the trees of these nodes, and returns the sum of the exponentials of their scores.
    pub fn start(&mut self, nodes: &[NodeId]) -> Result<f64, Limit> {
        let states = self.scores.top_states(nodes)?;
        self.top = self.first_candidates(&states)?;
        Ok(states.iter().map(|&state| self.scores.state(state).inside).sum())
    }

    /// For each of the nodes and each origin, the best tree; of those, the `most` that promise the best scores.
    pub fn representatives(
        &mut self,
        scratch: &mut Scratch,
        nodes: &[NodeId],
        most: usize,
    ) -> Result<Vec<Arc<Tree>>, Limit> {
        let mut states = self.scores.top_states(nodes)?;
        states.order_by(|&a, &b| self.scores.state(b).best.total_cmp(&self.scores.state(a).best));
        let mut trees = Vec::new();
        for best in states.into_iter().map(|state| Pick { state, rank: 0 }) {
            while trees.len() < most && self.found(best).is_none() && self.bound(best).is_some() {
                self.advance(scratch, best.state)?;
            }
            trees.extend(self.found(best).filter(|_| trees.len() < most).cloned());
        }
        Ok(trees)
    }

    /// The next tree over the whole input. These are not kept.
    pub fn next(&mut self, scratch: &mut Scratch) -> Result<Option<Arc<Tree>>, Limit> {
        let mut top = std::mem::take(&mut self.top);
        let mut tree = None;
        while tree.is_none() && !top.is_empty() && self.patience > 0 {
            tree = self.step(scratch, &mut top, false)?;
        }
        self.top = top;
        Ok(tree)
    }

    fn first_candidates(&mut self, states: &[u32]) -> Result<BinaryHeap<Candidate>, Limit> {
        let mut candidates = Vec::new();
        for &state in states {
            let context = self.scores.state(state).context;
            for derivation in self.scores.derivations(state) {
                let (made, nodes) = self.scores.bundles.derivation(derivation);
                let word_score =
                    if let Made::Word(word) = made { Some(self.scores.word_score(word, context)) } else { None };
                let choices = (0..nodes.len()).map(|at| self.scores.all_choices(derivation, at, context));
                let choices: SmallVec<[_; 2]> = choices.collect::<Result<_, _>>()?;
                let count = choices.iter().fold(1, |count: usize, some| count.saturating_mul(some.len()));
                self.scores.combiner.budget.spend(count.min(u32::MAX as usize) * size_of::<Candidate>())?;
                for mut rest in 0..count {
                    let digit = |some: &SmallVec<[Choice; 8]>| (some[rest % some.len()], rest /= some.len()).0;
                    let chosen: SmallVec<[Choice; 2]> = choices.iter().map(digit).collect();
                    let label = |at: usize| chosen.get(at).map_or(Label::ABSENT, |choice| choice.label);
                    let local = word_score.unwrap_or_else(|| self.scores.local_score(context, label(0), label(1)));
                    self.next_serial += 1;
                    candidates.push(Candidate {
                        score: chosen.iter().fold(local, |score, choice| score + choice.best),
                        serial: self.next_serial,
                        local,
                        state,
                        derivation: derivation as u32,
                        vetted: false,
                        splits: 0,
                        daughters: chosen.iter().map(|choice| Pick { state: choice.state, rank: 0 }).collect(),
                    });
                }
            }
        }
        Ok(candidates.into())
    }

    fn found(&self, pick: Pick) -> Option<&Arc<Tree>> {
        self.progress.get(pick.state as usize)?.as_ref()?.found.get(pick.rank as usize)
    }

    /// The most that a tree can score, or `None` if there is no such tree.
    fn bound(&self, pick: Pick) -> Option<f32> {
        let Some(Some(progress)) = self.progress.get(pick.state as usize) else {
            return Some(self.scores.state(pick.state).best);
        };
        let found = progress.found.get(pick.rank as usize).map(|tree| tree.score);
        found.or_else(|| progress.candidates.peek().map(|candidate| candidate.score))
    }

    /// Searches a state until it has one more tree, or until its bound falls.
    fn advance(&mut self, scratch: &mut Scratch, state: u32) -> Result<(), Limit> {
        self.progress.resize_with(self.progress.len().max(state as usize + 1), || None);
        let mut progress = match self.progress[state as usize].take() {
            Some(progress) => progress,
            None => Box::new(StateTrees { found: Vec::new(), candidates: self.first_candidates(&[state])? }),
        };
        let bound = |progress: &StateTrees| progress.candidates.peek().map(|candidate| candidate.score);
        let (first_bound, count) = (bound(&progress), progress.found.len());
        while self.patience > 0
            && progress.found.len() == count
            && first_bound.is_some()
            && bound(&progress) == first_bound
        {
            let tree = self.step(scratch, &mut progress.candidates, true)?;
            progress.found.extend(tree);
        }
        self.progress[state as usize] = Some(progress);
        Ok(())
    }

    /// Does the next piece of work on the best candidate.
    fn step(
        &mut self,
        scratch: &mut Scratch,
        candidates: &mut BinaryHeap<Candidate>,
        keep: bool,
    ) -> Result<Option<Arc<Tree>>, Limit> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps % STEPS_BETWEEN_CHECKS == 1 {
            self.scores.combiner.budget.check()?;
        }
        let Some(mut best) = candidates.peek_mut() else { return Ok(None) };
        let bound = best.daughters.iter().try_fold(best.local, |score, &pick| Some(score + self.bound(pick)?));
        match bound {
            Some(bound) if bound < best.score => best.score = bound,
            Some(_) if best.vetted || self.vet(scratch, &best) => {
                best.vetted = true;
                if best
                    .daughters
                    .first()
                    .is_some_and(|first| self.scores.forest.is_partial(self.scores.node(first.state)))
                {
                    let candidate = PeekMut::pop(best);
                    self.split(candidates, &candidate)?;
                } else if let Some(missing) = best.daughters.iter().find(|&&pick| self.found(pick).is_none()) {
                    deeper(|| self.advance(scratch, missing.state))?;
                } else {
                    let candidate = PeekMut::pop(best);
                    self.push_successors(candidates, &candidate)?;
                    return self.build(scratch, &candidate, keep);
                }
            }
            _ => drop(PeekMut::pop(best)),
        }
        Ok(None)
    }

    fn vet(&self, scratch: &mut Scratch, candidate: &Candidate) -> bool {
        let (Made::Rule(rule), hosts) = self.scores.bundles.derivation(candidate.derivation as usize) else {
            return true;
        };
        let (forest, combiner) = (self.scores.forest, self.scores.combiner);
        let nodes = || candidate.daughters.iter().map(|pick| self.scores.node(pick.state));
        let unsplit = usize::from(nodes().next().is_some_and(|first| forest.is_partial(first)));
        // With goals, only equal signs pack.
        combiner.rules.procedures.is_some()
            || candidate.splits == 0
                && nodes().zip(hosts).all(|(own, &host)| forest.category(own).id == forest.category(host).id)
            || combiner.admits(scratch, rule, nodes().skip(unsplit).map(|node| forest.category(node)))
    }

    /// Adds a candidate for each way to make the partial match that this one starts with.
    fn split(&mut self, candidates: &mut BinaryHeap<Candidate>, whole: &Candidate) -> Result<(), Limit> {
        let later = &whole.daughters[1..];
        for mut part in self.first_candidates(&[whole.daughters[0].state])? {
            let Some(score) = later.iter().try_fold(part.score, |score, &pick| Some(score + self.bound(pick)?)) else {
                break;
            };
            part.daughters.extend_from_slice(later);
            let splits = whole.splits.saturating_add(1);
            candidates.push(Candidate { score, splits, state: whole.state, derivation: whole.derivation, ..part });
        }
        Ok(())
    }

    /// Each list of ranks has one predecessor: the one whose last rank above zero is one less.
    fn push_successors(&mut self, candidates: &mut BinaryHeap<Candidate>, candidate: &Candidate) -> Result<(), Limit> {
        let first = candidate.daughters.iter().rposition(|pick| pick.rank > 0).unwrap_or(0);
        for daughter in first..candidate.daughters.len() {
            self.next_serial = self.next_serial.wrapping_add(1);
            let mut successor = Candidate { serial: self.next_serial, ..candidate.clone() };
            successor.daughters[daughter].rank += 1;
            candidates.push(successor);
        }
        let more = (candidate.daughters.len() - first).saturating_sub(1);
        self.scores.combiner.budget.spend(2 * more * size_of::<Candidate>())
    }

    fn build(&mut self, scratch: &mut Scratch, candidate: &Candidate, keep: bool) -> Result<Option<Arc<Tree>>, Limit> {
        let (combiner, forest, node) = (self.scores.combiner, self.scores.forest, self.scores.node(candidate.state));
        let number = match self.scores.bundles.derivation(candidate.derivation as usize).0 {
            Made::Word(word) => {
                return Ok(Some(self.scores.scored_word(word, self.scores.state(candidate.state).context)));
            }
            Made::Rule(number) => number,
            Made::Partial | Made::Packed => unreachable!("a candidate is one of a constituent's own derivations"),
        };
        let (rule, _) = combiner.store.rule(number);
        let daughters: Vec<Arc<Tree>> =
            candidate.daughters.iter().filter_map(|&pick| self.found(pick).cloned()).collect();
        let key = (candidate.derivation, daughters.iter().map(|daughter| daughter.id).collect());
        let sign = match self.signs.get(&key) {
            Some(known) => known.clone(),
            None => {
                let rules = combiner.rules;
                let signs = daughters.iter().map(|daughter| &*daughter.structure);
                self.next_id = self.next_id.wrapping_add(1);
                // The chart has checked only the daughter's host, which may have another maker.
                let is_refused = daughters.iter().enumerate().any(|(at, it)| rules.tables.refuses(rule, at, it.origin));
                let sign = match (&mut self.strings, &rules.procedures) {
                    _ if is_refused => None,
                    (Some(strings), _) => spelt_mother(rules, &mut scratch.heap, strings, rule, &daughters),
                    (None, Some(_)) => Some(Structure::from_cells(&forest.category(node).cells)),
                    (None, None) => rules.mother(&mut scratch.heap, rule, signs, |_, _, _| Some(())),
                };
                self.patience = self.patience.saturating_sub(usize::from(sign.is_none()));
                scratch.statistics.unpacking_failures += u64::from(sign.is_none());
                let sign = sign.map(|sign| (self.next_id, Arc::new(sign)));
                if keep {
                    let bytes = sign.as_ref().map_or(0, |(_, sign)| sign.bytes());
                    combiner.budget.spend(bytes + 2 * size_of::<(SignKey, Tree)>())?;
                    self.signs.insert(key, sign.clone());
                }
                sign
            }
        };
        let span = self.scores.forest.span(node);
        Ok(sign.map(|(id, structure)| {
            let (origin, start, end, score) = (Origin::Rule(rule), span.start, span.end, candidate.score);
            Arc::new(Tree { id, origin, start, end, score, structure, daughters, tokens: Vec::new() })
        }))
    }
}
