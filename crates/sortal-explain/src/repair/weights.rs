//! What makes a repair likely. Costs are in the units of a natural logarithm, so one more means e times less likely.
//!
//! They were fitted to faults that `benchmarks/plant_faults.py` planted, and then rounded.

use sortal_grammar::{Origin, Tree};
use sortal_runtime::Reading;

use super::edits::{Change, Edit};
use super::familiarity::Familiarity;
use crate::replay::{Way, nodes};
use crate::trial::Frame;

/// For a reading that the first root does not accept, and again if the second does not either.
const LATER_ROOT: f32 = 2.1;
const PER_RARITY: f32 = 0.25;
/// For each standard deviation of a node's score.
const PER_SCORE: f32 = 0.75;
/// What the tree is taken to need, if it cannot be replayed, and the most that counts.
const UNKNOWN_FORCE: f32 = 6.0;
const MAX_FORCE: f32 = 10.0;
/// For a form that needs a unary rule of its own, where no model says how rare that is.
const NEW_CONSTRUCTION: f32 = 4.5;

/// The cost of an edit by itself.
pub fn slip(Edit { change, size, .. }: &Edit) -> f32 {
    let (least, per_size) = match change {
        Change::Irregular => (-5.0, 0.0),
        Change::Inflect => (-3.3, 0.5),
        Change::Replace => (-1.6, 0.25),
        Change::Add => (-0.5, 2.3),
        Change::Drop => (0.6, 1.1),
        Change::Swap(_) => (0.8, 2.0),
    };
    least + per_size * size
}

/// The cost of the clashes that an edit removes. One slip makes slight ones.
pub fn force(edit: &Edit, way: Option<&Way>, familiarity: &Familiarity<'_>) -> f32 {
    let first = way.and_then(|way| way.misses.first()).map(|miss| &miss.trial);
    let is_unary = first.is_some_and(|trial| matches!((trial.frame, &trial.daughters[..]), (Frame::Rule(_), [_])));
    let is_new_construction = is_unary && edit.change == Change::Inflect && !familiarity.has_model();
    let share = match edit.change {
        Change::Irregular | Change::Swap(_) => 0.0,
        Change::Drop => 0.6,
        _ => 0.45,
    };
    share * way.map_or(UNKNOWN_FORCE, |way| way.cost.min(MAX_FORCE))
        + if is_new_construction { NEW_CONSTRUCTION } else { 0.0 }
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

    /// How far a reading is from an ordinary sentence.
    pub fn oddness(&self, reading: &Reading, familiarity: &Familiarity<'_>) -> f32 {
        let (tree, root) = (&reading.found().tree, reading.found().root.unwrap_or(0));
        let rules = nodes(tree).map(|node| node.origin).filter(|origin| matches!(origin, Origin::Rule(_)));
        let rarity: f32 = rules.map(|rule| familiarity.rarity(rule)).sum();
        let score = (tree.score - self.per_token * tree.end as f32) / self.deviation;
        LATER_ROOT * root.min(2) as f32 + PER_RARITY * rarity - PER_SCORE * score
    }
}
