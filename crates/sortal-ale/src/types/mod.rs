//! From `sub`, `intro`, `ext` and `cons` to a signature.

mod appropriateness;
mod constraints;
mod declarations;

use sortal_grammar::{Definition, Diagnostic, Grammar, Location};
use sortal_structures::{Cycles, Hierarchy, MAX_CONSTRAINT_SIZE, Oversize, Signature, Type};

use self::appropriateness::Appropriateness;
pub use self::constraints::Constraint;
use self::declarations::Declarations;
use crate::encoding::intern_constants;
use crate::report::Report;
use crate::resolve::{Functions, Resolver};
use crate::solver::library;
use crate::source::{Section, Source};

pub struct Types {
    pub signature: Signature,
    /// Whether the signature is what the grammar meant, and ready to unify with. If not, only its names are of use.
    pub is_sound: bool,
    pub extensional: Vec<Type>,
    /// What the solver must enforce, in order, because the signature cannot.
    pub dynamic: Vec<Constraint>,
    /// Where each type is declared.
    places: Vec<Location>,
    written: Vec<Constraint>,
}

impl Types {
    /// `None` if the types are beyond the limits.
    pub fn new(source: &Source, functions: &Functions, start: Location, report: &mut Report) -> Option<Self> {
        let faults = report.faults();
        let mut declarations = Declarations::read(source, start, report);
        let (hierarchy, places) = declarations.hierarchy(report)?;
        let extensional = extensional_types(source, &hierarchy, report);
        let features = appropriateness::introducers(&declarations, &hierarchy, report);
        let mut signature = Signature::new(hierarchy, &features, Type::TOP, Cycles::Legal)
            .inspect_err(|error| report.error(start, error.to_string()))
            .ok()?;
        if source.uses_terms() {
            let library = library();
            intern_constants(&mut signature, source.subterms().chain(library.iter().flat_map(|term| term.subterms())));
        }
        let appropriateness = Appropriateness::new(&declarations, &signature, &places, report);
        let is_damaged = report.is_excused("sub") || report.is_excused("intro");
        let is_sound = report.faults() == faults && !is_damaged;

        let mut resolver = Resolver::new(&signature, functions, report);
        let constraints = constraints::read(source, &mut resolver);
        let mut dynamic = Vec::new();
        if is_sound {
            (signature, dynamic) = constraints::install(signature, &appropriateness, &constraints);
            if let Err(Oversize::TooLarge(ty)) = signature.check_sizes() {
                let name = signature.name(ty);
                report.error(
                    places[ty.index()],
                    format!("every `{name}` has more than {MAX_CONSTRAINT_SIZE} nodes and arcs"),
                );
                return None;
            }
        }
        let written = appropriateness.declared.into_iter().chain(constraints).collect();
        Some(Self { signature, is_sound, extensional, dynamic, places, written })
    }

    /// Records where each type is declared, and what each `intro` and `cons` says of it.
    pub fn define(&self, grammar: &mut Grammar) {
        let mut add = |location, description: &[_]| {
            grammar.definitions.add(Definition { location, documentation: "", description })
        };
        let mut rows: Vec<Vec<u32>> = self.places.iter().map(|&place| vec![add(place, &[])]).collect();
        for Constraint { ty, description, at, .. } in &self.written {
            rows[ty.index()].push(add(*at, &description.instructions(*at)));
        }
        grammar.type_definitions = rows.into_iter().collect();
    }

    pub fn place(&self, ty: Type) -> Location {
        self.places[ty.index()]
    }
}

fn extensional_types(source: &Source, hierarchy: &Hierarchy, report: &mut Report) -> Vec<Type> {
    let mut lists = source.terms(Section::Extensional).map(|term| &term.arguments()[0]);
    let Some(first) = lists.next() else { return Vec::new() };
    for later in lists {
        report.add(Diagnostic::warning(later.at, "only the first `ext` counts").with_related(first.at, "the first"));
    }
    let mut types = Vec::new();
    for name in first.items().unwrap_or_default() {
        let Some(ty) = name.text().and_then(|name| hierarchy.find(&name)) else { continue };
        if hierarchy.subtypes(ty).nth(1).is_some() {
            report.error(name.at, format!("the extensional type `{}` must have no subtypes", hierarchy.name(ty)));
        }
        types.push(ty);
    }
    types
}
