//! Forces a trial through its clashes, and says what that costs.

use std::sync::Arc;

use sortal_grammar::Tree;
use sortal_structures::{Clash, Failure, Place, Restrictor, Settlement, Signature, Structure, Type};

use crate::Inquiry;
use crate::cost::{CYCLE, ITEM_INVENTED, ITEM_UNHEARD_OF, REJECTED_ALONE, REJECTED_BY_ROOT};
use crate::trial::{DaughterClash, Frame, Miss, Obstacle, Trial, distinct};

impl<'a> Inquiry<'a> {
    pub fn signature(&self) -> &'a Signature {
        &self.grammar.signature
    }

    /// Unifies two nodes on the heap, through at most `most` clashes. Two plain values give way to their supertype. Of
    /// two lists or structures one is kept, since something vaguer than either would let every rule apply to it.
    pub fn force(&mut self, wanted: Place, found: Place, most: usize, kept: Settlement) -> Result<Vec<Clash>, Failure> {
        let (signature, costs) = (self.signature(), &mut self.costs);
        self.heap.force(signature, wanted, found, most, |a, b| {
            let distance = costs.between(a, b);
            if distance.is_of_values { Settlement::Type(distance.supertype) } else { kept }
        })
    }

    /// Leaves the forced trial on the heap, where its frame is at `first`. It gives up at clash number `most`.
    fn run(
        &mut self,
        trial: &Trial,
        first: Place,
        most: usize,
        kept: Settlement,
    ) -> Result<Vec<DaughterClash>, Failure> {
        let mut faults = Vec::new();
        for daughter in trial.order() {
            if faults.len() < most {
                let sign = self.heap.load(&trial.daughters[daughter].structure);
                let clashes = self.force(first.root(trial.frame.slot(daughter)), sign, most - faults.len(), kept)?;
                faults.extend(clashes.into_iter().map(|clash| DaughterClash { daughter, clash }));
            }
        }
        Ok(faults)
    }

    pub fn load_frame(&mut self, frame: Frame) -> Place {
        self.heap.clear();
        self.heap.load(frame.structure(self.parser))
    }

    /// Finds what stands in the way of unification, up to `most` clashes.
    pub fn assess(&mut self, trial: Trial, most: usize) -> Miss {
        let first = self.load_frame(trial.frame);
        // A result that grows without end counts as a cyclic one.
        let Ok(faults) = self.run(&trial, first, most, Settlement::Left) else {
            return Miss::new(trial, Obstacle::Cycle, Vec::new(), CYCLE);
        };
        if faults.is_empty() {
            let roots: Vec<Place> = trial.order().map(|daughter| first.root(trial.frame.slot(daughter))).collect();
            return match self.heap.check_cycles_under(self.signature(), &[&roots[..], &[first]].concat()) {
                Ok(()) if self.refuses(&trial) => Miss::new(trial, Obstacle::Granddaughters, faults, REJECTED_ALONE),
                Ok(()) => Miss::new(trial, Obstacle::None, faults, 0.0),
                Err(_) => Miss::new(trial, Obstacle::Cycle, faults, CYCLE),
            };
        }
        let cost = distinct(&faults).map(|fault| self.cost(&trial, fault)).sum();
        Miss::new(trial, Obstacle::Clashes, faults, cost)
    }

    fn refuses(&self, trial: &Trial) -> bool {
        let (Frame::Rule(rule), tables) = (trial.frame, &self.parser.grammar.compiled().tables) else { return false };
        trial.daughters.iter().enumerate().any(|(daughter, tree)| tables.refuses(rule, daughter, tree.origin))
    }

    pub fn is_cons(&self, ty: Type) -> bool {
        self.grammar.lists.is_some_and(|lists| self.signature().subsumes(lists.cons, ty))
    }

    fn cost(
        &mut self,
        Trial { frame, daughters, .. }: &Trial,
        DaughterClash { daughter, clash }: &DaughterClash,
    ) -> f32 {
        let own = frame.structure(self.parser).root(frame.slot(*daughter)).path(self.signature(), &clash.path);
        let extra = if own.is_none_or(|own| self.signature().unify(own.ty(), clash.right).is_some()) {
            0.0
        } else if matches!(frame, Frame::Root(_)) {
            REJECTED_BY_ROOT
        } else if !self.is_cons(clash.left) || self.is_cons(clash.right) {
            REJECTED_ALONE
        } else if self.has_precedent(&daughters[*daughter].structure, &clash.path) {
            ITEM_INVENTED
        } else {
            ITEM_UNHEARD_OF
        };
        self.costs.between(clash.left, clash.right).cost + extra
    }

    /// The different mothers that forcing gives, unless they are cyclic. For a root it is the daughter.
    pub fn products(&mut self, miss: &Miss, restrictor: &Restrictor) -> Vec<Arc<Tree>> {
        let (trial, signature) = (&miss.trial, self.signature());
        let Frame::Rule(rule) = trial.frame else { return trial.daughters.clone() };
        if let Some(product) = self.product_of_goals(miss) {
            return vec![product];
        }
        let is_one = miss
            .faults
            .iter()
            .all(|DaughterClash { clash, .. }| self.costs.between(clash.left, clash.right).is_of_values);
        let sign = |kept| {
            let mother = self.load_frame(trial.frame);
            // What the rule takes off a list that is empty leaves nothing behind.
            let rest = |DaughterClash { daughter, clash }: &DaughterClash| {
                let lists = self.grammar.lists.filter(|lists| signature.subsumes(lists.null, clash.right))?;
                let list = self.heap.get_path(signature, mother.root(daughter + 1), &clash.path)?;
                Some((self.heap.get(signature, list, lists.rest)?, lists.null))
            };
            for (rest, null) in miss.faults.iter().filter_map(rest).collect::<Vec<_>>() {
                if self.heap.unify_types(signature, self.heap.ty(rest), null).is_some() {
                    self.heap.constrain(signature, rest, null).ok()?;
                }
            }
            if miss.obstacle == Obstacle::Cycle {
                // The cycle cannot be cut, so the last daughter is left out.
                for daughter in trial.order().filter(|&daughter| daughter != trial.last) {
                    let sign = self.heap.load(&trial.daughters[daughter].structure);
                    self.heap.unify(signature, mother.root(daughter + 1), sign).ok()?;
                }
            } else {
                self.run(trial, mother, usize::MAX, kept).ok()?;
            }
            self.heap.extract_restricted(signature, &[mother], restrictor).ok()
        };
        let choices = [Settlement::Left, Settlement::Right].into_iter().take(if is_one { 1 } else { 2 });
        let mut signs: Vec<Structure> = choices.filter_map(sign).collect();
        signs.dedup();
        signs.into_iter().map(|sign| trial.tree(rule, sign)).collect()
    }

    pub fn deleted_daughters(&self) -> Restrictor {
        Restrictor::new(self.signature(), &self.grammar.deleted_daughters)
    }
}
