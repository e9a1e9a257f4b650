//! An MRS in the grammar's own types, as rewrite rules and the generator take it.

use std::sync::Arc;

use sortal_structures::{Feature, Heap, LocalStrings, Place, Signature, Structure, Type};

use crate::{Bag, Link, Nodes, Relation, Semantics, Term};

/// It points into no heap, and is cheap to clone. Its strings are those of one [`LocalStrings`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Meaning {
    pub bag: Bag,
    /// The variables and the constants, under the numbers that the bag uses.
    pub values: Vec<Arc<Term>>,
}

impl Semantics {
    /// The meaning of a sign. `None` if the sign has nothing at the grammar's `semantics-path`.
    pub fn meaning(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        sign: &Structure,
        strings: &LocalStrings,
    ) -> Option<Meaning> {
        let (mut bag, nodes) = self.read(signature, heap, sign, strings, Nodes::default())?;
        if self.invents_top {
            let relation = self.top_relation.as_ref().and_then(|name| signature.find(name));
            let link = relation.zip(bag.top.replace(0)).map(|(relation, right)| Link { left: 0, relation, right });
            bag.handles.splice(..0, link);
        }
        let values = self.terms(signature, heap, &nodes).into_iter().map(Arc::new).collect();
        Some(Meaning { bag, values })
    }

    pub(crate) fn terms(&self, signature: &Signature, heap: &mut Heap, nodes: &Nodes) -> Vec<Term> {
        let term = |place: &Option<Place>| {
            let place = place.unwrap_or_else(|| heap.fresh(self.handle_type));
            Term::read(signature, heap, place, self.skolem)
        };
        nodes.places.iter().map(term).collect()
    }

    /// Builds a relation on a heap, given the place of each of its meaning's values. Its `PRED` is left open, since a
    /// SEM-I may relate predicates that the grammar's types do not. `None` if a value does not fit its role.
    pub fn load_relation(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        relation: &Relation,
        values: &[Place],
    ) -> Option<Place> {
        let root = heap.fresh(relation.ty);
        let label = self.geometry.label.map(|label| (label, relation.label));
        for (role, value) in label.into_iter().chain(relation.roles.iter().copied()) {
            let slot = heap.demand(signature, root, role).ok()?;
            heap.unify(signature, slot, values[value]).ok()?;
        }
        Some(root)
    }

    /// The most general type of relation that has these roles.
    pub fn relation_type(&self, signature: &Signature, roles: &[(Feature, usize)]) -> Option<Type> {
        let features =
            self.geometry.label.into_iter().chain(self.geometry.predicate).chain(roles.iter().map(|role| role.0));
        features
            .map(|feature| signature.introducer(feature))
            .try_fold(Type::TOP, |ty, other| signature.unify(ty, other))
    }
}
