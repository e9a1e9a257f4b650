//! Which features there are, in what order, and which type introduces each.
//!
//! TDL declares no features: one belongs to the most general type that has it at its top level. Any numbering would do
//! for unification, but the roles of an MRS are printed in the order of their numbers. So features are numbered just as
//! ACE meets them, first in the configuration and then in the types.

use sortal_grammar::{Settings, feature_name, fold_case, path_names};
use sortal_image::Names;
use sortal_structures::{Feature, Hierarchy, Signature, Type};

use super::rivals::{self, Claims};
use super::{Types, notation_name};
use crate::report::Report;
use crate::syntax::{LIST_FEATURES, Op, Syntax, Terms};

/// The settings that name features, with their defaults, in the order in which ACE meets them. Some count only if
/// another setting is on.
const CONFIGURED: [(&str, &str, Option<&str>); 33] = [
    ("daughters-feature", "ARGS", None),
    ("list-head", "FIRST", None),
    ("list-tail", "REST", None),
    ("orth-path", "", None),
    ("lex-rels-path", "", None),
    ("lex-carg-path", "", None),
    ("lex-pred-path", "", None),
    ("rule-rels-path", "", None),
    ("semantics-path", "", None),
    ("label-path", "LNAME", None),
    ("recursive-label-path-in-label", "SYNSEM LOCAL", None),
    ("recursive-label-path-in-sign", "SYNSEM NONLOC SLASH LIST FIRST", None),
    ("chart-dependencies", "", None),
    ("lexicon-tokens-path", "", Some("token-mapping")),
    ("lexicon-last-token-path", "", Some("token-mapping")),
    ("token-form-path", "", Some("token-mapping")),
    ("token-from-path", "", Some("token-mapping")),
    ("token-to-path", "", Some("token-mapping")),
    ("token-id-path", "", Some("token-mapping")),
    ("token-postags-path", "", Some("token-mapping")),
    ("token-posprobs-path", "", Some("token-mapping")),
    ("lattice-mapping-input-path", "+INPUT", None),
    ("lattice-mapping-output-path", "+OUTPUT", None),
    ("lattice-mapping-context-path", "+CONTEXT", None),
    ("lattice-mapping-position-path", "+POSITION", None),
    ("robustness-marker-path", "", None),
    ("skolem-feature", "INSTLOC", None),
    ("hook-path", "HOOK", None),
    ("mrs-rels-list", "RELS LIST", None),
    ("mrs-hcons-list", "HCONS LIST", None),
    ("mrs-icons-list", "ICONS LIST", Some("enable-icons")),
    ("icons-left", "IC-LEFT", Some("enable-icons")),
    ("icons-right", "IC-RIGHT", Some("enable-icons")),
];

/// Each type is compared with the earlier ones that introduce its feature, so only so many are reported.
const MAX_CLAIMS: usize = 100;

fn names_of_symbols<'a>(terms: &'a Terms, settings: &'a Settings) -> impl Iterator<Item = String> {
    let notations = LIST_FEATURES.map(|notation| notation_name(notation, settings, |_| true));
    notations.into_iter().chain(terms.features.iter().skip(notations.len())).map(feature_name)
}

pub fn of_symbols(terms: &Terms, settings: &Settings, signature: &Signature) -> Vec<Option<Feature>> {
    names_of_symbols(terms, settings).map(|name| signature.find_feature(&name)).collect()
}

/// A walk through the types in the order of the source, turning aside to a type's definition at its first mention.
/// ACE numbers features as this walk meets them, and prints the roles and properties of an MRS in that order.
pub struct Mentions {
    /// Feature symbols, as first met.
    features: Vec<u32>,
    /// Each declared type, after those that it mentions.
    pub types: Vec<Type>,
}

impl Mentions {
    pub fn of(syntax: &Syntax, types: &Types) -> Self {
        let mut mentions = Self { features: Vec::new(), types: Vec::new() };
        let mut met_features = vec![false; syntax.terms.features.len()];
        let mut met_types = vec![false; types.items.len()];
        let mut visit = |ty: Type| {
            let item = types.items[ty.index()].filter(|_| !std::mem::replace(&mut met_types[ty.index()], true))?;
            Some((ty, item.pieces.iter().flat_map(|piece| syntax.terms_of(piece))))
        };
        let mut open = Vec::new();
        for &start in &types.declared {
            open.extend(visit(start));
            while let Some((ty, terms)) = open.last_mut() {
                match terms.next().map(|term| term.op) {
                    Some(Op::Type(symbol)) => open.extend(types.of_symbol[symbol as usize].and_then(&mut visit)),
                    Some(Op::Enter(symbol)) if !met_features[symbol as usize] => {
                        met_features[symbol as usize] = true;
                        mentions.features.push(symbol);
                    }
                    Some(_) => {}
                    None => {
                        mentions.types.push(*ty);
                        open.pop();
                    }
                }
            }
        }
        mentions
    }
}

/// The features in order, each with the most general type that has it at its top level.
pub fn introduce(
    syntax: &Syntax,
    hierarchy: &Hierarchy,
    types: &mut Types,
    mentions: &Mentions,
    report: &mut Report,
) -> Vec<(String, Type)> {
    let settings = &syntax.settings;
    let mut names = Names::default();
    for (key, default, condition) in CONFIGURED {
        if condition.is_none_or(|condition| settings.flag(condition) == Some(true)) {
            let path = settings.get(key).map_or_else(|| default.to_owned(), |setting| setting.values.join(" "));
            for name in path_names(&path) {
                names.intern(&feature_name(name));
            }
        }
    }
    let symbol_names: Vec<String> = names_of_symbols(&syntax.terms, settings).collect();
    let mut number_of_symbol = vec![0; symbol_names.len()];
    for &symbol in &mentions.features {
        number_of_symbol[symbol as usize] = names.intern(&symbol_names[symbol as usize]) as usize;
    }

    // A harmed type may have lost the parent that has the feature, so it introduces one only if no other type does,
    // nor any text that was skipped.
    let (harmed, sound): (Vec<Type>, Vec<Type>) = hierarchy.types().partition(|&ty| types.is_harmed(ty));
    let mut claims: Vec<Claims> = vec![Vec::new(); names.len()];
    for ty in sound.into_iter().chain(harmed) {
        for (op, at) in types.items[ty.index()].into_iter().flat_map(|item| syntax.root_terms(item)) {
            let Op::Enter(symbol) = op else { continue };
            if types.is_harmed(ty) && syntax.skipped.find(&fold_case(&symbol_names[symbol as usize])).is_some() {
                continue;
            }
            let claims = &mut claims[number_of_symbol[symbol as usize]];
            if claims.len() < MAX_CLAIMS
                && claims.iter().all(|&(other, _)| !types.is_harmed(ty) && !hierarchy.subsumes(other, ty))
            {
                claims.push((ty, at));
            }
        }
    }
    rivals::settle(names.iter().zip(claims), &number_of_symbol, syntax, hierarchy, types, report)
}
