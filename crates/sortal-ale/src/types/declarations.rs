//! Reads `sub` and `intro`, and orders the types.

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Diagnostic, Location, suggest};
use sortal_order::{Order, grouped};
use sortal_structures::{Excess, Hierarchy, HierarchyError, Type};

use crate::encoding::{ATOM, HIDDEN, is_hidden};
use crate::report::Report;
use crate::source::{Section, Source};
use crate::syntax::Term;

const MOST_GENERAL: &str = "bot";
/// One missing join usually brings many.
const MAX_MISSING_JOINS: usize = 20;
/// Each is compared with every name.
const MAX_ORPHANS: usize = 200;
const MAX_CYCLES: usize = 100;

struct Declared {
    name: String,
    /// The first mention.
    at: Location,
    parents: Vec<(usize, Location)>,
    sub: Option<Location>,
    intro: Option<Location>,
    /// Whether it is ever more than a feature's value, or a name in `ext`.
    is_placed: bool,
}

/// One `feature:value` of an `intro`.
pub struct Introduction {
    pub ty: String,
    pub feature: String,
    pub value: String,
    /// The term of an `a_` value.
    pub pattern: Option<Term>,
    pub at: Location,
}

#[derive(Default)]
pub struct Declarations {
    types: Vec<Declared>,
    numbers: FxHashMap<String, usize>,
    pub introductions: Vec<Introduction>,
}

impl Declarations {
    pub fn read(source: &Source, start: Location, report: &mut Report) -> Self {
        let mut declarations = Self::default();
        declarations.mention(MOST_GENERAL, start, true);
        for term in source.terms(Section::Types) {
            declarations.declare(term, report);
        }
        for list in source.terms(Section::Extensional).take(1) {
            items(&list.arguments()[0], "types", report)
                .iter()
                .for_each(|name| _ = declarations.ty(name, false, report));
        }
        for (ty, features) in HIDDEN.into_iter().filter(|_| source.uses_terms()) {
            declarations.mention(ty, start, true);
            declarations.introductions.extend(features.iter().map(|&feature| Introduction {
                ty: ty.into(),
                feature: feature.into(),
                value: MOST_GENERAL.into(),
                pattern: None,
                at: start,
            }));
        }
        let placed = || declarations.types.iter().filter(|ty| ty.is_placed).map(|ty| ty.name.as_str());
        for Declared { name, at, .. } in declarations.types.iter().filter(|ty| !ty.is_placed) {
            let message = format!("the type `{name}` is in no `sub`, so it is taken to be a new type under `bot`");
            report.undefined(Diagnostic::warning(*at, message), name, placed());
        }
        declarations.warn_of_misspelt_declarations(report);
        declarations
    }

    /// A type may be declared without a parent, or be given a parent and no declaration. One of each, with nearly the
    /// same name, was meant to be one type.
    fn warn_of_misspelt_declarations(&self, report: &mut Report) {
        let is_declared = |ty: &&Declared| ty.sub.or(ty.intro).is_some();
        let undeclared = self.types.iter().filter(|ty| !ty.parents.is_empty() && !is_declared(ty));
        let orphans = self.types[1..].iter().filter(|ty| ty.parents.is_empty()).filter(is_declared);
        for Declared { name, at, .. } in orphans.take(MAX_ORPHANS) {
            if let Some(help) = suggest(name, undeclared.clone().map(|ty| ty.name.as_str())).filter(|_| name.len() > 3)
            {
                let message = format!("`{name}` is no type's subtype, so it is taken to be a new type under `bot`");
                report.add(Diagnostic::warning(*at, message).with_help(help));
            }
        }
    }

    fn mention(&mut self, name: &str, at: Location, is_placed: bool) -> usize {
        let number = *self.numbers.entry(name.to_owned()).or_insert(self.types.len());
        if number == self.types.len() {
            self.types.push(Declared { name: name.into(), at, parents: vec![], sub: None, intro: None, is_placed });
        }
        self.types[number].is_placed |= is_placed;
        number
    }

    fn ty(&mut self, term: &Term, is_placed: bool, report: &mut Report) -> Option<usize> {
        name(term, "type", report).map(|name| self.mention(&name, term.at, is_placed))
    }

    fn declare(&mut self, term: &Term, report: &mut Report) -> Option<()> {
        let (keyword, [ty, rest]) = term.parts()? else { return None };
        let ty = self.ty(ty, true, report)?;
        let (subtypes, features) = match rest.parts() {
            _ if keyword == "intro" => (None, Some(rest)),
            Some(("intro", [subtypes, features])) => (Some(subtypes), Some(features)),
            _ => (Some(rest), None),
        };
        let Declared { name: own, sub, intro, .. } = &mut self.types[ty];
        for (keyword, list, first) in [("sub", subtypes, sub), ("intro", features, intro)] {
            if list.is_some() && *first.get_or_insert(term.at) != term.at {
                let message = format!("`{own}` has a second `{keyword}`, which is added to the first");
                report.add(Diagnostic::warning(term.at, message).with_related(first.unwrap_or(term.at), "the first"));
            }
        }
        for subtype in subtypes.map_or(&[][..], |list| items(list, "types", report)) {
            match self.ty(subtype, true, report) {
                Some(0) => report.error(subtype.at, "`bot` is the most general type, and cannot be a subtype"),
                Some(number) => self.types[number].parents.push((ty, subtype.at)),
                None => {}
            }
        }
        for feature in features.map_or(&[][..], |list| items(list, "features", report)) {
            self.introduce(ty, feature, report);
        }
        Some(())
    }

    fn introduce(&mut self, ty: usize, term: &Term, report: &mut Report) -> Option<()> {
        let Some((":", [feature, value])) = term.parts() else {
            report.error(term.at, "a feature is introduced as `feature:type`");
            report.excuse(term.name().map(Into::into));
            return None;
        };
        if ty == 0 {
            report.error(term.at, "`bot` cannot have features");
            report.excuse(feature.name().map(Into::into));
            return None;
        }
        let (value, pattern) = match value.parts() {
            Some((ATOM, [pattern])) => (ATOM.to_owned(), Some(pattern.clone())),
            _ => (self.ty(value, false, report).map_or(MOST_GENERAL, |value| &self.types[value].name).to_owned(), None),
        };
        let (ty, feature) = (self.types[ty].name.clone(), name(feature, "feature", report)?);
        self.introductions.push(Introduction { ty, feature, value, pattern, at: term.at });
        Some(())
    }

    /// The hierarchy, and where each of its types is declared. A cycle is reported and cut.
    pub fn hierarchy(&mut self, report: &mut Report) -> Option<(Hierarchy, Vec<Location>)> {
        for _ in 0..MAX_CYCLES {
            let parents = |ty: &Declared| ty.parents.iter().map(|parent| parent.0).collect();
            let declarations: Vec<_> = self.types.iter().map(|ty| (ty.name.as_str(), parents(ty))).collect();
            match Hierarchy::complete(&declarations) {
                Ok((hierarchy, types)) => {
                    let mut places = vec![self.types[0].at; hierarchy.type_count()];
                    for (declared, ty) in self.types.iter().zip(&types) {
                        places[ty.index()] = declared.sub.or(declared.intro).unwrap_or(declared.at);
                    }
                    report_missing_joins(&hierarchy, &places, report);
                    self.warn_of_redundant_parents(&hierarchy, &types, report);
                    return Some((hierarchy, places));
                }
                Err(HierarchyError::Cycle(cycle)) => self.cut(&cycle, report),
                Err(HierarchyError::TooLarge(ty, excess)) => {
                    let cause = if excess == Excess::AddedTypes { "types lack unique joins, and " } else { "" };
                    report.error(self.types[ty].at, format!("{cause}{excess}"));
                    return None;
                }
            }
        }
        None
    }

    fn cut(&mut self, cycle: &[usize], report: &mut Report) {
        let names: Vec<_> = cycle.iter().rev().chain(cycle.last()).map(|&ty| self.types[ty].name.as_str()).collect();
        let message = format!("a type is its own subtype: `{}`", names.join("` sub `"));
        let links = cycle.iter().zip(cycle.iter().cycle().skip(1)).filter_map(|(&ty, &parent)| {
            self.types[ty].parents.iter().find(|link| link.0 == parent).map(|link| (link.1, ty, parent))
        });
        if let Some((at, ty, parent)) = links.max() {
            report.error(at, message);
            self.types[ty].parents.retain(|link| link.0 != parent);
        }
    }

    fn warn_of_redundant_parents(&self, hierarchy: &Hierarchy, types: &[Type], report: &mut Report) {
        // Each needless link, with the one that implies it.
        let mut redundant = Vec::new();
        for Declared { name, parents, .. } in &self.types {
            for &(parent, at) in parents {
                let implies = |&&(other, other_at): &&(usize, Location)| match other == parent {
                    true => other_at < at,
                    false => hierarchy.subsumes(types[parent], types[other]),
                };
                if let Some(&(_, other_at)) = parents.iter().find(implies) {
                    redundant.push((parent, (at, other_at, &**name)));
                }
            }
        }
        for (parent, links) in grouped(redundant) {
            let ((at, other_at, _), names) = (links[0], Vec::from_iter(links.iter().map(|link| link.2)));
            let (parent, verb) = (&self.types[parent].name, if names.len() == 1 { "is" } else { "are" });
            let warning = Diagnostic::warning(at, format!("`{}` {verb} under `{parent}` already", names.join("`, `")));
            report.add(warning.with_related(other_at, format!("`{}` is placed here", names[0])));
        }
    }
}

fn report_missing_joins(hierarchy: &Hierarchy, places: &[Location], report: &mut Report) {
    let quoted = |types: &[Type]| types.iter().map(|&ty| format!("`{}`", hierarchy.name(ty))).collect::<Vec<_>>();
    for join in hierarchy.types().filter(|&ty| hierarchy.is_added(ty)).take(MAX_MISSING_JOINS) {
        let below: FxHashSet<Type> = hierarchy.subtypes(join).filter(|&ty| !hierarchy.is_added(ty)).collect();
        let is_nearest = |ty: &Type| below.contains(ty) && !hierarchy.parents(*ty).iter().any(|up| below.contains(up));
        let nearest: Vec<Type> = hierarchy.subtypes(join).filter(is_nearest).collect();
        let mut parents = hierarchy.parents(join).to_vec();
        parents.order_by_key(|parent| places[parent.index()]);
        let Some((last, others)) = parents.split_last() else { continue };
        let (above, nearest) = (quoted(&parents).join(" and "), quoted(&nearest).join(", "));
        let message = format!("{above} have no unique join: their most general common subtypes are {nearest}");
        let mut diagnostic = Diagnostic::error(places[last.index()], message);
        for &other in others {
            diagnostic =
                diagnostic.with_related(places[other.index()], format!("`{}` is declared here", hierarchy.name(other)));
        }
        report.add(diagnostic.with_help(format!("add a type under {above}, and put {nearest} under it")));
    }
}

fn name(term: &Term, what: &str, report: &mut Report) -> Option<String> {
    match term.text() {
        Some(name) if !is_hidden(&name) => return Some(name),
        _ if term.name().is_some_and(is_hidden) => {
            report.error(term.at, "`a_` atoms are built in, and cannot be declared")
        }
        _ => report.error(term.at, format!("the name of a {what} must be an atom, which begins with a small letter")),
    }
    None
}

fn items<'a>(list: &'a Term, what: &str, report: &mut Report) -> &'a [Term] {
    list.items().unwrap_or_else(|| {
        report.error(list.at, format!("expected a list of {what} in square brackets"));
        report.excuse(list.subterms().filter_map(|term| term.name().map(Into::into)));
        &[]
    })
}
