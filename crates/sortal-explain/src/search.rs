//! Finds, for each span, the misses that cost least. In each, all daughters but one fit the rule.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use sortal_engine::Stop;
use sortal_grammar::{Budget, Limit};
use sortal_structures::{Settlement, Structure};

use crate::Inquiry;
use crate::chart::Items;
use crate::cost::WRONG_ORDER;
use crate::screen::{Profile, Screen};
use crate::trial::{Frame, Miss, Obstacle, Trial};

/// What a miss may cost, and what it may if none costs that little.
pub const MAX_COSTS: [f32; 2] = [5.0, 10.0];
const MAX_CLASHES: usize = 3;
const MISSES_PER_SPAN: usize = 40;
/// Misses of one span that differ only in the analyses of their daughters.
const MAX_ALIKE: usize = 4;
/// The unifications for one daughter of one rule. A limit on work, unlike one on time, gives the same answer each time.
const MAX_WORK: usize = 3000;

/// For each span, its misses, the cheapest first.
#[derive(Default)]
pub struct Misses(pub BTreeMap<(usize, usize), Vec<Miss>>);

impl Misses {
    /// What a miss may cost, to be kept.
    fn bar(&self, span: Range<usize>, max_cost: f32) -> f32 {
        let last = self.0.get(&(span.start, span.end)).and_then(|kept| kept.get(MISSES_PER_SPAN - 1));
        last.map_or(max_cost, |last| last.cost - 0.01)
    }

    pub fn add(&mut self, miss: Miss) {
        let span = miss.trial.span();
        let kept = self.0.entry((span.start, span.end)).or_default();
        let same_frame = |other: &Miss| other.trial.frame == miss.trial.frame;
        let pairs = |other: &Miss| {
            let (theirs, ours) = (&other.trial.daughters, &miss.trial.daughters);
            theirs.len() == ours.len() && theirs.iter().zip(ours).all(|(a, b)| Arc::ptr_eq(a, b))
        };
        // A disagreement is met from both sides, and reads best in the daughter where its path is shorter.
        if let Some(twin) =
            kept.iter().position(|other| miss.obstacle != Obstacle::Cycle && same_frame(other) && pairs(other))
        {
            if (kept[twin].faults.len(), kept[twin].depth()) <= (miss.faults.len(), miss.depth()) {
                return;
            }
            kept.remove(twin);
        }
        if kept.iter().filter(|other| same_frame(other) && other.faults == miss.faults).count() < MAX_ALIKE {
            kept.insert(kept.partition_point(|other| other.cost <= miss.cost), miss);
            kept.truncate(MISSES_PER_SPAN);
        }
    }
}

struct Search<'s, 'a> {
    inquiry: &'s mut Inquiry<'a>,
    items: &'s Items,
    budget: &'s Budget,
    screen: Screen,
    misses: Misses,
    /// The misses of roots are kept apart, so that none is crowded out.
    rejections: Vec<Miss>,
    frame: Frame,
    /// The daughter that need not fit.
    hole: usize,
    work: usize,
    max_cost: f32,
}

impl Inquiry<'_> {
    /// The misses of rules, and those of roots.
    pub fn search(&mut self, items: &Items, frames: &[Frame], max_cost: f32) -> ((Misses, Vec<Miss>), Option<Stop>) {
        // A search that is cut short leaves time to rank what it has found.
        let budget = &self.budget.portion(0.6);
        let (parser, screen, misses) = (self.parser, Screen::new(items), Misses::default());
        let (frame, rejections) = (Frame::Root(0), Vec::new());
        let mut search =
            Search { inquiry: self, items, budget, screen, misses, rejections, frame, hole: 0, work: 0, max_cost };
        let mut holes = frames.iter().flat_map(|&frame| (0..frame.arity(parser)).map(move |hole| (frame, hole)));
        let done = holes.try_for_each(|(frame, hole)| {
            (search.frame, search.hole, search.work) = (frame, hole, 0);
            if matches!(frame, Frame::Root(_)) { search.try_root() } else { search.fill(&mut Vec::new()) }
        });
        let Search { mut misses, rejections, .. } = search;
        let done = done.and_then(|()| self.search_goals(items, frames, budget, &mut misses));
        ((misses, rejections), done.err().map(Stop::from))
    }
}

impl Search<'_, '_> {
    fn try_root(&mut self) -> Result<(), Limit> {
        for item in self.items.within(0..1, self.items.length..self.items.length + 1) {
            self.budget.check()?;
            let trial = Trial { frame: self.frame, daughters: vec![self.items.trees[item].clone()], last: 0 };
            let miss = self.inquiry.verdict(trial);
            self.rejections.extend((miss.obstacle != Obstacle::None).then_some(miss));
        }
        Ok(())
    }

    /// The daughter that the item at this position of a choice stands for.
    fn daughter(&self, position: usize) -> usize {
        position + usize::from(position >= self.hole)
    }

    /// What the frame asks of a daughter, once the chosen items are in place. `None` if they do not fit.
    fn slot(&mut self, chosen: &[usize], daughter: usize) -> Option<Structure> {
        self.work += 1;
        let first = self.inquiry.load_frame(self.frame);
        for (position, &item) in chosen.iter().enumerate() {
            let sign = self.inquiry.heap.load(&self.items.trees[item].structure);
            if let Some(clash) = self
                .inquiry
                .force(first.root(self.frame.slot(self.daughter(position))), sign, 1, Settlement::Left)
                .ok()?
                .pop()
            {
                self.screen.learn(&clash.path);
                return None;
            }
        }
        self.inquiry.heap.extract(self.inquiry.signature(), &[first.root(self.frame.slot(daughter))]).ok()
    }

    /// Chooses the daughters around the hole from left to right, and then fills the hole.
    fn fill(&mut self, chosen: &mut Vec<usize>) -> Result<(), Limit> {
        self.budget.check()?;
        let (items, arity) = (self.items, self.frame.arity(self.inquiry.parser));
        let is_last = chosen.len() + 1 == arity;
        let daughter = if is_last { self.hole } else { self.daughter(chosen.len()) };
        let Some(slot) = self.slot(chosen, daughter) else { return Ok(()) };

        let must_span = self.frame.must_span(self.inquiry.parser);
        let (anywhere, only) = (0..items.length + 1, |vertex: usize| vertex..vertex + 1);
        let starts = match daughter {
            0 if must_span => only(0),
            0 => anywhere.clone(),
            _ if is_last => only(items.trees[chosen[daughter - 1]].end),
            _ if daughter == self.hole + 1 => chosen.last().map_or(0, |&left| items.trees[left].end)..anywhere.end,
            _ => only(items.trees[chosen[chosen.len() - 1]].end),
        };
        let ends = match chosen.get(self.hole) {
            Some(&right) if is_last => only(items.trees[right].start),
            _ if must_span && daughter + 1 == arity => only(items.length),
            _ => anywhere,
        };
        let mut profile = Profile::new();
        for item in items.within(starts, ends) {
            if self.work > MAX_WORK {
                break;
            } else if is_last {
                self.try_hole(chosen, item, &slot, &mut profile);
            } else if self.screen.admits(self.inquiry, (slot.root(0), &mut profile), (items, item), 0.0) {
                chosen.push(item);
                self.fill(chosen)?;
                chosen.pop();
            }
        }
        if let ([first], 2, 1, false) = (&chosen[..], arity, daughter, must_span || !is_last) {
            self.try_swapped(*first, &slot, &mut profile);
        }
        Ok(())
    }

    /// Looks for the second daughter of a binary rule to the left of the first.
    fn try_swapped(&mut self, first: usize, slot: &Structure, profile: &mut Profile) {
        let (items, first) = (self.items, &self.items.trees[first]);
        for item in items.within(0..first.start, first.start..first.start + 1).filter(|_| first.start < first.end) {
            if self.work <= MAX_WORK
                && WRONG_ORDER <= self.misses.bar(items.trees[item].start..first.end, self.max_cost)
                && self.screen.admits(self.inquiry, (slot.root(0), profile), (items, item), 0.0)
            {
                self.work += 1;
                let daughters = vec![first.clone(), items.trees[item].clone()];
                let miss = self.inquiry.verdict(Trial { frame: self.frame, daughters, last: 1 });
                self.screen.learn_from(&miss);
                if miss.obstacle == Obstacle::None {
                    self.misses.add(Miss { obstacle: Obstacle::Order, cost: WRONG_ORDER, ..miss });
                }
            }
        }
    }

    fn try_hole(&mut self, chosen: &[usize], item: usize, slot: &Structure, profile: &mut Profile) {
        let (trees, (left, right)) = (&self.items.trees, chosen.split_at(self.hole));
        let span = trees[*left.first().unwrap_or(&item)].start..trees[*right.last().unwrap_or(&item)].end;
        let bar = self.misses.bar(span.clone(), self.max_cost);
        if span.is_empty() || !self.screen.admits(self.inquiry, (slot.root(0), profile), (self.items, item), bar) {
            return;
        }
        self.work += 1;
        let daughters = left.iter().chain([&item]).chain(right).map(|&item| trees[item].clone()).collect();
        let miss = self.inquiry.assess(Trial { frame: self.frame, daughters, last: self.hole }, MAX_CLASHES + 1);
        self.screen.learn_from(&miss);
        if miss.obstacle != Obstacle::None && miss.cost <= bar && miss.faults.len() <= MAX_CLASHES {
            self.misses.add(miss);
        }
    }
}
