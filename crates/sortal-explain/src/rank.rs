//! Parses on from each forced miss, and puts the likeliest causes first.

use std::sync::Arc;

use sortal_engine::{Stop, Word};
use sortal_grammar::{Origin, Tree};
use sortal_order::Order;
use sortal_structures::Type;

use crate::Inquiry;
use crate::chart::Items;
use crate::cost::OBSCURE;
use crate::replay::nodes;
use crate::report::{Cause, Repair, Report};
use crate::search::{MAX_COSTS, Misses};
use crate::trial::{Frame, Miss, Obstacle};

pub const MAX_CAUSES: usize = 4;
/// A miss that costs this much more than the best is not worth parsing on from, or not worth showing.
const MARGIN: f32 = 1.5;
const SHOWN_MARGIN: f32 = 1.1;
/// By this much a miss must be cheaper than the next to stand out, and than that of a repair to go before it.
const CLEAR_MARGIN: f32 = 0.3;
const BEATS_A_REPAIR: f32 = 1.5;
/// The parses for one span, and the readings of each.
const ROUNDS: usize = 5;
const READINGS: usize = 8;
const SHARE_OF_ONE_PARSE: f64 = 0.04;
/// A miss that costs more than this may well lead to a reading by chance.
const CONVINCING: f32 = 3.2;
/// For each node of the reading beyond the fewest: a plain analysis is likelier than a contrived one.
const PER_NODE: f32 = 0.1;
/// For each point below the best score under the grammar's ranking model, and the most that this adds.
const PER_POINT: f32 = 0.1;
const MAX_FOR_SCORE: f32 = 1.5;
/// For a miss that leads to no reading, and for each piece that the sentence would still be in.
const INDECISIVE: f32 = 1.2;
const PER_PIECE: f32 = 0.3;

impl Inquiry<'_> {
    /// Searches all misses, and puts the likeliest among the causes that repairs have shown.
    pub fn add_misses(&mut self, items: &Items, report: &mut Report) -> Result<(), Stop> {
        let (frames, is_repaired) = (Frame::all(self.parser), !report.causes.is_empty());
        for max_cost in MAX_COSTS {
            let (misses, stop) = self.search(items, &frames, max_cost);
            let (ranked, late_stop) = self.rank(items, misses);
            if !is_repaired {
                let has_rival = ranked.get(1).is_some_and(|second| second.cost < ranked[0].cost + CLEAR_MARGIN);
                let is_convincing = |first: &Miss| first.reading.is_some() && first.cost <= CONVINCING && !has_rival;
                report.clear = ranked.first().is_none_or(is_convincing);
                report.causes = ranked.into_iter().map(|miss| self.cause(miss)).collect();
            } else if let Some(best) = ranked.into_iter().next().filter(|miss| miss.reading.is_some()) {
                self.second_opinion(best, report);
            }
            stop.or(late_stop).map_or(Ok(()), Err)?;
            if !report.causes.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Weighs the best of all misses against the causes that repairs have shown.
    fn second_opinion(&mut self, best: Miss, report: &mut Report) {
        let causes = &mut report.causes;
        let is_dropped = |repair: &Repair| {
            let is_it = |tree: &Arc<Tree>| (tree.start, tree.end) == (repair.stretch.start, repair.stretch.end);
            repair.change == "drop" && best.trial.daughters.iter().any(is_it)
        };
        let is_same =
            |miss: &Miss| miss.trial.frame == best.trial.frame && (repeats(miss, &best) || repeats(&best, miss));
        if let Some(known) = causes.iter().position(|cause| cause.miss.as_ref().is_some_and(is_same)) {
            causes[..=known].rotate_right(usize::from(!report.clear));
        } else if causes[0].repairs.iter().any(is_dropped) && best.obstacle == Obstacle::Clashes {
            // A tree without some words tells little of the rule that should have taken them.
            causes[0] = Cause { repairs: causes[0].repairs.clone(), ..self.cause(best) };
        } else if best.cost + BEATS_A_REPAIR < causes[0].miss.as_ref().map_or(OBSCURE, |first| first.cost) {
            causes.insert(0, self.cause(best));
            report.clear = false;
        } else {
            causes.push(self.cause(best));
        }
    }

    /// The causes to show, and what cut the work short, if anything did.
    pub fn rank(&mut self, items: &Items, (misses, mut rejections): (Misses, Vec<Miss>)) -> (Vec<Miss>, Option<Stop>) {
        rejections.iter_mut().for_each(|miss| miss.reading = miss.trial.daughters.first().cloned());
        let mut best = rejections.iter().map(|miss| miss.cost).fold(f32::INFINITY, f32::min);
        let mut batches: Vec<Vec<Miss>> = misses.0.into_values().filter(|batch| !batch.is_empty()).collect();
        batches.order_by(|a, b| a[0].cost.total_cmp(&b[0].cost));
        let mut stop = None;
        for batch in &mut batches {
            batch.retain(|miss| miss.cost <= best + MARGIN);
            if stop.is_none() {
                stop = self.complete(batch).err();
            }
            best = batch.iter().filter(|miss| miss.reading.is_some()).map(|miss| miss.cost).fold(best, f32::min);
        }

        let (mut whole, mut partial): (Vec<_>, Vec<_>) =
            batches.into_iter().flatten().partition(|miss| miss.reading.is_some());
        whole.append(&mut rejections);
        weigh_readings(&mut whole);
        if best > CONVINCING {
            let pieces = items.cover().len();
            partial.retain_mut(|miss| {
                let left = items.pieces_with(miss.trial.span()).unwrap_or(pieces);
                miss.cost += INDECISIVE + PER_PIECE * left as f32;
                left < pieces
            });
            whole.append(&mut partial);
        }
        (select(whole), stop)
    }

    /// Finds a reading for those of one span's misses that lead to one. The cheapest come first.
    pub fn complete(&mut self, batch: &mut Vec<Miss>) -> Result<(), Stop> {
        let Some(span) = batch.first().map(|miss| miss.trial.span()) else { return Ok(()) };
        let restrictor = self.deleted_daughters();
        for miss in std::mem::take(batch) {
            let can_force = miss.product.is_none() && miss.obstacle != Obstacle::Goal;
            let products = if can_force { self.products(&miss, &restrictor) } else { Vec::new() };
            batch.extend(products.is_empty().then(|| miss.clone()));
            batch.extend(products.into_iter().map(|product| Miss { product: Some(product), ..miss.clone() }));
        }
        // With the span's own words gone, every reading goes through exactly one of the stand-ins.
        let mut words = self.chart.words.clone();
        words.items.retain(|word| word.tree.end <= span.start || word.tree.start >= span.end);
        let outside = words.items.len();
        let mut bar = f32::INFINITY;
        for _ in 0..ROUNDS {
            words.items.truncate(outside);
            for (number, miss) in
                batch.iter().enumerate().filter(|(_, miss)| miss.reading.is_none() && miss.cost <= bar)
            {
                words.items.extend(miss.product.iter().map(|product| stand_in(number, product)));
            }
            if words.items.len() == outside {
                break;
            }
            // A forced sign may set rules looping. That is no reason to give up on the other spans.
            let (trees, _) =
                self.chart.readings(self.parser, &words, READINGS, &self.budget.portion(SHARE_OF_ONE_PARSE));
            self.budget.check()?;
            if trees.is_empty() {
                break;
            }
            for (number, reading) in trees.iter().filter_map(|tree| graft(tree, batch)).collect::<Vec<_>>() {
                batch[number].reading.get_or_insert(reading);
                bar = bar.min(batch[number].cost + MARGIN / 2.0);
            }
        }
        Ok(())
    }
}

/// A word in the place of a constituent that no rule has built.
pub fn stand_in(number: usize, constituent: &Tree) -> Word {
    Word::new(Arc::new(Tree { id: stand_in_id(number), daughters: Vec::new(), ..constituent.clone() }))
}

/// The engine counts its own ids up from zero.
pub fn stand_in_id(number: usize) -> u32 {
    u32::MAX - number as u32
}

/// The number of the miss whose stand-in a tree holds, and the tree with the miss's product in that place.
fn graft(tree: &Arc<Tree>, batch: &[Miss]) -> Option<(usize, Arc<Tree>)> {
    let span = batch.first()?.trial.span();
    let holds_span = |daughter: &Arc<Tree>| daughter.start <= span.start && span.end <= daughter.end;
    let (mut spine, mut foot) = (Vec::new(), tree);
    while let Some(at) = foot.daughters.iter().position(holds_span) {
        spine.push((foot, at));
        foot = &foot.daughters[at];
    }
    let number = (0..batch.len()).find(|&number| stand_in_id(number) == foot.id)?;
    let product = batch[number].product.clone()?;
    let inner_score = product.score;
    let rebuilt = spine.into_iter().rfold(product, |daughter, (mother, at)| {
        let mut mother = Tree { score: mother.score + inner_score, ..(**mother).clone() };
        mother.daughters[at] = daughter;
        Arc::new(mother)
    });
    Some((number, rebuilt))
}

/// The number of rules in a tree.
fn size(tree: &Tree) -> usize {
    nodes(tree).filter(|node| matches!(node.origin, Origin::Rule(_))).count()
}

/// Adds to each cost for what is unlikely about the reading.
pub fn weigh_readings(misses: &mut [Miss]) {
    let readings = || misses.iter().filter_map(|miss| miss.reading.as_deref());
    let (fewest, best) = (readings().map(size).min(), readings().map(|tree| tree.score).fold(f32::MIN, f32::max));
    for miss in misses {
        miss.cost += match (&miss.reading, fewest) {
            (Some(tree), Some(fewest)) => {
                PER_NODE * (size(tree) - fewest) as f32 + (PER_POINT * (best - tree.score)).min(MAX_FOR_SCORE)
            }
            (None, Some(_)) => INDECISIVE,
            _ => 0.0,
        };
    }
}

/// The cheapest few, without those that tell of the same clash again. The best miss of a root always stays.
pub fn select(mut misses: Vec<Miss>) -> Vec<Miss> {
    misses.order_by(|a, b| a.cost.total_cmp(&b.cost).then(a.depth().cmp(&b.depth())));
    let is_root = |miss: &Miss| matches!(miss.trial.frame, Frame::Root(_));
    let mut chosen: Vec<Miss> = Vec::new();
    for miss in misses {
        let is_wanted = match chosen.first() {
            None => true,
            Some(_) if is_root(&miss) => !chosen.iter().any(is_root),
            Some(best) => {
                chosen.len() < MAX_CAUSES
                    && miss.cost <= best.cost + SHOWN_MARGIN
                    && !chosen.iter().any(|earlier| repeats(earlier, &miss))
            }
        };
        chosen.extend(is_wanted.then_some(miss));
    }
    chosen
}

/// Whether the later miss has the clashes of the earlier, over some of the same words.
pub fn repeats(earlier: &Miss, later: &Miss) -> bool {
    let pairs = |miss: &Miss| -> Vec<(Type, Type)> {
        let clashes = miss.faults.iter().map(|fault| &fault.clash);
        clashes.map(|clash| (clash.left.min(clash.right), clash.left.max(clash.right))).collect()
    };
    let (a, b, later_pairs) = (earlier.trial.span(), later.trial.span(), pairs(later));
    let is_same = match earlier.faults.is_empty() {
        true => earlier.trial.frame == later.trial.frame,
        false => pairs(earlier).iter().all(|pair| later_pairs.contains(pair)),
    };
    is_same && a.start < b.end && b.start < a.end
}
