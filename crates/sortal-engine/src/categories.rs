//! What a category leaves out of a sign.

use sortal_grammar::Grammar;
use sortal_image::stored;
use sortal_structures::{Feature, Heap, Restrictor, Signature, Structure, Type};

#[derive(Debug, Clone)]
pub struct Coarsening {
    features: Vec<Feature>,
    /// The strings that rules and types mention, in order. A category keeps no others.
    strings: Vec<Type>,
}
stored!(Coarsening { features, strings });

impl Coarsening {
    pub fn derive(grammar: &Grammar) -> Self {
        let signature = &*grammar.signature;
        let in_rules = grammar.rules.iter().flat_map(|rule| rule.structure.types());
        let mut strings: Vec<Type> = in_rules.filter(|&ty| signature.is_string(ty)).collect();
        strings.extend(signature.constraint_strings());
        strings.sort_unstable();
        strings.dedup();
        Self { features: [&grammar.deleted_daughters[..], &grammar.packing_restrictor].concat(), strings }
    }

    pub fn restrictor(&self, grammar: &Grammar) -> Restrictor {
        Restrictor::new(&grammar.signature, &self.features)
    }

    /// The category of a word.
    pub fn apply(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        sign: &Structure,
        restrictor: &Restrictor,
    ) -> Structure {
        let any = signature.string_type();
        let general = if signature.features(any).is_empty() { any } else { Type::TOP };
        let generalise = |string| if self.strings.binary_search(&string).is_ok() { string } else { general };
        restrict(signature, heap, sign, restrictor).map_strings(signature, generalise)
    }
}

/// This clears the heap.
pub fn restrict(signature: &Signature, heap: &mut Heap, structure: &Structure, restrictor: &Restrictor) -> Structure {
    heap.clear();
    let first = heap.load(structure);
    let roots: smallvec::SmallVec<[_; 4]> = (0..structure.root_count()).map(|number| first.root(number)).collect();
    Structure::from_cells(heap.finish(signature, &roots, restrictor))
}
