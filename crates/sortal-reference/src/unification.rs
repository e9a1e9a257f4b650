//! Definitions 2.26 and 3.6: unification.

use std::collections::VecDeque;

use sortal_structures::Cycles;

use crate::{Abstract, Inconsistency, PreAbstract, Types};

/// Type constraints can call for one another without end. Real grammars need a handful of rounds.
const MAX_CONSTRAINT_ROUNDS: usize = 200;
const MAX_CONSTRAINT_CLASSES: usize = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NoUnifier {
    Inconsistent(Inconsistency),
    /// The result is cyclic, and the formalism forbids that.
    Cycle,
    /// Satisfying the constraints of the result's types keeps making new nodes.
    Endless,
}

impl Abstract {
    /// Definition 2.26: A ⊔ B. Structures of one greater length are unified index by index.
    pub fn unify(&self, types: &Types, other: &Self) -> Result<Self, NoUnifier> {
        self.unify_at(types, &Vec::from_iter(0..self.length()), other)
    }

    /// Definition 3.6: (A, J) ⊔ B, or `None` where that is not defined.
    pub fn unify_in_context(&self, types: &Types, indices: &[usize], other: &Self) -> Option<Result<Self, NoUnifier>> {
        let f = |index: usize| if other.length() == 1 && indices.len() == 1 { 0 } else { index };
        let is_defined = indices.iter().all(|&index| index < self.length() && f(index) < other.length());
        is_defined.then(|| self.unify_at(types, indices, &other.sub_structure(indices.iter().map(|&index| f(index)))))
    }

    /// Definition 3.6, with the roots of `other` at `indices` in turn, as section 4 uses it: Ty(Eq(Cl(C))).
    ///
    /// Beyond the paper, the result is kept totally well-typed: a class that has come to a new type is unified with
    /// that type's constraint, by the same three operations.
    pub fn unify_at(&self, types: &Types, indices: &[usize], other: &Self) -> Result<Self, NoUnifier> {
        assert_eq!(indices.len(), other.length(), "each root of the second operand needs an index");
        let mut union = PreAbstract::union(self, indices, other);
        for _ in 0..MAX_CONSTRAINT_ROUNDS {
            let (result, retyped) = union.cl().eq().ty_noting_new_types(types).map_err(NoUnifier::Inconsistent)?;
            let constraint_of = |class| Some((class, types.constraint(result.conc().ty(class))?));
            let constraints: Vec<_> = retyped.into_iter().filter_map(constraint_of).collect();
            if constraints.is_empty() {
                let is_forbidden = types.signature().cycles() == Cycles::Fail && result.conc().is_cyclic();
                return if is_forbidden { Err(NoUnifier::Cycle) } else { Ok(result) };
            }
            if result.conc().node_count() > MAX_CONSTRAINT_CLASSES {
                break;
            }
            union = PreAbstract::of(&result);
            for (class, constraint) in constraints {
                union.overlay(&[class], constraint);
            }
        }
        Err(NoUnifier::Endless)
    }

    /// Definition 3.6, used to unify two elements of one structure.
    pub(crate) fn equate(&self, types: &Types, a: usize, b: usize) -> Result<Self, NoUnifier> {
        self.unify_at(types, &[a, b], &Self::shared(2))
    }

    /// `false` only if one path has inconsistent types in the two elements. It saves building most of the unions that
    /// would fail, and changes no result.
    pub fn may_unify(&self, types: &Types, index: usize, other: &Self, other_index: usize) -> bool {
        let (here, there) = (self.conc(), other.conc());
        let mut seen = vec![false; here.node_count()];
        let mut queue = VecDeque::from([(self.graph().roots[index], other.graph().roots[other_index])]);
        while let Some((a, b)) = queue.pop_front() {
            if types.unify(here.ty(a), there.ty(b)).is_none() {
                return false;
            }
            if !std::mem::replace(&mut seen[a], true) {
                let arcs = self.graph().nodes[a].arcs.iter();
                queue.extend(arcs.filter_map(|&(feature, value)| Some((value, there.delta(b, feature)?))));
            }
        }
        true
    }
}
