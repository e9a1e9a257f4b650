//! The tuned operations of `sortal-structures` against the paper's, over random signatures and structures.

use sortal_reference::{Abstract, NoUnifier, Path};
use sortal_structures::{Cycles, Feature, Heap, Place, Restrictor, Snapshot, Structure, Subsumption};

use crate::random::{Universe, in_many_universes};

/// Loads a structure, and returns all its roots.
fn load(universe: &mut Universe, structure: &Structure) -> Vec<Place> {
    let first = universe.heap.load(structure);
    (0..structure.root_count()).map(|number| first.root(number)).collect()
}

/// The tuned `a.unify_at(indices, b)`.
fn unify(
    universe: &mut Universe,
    a: &Structure,
    indices: &[usize],
    b: &Structure,
) -> Result<Structure, sortal_structures::Failure> {
    universe.heap.clear();
    let (a, b, signature) = (load(universe, a), load(universe, b), &universe.loaded.grammar.signature);
    indices.iter().zip(b).try_for_each(|(&index, root)| universe.heap.unify(signature, a[index], root))?;
    universe.heap.extract(signature, &a)
}

fn read(universe: &Universe, structure: &Structure) -> Abstract {
    universe.loaded.types().read(structure)
}

#[test]
fn the_unifiers_agree() {
    let (mut successes, mut clashes, mut cycles, mut constrained) = (0, 0, 0, 0);
    for length in [1, 1, 2, 3] {
        in_many_universes(|universe| {
            let [a, b, _] = universe.kin(length);
            // Any roots, in any order, and some of them twice.
            let indices: Vec<usize> = (0..length).map(|_| universe.rng.usize(..length)).collect();
            let tuned = unify(universe, &a, &indices, &b);
            let (a, b, types) = (read(universe, &a), read(universe, &b), universe.loaded.types());
            match a.unify_at(types, &indices, &b) {
                Ok(expected) => {
                    assert_eq!(read(universe, &tuned.unwrap()), expected);
                    let bare = sortal_reference::PreAbstract::union(&a, &indices, &b).cl().eq().ty(types);
                    constrained += usize::from(bare != Ok(expected));
                    successes += 1;
                }
                Err(NoUnifier::Cycle) => {
                    assert_eq!(tuned, Err(sortal_structures::Failure::Cycle));
                    cycles += 1;
                }
                Err(_) => {
                    assert_eq!(tuned, Err(sortal_structures::Failure::Clash));
                    clashes += 1;
                }
            }
        });
    }
    assert!(
        successes > 2000 && clashes > 1000 && cycles > 5 && constrained > 50,
        "{successes} {clashes} {cycles} {constrained}"
    );
}

#[test]
fn the_subsumption_tests_agree() {
    let mut seen = [0; 4];
    for length in 1..=3 {
        in_many_universes(|universe| {
            let [a, b, _] = universe.kin(length);
            let (plain_a, plain_b, types) = (read(universe, &a), read(universe, &b), universe.loaded.types());
            let expected = match (plain_a.precedes(types, &plain_b), plain_b.precedes(types, &plain_a)) {
                (true, true) => Subsumption::Equivalent,
                (true, false) => Subsumption::Subsumes,
                (false, true) => Subsumption::SubsumedBy,
                (false, false) => Subsumption::Incomparable,
            };
            // The reference writes out every node that the tuned form may leave to its type's constraint.
            let (full_a, full_b) = (types.write(&plain_a), types.write(&plain_b));
            for (a, b) in [(&a, &b), (&full_a, &b), (&a, &full_b)] {
                assert_eq!(universe.heap.compare(types.signature(), a, b), expected);
            }
            seen[expected as usize] += 1;
        });
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn every_node_satisfies_the_constraint_of_its_type() {
    in_many_universes(|universe| {
        let [structure, ..] = universe.kin(2);
        let (plain, types) = (read(universe, &structure), universe.loaded.types());
        assert!(types.signature().cycles() == Cycles::Legal || !plain.conc().is_cyclic());
        for (path, node) in plain.conc().paths().take(40) {
            let constraint = read(universe, &Structure::of_type(plain.conc().ty(node)));
            let inside = |within: &Path| Path { features: [&path.features[..], &within.features].concat(), ..path };
            let paths: Vec<_> = constraint.conc().paths().collect();
            for (within, class) in &paths {
                assert!(types.subsumes(constraint.conc().ty(*class), plain.type_at(&inside(within)).unwrap()));
                let first = paths.iter().find(|other| other.1 == *class).unwrap();
                assert!(plain.relates(&inside(within), &inside(&first.0)));
            }
            let cursor = structure.root(path.index).path(types.signature(), &path.features);
            assert_eq!(cursor.map(|cursor| cursor.ty()), plain.type_at(&path));
        }
    });
}

#[test]
fn extraction_is_canonical() {
    in_many_universes(|universe| {
        let [a, b, _] = universe.kin(2);
        let types = universe.loaded.rules.types.clone();
        assert_eq!(unify(universe, &a, &[], &b).as_ref(), Ok(&a), "a copy is the same block");
        assert_eq!(read(universe, &types.write(&read(universe, &a))), read(universe, &a));

        // Between structures that spell out every node, the order of the operands leaves no trace.
        let (a, b) = (types.write(&read(universe, &a)), types.write(&read(universe, &b)));
        let spelled_out = |universe: &mut Universe, one, other| {
            universe.heap.clear();
            let (ones, others, signature) = (load(universe, one), load(universe, other), types.signature());
            ones.iter().zip(others).try_for_each(|(&one, other)| universe.heap.unify(signature, one, other)).ok()?;
            universe.heap.graph(signature, &ones);
            universe.heap.extract(signature, &ones).ok()
        };
        let result = spelled_out(universe, &a, &b);
        assert_eq!(result, spelled_out(universe, &b, &a));
        assert_eq!(result, types.read(&a).unify(&types, &types.read(&b)).ok().map(|result| types.write(&result)));
    });
}

#[test]
fn restriction_forgets_its_features_and_nothing_else() {
    let mut changed = 0;
    in_many_universes(|universe| {
        let [lazy, ..] = universe.kin(2);
        let types = universe.loaded.rules.types.clone();
        let (signature, plain) = (types.signature(), types.read(&lazy));
        let features =
            Vec::from_iter((0..signature.feature_count() as u32).map(Feature).filter(|_| universe.rng.bool()));

        let expected = plain.forget(&features);

        let [of_lazy, of_full] = [lazy, types.write(&plain)].map(|structure| {
            universe.heap.clear();
            let roots = load(universe, &structure);
            types.read(
                &universe.heap.extract_restricted(signature, &roots, &Restrictor::new(signature, &features)).unwrap(),
            )
        });
        assert_eq!(of_full, expected);
        // What a type's constraint says of a node that was never spelled out stays true.
        assert!(expected.precedes(&types, &of_lazy) && of_lazy.precedes(&types, &plain));
        changed += usize::from(expected != plain);
    });
    assert!(changed > 500);
}

#[test]
fn a_copy_finds_the_cycles_that_a_search_does() {
    let (mut sound, mut copied_cycles, mut other_cycles) = (0, 0, 0);
    for widest in [false, true] {
        in_many_universes(|universe| {
            let ([a, b, _], types) = (universe.kin(3), universe.loaded.rules.types.clone());
            let signature = types.signature();
            let features = (0..signature.feature_count() as u32).map(Feature).filter(|_| universe.rng.u8(..4) == 0);
            let restrictor = Restrictor::new(signature, &Vec::from_iter(features));
            let mut heap = Heap::with_vectors(widest);
            let firsts = [heap.load(&a), heap.load(&b)];
            let roots: Vec<Place> = firsts.iter().flat_map(|first| (0..3).map(|number| first.root(number))).collect();
            // Nodes of one path, so that they often lie under each other.
            for _ in 0..universe.rng.usize(1..4) {
                let mut path = vec![roots[universe.rng.usize(..6)]];
                while let Some(&feature) = universe.rng.choice(signature.features(heap.ty(path[path.len() - 1])))
                    && path.len() < 4
                {
                    path.extend(heap.get(signature, path[path.len() - 1], feature));
                }
                let [one, other] = [0, 1].map(|_| path[universe.rng.usize(..path.len())]);
                if heap.unify(signature, one, other).is_err() {
                    return;
                }
            }
            let (kept, mut before) = (&roots[..2], Snapshot::default());
            let (verdict, of_kept) =
                (heap.check_cycles_under(signature, &roots), heap.check_cycles_under(signature, kept));
            heap.save(&mut before);
            let expected = verdict.map(|()| heap.finish(signature, kept, &restrictor).to_vec());
            heap.restore(&before);
            assert_eq!(heap.finish_acyclic(signature, kept, &restrictor).map(<[_]>::to_vec), expected);
            sound += usize::from(verdict.is_ok());
            copied_cycles += usize::from(of_kept.is_err());
            other_cycles += usize::from(verdict.is_err() && of_kept.is_ok());
        });
    }
    assert!(sound > 500 && copied_cycles > 20 && other_cycles > 20, "{sound} {copied_cycles} {other_cycles}");
}

#[test]
fn a_clash_is_explained_just_when_there_is_one() {
    let mut explained = 0;
    in_many_universes(|universe| {
        let [a, b, _] = universe.kin(1);
        let types = universe.loaded.rules.types.clone();
        let expected = types.read(&a).unify(&types, &types.read(&b));
        universe.heap.clear();
        let (a, b) = (load(universe, &a)[0], load(universe, &b)[0]);
        let clashes = universe.heap.explain(types.signature(), a, b, 3).unwrap();
        assert_eq!(!clashes.is_empty(), matches!(expected, Err(NoUnifier::Inconsistent(_))));
        assert!(clashes.iter().all(|clash| types.unify(clash.left, clash.right).is_none()));
        explained += clashes.len().min(1);
    });
    assert!(explained > 200);
}

#[test]
fn a_generalisation_subsumes_both_structures() {
    let mut made = [0; 2];
    in_many_universes(|universe| {
        let [a, b, _] = universe.kin(1);
        let types = universe.loaded.rules.types.clone();
        for may_lose in [false, true] {
            let cells = universe.heap.generalise(types.signature(), [a.cells(), b.cells()], may_lose, Restrictor::NONE);
            let Some(general) = cells.map(Structure::from_cells) else { continue };
            let root = universe.heap.load(&general);
            assert_eq!(universe.heap.finish(types.signature(), &[root], Restrictor::NONE), general.cells(), "layout");
            let general = types.read(&general);
            assert!([&a, &b].iter().all(|one| general.subsumes(&types, &types.read(one))));
            made[usize::from(may_lose)] += 1;
        }
    });
    assert!(200 < made[0] && made[0] < made[1], "{made:?}");
}
