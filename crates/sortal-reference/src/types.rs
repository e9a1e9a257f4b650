//! The type hierarchy, and the way between a grammar's compact structures and plain ones.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use sortal_structures::{Heap, Place, Restrictor, Signature, Structure, Type};

use crate::{Abstract, Concrete};

/// Definition 2.1. The paper's ⊥ is [`Type::TOP`], and its ⊤ is `None`.
#[derive(Debug)]
pub struct Types {
    signature: Arc<Signature>,
    constraints: Vec<OnceLock<Abstract>>,
    heap: Mutex<Heap>,
}

impl Types {
    pub fn new(signature: Arc<Signature>) -> Self {
        Self { constraints: signature.types().map(|_| OnceLock::new()).collect(), signature, heap: Mutex::default() }
    }

    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Definition 2.1: `general` ⊑ `specific`.
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        self.signature.subsumes(general, specific)
    }

    /// Definition 2.1: `a` ⊔ `b`, unless they are inconsistent.
    pub fn unify(&self, a: Type, b: Type) -> Option<Type> {
        if a == b { Some(a) } else { self.signature.unify(a, b) }
    }

    /// Definition 2.11: an *r*. Types are numbered after their supertypes, and lemma 2.12 needs *r* ≥ 1.
    pub fn rank(ty: Type) -> u128 {
        u128::from(ty.0) + 1
    }

    /// What every node of the type must satisfy, if the type has features: their appropriate values, and in TDL the
    /// rest of its definition.
    pub(crate) fn constraint(&self, ty: Type) -> Option<&Abstract> {
        let has_features = !self.signature.features(ty).is_empty();
        has_features.then(|| self.constraints[ty.index()].get_or_init(|| self.read(&Structure::of_type(ty))))
    }

    /// Spells out one of the grammar's structures.
    pub fn read(&self, structure: &Structure) -> Abstract {
        Concrete(self.with_heap(|heap| heap.graph_of(&self.signature, structure))).abs()
    }

    /// The same structure in the compact form. Nothing is unified but empty slots, so nothing is added or checked.
    pub fn write(&self, structure: &Abstract) -> Structure {
        let (signature, graph) = (&*self.signature, structure.graph());
        self.with_heap(|heap| {
            let places: Vec<Place> = graph.nodes.iter().map(|node| heap.bare(signature, node.ty)).collect();
            for (node, &place) in graph.nodes.iter().zip(&places) {
                for &(feature, value) in &node.arcs {
                    if let Some(slot) = heap.get(signature, place, feature) {
                        heap.unify(signature, places[value], slot).expect("an empty slot takes any value");
                    }
                }
            }
            let roots: Vec<Place> = graph.roots.iter().map(|&root| places[root]).collect();
            Structure::from_cells(heap.finish(signature, &roots, Restrictor::NONE))
        })
    }

    pub(crate) fn with_heap<T>(&self, work: impl FnOnce(&mut Heap) -> T) -> T {
        let mut heap = self.heap.lock().unwrap_or_else(PoisonError::into_inner);
        heap.clear();
        work(&mut heap)
    }
}
