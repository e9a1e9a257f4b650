//! Completion against brute force: sets of declared subtypes, intersected until nothing new comes of it.

use std::collections::BTreeSet;

use sortal_structures::{Cycles, Hierarchy, HierarchyError, Signature, Type};

fn complete(parents: &[Vec<usize>]) -> Result<(Hierarchy, Vec<Type>), HierarchyError> {
    let names: Vec<String> = (0..parents.len()).map(|number| format!("t{number}")).collect();
    let declarations: Vec<_> = names.iter().map(String::as_str).zip(parents.iter().cloned()).collect();
    Hierarchy::complete(&declarations)
}

/// Each type's parents come before it. A set of declared types is a bit mask.
fn check(parents: &[Vec<usize>]) {
    let mut below: Vec<u128> = (0..parents.len()).map(|ty| 1 << ty).collect();
    for ty in (1..parents.len()).rev() {
        parents[ty].iter().for_each(|&parent| below[parent] |= below[ty]);
    }
    let mut expected = BTreeSet::from([below[0]]);
    for set in &below {
        expected.extend(expected.iter().map(|other| set & other).filter(|&shared| shared != 0).collect::<Vec<_>>());
    }

    let (hierarchy, declared) = complete(parents).unwrap();
    let set_of = |ty| {
        (0..).zip(&declared).filter(|&(_, &other)| hierarchy.subsumes(ty, other)).map(|(bit, _)| 1u128 << bit).sum()
    };
    let sets: Vec<u128> = hierarchy.types().map(set_of).collect();
    assert_eq!(sets.len(), expected.len(), "{parents:?}");
    assert_eq!(BTreeSet::from_iter(sets.iter().copied()), expected, "{parents:?}");
    assert!(declared.iter().map(|ty| sets[ty.index()]).eq(below.iter().copied()), "{parents:?}");

    for (a, &a_set) in hierarchy.types().zip(&sets) {
        for (b, &b_set) in hierarchy.types().zip(&sets) {
            assert_eq!(hierarchy.unify(a, b).map_or(0, |ty| sets[ty.index()]), a_set & b_set, "{parents:?}");
            assert_eq!(hierarchy.subsumes(a, b), a_set & b_set == b_set, "{parents:?}");
            assert!(a <= b || !hierarchy.subsumes(a, b), "{parents:?}");
        }
        assert_eq!(hierarchy.is_added(a), !declared.contains(&a));
        if hierarchy.is_added(a) {
            let above = || declared.iter().copied().filter(|&other| hierarchy.subsumes(other, a));
            let nearest = above().filter(|&ty| above().all(|other| other == ty || !hierarchy.subsumes(ty, other)));
            assert_eq!(BTreeSet::from_iter(hierarchy.parents(a).iter().copied()), nearest.collect(), "{parents:?}");
        }
    }
}

#[test]
fn random_orders_complete_as_brute_force_does() {
    let mut random = fastrand::Rng::with_seed(1995);
    for round in 0..600 {
        let count = random.usize(1..if round % 20 == 0 { 128 } else { 24 });
        let (most_parents, reach) = (random.usize(1..5), random.usize(1..4));
        let parents_of = |ty: usize| {
            let count = if ty == 0 { 0 } else { random.usize(1..=most_parents) };
            (0..count).map(|_| random.usize(..ty.div_ceil(reach))).collect()
        };
        check(&(0..count).map(parents_of).collect::<Vec<_>>());
    }
}

#[test]
fn a_power_set_with_holes_gets_them_filled() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..30 {
        let sets: Vec<usize> = (0..64).filter(|&set| set == 0 || random.usize(..8) > 0).collect();
        let subsets = |(ty, &set): (usize, &usize)| (0..ty).filter(|&other| sets[other] & set == sets[other]).collect();
        check(&sets.iter().enumerate().map(subsets).collect::<Vec<_>>());
    }
}

#[test]
fn a_cycle_is_named() {
    assert_eq!(
        complete(&[vec![], vec![3], vec![1], vec![2], vec![3]]).unwrap_err(),
        HierarchyError::Cycle(vec![1, 3, 2])
    );
}

#[test]
fn a_hierarchy_whose_codes_would_fill_the_memory_is_refused() {
    let chain: Vec<Vec<usize>> = (0..66_000usize).map(|ty| Vec::from_iter(ty.checked_sub(1))).collect();
    let refusal = complete(&chain).unwrap_err().to_string();
    assert_eq!(refusal, "the hierarchy is so deep that its table of subtypes needs more than 256 MB");
}

#[test]
fn a_deep_ladder_is_refused() {
    let ladder: Vec<Vec<usize>> = (0..9000usize).map(|ty| (ty.saturating_sub(2)..ty).collect()).collect();
    let refusal = complete(&ladder).unwrap_err().to_string();
    assert_eq!(refusal, "the types with several parents have more than 30000000 supertypes between them");
}

/// Why there is no signature of unrelated types, over which the features are dealt in turn.
fn refusal(types: usize, features: usize) -> Option<String> {
    let (hierarchy, declared) = complete(&vec![Vec::new(); types]).unwrap();
    let names: Vec<String> = (0..features).map(|number| format!("F{number}")).collect();
    let features: Vec<_> = names.iter().map(String::as_str).zip(declared.into_iter().cycle()).collect();
    Signature::new(hierarchy, &features, Type::TOP, Cycles::Fail).err().map(|error| error.to_string())
}

#[test]
fn too_many_types_are_refused() {
    assert_eq!(refusal(1_048_577, 0).unwrap(), "there are more than 1048576 types");
}

#[test]
fn too_many_features_are_refused() {
    assert_eq!(refusal(1, 65_534), None);
    assert_eq!(refusal(1, 65_535).unwrap(), "there are more than 65534 features");
    assert_eq!(
        refusal(1025, 65_534).unwrap(),
        "the features, times the different sets of them that types have, are more than 67108864"
    );
}
