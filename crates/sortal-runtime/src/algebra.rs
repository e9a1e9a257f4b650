//! Paths, unification and subsumption on the structures that users hold.

use std::sync::Arc;

use sortal_grammar::Formalism;
use sortal_structures::{Heap, LocalStrings, Place, Signature, Structure};

use crate::{Error, FeatureStructure, Grammar};

impl Grammar {
    /// What a description in the grammar's own syntax stands for: one structure, unless it has disjunctions.
    pub fn structures(&self, description: &str) -> Result<Vec<FeatureStructure>, Error> {
        let mut strings = LocalStrings::default();
        let structures = self.describe(description, &mut strings)?;
        let strings = Arc::new(strings);
        Ok(structures.into_iter().map(|own| FeatureStructure::new(self.clone(), own.into(), strings.clone())).collect())
    }
}

/// These see the first root alone, and run none of an ALE grammar's procedures.
impl FeatureStructure {
    pub fn type_name(&self) -> String {
        match self.grammar.model().formalism {
            Formalism::Tdl => self.strings.written(self.signature(), self.structure.root(0).ty()),
            Formalism::Ale => self.nodes()[0].type_name().to_owned(),
        }
    }

    pub fn features(&self) -> Vec<&str> {
        let features = self.signature().features(self.structure.root(0).ty());
        let names = features.iter().map(|&feature| self.signature().feature_name(feature));
        names.filter(|name| self.grammar.model().formalism == Formalism::Tdl || !sortal_ale::is_hidden(name)).collect()
    }

    pub fn get(&self, path: &[String]) -> Option<Self> {
        let value = self.grammar.with_heap(|heap| {
            let root = heap.load(&self.structure);
            let place = self.follow(heap, root, path)?;
            heap.extract(self.signature(), &[place]).ok()
        })?;
        Some(Self { structure: value.into(), ..self.clone() })
    }

    /// Whether both paths exist, and lead to one node.
    pub fn shares(&self, one: &[String], other: &[String]) -> bool {
        self.grammar.with_heap(|heap| {
            let root = heap.load(&self.structure);
            let places = self.follow(heap, root, one).zip(self.follow(heap, root, other));
            places.is_some_and(|(one, other)| heap.resolve(one) == heap.resolve(other))
        })
    }

    /// Whether the two have the same types, as they must for [`Self::unify`] and [`Self::subsumes`] to succeed.
    pub fn has_grammar_of(&self, other: &Self) -> bool {
        self.grammar.compiled().fingerprint == other.grammar.compiled().fingerprint
    }

    pub fn unify(&self, other: &Self) -> Option<Self> {
        let (other, strings) = self.adopt(other)?;
        let unified = self.grammar.with_heap(|heap| {
            let (own, other) = (heap.load(&self.structure), heap.load(&other));
            heap.unify(self.signature(), own, other).and_then(|()| heap.extract(self.signature(), &[own])).ok()
        })?;
        Some(Self::new(self.grammar.clone(), unified.into(), strings.into()))
    }

    pub fn subsumes(&self, other: &Self) -> bool {
        let specific = other.get(&[]).and_then(|other| self.adopt(&other));
        self.get(&[]).zip(specific).is_some_and(|(general, (specific, _))| {
            self.grammar.with_heap(|heap| heap.subsumes(self.signature(), &general.structure, &specific))
        })
    }

    fn signature(&self) -> &Signature {
        &self.grammar.model().signature
    }

    fn follow(&self, heap: &mut Heap, root: Place, path: &[String]) -> Option<Place> {
        let signature = self.signature();
        let find = |name: &str| match self.grammar.model().formalism {
            Formalism::Tdl => signature.find_feature(&name.to_uppercase()),
            Formalism::Ale => signature.find_feature(name),
        };
        path.iter().try_fold(root, |place, name| heap.get(signature, place, find(name)?))
    }

    /// Each sentence numbers its own strings, so those of the other are renumbered to follow ours.
    fn adopt(&self, other: &Self) -> Option<(Structure, LocalStrings)> {
        let (signature, mut strings) = (self.signature(), LocalStrings::clone(&self.strings));
        let renumber = |ty| other.strings.text(signature, ty).map_or(ty, |text| strings.intern(signature, text));
        let structure = self.has_grammar_of(other).then(|| other.structure.map_strings(signature, renumber))?;
        Some((structure, strings))
    }
}
