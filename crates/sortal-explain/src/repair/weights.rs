//! What makes a repair likely. Costs are in the units of a natural logarithm, so one more means e times less likely.
//!
//! They were fitted to faults that `benchmarks/plant_faults.py` planted, and then rounded. A grammar with a ranking model
//! has weights of its own: it is made for running text, so that many edits give some parse, and the model tells those apart.

use sortal_grammar::{Origin, Tree};
use sortal_runtime::Reading;

use super::edits::{Change, Edit};
use super::familiarity::Familiarity;
use crate::replay::{Way, is_word, nodes};
use crate::trial::Frame;

/// What a tree needs after one slip, what it is taken to need if it cannot be replayed, and the most that counts.
const USUAL_FORCE: f32 = 2.3;
const UNKNOWN_FORCE: f32 = 6.0;
const MAX_FORCE: f32 = 10.0;

/// For one kind of edit: its least cost, and what each unit of its size and of the force that it removes adds.
#[derive(Clone, Copy)]
struct Rates(f32, f32, f32);

pub struct Weights {
    inflect: Rates,
    replace: Rates,
    add: Rates,
    drop: Rates,
    swap: Rates,
    /// Taken off if what is dropped is [spare](Edit::is_spare).
    spare: f32,
    /// For dropping the first word, which often makes another kind of sentence.
    first_word: f32,
    /// For a form that needs a unary rule of its own, where no model says how rare that is.
    new_construction: f32,
    /// For a reading that the first root accepts, the second, or only a later one.
    roots: [f32; 3],
    /// For each unit of rarity in a phrase rule, and in a lexical rule.
    rarity: [f32; 2],
    /// Once the first root has accepted a repair, no edit is tried that is expected to cost this much more.
    pub reach: f32,
}

const RANKED: Weights = Weights {
    inflect: Rates(-2.4, 0.55, 0.3),
    replace: Rates(-1.7, 1.0, 0.3),
    add: Rates(1.0, 1.5, 0.05),
    drop: Rates(1.4, 0.6, 1.0),
    swap: Rates(0.8, 2.6, 0.0),
    spare: 3.9,
    first_word: 2.4,
    new_construction: 0.0,
    roots: [0.0, 2.8, 3.8],
    rarity: [0.26, 0.0],
    reach: 4.0,
};

const UNRANKED: Weights = Weights {
    inflect: Rates(-3.3, 0.5, 0.45),
    replace: Rates(-1.6, 0.25, 0.45),
    add: Rates(-0.5, 2.3, 0.45),
    drop: Rates(0.6, 1.1, 0.6),
    swap: Rates(0.8, 2.0, 0.0),
    spare: 0.7,
    first_word: 0.0,
    new_construction: 4.5,
    roots: [0.0, 2.1, 4.2],
    rarity: [0.25, 0.25],
    reach: 8.0,
};

impl Weights {
    pub fn of(familiarity: &Familiarity<'_>) -> &'static Self {
        if familiarity.has_model() { &RANKED } else { &UNRANKED }
    }

    fn rates(&self, change: Change) -> Rates {
        match change {
            Change::Irregular => Rates(-5.0, 0.0, 0.0),
            Change::Inflect => self.inflect,
            Change::Replace => self.replace,
            Change::Add => self.add,
            Change::Drop => self.drop,
            Change::Swap(_) => self.swap,
        }
    }

    /// The cost of an edit by itself.
    pub fn slip(&self, edit: &Edit) -> f32 {
        let Rates(least, per_size, _) = self.rates(edit.change);
        let drops_first_word = edit.change == Change::Drop && edit.span.start == 0;
        least + per_size * edit.size + self.first_word * f32::from(drops_first_word)
            - self.spare * f32::from(edit.is_spare)
    }

    /// What an edit will cost if it gives an ordinary tree.
    pub fn expected(&self, edit: &Edit) -> f32 {
        self.slip(edit) + self.rates(edit.change).2 * USUAL_FORCE
    }

    /// The cost of the clashes that an edit removes. One slip makes slight ones.
    pub fn force(&self, edit: &Edit, way: Option<&Way>) -> f32 {
        let first = way.and_then(|way| way.misses.first()).map(|miss| &miss.trial);
        let is_unary = first.is_some_and(|trial| matches!((trial.frame, &trial.daughters[..]), (Frame::Rule(_), [_])));
        self.rates(edit.change).2 * way.map_or(UNKNOWN_FORCE, |way| way.cost.min(MAX_FORCE))
            + self.new_construction * f32::from(is_unary && edit.change == Change::Inflect)
    }

    /// How far a reading's root and rules are from those of an ordinary sentence.
    pub fn oddness(&self, reading: &Reading, familiarity: &Familiarity<'_>) -> f32 {
        let mut cost = self.roots[reading.found().root.unwrap_or(0).min(2)];
        for node in nodes(&reading.found().tree).filter(|node| matches!(node.origin, Origin::Rule(_))) {
            cost += self.rarity[usize::from(is_word(familiarity.grammar, node))] * familiarity.rarity(node.origin);
        }
        cost
    }
}

/// The scores of the ranking model, as they run among the repairs of one sentence. Measured against these, a score means
/// much the same whatever the model and however long the sentence.
pub struct Scale {
    per_token: f32,
    deviation: f32,
}

impl Scale {
    pub fn of(trees: &[&Tree]) -> Self {
        let mean = |values: &[f32]| values.iter().sum::<f32>() / values.len().max(1) as f32;
        let own = |node: &Tree| node.score - node.daughters.iter().map(|daughter| daughter.score).sum::<f32>();
        let scores: Vec<f32> = trees.iter().flat_map(|tree| nodes(tree)).map(own).collect();
        let middle = mean(&scores);
        let deviation = mean(&Vec::from_iter(scores.iter().map(|score| (score - middle).powi(2)))).sqrt();
        let per_token = mean(&Vec::from_iter(trees.iter().map(|tree| tree.score / tree.end.max(1) as f32)));
        Self { per_token, deviation: if deviation > 0.0 { deviation } else { 1.0 } }
    }

    /// By how many standard deviations of a node's score a tree is better than usual for its length.
    pub fn merit(&self, tree: &Tree) -> f32 {
        (tree.score - self.per_token * (tree.end - tree.start) as f32) / self.deviation
    }
}
