//! How predicates are named, and which are above and below which.
//!
//! A grammar writes a predicate as a type or as a string, mostly with `_rel` at its end. Other programs drop the
//! quotation marks and the `_rel`, and change the case. So predicates are compared by their keys, which have none of these.

use std::borrow::Cow;

use sortal_grammar::fold_case;
use sortal_order::Order;
use sortal_structures::{LocalStrings, Signature, Type};

use crate::Semantics;
use crate::semantics::value_type;
use crate::semi::ANY_PREDICATE;

/// The form in which two spellings of one predicate are equal.
pub(crate) fn predicate_key(written: &str) -> Cow<'_, str> {
    match fold_case(written) {
        Cow::Borrowed(name) => name.strip_suffix("_rel").unwrap_or(name).into(),
        Cow::Owned(name) => name.strip_suffix("_rel").unwrap_or(&name).to_owned().into(),
    }
}

impl Semantics {
    /// A predicate as it is written, less any quotation marks.
    pub fn predicate<'a>(&self, signature: &'a Signature, strings: &'a LocalStrings, ty: Type) -> &'a str {
        match strings.text(signature, ty).unwrap_or_else(|| signature.name(ty)) {
            "predsort" if self.normalises && !signature.is_string(ty) => ANY_PREDICATE,
            name if self.normalises => name.strip_suffix("_rel").unwrap_or(name),
            name => name,
        }
    }

    /// The key of a sign's predicate, or of an input's.
    pub fn predicate_key<'a>(&self, signature: &'a Signature, strings: &'a LocalStrings, ty: Type) -> Cow<'a, str> {
        predicate_key(self.predicate(signature, strings, ty))
    }

    /// The keys of a predicate, of all above it and of all below it, in the SEM-I if there is one. Its own comes first.
    pub fn relatives<'a>(&'a self, signature: &'a Signature, strings: &'a LocalStrings, ty: Type) -> Vec<Cow<'a, str>> {
        let own = self.predicate_key(signature, strings, ty);
        let added = self.find_added_type(signature, &own);
        let mut keys: Vec<Cow<'a, str>> = Vec::new();
        if let (Some(semi), None) = (&self.semi, added) {
            let hierarchy = &semi.predicates;
            let numbers = hierarchy.find(&own).map(|own| &hierarchy.above(own) | &hierarchy.below(own));
            keys.extend(numbers.into_iter().flatten().map(|number| hierarchy.names().get(number).into()));
        } else if let Some(top) = self.predicate_type(signature) {
            let ty = added.unwrap_or(ty);
            let is_relative = |&other: &Type| signature.subsumes(other, ty) || signature.subsumes(ty, other);
            let types = signature.subtypes(top).filter(is_relative);
            keys.extend(types.map(|other| self.predicate_key(signature, strings, other)));
        }
        keys.order();
        keys.dedup();
        keys.retain(|key| *key != own);
        keys.insert(0, own);
        keys
    }

    /// The type of all predicates.
    fn predicate_type(&self, signature: &Signature) -> Option<Type> {
        value_type(signature, self.geometry.predicate?)
    }

    /// The type that a predicate's name stands for, if it is not a string.
    pub(crate) fn find_predicate_type(&self, signature: &Signature, name: &str) -> Option<Type> {
        let top = self.predicate_type(signature).unwrap_or(Type::TOP);
        signature.find(&fold_case(name)).filter(|&ty| signature.unify(top, ty).is_some())
    }

    /// A predicate such as `glbtype12`, which two of the grammar's unify to. No SEM-I can list it, so only the types say
    /// what is above and below it.
    pub(crate) fn find_added_type(&self, signature: &Signature, key: &str) -> Option<Type> {
        signature.find(key).filter(|&ty| signature.is_added(ty))
    }

    /// The grammar's spelling of an input's predicate, or else a new string.
    pub(crate) fn find_predicate(
        &self,
        signature: &Signature,
        strings: &mut LocalStrings,
        written: &str,
        is_quoted: bool,
    ) -> Type {
        let name = [&self.input_prefix, written].concat();
        if self.semi.is_some() {
            return strings.intern(signature, &predicate_key(&name));
        }
        let find = |name: &str| {
            let (ty, string) = (self.find_predicate_type(signature, name), signature.find_string(name));
            match (is_quoted || !self.input_prefix.is_empty(), self.is_transfer) {
                (true, true) => string,
                (true, false) => string.or(ty),
                (false, _) => ty.or(string),
            }
        };
        let longer = || find(&format!("{name}_rel")).filter(|_| !is_quoted || !self.is_transfer);
        // The short name may also be a word's spelling, which only a transfer grammar is without.
        let found = if self.is_transfer { find(&name).or_else(longer) } else { longer().or_else(|| find(&name)) };
        let in_other_case = || {
            let key = predicate_key(&name);
            let mut all = (signature.type_count() as u32..signature.symbol_count() as u32).map(Type);
            all.find(|&ty| {
                signature.string_text(ty).is_some_and(|text| text.len() >= key.len() && predicate_key(text) == key)
            })
        };
        found
            .or_else(|| (!self.is_transfer).then(in_other_case).flatten())
            .unwrap_or_else(|| strings.intern(signature, &name))
    }
}
