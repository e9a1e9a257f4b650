//! Replays an accepted item's decisions on the forest of a changed grammar.

use sortal_grammar::{Budget, Stop};
use sortal_runtime::{Parse, Parser, Status};
use sortal_tsdb::{Annotation, Chosen};

use crate::candidates::{Candidates, Shape, chosen, outline};
use crate::count::Count;

#[derive(Debug, Clone)]
pub enum Outcome {
    /// The old tree is the one that remains.
    Kept(Chosen),
    /// One tree remains, and the treebank had stored none.
    Recovered(Chosen),
    /// What remains is one tree, but not the old one.
    Different,
    Several {
        count: Count,
        is_exact: bool,
        /// Whether the old tree was seen among them.
        has_old: bool,
    },
    /// The sentence parses, but no reading agrees with the decisions.
    NoneLeft,
    /// There is no reading at all, perhaps for a stated cause.
    NoParse(Option<String>),
    GaveUp(String),
}

impl Outcome {
    /// The tree to accept, unless the item needs a person.
    pub fn tree(&self) -> Option<&Chosen> {
        match self {
            Self::Kept(tree) | Self::Recovered(tree) => Some(tree),
            _ => None,
        }
    }
}

/// With `keep_old`, the old tree is kept even if others remain beside it. The annotation then gains the decisions that
/// rule them out.
pub fn update(parser: &Parser, input: &str, old: &mut Annotation, keep_old: bool, threads: usize) -> (Parse, Outcome) {
    let (parse, candidates) = Candidates::parse(parser, input, threads);
    let outcome = match (parse.status, candidates) {
        (Status::Parsed, Some(candidates)) => judge(&candidates, old, keep_old, &parser.options.budget())
            .unwrap_or_else(|stop| Outcome::GaveUp(stop.message)),
        (Status::Limit | Status::Error, _) => Outcome::GaveUp(parse.message.clone().unwrap_or_default()),
        _ => Outcome::NoParse(parse.message.clone()),
    };
    (parse, outcome)
}

fn judge(candidates: &Candidates, old: &mut Annotation, keep_old: bool, budget: &Budget) -> Result<Outcome, Stop> {
    let remaining = candidates.narrow(&old.decisions, budget, 1.0)?;
    let readings = &remaining.readings;
    let same = old.tree.as_ref().and_then(|old| readings.iter().find(|reading| outline(reading) == *old));
    // Trees that differ only in entries of one type agree on every decision, so the old tree itself must choose.
    let is_settled = remaining.is_listed && readings.windows(2).all(|pair| Shape::of(&pair[0]) == Shape::of(&pair[1]));
    let is_one = remaining.is_listed && readings.windows(2).all(|pair| outline(&pair[0]) == outline(&pair[1]));
    Ok(match (same, readings.first(), &remaining.stop) {
        (.., Some(stop)) if readings.len() < 2 => return Err(stop.clone()),
        (_, None, _) => Outcome::NoneLeft,
        (Some(same), ..) if is_settled => Outcome::Kept(chosen(same)),
        (Some(same), ..) if keep_old => {
            old.decisions.extend(remaining.inferred(same, budget)?);
            Outcome::Kept(chosen(same))
        }
        (_, Some(only), _) if is_one && old.tree.is_none() => Outcome::Recovered(chosen(only)),
        _ if is_one => Outcome::Different,
        _ => Outcome::Several { count: remaining.count(), is_exact: remaining.is_listed, has_old: same.is_some() },
    })
}
