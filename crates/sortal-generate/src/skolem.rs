//! Skolemisation: the input as feature structures, in which no two variables can unify.

use std::ops::Range;

use sortal_engine::BitSet;
use sortal_grammar::Stop;
use sortal_semantics::{Link, Meaning, Relation, Semantics};
use sortal_structures::{Feature, Heap, LocalStrings, Place, Restrictor, Signature, Structure, Type};

pub struct Skolemised {
    /// The constants, one for each of the meaning's values.
    pub constants: Range<Type>,
    /// For each relation, a structure with that one root.
    pub relations: Vec<Structure>,
    /// For each value, its constant if it is a variable that the input mentions.
    pub of_values: Vec<Option<Type>>,
    /// For each value, the number of its constant. The higher end of a `qeq` has that of the lower.
    numbers: Vec<usize>,
    /// The constants that cannot pass from one end of a constraint to the other, as the grammar does not share them.
    unshared: Vec<usize>,
}

impl Skolemised {
    pub fn new(
        signature: &Signature,
        semantics: &Semantics,
        heap: &mut Heap,
        strings: &mut LocalStrings,
        meaning: &Meaning,
    ) -> Result<Self, Stop> {
        // No text has a NUL in it, so these are all new, and their numbers follow one another.
        let mut constant = |number: usize| strings.intern(signature, &format!("\0{number}"));
        let constants: Vec<Type> = (0..=meaning.values.len()).map(&mut constant).collect();
        let mut numbers: Vec<usize> = (0..meaning.values.len()).collect();
        meaning.bag.handles.iter().for_each(|link| numbers[link.left] = numbers[link.right]);
        let is_unshared =
            |link: &&Link| !semantics.skolem.is_some_and(|skolem| shares(signature, heap, link.relation, skolem));
        let unshared = meaning.bag.handles.iter().filter(is_unshared).map(|link| numbers[link.right]).collect();

        let (mut values, mut of_values) = (Vec::new(), Vec::new());
        for (term, &number) in meaning.values.iter().zip(&numbers) {
            heap.clear();
            let place = term.load(signature, heap);
            let skolem = semantics.skolem.filter(|_| !term.is_implied);
            let slot = skolem.and_then(|feature| heap.get(signature, place, feature));
            slot.inspect(|&slot| heap.overwrite(slot, constants[number]));
            of_values.push(slot.map(|_| constants[number]));
            values.push(Structure::from_cells(heap.finish(signature, &[place], Restrictor::NONE)));
        }
        let build = |relation: &Relation| {
            heap.clear();
            let mut places: Vec<Place> = vec![heap.fresh(Type::TOP); values.len()];
            arguments(relation).for_each(|value| places[value] = heap.load(&values[value]));
            let Some(place) = semantics.load_relation(signature, heap, relation, &places) else {
                let predicate = semantics.predicate(signature, strings, relation.predicate);
                return Err(Stop::error(format!("the grammar does not let `{predicate}` have these arguments")));
            };
            Ok(Structure::from_cells(heap.finish(signature, &[place], Restrictor::NONE)))
        };
        let relations = meaning.bag.relations.iter().map(build).collect::<Result<_, _>>()?;
        Ok(Self { constants: constants[0]..constants[numbers.len()], relations, of_values, numbers, unshared })
    }

    /// The constants that must stay in sight until a relation is covered. A hole needs the label that it is `qeq` to
    /// only if results are held to the input's constraints on handles.
    pub fn needed_by(&self, relation: &Relation, keeps_handles: bool) -> BitSet {
        let needed = arguments(relation).map(|value| if keeps_handles { self.numbers[value] } else { value });
        needed.filter(|number| !self.unshared.contains(number)).collect()
    }
}

/// Whether the two ends of a type of constraint have one Skolem constant.
fn shares(signature: &Signature, heap: &mut Heap, constraint: Type, skolem: Feature) -> bool {
    heap.clear();
    let root = heap.fresh(constraint);
    let [higher, lower] =
        ["HARG", "LARG"].map(|end| heap.get_path(signature, root, &[signature.find_feature(end)?, skolem]));
    higher.zip(lower).is_some_and(|(higher, lower)| heap.resolve(higher) == heap.resolve(lower))
}

fn arguments(relation: &Relation) -> impl Iterator<Item = usize> {
    std::iter::once(relation.label).chain(relation.roles.iter().map(|&(_, value)| value))
}
