//! Unrelated types that introduce one feature.
//!
//! ACE lets one of them have it, by an order of its own, and fails only where another is the value of a feature. So a
//! rival that nothing uses loses the feature, with a warning. Any other is an error, which can be passed over in the same
//! way unless the rival is such a value.

use std::cell::LazyCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, Severity};
use sortal_order::Order;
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
    let is_value = |ty| hierarchy.subtypes(ty).any(|below| named.get(&below) == Some(&true));
    let is_unused = |ty| !hierarchy.subtypes(ty).any(|below| named.contains_key(&below));
    let mut introducers = Vec::new();
    for (number, (name, mut claims)) in features.enumerate() {
        if claims.len() > 1 {
            // The type with the most subtypes is the likeliest to be right.
            let rank = |&(ty, at): &(Type, Position)| {
                (is_unused(ty), !is_value(ty), Reverse(hierarchy.subtypes(ty).count()), at.file, at.offset)
            };
            let mut ranked = Vec::from_iter(claims.iter().map(|claim| (rank(claim), *claim)));
            ranked.order_by_key(|&(rank, _)| rank);
            claims = ranked.into_iter().map(|(_, claim)| claim).collect();
        }
        let Some((&(chosen, chosen_at), rivals)) = claims.split_first() else { continue };
        introducers.push((name.to_owned(), chosen));
        for &(rival, at) in rivals {
            let (first, second) = (hierarchy.name(chosen), hierarchy.name(rival));
            let message = format!("the feature `{name}` is introduced twice, by `{first}` and by `{second}`");
            let error = Diagnostic::error(report.locate(at), message)
                .with_related(report.locate(chosen_at), format!("`{first}` introduces it"))
                .with_help("introduce it on one type that is a supertype of both, or rename one of them".to_owned());
            let are_disjoint = hierarchy.unify(chosen, rival).is_none();
            let goes_without = if is_unused(rival) && are_disjoint {
                let message = format!("{}; nothing uses `{second}`, so it goes without", error.message);
                report.add_like("rival", Diagnostic { severity: Severity::Warning, message, ..error });
                true
            } else if is_value(rival) && are_disjoint {
                report.add(error);
                false
            } else {
                report.pass_over(error, &format!("`{second}` goes without the feature"))
            };
            if goes_without {
                let losers = hierarchy.subtypes(rival).filter(|&below| !hierarchy.subsumes(chosen, below));
                disown(losers, |symbol| number_of_symbol[symbol as usize] == number, syntax, types);
            } else {
                types.harm(hierarchy, rival);
            }
        }
    }
    introducers
}

/// The types that are written anywhere but as a type's parent, and whether each is the value of a feature.
fn named_types(syntax: &Syntax, of_symbol: &[Option<Type>]) -> FxHashMap<Type, bool> {
    let mut named = FxHashMap::default();
    for group in &syntax.groups {
        let pieces = group.items.iter().flat_map(|item| &item.pieces);
        for (term, depth) in pieces.flat_map(|piece| with_depths(syntax.terms_of(piece))) {
            match term.op {
                Op::Type(symbol) if depth > 0 || group.status != TYPES => {
                    of_symbol[symbol as usize].into_iter().for_each(|ty| *named.entry(ty).or_default() |= depth > 0);
                }
                _ => {}
            }
        }
    }
    named
}

/// Notes the terms by which some types have a feature.
fn disown(losers: impl Iterator<Item = Type>, is_feature: impl Fn(u32) -> bool, syntax: &Syntax, types: &mut Types) {
    let items = losers.filter_map(|ty| types.items[ty.index()]);
    for piece in items.flat_map(|item| &item.pieces) {
        for (position, (term, depth)) in piece.terms.clone().zip(with_depths(syntax.terms_of(piece))) {
            if depth == 0 && matches!(term.op, Op::Enter(symbol) if is_feature(symbol)) {
                types.disowned.insert(position);
            }
        }
    }
}
