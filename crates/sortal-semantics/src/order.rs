//! Which of the names in an MRS are more general than which: by the SEM-I, or else by the grammar's types.

use sortal_grammar::fold_case;
use sortal_mrs::Order;
use sortal_structures::{Signature, Type};

use crate::Semantics;
use crate::predicates::predicate_key;

/// For a grammar that has no types for the usual sorts of variables: each with those below it.
const USUAL_SORTS: [(&str, &[&str]); 3] = [("u", &["i", "p", "e", "x", "h"]), ("i", &["e", "x"]), ("p", &["x", "h"])];

#[derive(Debug, Clone, Copy)]
pub struct GrammarOrder<'a> {
    semantics: &'a Semantics,
    signature: &'a Signature,
}

impl Semantics {
    /// What generation's final test compares names by.
    pub fn order<'a>(&'a self, signature: &'a Signature) -> GrammarOrder<'a> {
        GrammarOrder { semantics: self, signature }
    }
}

impl GrammarOrder<'_> {
    fn types(&self, one: &str, other: &str) -> Option<(Type, Type)> {
        self.signature.find(&fold_case(one)).zip(self.signature.find(&fold_case(other)))
    }
}

impl Order for GrammarOrder<'_> {
    fn predicate_subsumes(&self, general: &str, specific: &str) -> bool {
        let (general, specific) = (predicate_key(general), predicate_key(specific));
        let find = |key: &str| {
            let find = |name| self.semantics.find_predicate_type(self.signature, name);
            find(&format!("{key}_rel")).or_else(|| find(key))
        };
        general == specific
            || match &self.semantics.semi {
                Some(semi) if self.semantics.find_added_type(self.signature, &general).is_none() => {
                    semi.predicates.subsumes(&general, &specific)
                }
                _ => find(&general).is_some_and(|general| {
                    self.signature.subsumes(general, find(&specific).unwrap_or(self.signature.string_type()))
                }),
            }
    }

    fn value_subsumes(&self, general: &str, specific: &str) -> bool {
        if let Some(semi) = &self.semantics.semi {
            return semi.values.subsumes(general, specific);
        }
        let specific =
            if specific.starts_with('"') { self.signature.name(self.signature.string_type()) } else { specific };
        match self.types(general, specific) {
            Some((general, specific)) => self.signature.subsumes(general, specific),
            None => USUAL_SORTS.iter().any(|(sort, below)| *sort == general && below.contains(&specific)),
        }
    }

    fn are_compatible(&self, one: &str, other: &str) -> bool {
        self.types(one, other).is_some_and(|(one, other)| self.signature.unify(one, other).is_some())
    }

    fn has_individual_constraints(&self) -> bool {
        self.semantics.shows_icons
    }
}
