//! Unrelated types that introduce one feature.
//!
//! ACE lets one of them have it, by an order of its own, and fails only where another is used. So a rival that nothing
//! uses loses the feature, with a warning, and any other is an error.

use std::cell::LazyCell;
use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Severity};
use sortal_structures::{Hierarchy, Type};

use super::Types;
use crate::report::{Position, Report};
use crate::syntax::{Op, Syntax, TYPES, with_depths};

/// The types that introduce a feature, with where they do.
pub type Claims = Vec<(Type, Position)>;

/// Chooses the introducer of each feature that is claimed. `number_of_symbol` gives each feature symbol's position.
pub fn settle<'n>(
    features: impl Iterator<Item = (&'n str, Claims)>,
    number_of_symbol: &[usize],
    syntax: &Syntax,
    hierarchy: &Hierarchy,
    types: &mut Types,
    report: &mut Report,
) -> Vec<(String, Type)> {
    let of_symbol = types.of_symbol.clone();
    let named = LazyCell::new(|| named_types(syntax, &of_symbol));
    let is_unused = |ty| !hierarchy.subtypes(ty).any(|below| named.contains(&below));
    let mut introducers = Vec::new();
    for (number, (name, mut claims)) in features.enumerate() {
        if claims.len() > 1 {
            // The type with the most subtypes is the likeliest to be right.
            claims.sort_by_cached_key(|&(ty, at)| {
                (is_unused(ty), Reverse(hierarchy.subtypes(ty).count()), at.file, at.offset)
            });
        }
        let Some((&(chosen, chosen_at), rivals)) = claims.split_first() else { continue };
        introducers.push((name.to_owned(), chosen));
        for &(rival, at) in rivals {
            let (first, second) = (hierarchy.name(chosen), hierarchy.name(rival));
            let message = format!("the feature `{name}` is introduced twice, by `{first}` and by `{second}`");
            let error = Diagnostic::error(report.locate(at), message)
                .with_related(report.locate(chosen_at), format!("`{first}` introduces it"))
                .with_help("introduce it on one type that is a supertype of both, or rename one of them".to_owned());
            if is_unused(rival) && hierarchy.unify(chosen, rival).is_none() {
                let message = format!("{}; nothing uses `{second}`, so it goes without", error.message);
                report.add_like("rival", Diagnostic { severity: Severity::Warning, message, ..error });
                disown(rival, |symbol| number_of_symbol[symbol as usize] == number, syntax, hierarchy, types);
            } else {
                report.add(error);
                types.harm(hierarchy, rival);
            }
        }
    }
    introducers
}

/// The types that are written anywhere but as a type's parent.
fn named_types(syntax: &Syntax, of_symbol: &[Option<Type>]) -> FxHashSet<Type> {
    let mut named = FxHashSet::default();
    for group in &syntax.groups {
        let pieces = group.items.iter().flat_map(|item| &item.pieces);
        for (term, depth) in pieces.flat_map(|piece| with_depths(syntax.terms_of(piece))) {
            match term.op {
                Op::Type(symbol) if depth > 0 || group.status != TYPES => named.extend(of_symbol[symbol as usize]),
                _ => {}
            }
        }
    }
    named
}

/// Notes the terms by which a type and its subtypes have a feature.
fn disown(ty: Type, is_feature: impl Fn(u32) -> bool, syntax: &Syntax, hierarchy: &Hierarchy, types: &mut Types) {
    let items = hierarchy.subtypes(ty).filter_map(|below| types.items[below.index()]);
    for piece in items.flat_map(|item| &item.pieces) {
        for (position, (term, depth)) in piece.terms.clone().zip(with_depths(syntax.terms_of(piece))) {
            if depth == 0 && matches!(term.op, Op::Enter(symbol) if is_feature(symbol)) {
                types.disowned.insert(position);
            }
        }
    }
}
