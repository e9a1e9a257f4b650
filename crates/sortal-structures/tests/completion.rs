//! Completion against brute force: sets of declared subtypes, intersected until nothing new comes of it.

use std::collections::BTreeSet;

use sortal_structures::{Hierarchy, HierarchyError, Type};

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
    let chain: Vec<Vec<usize>> = (0..70_000usize).map(|ty| Vec::from_iter(ty.checked_sub(1))).collect();
    assert!(matches!(complete(&chain), Err(HierarchyError::TooDense(_))));
}

#[test]
fn a_deep_ladder_is_refused() {
    let ladder: Vec<Vec<usize>> = (0..9000usize).map(|ty| (ty.saturating_sub(2)..ty).collect()).collect();
    assert!(matches!(complete(&ladder), Err(HierarchyError::TooDense(_))));
}
