//! Type constraints.
//!
//! A signature gives each type one finite structure, which the unifier enforces at no cost. An ALE constraint may also
//! have disjunctions or goals, or call for itself without end, and no such structure can say that. So if all constraints
//! are conjunctive and finite, they become part of the signature. Otherwise the solver runs them all, each when a node
//! first takes its type, as ALE does.

use sortal_grammar::{Diagnostic, Location};
use sortal_order::Order;
use sortal_structures::{Failure, Heap, Oversize, Signature, Structure, Type};

use super::appropriateness::{Appropriateness, Restriction};
use crate::description::{Description, Form};
use crate::resolve::Resolver;
use crate::source::{Section, Source};
use crate::syntax::Term;

#[derive(Debug, Clone)]
pub struct Constraint {
    pub ty: Type,
    pub description: Description,
    pub goal: Option<Term>,
    pub at: Location,
}

/// In the order of their types' names, in which ALE runs them.
pub fn read(source: &Source, resolver: &mut Resolver<'_>) -> Vec<Constraint> {
    let signature = resolver.signature;
    let mut constraints: Vec<Constraint> = Vec::new();
    let mut first_of_type = vec![None; signature.type_count()];
    for term in source.terms(Section::Constraints) {
        let ([ty, body], at) = (term.arguments(), term.at) else { continue };
        let name = ty.text().filter(|name| signature.find(name) != Some(Type::TOP));
        let Some(name) = name else {
            resolver.report.error(at, "only a type other than `bot` can have a constraint");
            continue;
        };
        let (description, goal) = match body.parts() {
            Some(("goal", [description, goal])) => (description, Some(goal.clone())),
            _ => (body, None),
        };
        let Some(ty) = signature.find(&name) else {
            let message = format!("the type `{name}` is not declared, so this constraint never applies");
            let known = signature.types().map(|ty| signature.name(ty));
            resolver.report.undefined(Diagnostic::warning(at, message), &name, known);
            continue;
        };
        match first_of_type[ty.index()].replace(at) {
            None => constraints.push(Constraint { ty, description: resolver.description(description), goal, at }),
            Some(earlier) => {
                let message = format!("`{name}` has a constraint already, and as in ALE only the first applies");
                resolver.report.add(Diagnostic::warning(at, message).with_related(earlier, "the one before"));
            }
        }
    }
    constraints.order_by_key(|constraint| signature.name(constraint.ty));
    constraints
}

/// The finished signature, and the constraints that are left to the solver.
pub fn install(
    blank: Signature,
    appropriateness: &Appropriateness,
    constraints: &[Constraint],
) -> (Signature, Vec<Constraint>) {
    let all: Vec<Constraint> = appropriateness.patterns.iter().chain(constraints).cloned().collect();
    if all.iter().all(|constraint| constraint.goal.is_none() && constraint.description.is_conjunctive())
        && let Some(signature) = install_all(blank.clone(), appropriateness, &all)
    {
        return (signature, Vec::new());
    }

    // The unifier builds a type's values without telling the solver. So a value whose type has a constraint, or has
    // such a value in turn, is left out of the signature, and added by a constraint instead.
    let mut signature = blank;
    let mut needs_solver = vec![false; signature.type_count()];
    let mut found: Vec<Type> = all.iter().flat_map(|constraint| signature.subtypes(constraint.ty)).collect();
    while !found.is_empty() {
        found.drain(..).for_each(|ty| needs_solver[ty.index()] = true);
        let has_such_value =
            |ty: &Type| appropriateness.restrictions[ty.index()].iter().any(|own| needs_solver[own.value.index()]);
        found.extend(signature.types().filter(|ty| !needs_solver[ty.index()]).filter(has_such_value));
    }
    let mut dynamic = Vec::new();
    for ty in signature.types() {
        let inherited = signature.parents(ty).iter().flat_map(|parent| &appropriateness.restrictions[parent.index()]);
        for &Restriction { feature, value, at } in &appropriateness.restrictions[ty.index()] {
            if needs_solver[value.index()]
                && !inherited.clone().any(|other| (other.feature, other.value) == (feature, value))
            {
                let description = Description::under(vec![feature], Description { form: Form::Is(value), at }, at);
                dynamic.push(Constraint { ty, description, goal: None, at });
            }
        }
    }
    let mut heap = Heap::default();
    for ty in signature.types() {
        let restrictions =
            appropriateness.restrictions[ty.index()].iter().filter(|own| !needs_solver[own.value.index()]);
        if let Ok(constraint) = build(&signature, &mut heap, ty, restrictions, &[]) {
            signature.set_constraint(ty, &constraint);
        }
    }
    dynamic.extend(all);
    (signature, dynamic)
}

/// `None` if some type's constraint is unsatisfiable or infinite, or changes the type itself.
fn install_all(
    mut signature: Signature,
    appropriateness: &Appropriateness,
    constraints: &[Constraint],
) -> Option<Signature> {
    let mut heap = Heap::default();
    let mut is_waiting = vec![false; signature.type_count()];
    for ty in signature.types() {
        let mut waiting = vec![ty];
        while let Some(&ty) = waiting.last() {
            is_waiting[ty.index()] = true;
            match build(&signature, &mut heap, ty, appropriateness.restrictions[ty.index()].iter(), constraints) {
                Ok(constraint) if constraint.root(0).ty() == ty => {
                    signature.set_constraint(ty, &constraint);
                    waiting.pop();
                }
                Err(Failure::Unready(needed)) if !is_waiting[needed.index()] => waiting.push(needed),
                _ => return None,
            }
        }
    }
    let is_finite = !matches!(signature.check_sizes(), Err(Oversize::Infinite(_)));
    is_finite.then_some(signature)
}

fn build<'a>(
    signature: &Signature,
    heap: &mut Heap,
    ty: Type,
    restrictions: impl Iterator<Item = &'a Restriction>,
    constraints: &[Constraint],
) -> Result<Structure, Failure> {
    heap.clear();
    let root = heap.bare(signature, ty);
    for restriction in restrictions {
        let value = heap.demand(signature, root, restriction.feature)?;
        heap.constrain(signature, value, restriction.value)?;
    }
    for Constraint { description, at, .. } in
        constraints.iter().filter(|constraint| signature.subsumes(constraint.ty, ty))
    {
        heap.satisfy(signature, root, &description.instructions(*at)).map_err(|(_, failure)| failure)?;
    }
    heap.extract(signature, &[root])
}
