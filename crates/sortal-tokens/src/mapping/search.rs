//! Applies each rule until it changes nothing.
//!
//! Trying every rule on every tuple of edges, again after each change, would cost more than parsing does. So a probe
//! and the regular expressions choose the candidates for each slot first, and only those are unified.
//!
//! The result depends on the order of matches. As in ACE, a rule always takes the first one that changes the lattice,
//! comparing slot by slot, with older edges first.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Stop, compose};
use sortal_structures::probe::{Finding, Subject};
use sortal_structures::{LocalStrings, Place, Restrictor, Signature, Snapshot, Structure, Subsumption, Type};

use super::chart::{Chart, Edge};
use super::kinship::Kinship;
use super::rule::{Rule, Slot};
use super::{RuleSet, Scratch};
use crate::token::intern;

/// How many edges the rules may add or remove for each edge of the input and each rule, beyond `SPARE_CHANGES`.
const CHANGES_PER_EDGE_AND_RULE: usize = 8;
const SPARE_CHANGES: usize = 1000;
/// The longest string that a template may build, in bytes.
const MAX_STRING: usize = 1 << 16;

type Edges = SmallVec<[usize; 4]>;

pub(super) struct Mapper<'a> {
    set: &'a RuleSet,
    pub scratch: Scratch<'a>,
    pub chart: Chart<'a>,
    pub strings: Cow<'a, LocalStrings>,
    /// Where the edges are words with tokens.
    pub kinship: Option<Kinship<'a>>,
    /// For each slot of the current rule, the edges that pass its cheap tests. Some may since have been removed.
    candidates: Vec<Vec<usize>>,
    /// Matches of the current rule that change nothing, for as long as the edges listed with them remain.
    idle: FxHashMap<Edges, Edges>,
    /// For each edge, a row with a finding for each path of the rule set.
    findings: Vec<Finding>,
    /// The heap between the extraction of one output and the next.
    unified: Snapshot,
    /// How many edges have been added or removed, and how many may be.
    changes: usize,
    most_changes: usize,
    steps: u32,
}

/// What a regular expression sees of a value. ACE takes the quotation marks off a type's name as if it were a string,
/// and grammars depend on the result: `^.+$` matches a string that is not yet known.
fn text<'a>(signature: &'a Signature, strings: &'a LocalStrings, ty: Type) -> Cow<'a, str> {
    compose(strings.text(signature, ty).unwrap_or_else(|| {
        let mut name = signature.name(ty).chars();
        name.next();
        name.next_back();
        name.as_str()
    }))
}

impl<'a> Mapper<'a> {
    pub fn new(set: &'a RuleSet, scratch: Scratch<'a>, chart: Chart<'a>, strings: Cow<'a, LocalStrings>) -> Self {
        scratch.verdicts.start_sentence();
        let most_changes = SPARE_CHANGES + CHANGES_PER_EDGE_AND_RULE * chart.edges.len() * set.rules.len();
        let findings = vec![Finding::UNKNOWN; chart.edges.len() * set.paths.len()];
        Self {
            set,
            scratch,
            chart,
            findings,
            strings,
            kinship: None,
            candidates: Vec::new(),
            idle: FxHashMap::default(),
            unified: Snapshot::default(),
            changes: 0,
            most_changes,
            steps: 0,
        }
    }

    pub fn run(&mut self) -> Result<(), Stop> {
        let mut next = 0;
        while let Some(rule) = self.set.rules.get(next) {
            let changed = self.apply(rule)?;
            next = rule.jump.filter(|_| changed).unwrap_or(next + 1);
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self) -> Result<(), Stop> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(256) { Ok(self.scratch.budget.check()?) } else { Ok(()) }
    }

    /// Returns whether the lattice changed.
    fn apply(&mut self, rule: &Rule) -> Result<bool, Stop> {
        self.candidates.resize_with(self.candidates.len().max(rule.slots.len()), Vec::new);
        for slot in 0..rule.slots.len() {
            self.candidates[slot].clear();
            for at in 0..self.chart.live.len() {
                self.consider(rule, slot, self.chart.live[at])?;
            }
            if self.candidates[slot].is_empty() {
                return Ok(false);
            }
        }
        self.idle.clear();

        // An odometer over the candidates: `next[slot]` is the one to try after `matched[slot]`.
        let mut next: Edges = SmallVec::from_elem(0, rule.slots.len());
        let (mut matched, mut changed) = (Edges::new(), false);
        loop {
            self.step()?;
            let slot = matched.len();
            let Some(&edge) = self.candidates[slot].get(next[slot]) else {
                next[slot] = 0;
                match matched.pop() {
                    Some(_) => continue,
                    None => return Ok(changed),
                }
            };
            next[slot] += 1;
            if self.chart.structure(edge).is_none() || matched.contains(&edge) {
                continue;
            }
            matched.push(edge);
            let fits = rule.positions.allow(&self.chart, &matched);
            if fits && matched.len() < rule.slots.len() {
                continue;
            }
            if !(fits && self.fire(rule, &matched)?) {
                matched.pop();
                continue;
            }
            if rule.jump.is_some() {
                return Ok(true);
            }
            // Earlier matches stay useless, unless a new edge can join them or an edge that made one idle is gone.
            let removed = &matched[..rule.arity.inputs];
            let wakes = || self.idle.values().flatten().any(|witness| removed.contains(witness));
            let restarts = rule.arity.outputs > 0 && (rule.slots.len() > 1 || wakes());
            let first = if restarts { 0 } else { next[0] - 1 };
            next.fill(0);
            (next[0], changed) = (first, true);
            matched.clear();
        }
    }

    /// Makes an edge a candidate for a slot, if it passes the slot's probe and regular expressions.
    #[inline]
    fn consider(&mut self, rule: &Rule, slot: usize, edge: usize) -> Result<(), Stop> {
        self.step()?;
        let (signature, Slot { probe, tests }) = (self.scratch.signature, &rule.slots[slot]);
        let Some(node) = self.chart.structure(edge).map(|structure| structure.root(0)) else { return Ok(()) };
        let paths = &self.set.paths;
        let findings = &mut self.findings[edge * paths.len()..][..paths.len()];
        let mut subject = Subject { signature, paths, node, findings };
        for (path, pattern) in tests {
            let Some(ty) = subject.type_at(*path) else { return Ok(()) };
            let text = || text(signature, &self.strings, ty);
            if !self.scratch.verdicts.matches(&self.set.patterns, *pattern, ty, text, self.scratch.budget)? {
                return Ok(());
            }
        }
        if subject.passes(self.scratch.heap, probe) {
            self.candidates[slot].push(edge);
        }
        Ok(())
    }

    /// Applies the rule to edges that stand in the right places. Returns whether the lattice changed.
    fn fire(&mut self, rule: &Rule, matched: &Edges) -> Result<bool, Stop> {
        let remain = |witnesses: &Edges| witnesses.iter().all(|&edge| self.chart.structure(edge).is_some());
        if self.idle.get(matched).is_some_and(remain) {
            return Ok(false);
        }
        let Some(outputs) = self.outputs(rule, matched)? else {
            return self.mark_idle(matched, Edges::new());
        };
        let spans = rule.positions.place(&mut self.chart, matched, outputs.len()).ok_or_else(|| {
            Stop::error(format!("the positions of the mapping rule `{}` do not place all its outputs", rule.name))
        })?;

        // An output that is there already is not added, and saves its twin from removal.
        let (first_new, mut twins) = (self.chart.edges.len(), Edges::new());
        for (output, (from, to)) in outputs.into_iter().zip(spans) {
            let Scratch { signature, heap, budget, .. } = &mut self.scratch;
            let mut is_twin = |other: &Structure| {
                *other == output
                    || heap.subsumes(signature, &output, other)
                        && heap.compare(signature, &output, other) == Subsumption::Equivalent
            };
            let twin = self.chart.between(from, to).find(|&edge| self.chart.structure(edge).is_some_and(&mut is_twin));
            if twin.is_none() {
                budget.spend(output.bytes() + size_of::<Edge<'_>>() + self.set.paths.len() * size_of::<Finding>())?;
                self.findings.resize(self.findings.len() + self.set.paths.len(), Finding::UNKNOWN);
                self.chart.add(from, to, Cow::Owned(output));
            }
            twins.extend(twin);
        }
        let mut changes = self.chart.edges.len() - first_new;
        for &input in matched[..rule.arity.inputs].iter().filter(|input| !twins.contains(input)) {
            if let Some(Cow::Owned(structure)) = self.chart.remove(input) {
                self.scratch.budget.release(structure.bytes());
            }
            changes += 1;
        }
        self.chart.rank()?;
        if changes == 0 {
            return self.mark_idle(matched, twins);
        }
        self.changes += changes;
        if self.changes > self.most_changes {
            return Err(too_large(rule, format!("still applies after {} edges have changed", self.most_changes)));
        }
        for edge in first_new..self.chart.edges.len() {
            (0..rule.slots.len()).try_for_each(|slot| self.consider(rule, slot, edge))?;
        }
        Ok(true)
    }

    fn mark_idle(&mut self, matched: &Edges, witnesses: Edges) -> Result<bool, Stop> {
        self.scratch.budget.spend(size_of::<(Edges, Edges)>())?;
        self.idle.insert(matched.clone(), witnesses);
        Ok(false)
    }

    /// Unifies the rule with the edges, and builds its outputs, which share nothing with one another.
    fn outputs(&mut self, rule: &Rule, matched: &Edges) -> Result<Option<SmallVec<[Structure; 2]>>, Stop> {
        let Scratch { signature, heap, budget, .. } = &mut self.scratch;
        let shared =
            self.kinship.as_ref().map(|kin| kin.shared_tokens(signature, heap, &self.set.paths, rule, matched));
        heap.clear();
        let first: Place = heap.load(&rule.structure);
        for (slot, structure) in matched.iter().filter_map(|&edge| self.chart.structure(edge)).enumerate() {
            let root = heap.load(structure);
            if heap.unify(signature, first.root(slot), root).is_err() {
                return Ok(None);
            }
        }
        for (slots, path) in shared.iter().flatten() {
            let [one, other] = slots.map(|slot| heap.get_path(signature, first.root(slot), path));
            if one.zip(other).is_some_and(|(one, other)| heap.unify(signature, one, other).is_err()) {
                return Ok(None);
            }
        }
        for blank in &rule.blanks {
            let filled = blank.template.fill(|capture| {
                let (path, pattern) = &rule.slots[capture.slot].tests[capture.test];
                let ty = self
                    .chart
                    .structure(matched[capture.slot])
                    .and_then(|edge| edge.type_at(signature, self.set.paths.get(*path)));
                let text = ty.map(|ty| text(signature, &self.strings, ty)).unwrap_or_default();
                let groups = self.set.patterns[*pattern].find(&text, 0, budget)?;
                Ok::<_, Stop>(groups.map(|groups| text[groups[capture.group].clone()].to_owned()).unwrap_or_default())
            })?;
            if filled.len() > MAX_STRING {
                return Err(too_large(rule, format!("builds a string of more than {MAX_STRING} bytes")));
            }
            budget.spend(filled.len())?;
            if let Some(place) = heap.get_path(signature, first.root(blank.slot), &blank.path) {
                heap.overwrite(place, intern(signature, self.strings.to_mut(), &filled));
            }
        }
        let slots = matched.len()..matched.len() + rule.arity.outputs;
        if rule.arity.outputs > 1 {
            heap.save(&mut self.unified);
        }
        let extract = |slot| {
            if slot > matched.len() {
                heap.restore(&self.unified);
            }
            Structure::from_cells(heap.finish(signature, &[first.root(slot)], Restrictor::NONE))
        };
        Ok(Some(slots.map(extract).collect()))
    }
}

fn too_large(rule: &Rule, deed: String) -> Stop {
    Stop::limit(format!("the mapping rule `{}` {deed}", rule.name))
}
