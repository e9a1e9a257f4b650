//! Says why a description has no solution.
//!
//! A search fails in many places, and the last failure is only that of the last branch. So the search is run again, and
//! the failure that came furthest into the description is the one reported.

use rustc_hash::FxHashMap;
use sortal_grammar::{Budget, Diagnostic, Severity};
use sortal_order::Order;
use sortal_structures::{Signature, Type};

use super::{Compiler, Question};
use crate::description::{Description, Form};
use crate::encoding::{is_hidden, quoted};
use crate::solver::{Code, FailedStep, Op, Register};
use crate::types::{Constraint, Types};

/// The kind of step that failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Feature,
    Types,
    /// An inequation or a goal.
    Condition,
}

impl Compiler<'_> {
    /// An error that begins with `verdict`, and names the step that failed.
    pub(super) fn explain(&mut self, question: Question<'_>, verdict: &str) -> (Diagnostic, Cause) {
        let (signature, budget) = (self.assembler.resolver.signature, Budget::default());
        self.assembler.query(String::new(), question.at, question.descriptions, |code, routine| {
            let (mut machine, _) = question.pose(code, routine, signature, &mut self.store, &budget);
            machine.explains = true;
            let is_solved = machine.next_pause().is_ok_and(|pause| pause.is_some());
            let Some(failed) = machine.failed_step.filter(|_| !is_solved) else {
                return (Diagnostic::error(question.at, format!("{verdict}: an inequation fails")), Cause::Condition);
            };
            let (inner, outer) = (code.places[failed.step as usize], code.places[failed.outer_step as usize]);
            let (cause, account) = cause(code, signature, failed);
            let mut diagnostic = Diagnostic::error(question.at, format!("{verdict}: {account}"));
            // A place in a macro would be the same for every entry that uses it, so it is only related.
            diagnostic.related.push((outer, "it fails here".into()));
            if failed.routine != routine && inner.file != crate::syntax::NOWHERE.file {
                diagnostic.related.push((inner, format!("in {}", code.routines[failed.routine as usize].title)));
            }
            (diagnostic, cause)
        })
    }

    /// Reports the most general types whose constraints clash. Only the solver's can: a signature holds none such.
    pub(super) fn check_constraints(&mut self, types: &Types) {
        let signature = &types.signature;
        let mut clashing: Vec<Type> = Vec::new();
        for ty in signature.types() {
            let mut constraints: Vec<_> = types.dynamic.iter().filter(|own| signature.subsumes(own.ty, ty)).collect();
            constraints.order_by_key(|constraint| constraint.ty);
            if constraints.is_empty() || clashing.iter().any(|&above| signature.subsumes(above, ty)) {
                continue;
            }
            let Some(count) = self
                .clash(ty, &constraints)
                .and_then(|_| (1..=constraints.len()).find(|&count| self.clash(ty, &constraints[..count]).is_some()))
            else {
                continue;
            };
            let (last, earlier) = (constraints[count - 1], &constraints[..count - 1]);
            let is_alone = self.clash(ty, &[last]).is_some();
            let other = earlier.iter().find(|&&other| !is_alone && self.clash(ty, &[other, last]).is_some());
            let Some(mut diagnostic) = self.clash(ty, &constraints[..count]) else { continue };
            let note =
                |other: &&Constraint| (other.at, format!("it inherits this from `{}`", signature.name(other.ty)));
            diagnostic.related.extend(other.map(note));
            diagnostic.location = Some(if last.ty == ty { last.at } else { types.place(ty) });
            // ALE runs a grammar with a type that nothing can have, and any entry that needs the type is an error.
            if last.ty != ty || is_alone {
                diagnostic.severity = Severity::Warning;
            }
            self.report().add(diagnostic);
            clashing.push(ty);
        }
    }

    fn clash(&mut self, ty: Type, constraints: &[&Constraint]) -> Option<Diagnostic> {
        let at = constraints.last().filter(|_| self.can_solve)?.at;
        let parts = constraints.iter().map(|constraint| {
            // Each constraint's variables are its own.
            let mut own = FxHashMap::default();
            constraint
                .description
                .certain(&mut |old| *own.entry(old).or_insert_with(|| self.assembler.resolver.new_variable()))
        });
        let form = Form::All([Description { form: Form::Is(ty), at }].into_iter().chain(parts).collect());
        let question = Question { title: "", at, descriptions: &[Description { form, at }], runs_constraints: false };
        let verdict = format!("the constraints on `{}` cannot be met", self.assembler.resolver.signature.name(ty));
        self.answers(question)?.is_empty().then(|| self.explain(question, &verdict).0)
    }
}

fn cause(code: &Code, signature: &Signature, failed: FailedStep) -> (Cause, String) {
    let name = |ty| quoted(signature, ty);
    let (node, cause, account) = match (code.ops[failed.step as usize], failed.types) {
        (Op::Get { node, feature, .. }, Some((found, wanted)))
            if wanted == signature.introducer(feature) && !is_hidden(signature.name(wanted)) =>
        {
            let (feature, found, wanted) = (signature.feature_name(feature), name(found), name(wanted));
            (node, Cause::Feature, format!("the feature `{feature}` is not appropriate for {found}, only for {wanted}"))
        }
        (Op::Is { node, .. } | Op::Get { node, .. } | Op::Unify { a: node, .. }, Some((found, wanted))) => {
            (node, Cause::Types, format!("{} does not unify with {}", name(found), name(wanted)))
        }
        (Op::Differ { .. } | Op::CheckInequations {}, _) => return (Cause::Condition, "an inequation fails".into()),
        _ => return (Cause::Condition, "a goal fails".into()),
    };
    match path(code, signature, failed, node) {
        path if path.is_empty() => (cause, account),
        path => (cause, format!("at `{path}`, {account}")),
    }
}

/// The features by which the failed step's routine reached a register.
fn path(code: &Code, signature: &Signature, failed: FailedStep, mut register: Register) -> String {
    let mut path = Vec::new();
    for op in code.ops[code.routines[failed.routine as usize].start as usize..failed.step as usize].iter().rev() {
        if let Op::Get { node, feature, value } = *op
            && value == register
        {
            path.push(signature.feature_name(feature));
            register = node;
        }
    }
    path.into_iter().rev().take_while(|feature| !is_hidden(feature)).collect::<Vec<_>>().join(":")
}
