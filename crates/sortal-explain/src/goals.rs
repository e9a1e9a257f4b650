//! Misses of ALE rules that do more than unify. A goal cannot be forced, so it is probed: if the rule applies once one
//! value in a daughter is left open, then that value is the fault.

use std::sync::Arc;
use std::time::Duration;

use sortal_grammar::{Advance, Budget, Limit, Procedures, Tree};
use sortal_order::Order;
use sortal_structures::{Clash, Feature, Place, Structure, Type};

use crate::Inquiry;
use crate::chart::Items;
use crate::cost::{OBSCURE, appropriate};
use crate::search::Misses;
use crate::trial::{DaughterClash, Frame, Miss, Obstacle, Trial};

/// The sequences of daughters that are tried for one rule.
const MAX_SEQUENCES: usize = 600;
const MAX_STATES: usize = 50;
const MAX_CLASHES: usize = 8;
/// A goal may run for ever on a vaguer sign than it was written for.
const PROBE_TIME: Duration = Duration::from_millis(250);
const PROBE_BYTES: usize = 16 << 20;

/// A node without features, and what it becomes when it is left open.
struct Value {
    daughter: usize,
    path: Vec<Feature>,
    ty: Type,
    open: Type,
}

/// Every way in which a rule goes on after these daughters.
fn run<'s>(procedures: &dyn Procedures, rule: usize, signs: impl Iterator<Item = &'s Structure>) -> Vec<Advance> {
    let budget = Budget::new(Some(PROBE_TIME), Some(PROBE_BYTES), None);
    signs.fold(procedures.start(rule, &budget).unwrap_or_default(), |states, sign| {
        let onward = |state: &Advance| match state {
            Advance::Wants(state) => procedures.advance(rule, state, sign, &budget).unwrap_or_default(),
            Advance::Mother(_) => Vec::new(),
        };
        states.iter().flat_map(onward).take(MAX_STATES).collect()
    })
}

fn mother(advances: Vec<Advance>) -> Option<Structure> {
    advances.into_iter().find_map(|advance| if let Advance::Mother(sign) = advance { Some(sign) } else { None })
}

fn signs(daughters: &[Arc<Tree>]) -> impl Iterator<Item = &Structure> {
    daughters.iter().map(|daughter| &*daughter.structure)
}

impl Inquiry<'_> {
    /// What stands in the way of a trial, be it a clash or a goal.
    pub fn verdict(&mut self, trial: Trial) -> Miss {
        self.verdict_beside(trial, None)
    }

    /// The verdict that reads best: a disagreement shows in the daughter where its path is shortest. A `model` is a like
    /// phrase that the rule did build.
    pub fn best_verdict(&mut self, frame: Frame, daughters: Vec<Arc<Tree>>, model: Option<&Tree>) -> Miss {
        let last = daughters.len().saturating_sub(1);
        let mut best = self.verdict_beside(Trial { frame, daughters, last }, model);
        for last in (0..last).filter(|_| best.obstacle == Obstacle::Clashes).collect::<Vec<_>>() {
            let other = self.verdict(Trial { last, ..best.trial.clone() });
            if (other.faults.len(), other.depth()) < (best.faults.len(), best.depth()) {
                best = other;
            }
        }
        best
    }

    fn verdict_beside(&mut self, trial: Trial, model: Option<&Tree>) -> Miss {
        let fits_sketch = trial.daughters.len() == trial.frame.arity(self.parser);
        let miss = match fits_sketch {
            true => self.assess(trial, MAX_CLASHES),
            false => Miss::new(trial, Obstacle::None, Vec::new(), 0.0),
        };
        let Some(procedures) = self.parser.grammar.procedures().filter(|_| miss.obstacle == Obstacle::None) else {
            return miss;
        };
        let Miss { trial, .. } = &miss;
        let failed = || Miss::new(trial.clone(), Obstacle::Goal, Vec::new(), OBSCURE);
        match trial.frame {
            Frame::Rule(rule) => match mother(run(&*procedures, rule, signs(&trial.daughters))) {
                Some(sign) => Miss { product: Some(trial.tree(rule, sign)), ..miss },
                None => self.probe(&*procedures, rule, trial, model).unwrap_or_else(failed),
            },
            Frame::Root(_) => {
                let (root, sign) = (trial.frame.structure(self.parser), &trial.daughters[0].structure);
                if procedures.accepts(root, sign, self.budget) == Ok(true) { miss } else { failed() }
            }
        }
    }

    /// Adds the misses in which the daughters unify with all that is certain of a rule, and the rule still fails.
    pub fn search_goals(
        &mut self,
        items: &Items,
        frames: &[Frame],
        budget: &Budget,
        misses: &mut Misses,
    ) -> Result<(), Limit> {
        let Some(procedures) = self.parser.grammar.procedures() else { return Ok(()) };
        let anywhere = 0..items.length + 1;
        for &frame in frames {
            let Frame::Rule(rule) = frame else { continue };
            let single = |item: usize| vec![items.trees[item].clone()];
            let mut sequences: Vec<_> = items.within(anywhere.clone(), anywhere.clone()).map(single).collect();
            let mut next = 0;
            while let Some(daughters) = sequences.get(next).filter(|_| next < MAX_SEQUENCES).cloned() {
                budget.check()?;
                next += 1;
                let trial = Trial { frame, last: daughters.len() - 1, daughters };
                let (span, mut advances) = (trial.span(), run(&*procedures, rule, signs(&trial.daughters)));
                if !advances.iter().any(|advance| matches!(advance, Advance::Mother(_))) && !span.is_empty() {
                    let is_whole = advances.is_empty() && trial.daughters.len() >= frame.arity(self.parser);
                    let mut miss = self.verdict(trial.clone());
                    if miss.obstacle == Obstacle::Goal && (is_whole || !miss.faults.is_empty()) {
                        if miss.faults.is_empty() && trial.daughters.len() == frame.arity(self.parser) {
                            miss.product = self.products(&miss, &self.deleted_daughters()).pop();
                        }
                        misses.add(miss);
                    }
                }
                if advances.is_empty() {
                    // The fault may lie in a daughter that is not the last.
                    let values = self.values(&trial);
                    advances =
                        self.run_with(&*procedures, rule, &trial, values.iter().map(|value| (value, value.open)));
                }
                if advances.iter().any(|advance| matches!(advance, Advance::Wants(_))) {
                    let longer = |item| [trial.daughters.clone(), single(item)].concat();
                    sequences.extend(items.within(span.end..span.end + 1, anywhere.clone()).map(longer));
                }
            }
        }
        Ok(())
    }

    /// What the rule, with its goals, makes of daughters whose clashing values are left open.
    pub fn product_of_goals(&mut self, Miss { trial, faults, .. }: &Miss) -> Option<Arc<Tree>> {
        let (procedures, Frame::Rule(rule)) = (self.parser.grammar.procedures()?, trial.frame) else { return None };
        let value = |DaughterClash { daughter, clash }: &DaughterClash| {
            let distance = self.costs.between(clash.left, clash.right);
            let open = if distance.is_of_values { distance.supertype } else { clash.left };
            Value { daughter: *daughter, path: clash.path.clone(), ty: clash.right, open }
        };
        let values: Vec<Value> = faults.iter().map(value).collect();
        let advances = self.run_with(&*procedures, rule, trial, values.iter().map(|value| (value, value.open)));
        mother(advances).map(|sign| trial.tree(rule, sign))
    }

    /// The daughters' values, except the ends of lists and sets, which keep recursive goals finite.
    fn values(&mut self, trial: &Trial) -> Vec<Value> {
        let (signature, mut values) = (self.signature(), Vec::new());
        for (daughter, sign) in signs(&trial.daughters).enumerate() {
            self.heap.clear();
            let root = self.heap.load(sign);
            let graph = self.heap.graph(signature, &[root]);
            let mut paths: Vec<Option<Vec<Feature>>> = vec![None; graph.nodes.len()];
            paths[0] = Some(Vec::new());
            for (number, node) in graph.nodes.iter().enumerate() {
                for &(feature, value) in &node.arcs {
                    if paths[value].is_some() {
                        continue;
                    }
                    let path = [paths[number].as_deref().unwrap_or_default(), &[feature]].concat();
                    let (ty, open) = (graph.nodes[value].ty, appropriate(signature, node.ty, feature));
                    let recurs = |kin: Type| {
                        let mut values =
                            signature.features(kin).iter().map(|&feature| appropriate(signature, kin, feature));
                        values.any(|value| value != Type::TOP && signature.subsumes(value, ty))
                    };
                    if graph.nodes[value].arcs.is_empty() && ty != open && !signature.subtypes(open).any(recurs) {
                        values.push(Value { daughter, path: path.clone(), ty, open });
                    }
                    paths[value] = Some(path);
                }
            }
        }
        values
    }

    /// Runs the rule with other types in place of some values.
    fn run_with<'v>(
        &mut self,
        procedures: &dyn Procedures,
        rule: usize,
        trial: &Trial,
        changes: impl Iterator<Item = (&'v Value, Type)> + Clone,
    ) -> Vec<Advance> {
        let signature = self.signature();
        let change = |(daughter, sign): (usize, &Structure)| {
            self.heap.clear();
            let first = self.heap.load(sign);
            for (value, ty) in changes.clone().filter(|(value, _)| value.daughter == daughter) {
                let place = self.heap.get_path(signature, first, &value.path)?;
                self.heap.overwrite(place, ty);
            }
            let roots: Vec<Place> = (0..sign.root_count()).map(|number| first.root(number)).collect();
            self.heap.extract(signature, &roots).ok()
        };
        let changed: Option<Vec<Structure>> = signs(&trial.daughters).enumerate().map(change).collect();
        changed.map_or(Vec::new(), |signs| run(procedures, rule, signs.iter()))
    }

    /// Looks for the fewest values that keep the rule from applying, and for what would do in their place. Values that
    /// the model has too are innocent.
    fn probe(&mut self, procedures: &dyn Procedures, rule: usize, trial: &Trial, model: Option<&Tree>) -> Option<Miss> {
        let (signature, mut values) = (self.signature(), self.values(trial));
        if let Some(model) = model.filter(|model| model.daughters.len() == trial.daughters.len()) {
            values.retain(|value| {
                model.daughters[value.daughter].structure.type_at(signature, &value.path) != Some(value.ty)
            });
        }
        // A disagreement can be mended on either side, and reads best where its path is shorter.
        values.order_by_key(|value| (value.path.len(), value.daughter));
        let mut applies = |changes: &[(&Value, Type)]| {
            self.budget.check().ok()?;
            mother(self.run_with(procedures, rule, trial, changes.iter().copied()))
        };
        let mut opened: Vec<_> = values.iter().map(|value| (value, value.open)).collect();
        let mut sign = applies(&opened)?;
        let mut runs = Vec::from_iter(std::iter::once(0..opened.len()));
        while let Some(run) = runs.pop() {
            let fewer = [&opened[..run.start], &opened[run.end..]].concat();
            match applies(&fewer) {
                Some(mother) => (opened, sign) = (fewer, mother),
                None if run.len() > 1 => {
                    runs.extend([run.start..run.start + run.len() / 2, run.start + run.len() / 2..run.end])
                }
                None => {}
            }
        }
        let mut fault = |(at, &(value, _)): (usize, &(&Value, Type))| {
            let kin = signature.subtypes(value.open).filter(|&ty| !signature.is_added(ty)).take(MAX_STATES);
            let rivals = values.iter().map(|other| other.ty).filter(|&ty| signature.subsumes(value.open, ty));
            let wanted = rivals
                .chain(kin)
                .filter(|&ty| signature.unify(ty, value.ty).is_none())
                .find(|&ty| applies(&[&opened[..at], &[(value, ty)], &opened[at + 1..]].concat()).is_some())?;
            Some(DaughterClash {
                daughter: value.daughter,
                clash: Clash { path: value.path.clone(), left: wanted, right: value.ty },
            })
        };
        let faults: Vec<_> = opened.iter().enumerate().take(MAX_CLASHES).filter_map(&mut fault).collect();
        let trial = Trial { last: faults.first()?.daughter, ..trial.clone() };
        let cost = faults.iter().map(|fault| self.costs.between(fault.clash.left, fault.clash.right).cost).sum();
        Some(Miss { product: Some(trial.tree(rule, sign)), ..Miss::new(trial, Obstacle::Goal, faults, cost) })
    }
}
