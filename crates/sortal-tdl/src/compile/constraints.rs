//! The constraint of each type: what its parents say, and what it says itself.
//!
//! Going from the top of the hierarchy down is not enough. A constraint also needs those of the types inside it, and
//! some of these appear only while it is built, when two types unify to a third. So a type is tried, and if it meets
//! one that is not ready, it waits on a stack while that one is built. A type that waits for itself is infinite.

use sortal_grammar::Diagnostic;
use sortal_image::Rows;
use sortal_structures::{Failure, MAX_CONSTRAINT_SIZE, Oversize, Place, Type};

use super::build::{MAX_TERMS_LEFT_OUT, SECOND_VALUE_IGNORED};
use super::{Compiler, MAX_TOTAL_SIZE, Strictness};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Untouched,
    /// It waits for another type.
    Open,
    Closed,
}

/// Where building a constraint failed.
pub(super) enum Stage {
    Parent(usize),
    Instruction(usize),
    Finish,
}

impl Compiler<'_> {
    /// Resolves the names in each type's pieces, and returns their numbers among the definitions.
    pub(super) fn record_types(&mut self) -> Rows<u32> {
        let types = self.signature.types();
        let record = |ty: Type| {
            let Some(item) = self.types.items[ty.index()] else { return Vec::new() };
            self.resolve(item, Strictness::Typed);
            self.record(item)
        };
        types.map(record).collect()
    }

    /// Sets the constraints, trying the types of `first` first. Fails if instances cannot safely be built on them.
    pub(super) fn constrain_types(&mut self, first: &[Type]) -> Option<()> {
        let mut states = vec![State::Untouched; self.signature.type_count()];
        let mut open = Vec::new();
        for start in first.iter().copied().chain(self.signature.types()) {
            open.extend(
                (states[start.index()] == State::Untouched && !self.signature.has_constraint(start)).then_some(start),
            );
            while let Some(&ty) = open.last() {
                states[ty.index()] = State::Open;
                match self.constrain(ty) {
                    Err((_, Failure::Unready(needed))) if states[needed.index()] == State::Untouched => {
                        open.push(needed);
                        continue;
                    }
                    Err((_, Failure::Unready(needed))) if states[needed.index()] == State::Open => {
                        self.report_infinite(&open[open.iter().position(|&ty| ty == needed).unwrap_or(0)..]);
                    }
                    Err((Stage::Instruction(at), Failure::Clash)) if self.passes_over(ty, at).is_some() => continue,
                    // What it needs has failed, and has been reported.
                    Ok(()) | Err((_, Failure::Unready(_))) => {}
                    Err((stage, failure)) => self.give_up(ty, stage, failure),
                }
                states[ty.index()] = State::Closed;
                open.pop();
                if self.signature.constraint_size(ty) > MAX_CONSTRAINT_SIZE
                    || self.signature.total_size() > MAX_TOTAL_SIZE
                {
                    self.report_too_large(ty);
                    return None;
                }
            }
        }
        match self.signature.check_sizes() {
            Ok(()) => return Some(()),
            Err(Oversize::Infinite(cycle)) => self.report_infinite(&cycle),
            Err(Oversize::TooLarge(ty)) => self.report_too_large(ty),
        }
        None
    }

    fn constrain(&mut self, ty: Type) -> Result<(), (Stage, Failure)> {
        let parents = self.signature.parents(ty);
        if let Some(&parent) = parents.iter().find(|&&parent| !self.signature.has_constraint(parent)) {
            return Err((Stage::Parent(0), Failure::Unready(parent)));
        }
        let count = parents.len();
        match self.types.items[ty.index()] {
            Some(item) => self.lower(item, &[]),
            None => self.code.clear(),
        }
        let root = self.inherit(ty, count)?;
        let satisfied = self.heap.satisfy(&self.signature, root, &self.code.instructions);
        satisfied.map_err(|(position, failure)| (Stage::Instruction(position), failure))?;
        self.set_constraint(ty, root).map_err(|failure| (Stage::Finish, failure))
    }

    /// Starts a type's constraint on a clear heap, from its first `count` parents.
    pub(super) fn inherit(&mut self, ty: Type, count: usize) -> Result<Place, (Stage, Failure)> {
        let Self { heap, signature, .. } = self;
        heap.clear();
        let root = heap.bare(signature, ty);
        for (number, &parent) in signature.parents(ty)[..count].iter().enumerate() {
            let leaf = heap.fresh(parent);
            let unified = heap.expand(signature, leaf).and_then(|node| heap.unify(signature, root, node));
            unified.map_err(|failure| (Stage::Parent(number), failure))?;
        }
        Ok(root)
    }

    fn set_constraint(&mut self, ty: Type, root: Place) -> Result<(), Failure> {
        // Only a faulty type can have its root made more specific, by a feature that it should have inherited.
        if self.heap.ty(root) != ty {
            return Err(Failure::Clash);
        }
        let constraint = self.finish(&[root])?;
        self.signature.set_constraint(ty, &constraint);
        Ok(())
    }

    /// Leaves out the second of two values that a type gives to one path, if the grammar is read leniently.
    fn passes_over(&mut self, ty: Type, failing: usize) -> Option<()> {
        let item = self.types.items[ty.index()]?;
        let term = self.second_value(item, failing)?;
        let terms = item.pieces.iter().flat_map(|piece| piece.terms.clone());
        (terms.filter(|term| self.types.disowned.contains(term)).count() < MAX_TERMS_LEFT_OUT).then_some(())?;
        let error = self.explain_failure(item, Some(ty), Some(failing), Failure::Clash)?;
        self.report.pass_over(error, SECOND_VALUE_IGNORED).then(|| self.types.disowned.extend([term]))
    }

    /// Reports a faulty type, and lets it stand for its parents alone, so that faults further down are found too.
    fn give_up(&mut self, ty: Type, stage: Stage, failure: Failure) {
        // The fault of an added type is also that of the declared types below it.
        let Some(item) = self.types.items[ty.index()] else { return };
        match stage {
            Stage::Parent(number) if failure == Failure::Clash => self.report_parents(item, ty, number),
            Stage::Parent(_) => self.report_failure(item, Some(ty), Some(0), failure),
            Stage::Instruction(position) => self.report_failure(item, Some(ty), Some(position), failure),
            Stage::Finish => self.report_failure(item, Some(ty), None, failure),
        }
        if let Ok(root) = self.inherit(ty, self.signature.parents(ty).len()) {
            self.set_constraint(ty, root).ok();
        }
    }

    fn report_too_large(&mut self, ty: Type) {
        let message = match self.signature.total_size() > MAX_TOTAL_SIZE {
            true => format!("the constraints of the types have more than {MAX_TOTAL_SIZE} nodes and arcs in all"),
            false => format!("the constraint of {} has more than {MAX_CONSTRAINT_SIZE} nodes and arcs", self.quote(ty)),
        };
        self.report.add(Diagnostic::error(self.locate_type(ty), message));
    }
}
