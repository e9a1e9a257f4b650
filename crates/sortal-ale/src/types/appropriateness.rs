//! Which types have which features, and with what values.

use sortal_grammar::{Diagnostic, Location};
use sortal_order::{Order, grouped};
use sortal_structures::{Feature, Hierarchy, Signature, Type};

use super::Constraint;
use super::declarations::{Declarations, Introduction};
use crate::description::{Description, Form};
use crate::encoding::Encoding;
use crate::report::Report;

/// The type of a feature's value, and the declaration that last narrowed it.
#[derive(Debug, Clone, Copy)]
pub struct Restriction {
    pub feature: Feature,
    pub value: Type,
    pub at: Location,
}

pub struct Appropriateness {
    /// For each type, a restriction for each of its features.
    pub restrictions: Vec<Vec<Restriction>>,
    /// What `a_` values such as `a_ word(_)` say beyond their type.
    pub patterns: Vec<Constraint>,
    /// Each `feature:value` as it was written.
    pub declared: Vec<Constraint>,
}

/// Each feature with the most general type that has it, in ALE's order, which is alphabetical.
pub fn introducers<'a>(
    declarations: &'a Declarations,
    hierarchy: &Hierarchy,
    report: &mut Report,
) -> Vec<(&'a str, Type)> {
    let mut places = Vec::new();
    for Introduction { ty, feature, at, .. } in &declarations.introductions {
        places.extend(hierarchy.find(ty).map(|ty| (&**feature, (ty, *at))));
    }
    let introducer = |(feature, mut types): (&'a str, Vec<(Type, Location)>)| {
        types.order();
        let (first, first_at) = *types.first()?;
        if let Some(&(other, at)) = types.iter().find(|other| !hierarchy.subsumes(first, other.0)) {
            let (first, other) = (hierarchy.name(first), hierarchy.name(other));
            let twice =
                Diagnostic::error(at, format!("the feature `{feature}` is introduced by both `{first}` and `{other}`"));
            let help = format!("introduce `{feature}` on a type that is above both");
            report.add(twice.with_related(first_at, format!("`{first}` introduces it here")).with_help(help));
        }
        Some((feature, first))
    };
    grouped(places).into_iter().filter_map(introducer).collect()
}

impl Appropriateness {
    pub fn new(declarations: &Declarations, signature: &Signature, places: &[Location], report: &mut Report) -> Self {
        let mut restrictions = vec![Vec::new(); signature.type_count()];
        let (mut patterns, mut declared) = (Vec::new(), Vec::new());
        for Introduction { ty, feature, value, pattern, at } in &declarations.introductions {
            let found = (signature.find(ty), signature.find_feature(feature), signature.find(value));
            let ((Some(ty), Some(feature), Some(value)), at) = (found, *at) else { continue };
            let saying =
                |value| Constraint { ty, description: Description::under(vec![feature], value, at), goal: None, at };
            restrictions[ty.index()].push(Restriction { feature, value, at });
            declared.push(saying(Description { form: Form::Is(value), at }));
            let pattern = pattern.as_ref().filter(|pattern| pattern.name().is_some() || pattern.text().is_some());
            patterns.extend(
                pattern.zip(Encoding::of(signature)).map(|(term, encoding)| saying(encoding.atom(signature, term))),
            );
        }
        for ty in signature.types() {
            let inherited = signature.parents(ty).iter().flat_map(|parent| &restrictions[parent.index()]);
            let all: Vec<Restriction> = inherited.chain(&restrictions[ty.index()]).copied().collect();
            restrictions[ty.index()] = combine(all, ty, signature, report);
        }
        let appropriateness = Self { restrictions, patterns, declared };
        appropriateness.report_cycle(signature, places, report);
        appropriateness
    }

    fn report_cycle(&self, signature: &Signature, places: &[Location], report: &mut Report) {
        let of = |ty: Type| self.restrictions[ty.index()].iter();
        let Some(cycle) = find_cycle(places.len(), |ty| of(ty).map(|restriction| restriction.value)) else { return };
        let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let steps: Vec<_> = steps.filter_map(|(&ty, &next)| of(ty).find(|step| step.value == next)).collect();
        let path: Vec<_> = steps.iter().map(|step| signature.feature_name(step.feature)).collect();
        let (name, path) = (signature.name(cycle[0]), path.join(":"));
        let message = format!("every `{name}` must hold another at `{path}`, so none is finite");
        report.error_with_help(steps[0].at, message, "make the value a more general type, which lacks the feature");
    }
}

/// One restriction for each feature: the unification of all that the type has for it.
fn combine(mut all: Vec<Restriction>, ty: Type, signature: &Signature, report: &mut Report) -> Vec<Restriction> {
    all.order_by_key(|restriction| restriction.feature);
    all.dedup_by(|later, kept| {
        if later.feature != kept.feature {
            return false;
        }
        match signature.unify(kept.value, later.value) {
            Some(value) if value != kept.value => *kept = Restriction { value, ..*later },
            Some(_) => {}
            None => {
                let [ty, one, other] = [ty, kept.value, later.value].map(|ty| signature.name(ty));
                let feature = signature.feature_name(kept.feature);
                let message = format!("`{ty}` needs `{feature}` to be both `{one}` and `{other}`, which do not unify");
                report.add(
                    Diagnostic::error(later.at, message).with_related(kept.at, format!("`{one}` comes from here")),
                );
            }
        }
        true
    });
    all
}

/// Some cycle in the graph on `0..count`, each node leading to the next and the last to the first.
fn find_cycle<I: Iterator<Item = Type>>(count: usize, successors: impl Fn(Type) -> I) -> Option<Vec<Type>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Pending,
        Open,
        Closed,
    }
    let mut visits = vec![Visit::Pending; count];
    for start in (0..count as u32).map(Type) {
        let mut trail = Vec::new();
        let mut next = Some(start);
        loop {
            match next.map(|ty| (ty, visits[ty.index()])) {
                Some((ty, Visit::Open)) => {
                    return Some(trail.iter().map(|step: &(Type, I)| step.0).skip_while(|&open| open != ty).collect());
                }
                Some((ty, Visit::Pending)) => {
                    visits[ty.index()] = Visit::Open;
                    trail.push((ty, successors(ty)));
                }
                Some((_, Visit::Closed)) => {}
                None => trail.pop().into_iter().for_each(|(ty, _)| visits[ty.index()] = Visit::Closed),
            }
            let Some((_, rest)) = trail.last_mut() else { break };
            next = rest.next();
        }
    }
    None
}
