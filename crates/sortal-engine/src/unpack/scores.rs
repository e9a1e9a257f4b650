//! The best score of each part of the forest, in each context that the model tells apart.
//!
//! A node's score depends on the rules above it, so it has no one best tree, and there are far too many chains of
//! ancestors to try each. But the model is an automaton, and one pass down the forest meets each node in only a few of
//! its states.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Lattice, Limit, Origin, Tree};

use super::stack::deeper;
use crate::chart::{Made, NodeId};
use crate::forest::Forest;
use crate::ranking::{Context, Label, RankingModel, RecentScores};
use crate::store::Combiner;

const STATES_BETWEEN_CHECKS: usize = 64;

/// The derivations of one node that have one rule or word, and so look alike from above.
#[derive(Debug, Clone)]
struct Bundle {
    node: NodeId,
    label: Label,
    derivations: Range<usize>,
}

/// A bundle in a context.
#[derive(Debug, Clone, Copy)]
pub struct State {
    bundle: u32,
    pub context: Context,
    /// No derivation scores more, though none may unify that scores as much.
    pub best: f32,
    /// The sum of the exponentials of all scores.
    pub inside: f64,
}

/// One of the states that can stand for a daughter.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub state: u32,
    pub label: Label,
    pub best: f32,
    inside: f64,
}

pub struct Scores<'c, 's> {
    pub forest: &'c Forest,
    pub combiner: Combiner<'s>,
    pub model: &'s RankingModel,
    lattice: &'c Lattice,
    bundles: Vec<Bundle>,
    derivations: Vec<(Made, &'c [NodeId])>,
    /// Each node's bundles, with those of the nodes packed into it, as a range of `members`.
    /// It is empty until the node is met.
    bundles_of: Vec<Range<u32>>,
    first_nodes: Vec<u32>,
    recent: RecentScores,
    members: Vec<u32>,
    states: Vec<State>,
    state_numbers: FxHashMap<(u32, Context), u32>,
    /// For a node and its mother's context, a range of `choices`: one for each label, which sums up its states.
    choices_of: FxHashMap<(u32, Context), Range<u32>>,
    choices: Vec<Choice>,
    /// For each word that has been scored, the label of its spelling.
    spellings: FxHashMap<u32, Label>,
}

impl<'c, 's> Scores<'c, 's> {
    pub fn new(forest: &'c Forest, combiner: Combiner<'s>, lattice: &'c Lattice) -> Self {
        Self {
            forest,
            combiner,
            model: &combiner.rules.tables.model,
            lattice,
            bundles: Vec::new(),
            derivations: Vec::new(),
            bundles_of: vec![0..0; forest.node_count()],
            first_nodes: forest.first_nodes(),
            recent: RecentScores::new(&combiner.rules.tables.model, forest.node_count()),
            members: Vec::new(),
            states: Vec::new(),
            state_numbers: FxHashMap::default(),
            choices_of: FxHashMap::default(),
            choices: Vec::new(),
            spellings: FxHashMap::default(),
        }
    }

    /// The states of the nodes' own derivations, at the top of a reading.
    pub fn top_states(&mut self, nodes: &[NodeId]) -> Result<Vec<u32>, Limit> {
        let mut states = Vec::new();
        for &node in nodes {
            for member in self.bundles_of(node) {
                let bundle = self.members[member as usize];
                if self.bundles[bundle as usize].node == node {
                    let context = self.model.below(self.model.top(), self.bundles[bundle as usize].label);
                    states.push(self.state_of(bundle, context)?);
                }
            }
        }
        Ok(states)
    }

    pub fn state(&self, state: u32) -> State {
        self.states[state as usize]
    }

    pub fn node(&self, state: u32) -> NodeId {
        self.bundles[self.state(state).bundle as usize].node
    }

    pub fn derivations(&self, state: u32) -> Range<usize> {
        self.bundles[self.state(state).bundle as usize].derivations.clone()
    }

    pub fn derivation(&self, number: usize) -> (Made, &'c [NodeId]) {
        self.derivations[number]
    }

    /// Each state that can stand for a daughter of a state that has been scored.
    pub fn all_choices(&self, daughter: NodeId, above: Context) -> SmallVec<[Choice; 8]> {
        let choice = |member: u32| {
            let bundle = self.members[member as usize];
            let label = self.bundles[bundle as usize].label;
            self.choice(self.state_numbers[&(bundle, self.model.below(above, label))], label)
        };
        self.bundles_of[self.place(daughter)].clone().map(choice).collect()
    }

    fn choice(&self, state: u32, label: Label) -> Choice {
        let State { best, inside, .. } = self.state(state);
        Choice { state, label, best, inside }
    }

    fn label(&self, origin: Origin) -> Label {
        self.model.label(&self.combiner.rules.grammar, origin)
    }

    #[inline]
    fn bundles_of(&mut self, node: NodeId) -> Range<u32> {
        let known = self.bundles_of[self.place(node)].clone();
        if known.is_empty() { self.gather_bundles(node) } else { known }
    }

    #[inline]
    fn place(&self, node: NodeId) -> usize {
        (self.first_nodes[node.cell as usize] + node.index) as usize
    }

    #[inline(never)]
    fn gather_bundles(&mut self, node: NodeId) -> Range<u32> {
        let mut own: SmallVec<[_; 8]> = SmallVec::new();
        let mut members: SmallVec<[u32; 16]> = SmallVec::new();
        for (made, daughters) in self.forest.ways(node) {
            let label = match made {
                Made::Word(word) => self.label(self.forest.words.items[word as usize].tree.origin),
                Made::Rule(rule) => self.label(Origin::Rule(self.combiner.store.rule(rule).0)),
                Made::Partial => Label::PARTIAL,
                Made::Packed => {
                    let packed = deeper(|| self.bundles_of(daughters[0]));
                    members.extend(packed.map(|member| self.members[member as usize]));
                    continue;
                }
            };
            own.push((label, (made, daughters)));
        }
        own.sort_by_key(|(_, (made, _))| *made);
        let start = self.members.len() as u32;
        for alike in own.chunk_by(|(_, (a, _)), (_, (b, _))| a == b) {
            let first = self.derivations.len();
            self.derivations.extend(alike.iter().map(|(_, derivation)| *derivation));
            self.members.push(self.bundles.len() as u32);
            self.bundles.push(Bundle { node, label: alike[0].0, derivations: first..self.derivations.len() });
        }
        self.members.extend(members);
        let place = self.place(node);
        self.bundles_of[place] = start..self.members.len() as u32;
        start..self.members.len() as u32
    }

    #[inline]
    fn choices_of(&mut self, node: NodeId, above: Context) -> Result<Range<usize>, Limit> {
        match self.choices_of.get(&(self.place(node) as u32, above)) {
            Some(known) => Ok(known.start as usize..known.end as usize),
            None => deeper(|| self.gather_choices(node, above)),
        }
    }

    #[inline(never)]
    fn gather_choices(&mut self, node: NodeId, above: Context) -> Result<Range<usize>, Limit> {
        let mut choices: SmallVec<[Choice; 8]> = SmallVec::new();
        let mut contexts: SmallVec<[Context; 8]> = SmallVec::new();
        for member in self.bundles_of(node) {
            let bundle = self.members[member as usize];
            let label = self.bundles[bundle as usize].label;
            let alike = choices.iter().position(|choice| choice.label == label);
            let context = alike.map_or_else(|| self.recent.below(self.model, above, label), |alike| contexts[alike]);
            let state = self.state_of(bundle, context)?;
            let choice = self.choice(state, label);
            if let Some(sum) = alike.map(|alike| &mut choices[alike]) {
                (sum.best, sum.inside) = (sum.best.max(choice.best), sum.inside + choice.inside);
            } else {
                choices.push(choice);
                contexts.push(context);
            }
        }
        self.combiner.budget.spend(2 * size_of_val(&*choices))?;
        let start = self.choices.len();
        self.choices.extend(choices);
        self.choices_of.insert((self.place(node) as u32, above), start as u32..self.choices.len() as u32);
        Ok(start..self.choices.len())
    }

    fn state_of(&mut self, bundle: u32, context: Context) -> Result<u32, Limit> {
        if let Some(&known) = self.state_numbers.get(&(bundle, context)) {
            return Ok(known);
        }
        let mut state = State { bundle, context, best: f32::NEG_INFINITY, inside: 0.0 };
        for derivation in self.bundles[bundle as usize].derivations.clone() {
            let (best, inside) = match self.derivations[derivation] {
                (Made::Word(word), _) => {
                    let score = self.word_score(word, context);
                    (score, f64::from(score).exp())
                }
                (_, daughters) => self.phrase_score(daughters, context)?,
            };
            state.best = state.best.max(best);
            state.inside += inside;
        }
        if self.states.len().is_multiple_of(STATES_BETWEEN_CHECKS) {
            self.combiner.budget.spend(STATES_BETWEEN_CHECKS * 4 * size_of::<State>())?;
            self.combiner.budget.check()?;
        }
        self.state_numbers.insert((bundle, context), self.states.len() as u32);
        self.states.push(state);
        Ok(self.states.len() as u32 - 1)
    }

    /// Adds in the order in which the search does, so that rounding cannot put a score above its bound.
    fn phrase_score(&mut self, daughters: &[NodeId], context: Context) -> Result<(f32, f64), Limit> {
        const ABSENT: &[Choice] = &[Choice { state: 0, label: Label::ABSENT, best: 0.0, inside: 1.0 }];
        let mut ranges = [None, None];
        for (range, &daughter) in ranges.iter_mut().zip(daughters) {
            *range = Some(self.choices_of(daughter, context)?);
        }
        let [firsts, seconds] = ranges.map(|range| range.map_or(ABSENT, |range| &self.choices[range]));
        let (mut best, mut inside) = (f32::NEG_INFINITY, 0.0);
        for first in firsts {
            for second in seconds {
                let (local, weight) = self.recent.score(self.model, context, first.label, second.label);
                best = best.max(local + first.best + second.best);
                inside += f64::from(weight) * first.inside * second.inside;
            }
        }
        for &daughter in daughters.iter().skip(2) {
            let range = self.choices_of(daughter, context)?;
            best += self.choices[range.clone()].iter().map(|choice| choice.best).fold(f32::NEG_INFINITY, f32::max);
            inside *= self.choices[range].iter().map(|choice| choice.inside).sum::<f64>();
        }
        Ok((best, inside))
    }

    pub fn word_score(&mut self, word: u32, context: Context) -> f32 {
        self.word_scores(word, context).last().map_or(0.0, |(_, score)| *score)
    }

    /// A word's tree, with its scores in this context.
    pub fn scored_word(&mut self, word: u32, context: Context) -> Arc<Tree> {
        let rescored = self.word_scores(word, context).into_iter().fold(None, |daughter, (tree, score)| {
            Some(Arc::new(Tree { score, daughters: Vec::from_iter(daughter), ..tree.clone() }))
        });
        rescored.unwrap_or_else(|| self.forest.words.items[word as usize].tree.clone())
    }

    /// A word's nodes from its entry up, each with its score. Empty without a model.
    fn word_scores(&mut self, word: u32, mut context: Context) -> SmallVec<[(&'c Tree, f32); 4]> {
        let mut nodes = SmallVec::<[(&Tree, f32); 4]>::new();
        let mut next = Some(&*self.forest.words.items[word as usize].tree).filter(|_| !self.model.is_empty());
        while let Some(tree) = next {
            next = tree.daughters.first().map(|daughter| &**daughter);
            let below = match next {
                Some(daughter) => self.label(daughter.origin),
                None => *self.spellings.entry(word).or_insert_with(|| spelling(self.model, self.lattice, tree)),
            };
            nodes.push((tree, self.model.score(context, below, Label::ABSENT)));
            context = self.model.below(context, below);
        }
        if let Some((_, top)) = nodes.first_mut() {
            *top += self.forest.words.items[word as usize].bias;
        }
        nodes.reverse();
        (1..nodes.len()).for_each(|at| nodes[at].1 += nodes[at - 1].1);
        nodes
    }
}

/// ACE does not score the spelling of tokens that lack character spans, nor that of generated words, which have none.
fn spelling(model: &RankingModel, lattice: &Lattice, entry: &Tree) -> Label {
    let tokens = entry.tokens.iter().map(|&token| &lattice.tokens[token]);
    let forms: Option<Vec<&str>> = tokens.map(|token| token.span.map(|_| token.form.as_str())).collect();
    forms
        .filter(|forms| !forms.is_empty())
        .map_or(Label::UNKNOWN, |forms| model.named(&format!("\"{}\"", forms.join(" "))))
}
