//! Says why a type or an instance cannot be built: the path, the two types, and where each comes from.
//!
//! The unifier says only which instruction failed, and leaves the heap half changed. So the item is built again up to
//! that instruction, and the last step is taken by a slower unifier that keeps its path.

use sortal_grammar::{Diagnostic, Location};
use sortal_structures::{Clash, Failure, Feature, LocalStrings, Place, Step, Type};

use super::Compiler;
use super::replay::{Replay, at_path, quote};
use crate::syntax::Item;

impl Compiler<'_> {
    pub(super) fn quote(&self, ty: Type) -> String {
        quote(&self.signature, &LocalStrings::default(), ty)
    }

    /// Where a type is defined, or else the nearest declared type below it.
    pub(super) fn locate_type(&self, ty: Type) -> Option<Location> {
        let item = self.signature.subtypes(ty).find_map(|below| self.types.items[below.index()]);
        item.map(|item| self.report.locate(item.at()))
    }

    pub(super) fn report_failure(&mut self, item: &Item, ty: Option<Type>, position: Option<usize>, failure: Failure) {
        if let Some(error) = self.explain_failure(item, ty, position, failure) {
            self.report.add(error);
        }
    }

    /// The error for the item in hand, which is the type `ty` or an instance, unless it only follows from another.
    /// `position` is that of the failing instruction, and is absent if the finished structure is at fault.
    pub(super) fn explain_failure(
        &mut self,
        item: &Item,
        ty: Option<Type>,
        position: Option<usize>,
        failure: Failure,
    ) -> Option<Diagnostic> {
        let replay = match failure {
            _ if self.report.is_full() || item.is_broken() => return None,
            Failure::Unready(_) if self.report.has_errors() => return None,
            Failure::Clash => position.and_then(|position| Some((self.replay(ty, position)?, position))),
            _ => None,
        };
        let Some((replay, position)) = replay else {
            if ty.is_some_and(|ty| self.types.is_harmed(ty)) {
                return None;
            }
            let cause = match failure {
                Failure::Cycle if position.is_none() => "a node comes to contain itself".to_owned(),
                Failure::Cycle => "the structure grows without end, or past the limit on its size".to_owned(),
                other => other.to_string(),
            };
            return Some(Diagnostic::error(self.report.locate(item.at()), format!("in `{}`, {cause}", item.name)));
        };
        let Clash { path, left, right } = &replay.clash;
        if self.types.is_harmed(*left) || self.types.is_harmed(*right) {
            return None;
        }

        let term = self.code.origins[position];
        let message = format!("in `{}`, {}", item.name, replay.message(&self.signature, &LocalStrings::default()));
        let mut error = Diagnostic::error(self.report.locate(self.syntax.position(item, term)), message);
        let within = |ty: Option<Type>, culprit, other| self.trace_type(ty?, &path[replay.depth..], culprit, other);
        let left_source = self.trace(item, term, path, *left, *right).or_else(|| within(replay.met, *left, *right));
        let right_source = match replay.step {
            Step::Enter(feature) if replay.depth == path.len() => self
                .locate_type(*right)
                .map(|at| (at, format!("`{}` is introduced here", self.signature.feature_name(feature)))),
            _ if replay.depth == path.len() => None,
            Step::Is(ty) => within(Some(ty), *right, *left),
            Step::Enter(feature) => within(Some(self.signature.introducer(feature)), *right, *left),
            _ => None,
        };
        let right_source = right_source.or_else(|| within(replay.met, *right, *left));
        let left_source = left_source.or_else(|| {
            let term = self.first_to_clash(ty, position, path, *right)?;
            Some(self.note(item, self.syntax.position(item, term), *left))
        });
        error.related.extend(left_source.into_iter().chain(right_source));
        Some(error)
    }

    /// The root of the item in hand, before its own description is applied.
    fn restart(&mut self, ty: Option<Type>) -> Option<Place> {
        self.heap.clear();
        match ty {
            Some(ty) => self.inherit(ty, self.signature.parents(ty).len()).ok(),
            None => Some(self.heap.fresh(Type::TOP)),
        }
    }

    fn replay(&mut self, ty: Option<Type>, position: usize) -> Option<Replay> {
        let root = self.restart(ty)?;
        Replay::of(&mut self.heap, &self.signature, root, &self.code.instructions, position)
    }

    /// The term after which the path first clashes with `other`. It may speak of another path to the same node.
    fn first_to_clash(&mut self, ty: Option<Type>, end: usize, path: &[Feature], other: Type) -> Option<u32> {
        let mut type_after = |length: usize| {
            let root = self.restart(ty)?;
            self.heap.satisfy(&self.signature, root, &self.code.instructions[..length]).ok()?;
            let found = self.type_at(self.heap.cursor(root), path)?;
            Some(self.signature.unify(found, other))
        };
        let length = Vec::from_iter(0..=end).partition_point(|&length| type_after(length) != Some(None));
        (1..=end).contains(&length).then(|| self.code.origins[length - 1])
    }

    /// Reports that a type's parent clashes with those before it.
    pub(super) fn report_parents(&mut self, item: &Item, ty: Type, number: usize) {
        let parents = self.signature.parents(ty).to_vec();
        let clash = self.inherit(ty, number).ok().and_then(|root| {
            let leaf = self.heap.fresh(parents[number]);
            let parent = self.heap.expand(&self.signature, leaf).ok()?;
            self.heap.explain(&self.signature, root, parent, 1).ok()?.pop()
        });
        let mut error =
            Diagnostic::error(self.report.locate(item.at()), format!("the parents of `{}` do not unify", item.name));
        if let Some(Clash { path, left, right }) = clash {
            if self.types.is_harmed(left) || self.types.is_harmed(right) {
                return;
            }
            error.message += &format!(
                ": {} clashes with {}{}",
                self.quote(right),
                self.quote(left),
                at_path(&self.signature, &path)
            );
            let earlier = parents[..number].iter().find(|&&parent| self.clashes(parent, &path, right));
            error.related.extend(self.trace_type(*earlier.unwrap_or(&parents[0]), &path, left, right));
            error.related.extend(self.trace_type(parents[number], &path, right, left));
        }
        self.report.add(error);
    }

    /// Reports types that each need the constraint of the next, and the last that of the first.
    pub(super) fn report_infinite(&mut self, cycle: &[Type]) {
        const MOST_SHOWN: usize = 10;
        if cycle.iter().any(|&ty| self.types.is_harmed(ty)) {
            return;
        }
        let message =
            format!("the constraint of {} is infinite, for it contains a node of that same type", self.quote(cycle[0]));
        let help = "give the value a supertype that lacks the feature, as a list's tail is a list but not a cons";
        let mut error = Diagnostic::error(self.locate_type(cycle[0]), message).with_help(help.to_owned());
        let through = |&ty: &Type| Some((self.locate_type(ty)?, format!("through {}", self.quote(ty))));
        error.related.extend(cycle[1..].iter().take(MOST_SHOWN).filter_map(through));
        self.report.add(error);
    }
}
