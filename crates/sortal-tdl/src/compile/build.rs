//! Builds an instance from its description.
//!
//! ACE checks less than the formalism asks, and grammars in use rely on that. Where it would have let a term be, a term
//! that does not fit is left out, with a warning.

use sortal_grammar::{Diagnostic, Severity};
use sortal_structures::{Failure, Instruction, Place, Step, Type};

use super::Compiler;
use super::replay::{follow, path_after};
use crate::syntax::Item;

/// An instance is built again after each term that is left out.
pub const MAX_TERMS_LEFT_OUT: usize = 50;
pub const SECOND_VALUE_IGNORED: &str = "the first of the two values counts, as in ACE";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// Types, rules and entries. Only the root of a rule or an entry may have a feature that its type lacks.
    Typed,
    /// Roots and mapping rules. Any node may have any feature, and of two values for one path the first counts.
    Untyped,
    /// Labels, and whatever else decides no reading. No clash is an error, and only the first gets a warning.
    Lax,
}

impl Strictness {
    fn forgives(self, before: &[Instruction], failing: Step) -> bool {
        match (self, failing) {
            (Self::Lax, _) | (Self::Untyped, Step::Enter(_)) => true,
            (Self::Untyped, Step::Is(_)) => arrivals(before).len() > 1,
            (Self::Typed, Step::Enter(_)) => path_after(before).is_empty(),
            _ => false,
        }
    }
}

/// The positions of the instructions that lead to the path at which some code ends.
fn arrivals(code: &[Instruction]) -> Vec<usize> {
    let (last, mut path) = (path_after(code), Vec::new());
    let arrives = |&position: &usize| {
        let step = code[position].step();
        follow(&mut path, step);
        matches!(step, Step::Enter(_)) && path == last
    };
    (0..code.len()).filter(arrives).collect()
}

impl Compiler<'_> {
    /// The term that starts the value of a failing type, if the same piece has given that path a value before.
    pub(super) fn second_value(&self, item: &Item, failing: usize) -> Option<u32> {
        let Step::Is(_) = self.code.instructions[failing].step() else { return None };
        let [.., first, second] = arrivals(&self.code.instructions[..failing])[..] else { return None };
        let terms = [first, second].map(|position| self.code.origins[position]);
        item.pieces.iter().any(|piece| terms.iter().all(|term| piece.terms.contains(term))).then_some(terms[1])
    }

    /// Builds a rule or an entry on the heap, unless it has a fault or rests on one.
    pub(super) fn build_sign(&mut self, item: &Item, is_entry: bool) -> Option<Place> {
        self.resolve(item, Strictness::Typed);
        // The LKB builds an entry only when its word occurs, so a clash there costs that entry alone.
        self.report.is_advisory = is_entry && self.syntax.lkb.is_some();
        let root = self.build(item, Strictness::Typed);
        self.report.is_advisory = false;
        let root = root?;
        let ty = self.heap.ty(root);
        // In a lenient reading, an unknown name has been passed over, or else there will be no grammar.
        let is_sound = (self.code.unknown.is_empty() || self.report.is_lenient()) && !item.is_broken();
        (is_sound && !self.types.is_harmed(ty) && self.signature.has_constraint(ty)).then_some(root)
    }

    /// Builds the instance in hand on the heap, or reports why it cannot be built.
    pub(super) fn build(&mut self, item: &Item, strictness: Strictness) -> Option<Place> {
        self.build_without(item, strictness, Vec::new())
    }

    /// The same for an instance that was taken in hand without some terms.
    pub(super) fn build_without(
        &mut self,
        item: &Item,
        strictness: Strictness,
        mut left_out: Vec<u32>,
    ) -> Option<Place> {
        let most = left_out.len() + MAX_TERMS_LEFT_OUT;
        loop {
            self.heap.clear();
            let root = self.heap.fresh(Type::TOP);
            let Err((position, failure)) = self.heap.satisfy(&self.signature, root, &self.code.instructions) else {
                return Some(root);
            };
            let mut error = self.explain_failure(item, None, Some(position), failure)?;
            let (before, failing) = (&self.code.instructions[..position], self.code.instructions[position].step());
            let is_forgiven = failure == Failure::Clash && strictness.forgives(before, failing);
            let may_pass = !is_forgiven && failure == Failure::Clash && left_out.len() < most;
            if let Some(term) = self.second_value(item, position).filter(|_| may_pass) {
                self.report.pass_over(error, SECOND_VALUE_IGNORED).then_some(())?;
                left_out.push(term);
                self.lower(item, &left_out);
                continue;
            }
            if !is_forgiven || left_out.len() == most {
                if is_forgiven {
                    error.message += &format!(", and {MAX_TERMS_LEFT_OUT} terms have been left out already");
                }
                if strictness == Strictness::Lax {
                    let message = format!("{}; this instance is ignored", error.message);
                    self.report.add_like("ignored", Diagnostic { severity: Severity::Warning, message, ..error });
                } else {
                    self.report.add(error);
                }
                return None;
            }
            self.tolerate(error, strictness);
            left_out.push(self.code.origins[position]);
            self.lower(item, &left_out);
        }
    }

    /// Turns an error about one term into a warning.
    pub(super) fn tolerate(&mut self, error: Diagnostic, strictness: Strictness) {
        if !std::mem::replace(&mut self.has_tolerated, true) || strictness != Strictness::Lax {
            let message = format!("{}; this constraint is ignored", error.message);
            self.report.add_like("tolerated", Diagnostic { severity: Severity::Warning, message, ..error });
        }
    }
}
