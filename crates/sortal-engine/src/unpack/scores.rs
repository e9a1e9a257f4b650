//! The best score of each part of the forest, in each context that the model tells apart.
//!
//! A node's score depends on the rules above it, so it has no one best tree, and there are far too many chains of
//! ancestors to try each. But the model is an automaton, and one pass down the forest meets each node in only a few of
//! its states.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Lattice, Limit, Tree};

use super::bundles::{Bundles, Slot};
use super::stack::deeper;
use crate::chart::{Made, NodeId};
use crate::forest::Forest;
use crate::ranking::{Context, Label, Lent, RankingModel};
use crate::store::Combiner;

const STATES_BETWEEN_CHECKS: usize = 64;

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
    pub bundles: Bundles<'c, 's>,
    recent: Lent<'s>,
    states: Vec<State>,
    state_numbers: FxHashMap<(u32, Context), u32>,
    /// For a node in a slot under a context, a range of `choices`: one for each label, which sums up its states.
    choices_of: FxHashMap<(NodeId, Context, Slot), Range<u32>>,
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
            bundles: Bundles::new(forest, combiner),
            recent: combiner.rules.recent_scores.lend(&combiner.rules.tables.model),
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
            for bundle in self.bundles.own(node) {
                let context = self.model.below(self.model.top(), self.bundles.label(bundle));
                states.push(self.state_of(bundle, context)?);
            }
        }
        Ok(states)
    }

    pub fn state(&self, state: u32) -> State {
        self.states[state as usize]
    }

    pub fn node(&self, state: u32) -> NodeId {
        self.bundles.node(self.state(state).bundle)
    }

    pub fn derivations(&self, state: u32) -> Range<usize> {
        self.bundles.derivations(self.state(state).bundle)
    }

    /// Each state that can stand for a daughter of a derivation, given by its position.
    pub fn all_choices(
        &mut self,
        derivation: usize,
        at: usize,
        above: Context,
    ) -> Result<SmallVec<[Choice; 8]>, Limit> {
        let (made, daughters) = self.bundles.derivation(derivation);
        let (slot, mut choices) =
            (self.bundles.slots(made, daughters).get(at).copied().unwrap_or(Slot::ANY), SmallVec::new());
        for member in self.forest.members(daughters[at]) {
            if self.bundles.admits(slot, &self.forest.category(member).vector) {
                for bundle in self.bundles.own(member) {
                    let label = self.bundles.label(bundle);
                    let context = self.recent.below(self.model, above, label);
                    let state = self.state_of(bundle, context)?;
                    choices.push(self.choice(state, label));
                }
            }
        }
        Ok(choices)
    }

    fn choice(&self, state: u32, label: Label) -> Choice {
        let State { best, inside, .. } = self.state(state);
        Choice { state, label, best, inside }
    }

    #[inline]
    fn choices_of(&mut self, node: NodeId, above: Context, slot: Slot) -> Result<Range<usize>, Limit> {
        match self.choices_of.get(&(node, above, slot)) {
            Some(known) => Ok(known.start as usize..known.end as usize),
            None => deeper(|| self.gather_choices(node, above, slot)),
        }
    }

    #[inline(never)]
    fn gather_choices(&mut self, node: NodeId, above: Context, slot: Slot) -> Result<Range<usize>, Limit> {
        let mut choices: SmallVec<[Choice; 8]> = SmallVec::new();
        for merged in self.bundles.merged(node) {
            let Some(bundle) = self.bundles.fitting(merged, slot) else { continue };
            let label = self.bundles.label(bundle);
            let context = self.recent.below(self.model, above, label);
            let state = self.state_of(bundle, context)?;
            let choice = self.choice(state, label);
            match choices.iter_mut().find(|other| other.label == label) {
                Some(sum) => (sum.best, sum.inside) = (sum.best.max(choice.best), sum.inside + choice.inside),
                None => choices.push(choice),
            }
        }
        self.combiner.budget.spend(2 * size_of_val(&*choices))?;
        let start = self.choices.len();
        self.choices.extend(choices);
        self.choices_of.insert((node, above, slot), start as u32..self.choices.len() as u32);
        Ok(start..self.choices.len())
    }

    fn state_of(&mut self, bundle: u32, context: Context) -> Result<u32, Limit> {
        if let Some(&known) = self.state_numbers.get(&(bundle, context)) {
            return Ok(known);
        }
        let mut state = State { bundle, context, best: f32::NEG_INFINITY, inside: 0.0 };
        for derivation in self.bundles.derivations(bundle) {
            let (best, inside) = match self.bundles.derivation(derivation) {
                (Made::Word(word), _) => {
                    let score = self.word_score(word, context);
                    (score, f64::from(score).exp())
                }
                (made, daughters) => self.phrase_score(made, daughters, context)?,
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
    fn phrase_score(&mut self, made: Made, daughters: &[NodeId], context: Context) -> Result<(f32, f64), Limit> {
        const ABSENT: &[Choice] = &[Choice { state: 0, label: Label::ABSENT, best: 0.0, inside: 1.0 }];
        let mut ranges = [None, None];
        for ((range, &daughter), slot) in ranges.iter_mut().zip(daughters).zip(self.bundles.slots(made, daughters)) {
            *range = Some(self.choices_of(daughter, context, slot)?);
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
            let range = self.choices_of(daughter, context, Slot::ANY)?;
            best += self.choices[range.clone()].iter().map(|choice| choice.best).fold(f32::NEG_INFINITY, f32::max);
            inside *= self.choices[range].iter().map(|choice| choice.inside).sum::<f64>();
        }
        Ok((best, inside))
    }

    /// The model's score for one node alone.
    pub fn local_score(&mut self, context: Context, first: Label, second: Label) -> f32 {
        self.recent.score(self.model, context, first, second).0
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
                Some(daughter) => self.model.label(&self.combiner.rules.grammar, daughter.origin),
                None => *self.spellings.entry(word).or_insert_with(|| spelling(self.model, self.lattice, tree)),
            };
            nodes.push((tree, self.local_score(context, below, Label::ABSENT)));
            context = self.recent.below(self.model, context, below);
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
