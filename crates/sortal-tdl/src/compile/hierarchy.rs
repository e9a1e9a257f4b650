//! The order of the types.

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Settings, fold_case};
use sortal_structures::{Excess, Hierarchy, HierarchyError, Type};

use crate::report::{Position, Report};
use crate::syntax::{Item, LIST_TYPES, Notation, Op, Syntax, TYPES};

pub struct Types<'a> {
    /// For each type, its source. The top type and the added ones have none.
    pub items: Vec<Option<&'a Item>>,
    /// The declared types but the top, in the order of the source.
    pub declared: Vec<Type>,
    pub of_symbol: Vec<Option<Type>>,
    /// The terms that are left out of types: a feature that another type keeps for itself, or a second value for a path.
    pub disowned: FxHashSet<u32>,
    /// The types that a reported fault has left incomplete. A clash with one of them says nothing new.
    harmed: Vec<bool>,
}

impl Types<'_> {
    pub fn is_harmed(&self, ty: Type) -> bool {
        self.harmed.get(ty.index()) == Some(&true)
    }

    pub fn harm(&mut self, hierarchy: &Hierarchy, ty: Type) {
        if !self.is_harmed(ty) {
            hierarchy.subtypes(ty).for_each(|below| self.harmed[below.index()] = true);
        }
    }
}

/// The name that is configured, else the first default that exists, else the first default.
pub fn notation_name((key, defaults): Notation, settings: &Settings, exists: impl Fn(&str) -> bool) -> &str {
    settings.word(key).or_else(|| defaults.iter().copied().find(|name| exists(name))).unwrap_or(defaults[0])
}

pub fn build<'a>(syntax: &'a Syntax, report: &mut Report) -> Option<(Hierarchy, Types<'a>)> {
    let top = fold_case(syntax.settings.word("top-type").unwrap_or("*top*"));
    let items = syntax.items(TYPES);
    // Declaration zero is the top type, and the others follow as the items do.
    let find = |name: &str| match fold_case(name) {
        name if name == top => Some(0),
        name => syntax.group(TYPES)?.keys.find(&name).map(|item| item as usize + 1),
    };
    let notations = LIST_TYPES.map(|notation| notation_name(notation, &syntax.settings, |name| find(name).is_some()));
    let symbols = notations.into_iter().chain(syntax.terms.types.iter().skip(notations.len()));
    let declaration_of_symbol: Vec<Option<usize>> = symbols.map(find).collect();
    let parents_of = |item: &'a Item| {
        syntax.root_terms(item).filter_map(|(op, at)| match op {
            Op::Type(symbol) => Some((declaration_of_symbol[symbol as usize], at)),
            _ => None,
        })
    };

    let names: Vec<String> = items.iter().map(|item| type_name(&item.name, &top)).collect();
    let mut declarations = vec![(&*top, Vec::new())];
    let mut faulty = Vec::new();
    for (item, name) in items.iter().zip(&names) {
        let is_top = find(&item.name) == Some(0);
        if is_top {
            report.error(item.at(), format!("`{top}` is the top type, which is built in and cannot be defined"));
        }
        if is_top || item.is_broken() || parents_of(item).any(|(parent, _)| parent.is_none()) {
            faulty.push(declarations.len());
        } else if parents_of(item).next().is_none() {
            report.warn("orphan", item.at(), format!("`{}` has no supertype, so it goes under `{top}`", item.name));
        }
        declarations.push((name, parents_of(item).filter_map(|(parent, _)| parent).collect()));
    }

    let (hierarchy, by_declaration) = loop {
        match Hierarchy::complete(&declarations) {
            Ok(completed) => break completed,
            Err(HierarchyError::Cycle(mut cycle)) if !report.is_full() => {
                // The definition that comes last is the one that closed the cycle.
                let last = (0..cycle.len()).max_by_key(|&step| cycle[step]).unwrap_or(0);
                cycle.rotate_left(last);
                let links = cycle.iter().zip(cycle.iter().cycle().skip(1)).filter_map(|(&child, &parent)| {
                    let item = &items[child - 1];
                    parents_of(item).find(|link| link.0 == Some(parent)).map(|link| (item, &items[parent - 1], link.1))
                });
                report_cycle(&links.collect::<Vec<_>>(), report);
                declarations[cycle[0]].1.retain(|&parent| parent != cycle[1 % cycle.len()]);
                faulty.push(cycle[0]);
            }
            Err(HierarchyError::Cycle(_)) => return None,
            Err(HierarchyError::TooLarge(declaration, excess)) => {
                let item = &items[declaration.saturating_sub(1)];
                let help = "many types share subtypes in many combinations; define the common subtypes that are meant";
                let error = Diagnostic::error(report.locate(item.at()), format!("{excess}, near `{}`", item.name));
                report.add(error.with_help((excess == Excess::AddedTypes).then(|| help.to_owned())));
                return None;
            }
        }
    };

    let mut types = Types {
        items: vec![None; hierarchy.type_count()],
        declared: by_declaration[1..].to_vec(),
        of_symbol: declaration_of_symbol.iter().map(|declaration| declaration.map(|at| by_declaration[at])).collect(),
        disowned: FxHashSet::default(),
        harmed: vec![false; hierarchy.type_count()],
    };
    faulty.into_iter().for_each(|declaration| types.harm(&hierarchy, by_declaration[declaration]));
    for (item, &ty) in items.iter().zip(&by_declaration[1..]) {
        types.items[ty.index()] = Some(item);
        if hierarchy.parents(ty).len() > 1 && !types.is_harmed(ty) {
            warn_of_redundant_parents(syntax, &hierarchy, &types, ty, item, report);
        }
    }
    Some((hierarchy, types))
}

/// A name as it is printed: in lower case, with its accents as they were written. Distinct keys give distinct names.
fn type_name(written: &str, top: &str) -> String {
    let (key, lower) = (fold_case(written), written.to_lowercase());
    if key == top {
        // A faulty definition of the top type gets a name that cannot be written.
        format!(" {top}")
    } else if fold_case(&lower) == key {
        lower
    } else {
        key.into_owned()
    }
}

/// The type of a name, in any case and with its accents spelled in any way.
pub fn find_type(hierarchy: &Hierarchy, name: &str) -> Option<Type> {
    let key = fold_case(name);
    hierarchy.find(&key).or_else(|| hierarchy.types().find(|&ty| fold_case(hierarchy.name(ty)) == key))
}

fn report_cycle(links: &[(&Item, &Item, Position)], report: &mut Report) {
    const MOST_SHOWN: usize = 10;
    let [(first, parent, at), others @ ..] = links else { return };
    let through = if others.is_empty() { String::new() } else { format!(", through `{}`", parent.name) };
    let error = Diagnostic::error(
        report.locate(*at),
        format!("a cycle of types: `{}` is its own supertype{through}", first.name),
    );
    let error = others.iter().take(MOST_SHOWN).fold(error, |error, (child, parent, at)| {
        error.with_related(report.locate(*at), format!("`{}` is a subtype of `{}`", child.name, parent.name))
    });
    report.add(error);
}

fn warn_of_redundant_parents(
    syntax: &Syntax,
    hierarchy: &Hierarchy,
    types: &Types,
    ty: Type,
    item: &Item,
    report: &mut Report,
) {
    for (op, at) in syntax.root_terms(item) {
        let Op::Type(symbol) = op else { continue };
        let Some(parent) = types.of_symbol[symbol as usize].filter(|_| symbol as usize >= LIST_TYPES.len()) else {
            continue;
        };
        if let Some(&other) =
            hierarchy.parents(ty).iter().find(|&&other| other != parent && hierarchy.subsumes(parent, other))
        {
            let (parent, other) = (hierarchy.name(parent), hierarchy.name(other));
            let message =
                format!("the parent `{parent}` of `{}` is redundant, for `{other}` is a subtype of it", item.name);
            report.warn("redundant parent", at, message);
        }
    }
}
