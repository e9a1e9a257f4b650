//! The nearest sentence that parses, and the clash that its repair removes.
//!
//! In a large grammar, a bad sentence has hundreds of misses that would let it parse, nearly all in analyses that nobody
//! meant. A good sentence one slip away shows what was meant. So small edits are tried, those that parse are ranked by
//! how slight the edit and how ordinary the tree is, and that tree is replayed on the words as they stand.

mod edits;
mod familiarity;
mod forms;
mod weights;

use std::ops::Range;
use std::sync::Arc;

use sortal_engine::Stop;
use sortal_grammar::Tree;
use sortal_order::Order;
use sortal_runtime::{Reading, Status, WithOptions};

use self::edits::{Change, Edit};
use self::familiarity::Familiarity;
use self::weights::{Scale, Weights};
use crate::Inquiry;
use crate::chart::Items;
use crate::rank::{MAX_CAUSES, repeats};
use crate::replay::{Difference, Guide, Strays, Way};
use crate::report::{Cause, Kind, Repair, Report};
use crate::trial::{Miss, Obstacle};

const READINGS: usize = 4;
/// The edges that all the parses together may build, and what is enough once the first root has accepted a repair. A
/// limit on work, unlike one on time, gives the same answer each time.
const MAX_EDGES: u64 = 500_000;
const ENOUGH_EDGES: u64 = 100_000;
const EDGES_OF_A_WORD: u64 = 12;
/// The parts of the timeout that all the parses may take, and that one may. An edit may set rules looping.
const SHARE_OF_ALL: f64 = 0.5;
const SHARE_OF_ONE: f64 = 0.05;
const MAX_REPLAYED: usize = 10;
/// The rules that may try to take stray words, with a model to choose them and without.
const STRAY_RULES: [usize; 2] = [8, 32];
/// A cause that costs this much more than the best is no rival to it, or is not worth showing.
const CLEAR_MARGIN: f32 = 1.2;
const SHOWN_MARGIN: f32 = 3.0;
/// A tree that needs more force than this is hardly what was meant.
const CLEAR_FORCE: f32 = 9.0;
const MAX_REPAIRS_OF_A_CAUSE: usize = 2;

/// An edit after which the sentence parses.
struct Mended {
    edit: Edit,
    tree: Arc<Tree>,
    cost: f32,
    /// How the tree breaks without the edit, once that is known.
    way: Option<Way>,
}

impl Mended {
    fn miss(&self) -> Option<&Miss> {
        let misses = &self.way.as_ref().filter(|_| self.edit.change != Change::Irregular)?.misses;
        // Of the rules that a swap disturbs, one whose daughters are neighbours says it best.
        misses.iter().min_by_key(|miss| (miss.obstacle != Obstacle::Order, !miss.trial.is_unbroken()))
    }

    fn repeats(&self, later: &Self) -> bool {
        let is_same_edit = (self.edit.change, &self.edit.span) == (later.edit.change, &later.edit.span);
        is_same_edit
            || self.miss().zip(later.miss()).is_some_and(|(a, b)| a.trial.frame == b.trial.frame && repeats(a, b))
    }
}

impl Inquiry<'_> {
    /// Gives the report a cause for each of the best repairs.
    pub fn repair(&mut self, items: &Items, report: &mut Report) -> Result<(), Stop> {
        if self.parser.yy {
            return Ok(());
        }
        let familiarity = Familiarity::new(self.parser);
        let pronoun = familiarity.pronouns.first().and_then(|&entry| self.entry_tree(entry, 0));
        let argument = pronoun.map(|tree| self.chart.sentence.label(&tree));
        let edits = self.edits(&report.input, items, &familiarity, argument.as_deref())?;
        let mut mended = self.try_edits(edits, &familiarity, report)?;
        let mut rules = familiarity.binary_rules();
        rules.truncate(STRAY_RULES[usize::from(!familiarity.has_model())]);
        rules.iter_mut().for_each(|(_, rarity)| *rarity *= 0.5);
        let (strays, mut best) = (Strays { rules, argument }, f32::INFINITY);
        mended.order_by(|a, b| a.cost.total_cmp(&b.cost));
        mended.truncate(MAX_REPLAYED);
        for one in &mut mended {
            if one.cost <= best + CLEAR_MARGIN {
                one.way = self.replay_repair(items, one, &strays)?;
            }
            one.cost += Weights::of(&familiarity).force(&one.edit, one.way.as_ref());
            best = best.min(one.cost);
        }
        mended.order_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut shown: Vec<&Mended> = Vec::new();
        for one in mended.iter().filter(|one| one.cost <= best + SHOWN_MARGIN) {
            if let Some(known) = shown.iter().position(|other| other.repeats(one)) {
                let repairs = &mut report.causes[known].repairs;
                let is_new = one.edit.span != shown[known].edit.span || one.edit.change == Change::Inflect;
                repairs.extend(
                    (is_new && repairs.len() < MAX_REPAIRS_OF_A_CAUSE).then(|| self.describe_repair(&one.edit)),
                );
            } else if shown.len() < MAX_CAUSES {
                report.causes.push(self.cause_of_repair(one)?);
                shown.push(one);
            }
        }
        if let [first, others @ ..] = &shown[..] {
            let is_slight =
                first.edit.change == Change::Irregular || first.way.as_ref().is_some_and(|way| way.cost <= CLEAR_FORCE);
            report.clear = is_slight && others.iter().all(|other| other.cost >= best + CLEAR_MARGIN);
        }
        Ok(())
    }

    fn try_edits(
        &mut self,
        mut edits: Vec<Edit>,
        familiarity: &Familiarity<'_>,
        report: &mut Report,
    ) -> Result<Vec<Mended>, Stop> {
        let weights = Weights::of(familiarity);
        // A long sentence has more edits than can be tried, and its fault is likeliest where two of its pieces meet.
        let seams: Vec<_> = report.cover.iter().skip(1).map(|piece| piece.stretch.start).collect();
        let remoteness =
            |span: &Range<usize>| seams.iter().map(|&seam| seam.abs_diff(seam.clamp(span.start, span.end))).min();
        let promise = |edit: &Edit| weights.expected(edit) + 0.5 * remoteness(&edit.span).unwrap_or(0).min(4) as f32;
        edits.order_by(|a, b| promise(a).total_cmp(&promise(b)));

        let (mut parser, budget) = (self.parser.clone().best(READINGS).threads(1), self.budget.portion(SHARE_OF_ALL));
        (parser.options.started, parser.options.timeout) = (None, parser.options.timeout.mul_f64(SHARE_OF_ONE));
        let (mut found, mut edges, mut most) = (Vec::<(Edit, Vec<Reading>)>::new(), 0, MAX_EDGES);
        let mut bar = f32::INFINITY;
        for edit in edits {
            if weights.expected(&edit) > bar {
                continue;
            } else if edges > most || budget.check().is_err() {
                report.complete = false;
                break;
            }
            let parse = parser.parse(&edit.sentence);
            edges += parse.details().statistics.passive_edges + EDGES_OF_A_WORD * self.chart.length() as u64;
            if parse.status() == Status::Limit {
                (edges, report.complete) = (edges + MAX_EDGES / 4, false);
            }
            if parse.readings().iter().any(|reading| reading.found().root.unwrap_or(0) == 0) {
                (most, bar) = (ENOUGH_EDGES, bar.min(weights.expected(&edit) + weights.reach));
            }
            found.extend((!parse.readings.is_empty()).then_some((edit, parse.readings)));
        }
        self.budget.check()?;
        let scale = Scale::of(&Vec::from_iter(found.iter().map(|(_, readings)| &*readings[0].found().tree)));
        let weigh = |(edit, readings): (Edit, Vec<Reading>)| {
            let oddness =
                |reading: &Reading| weights.oddness(reading, familiarity) - scale.merit(&reading.found().tree);
            let weighed = readings.iter().map(|reading| (oddness(reading), reading));
            let (oddness, reading) = weighed.min_by(|a, b| a.0.total_cmp(&b.0))?;
            // The words that are dropped were written too, so a repair gains nothing by being rid of odd ones.
            let cost = weights.slip(&edit) + oddness - edit.dropped.as_ref().map_or(0.0, |tree| scale.merit(tree));
            Some(Mended { cost, edit, tree: reading.found().tree.clone(), way: None })
        };
        Ok(found.into_iter().filter_map(weigh).collect())
    }

    fn replay_repair(&mut self, items: &Items, mended: &Mended, strays: &Strays) -> Result<Option<Way>, Stop> {
        let Range { start, end } = mended.edit.span;
        let Some(new_end) = (end + mended.tree.end).checked_sub(items.length).filter(|&new_end| new_end >= start)
        else {
            return Ok(None);
        };
        // A mark after words that are dropped or moved has another host in the new sentence, so it is left out of that.
        let marks_end = self.chart.with_marks(start..end).end;
        let (difference, marks) = match mended.edit.change {
            Change::Swap(_) if new_end != end => return Ok(None),
            Change::Swap(_) => (Difference::Order, end..marks_end),
            Change::Drop => (Difference::Stray(start..marks_end, strays), end..marks_end),
            _ => (Difference::Word(start..new_end), 0..0),
        };
        let place = |word: Range<usize>| {
            let after = |vertex: usize| vertex - new_end + end;
            let span = match mended.edit.change {
                _ if word.end <= start => word,
                _ if word.start >= new_end => after(word.start)..after(word.end),
                Change::Swap(middle) if start <= word.start && word.end <= start + end - middle => {
                    word.start + middle - start..word.end + middle - start
                }
                Change::Swap(middle) if start + end - middle <= word.start && word.end <= end => {
                    word.start + middle - end..word.end + middle - end
                }
                _ => word.start.min(start)..after(word.end.max(new_end)),
            };
            Some(span).filter(|span| !span.is_empty() && !marks.contains(&span.start))
        };
        self.replay(items, &Guide { grammar: self.grammar, tree: &mended.tree, place: &place, difference })
    }

    fn cause_of_repair(&mut self, mended: &Mended) -> Result<Cause, Stop> {
        let (sentence, edit, span) = (&self.chart.sentence, &mended.edit, mended.edit.span.clone());
        let text = sentence.text(span.clone());
        let cause = match (edit.change, mended.miss().cloned()) {
            (Change::Irregular, _) => {
                let token = sentence.shortest_tokens(span.clone()).map(|token| &sentence.lattice.tokens[token]).next();
                let causes =
                    token.map(|token| Ok::<_, Stop>(self.irregular_forms(token, &self.forms(token)?))).transpose()?;
                causes.into_iter().flatten().find(|cause| cause.suggestions.contains(&edit.words))
            }
            (_, miss) => miss.map(|miss| self.cause(miss)),
        }
        .unwrap_or_else(|| {
            let message = match edit.change {
                Change::Add if span.start == 0 => "a word is missing at the start".to_owned(),
                Change::Add => format!("a word is missing after “{}”", sentence.text(span.start - 1..span.start)),
                Change::Drop => format!("no rule takes “{text}”"),
                Change::Swap(_) => format!("no rule takes “{text}” in this order"),
                _ => format!("“{text}” does not fit here"),
            };
            self.plain_cause(Kind::Repair, span.clone(), message)
        });
        Ok(Cause { repairs: vec![self.describe_repair(edit)], ..cause })
    }

    fn describe_repair(&self, edit: &Edit) -> Repair {
        let change = match edit.change {
            Change::Irregular | Change::Inflect | Change::Replace => "replace",
            Change::Add => "add",
            Change::Drop => "drop",
            Change::Swap(_) => "swap",
        };
        let (sentence, stretch) = (edit.sentence.clone(), self.stretch(edit.span.clone()));
        Repair { sentence, change, stretch, words: edit.words.clone() }
    }
}
