//! The theorems of sections 2 and 3, over random signatures and structures. Each runs on feature structures, and on
//! multi-rooted structures of length two and three.

use std::collections::{BTreeMap, BTreeSet};

use sortal_reference::{Abstract, Concrete, Path, PreAbstract, Restrictor, Types};
use sortal_structures::{Feature, Graph, Type};

use crate::random::{Universe, in_many_universes};

/// Runs a check on triples of structures. It says whether the case was a telling one, as many must be at each length.
fn for_triples(check: impl Fn(&Types, &[Abstract; 3]) -> bool) {
    for length in 1..=3 {
        let (mut telling, mut cyclic) = (0, 0);
        in_many_universes(|universe| {
            let triple = triple(universe, length);
            cyclic += usize::from(triple[0].conc().is_cyclic());
            telling += usize::from(check(universe.loaded.types(), &triple));
        });
        assert!(telling > 50 && cyclic > 50, "{telling} telling and {cyclic} cyclic cases of length {length}");
    }
}

fn triple(universe: &mut Universe, length: usize) -> [Abstract; 3] {
    universe.kin(length).map(|structure| universe.loaded.types().read(&structure))
}

/// An alphabetic variant: the same graph with its nodes in the opposite order.
fn variant(structure: &Abstract) -> Concrete {
    let Graph { mut roots, mut nodes } = structure.graph().clone();
    let last = nodes.len() - 1;
    nodes.reverse();
    let arcs = nodes.iter_mut().flat_map(|node| &mut node.arcs).map(|arc| &mut arc.1);
    roots.iter_mut().chain(arcs).for_each(|node| *node = last - *node);
    Concrete::new(Graph { roots, nodes }).unwrap()
}

/// The paths that enter no node twice before their last step, and those one step longer. They determine a structure.
fn telling_paths(structure: &Abstract) -> Vec<Path> {
    let mut paths: Vec<Path> = (0..structure.length()).map(Path::root).collect();
    let (mut seen, mut next) = (BTreeSet::new(), 0);
    while let Some(path) = paths.get(next).cloned() {
        let node = structure.conc().node_at(&path).unwrap();
        if seen.insert(node) {
            paths.extend(structure.graph().nodes[node].arcs.iter().map(|arc| path.then(arc.0)));
        }
        next += 1;
    }
    paths
}

/// The order on abstract structures, said in terms of paths.
fn precedes_by_paths(types: &Types, a: &Abstract, b: &Abstract) -> bool {
    let paths = telling_paths(a);
    paths.iter().all(|path| b.type_at(path).is_some_and(|ty| types.subsumes(a.type_at(path).unwrap(), ty)))
        && paths.iter().all(|one| paths.iter().all(|other| !a.relates(one, other) || b.relates(one, other)))
}

#[test]
fn morphisms_2_6_keep_roots_types_and_arcs() {
    for_triples(|types, [a, b, _]| {
        let (a, b) = (variant(a), b.conc());
        let Some(h) = a.subsumption(types, b) else { return false };
        assert_eq!(Vec::from_iter(a.graph().roots.iter().map(|&root| h[root])), b.graph().roots);
        for (q, node) in a.graph().nodes.iter().enumerate() {
            assert!(types.subsumes(node.ty, b.ty(h[q])));
            assert!(node.arcs.iter().all(|&(feature, value)| b.delta(h[q], feature) == Some(h[value])));
        }
        true
    });
}

#[test]
fn lemma_2_10_and_definitions_2_4_2_5_2_11_agree_with_the_paths() {
    for_triples(|_, [a, ..]| {
        let paths: Vec<_> = a.conc().paths().take(1000).collect();
        assert_eq!(a.conc().is_cyclic(), paths.len() == 1000);
        assert_eq!(a.conc().is_reentrant(), paths.len() > a.conc().node_count());
        let theta: u128 = paths.iter().map(|(path, _)| Types::rank(a.type_at(path).unwrap())).sum();
        let rank = (paths.len() - a.conc().node_count()) as u128 + theta;
        assert_eq!(a.conc().rank(), (paths.len() < 1000).then_some(rank));
        a.conc().is_reentrant()
    });
}

#[test]
fn lemma_2_12_rank_grows_with_specificity() {
    for_triples(|types, [a, b, _]| {
        let ranks = a.conc().rank().zip(b.conc().rank()).filter(|_| a != b && a.subsumes(types, b));
        ranks.inspect(|(general, specific)| assert!(general < specific)).is_some()
    });
}

#[test]
fn theorem_2_18_abs_undoes_conc() {
    for_triples(|types, [a, b, _]| {
        assert_eq!(variant(a).abs(), *a);
        assert_eq!(variant(a).is_variant_of(types, b.conc()), a == b, "corollary 2.21");
        variant(a) != *a.conc()
    });
}

#[test]
fn theorem_2_19_subsumption_is_the_order_on_abstractions() {
    for_triples(|types, [a, b, _]| {
        let subsumes = variant(a).subsumption(types, b.conc()).is_some();
        assert_eq!(subsumes, a.precedes(types, b));
        assert_eq!(subsumes, precedes_by_paths(types, a, b));
        subsumes && a != b
    });
}

/// Definition 2.26 on sets of paths, as printed. `None` if paths keep coming, and no types if unification fails.
fn unify_by_paths(types: &Types, a: &Abstract, b: &Abstract) -> Option<BTreeMap<Path, (Option<Type>, Path)>> {
    let mut related: BTreeSet<(Path, Path)> = BTreeSet::new();
    for side in [a, b] {
        let paths: Vec<_> = side.conc().paths().take(30).collect();
        let pairs =
            paths.iter().flat_map(|one| paths.iter().filter(|other| one.1 == other.1).map(move |other| (one, other)));
        related.extend(pairs.map(|(one, other)| (one.0.clone(), other.0.clone())));
    }
    loop {
        let (before, paths) = (related.clone(), BTreeSet::from_iter(related.iter().map(|pair| pair.0.clone())));
        if paths.len() >= 30 {
            return None;
        }
        for (one, other) in before.iter().filter(|(one, other)| one != other) {
            for feature in (0..types.signature().feature_count() as u32).map(Feature) {
                if paths.contains(&one.then(feature)) {
                    related
                        .extend([(one.then(feature), other.then(feature)), (other.then(feature), one.then(feature))]);
                }
            }
            related.extend(before.iter().filter(|pair| pair.0 == *other).map(|pair| (one.clone(), pair.1.clone())));
        }
        if related == before {
            let describe = |path: &Path| {
                let class = Vec::from_iter(related.iter().filter(|pair| pair.0 == *path).map(|pair| &pair.1));
                let mut thetas = class.iter().flat_map(|path| [a.type_at(path), b.type_at(path)]).flatten();
                (path.clone(), (thetas.try_fold(Type::TOP, |all, ty| types.unify(all, ty)), class[0].clone()))
            };
            return Some(paths.iter().map(describe).collect());
        }
    }
}

#[test]
fn definition_2_26_on_classes_is_definition_2_26_on_paths() {
    for_triples(|types, [a, b, _]| {
        let Some(expected) = unify_by_paths(types, a, b) else { return false };
        let closed = PreAbstract::union(a, &Vec::from_iter(0..a.length()), b).cl().eq();
        assert!(expected.iter().all(|(path, (_, first))| closed.has_path(path) && closed.relates(path, first)));
        match closed.ty(types) {
            Err(clash) => assert_eq!(expected[&clash.path].0, None),
            Ok(result) => {
                assert_eq!(result.conc().paths().take(100).count(), expected.len());
                assert!(expected.iter().all(|(path, (ty, _))| result.type_at(path) == *ty));
                assert_eq!(result.conc().node_count(), BTreeSet::from_iter(expected.values()).len());
            }
        }
        a != b
    });
}

#[test]
fn lemma_2_30_unification_is_commutative() {
    for_triples(|types, [a, b, _]| {
        assert_eq!(a.unify(types, b).ok(), b.unify(types, a).ok());
        a.unify(types, b).is_ok_and(|result| result != *a && result != *b)
    });
}

#[test]
fn lemma_2_31_unification_is_associative() {
    for_triples(|types, [a, b, c]| {
        let left = a.unify(types, b).and_then(|ab| ab.unify(types, c)).ok();
        assert_eq!(left, b.unify(types, c).and_then(|bc| a.unify(types, &bc)).ok());
        left.is_some()
    });
}

#[test]
fn theorem_2_32_unification_is_the_least_upper_bound() {
    for_triples(|types, [a, b, c]| {
        let Ok(result) = a.unify(types, b) else { return false };
        assert!(a.precedes(types, &result) && b.precedes(types, &result));
        let bound = a.unify(types, c).ok().filter(|bound| b.precedes(types, bound));
        bound.inspect(|bound| assert!(result.precedes(types, bound))).is_some()
    });
}

#[test]
fn theorem_2_33_unification_adds_nothing_just_when_the_other_subsumes() {
    for_triples(|types, [a, b, _]| {
        assert_eq!(a.unify(types, b).as_ref() == Ok(a), b.precedes(types, a));
        a != b && b.precedes(types, a)
    });
}

#[test]
fn definitions_3_4_and_3_5_concatenation_has_its_parts_as_sub_structures() {
    for_triples(|_, [a, b, c]| {
        let (both, n) = (a.concatenate(b), a.length());
        assert_eq!((&both.sub_structure(0..n), &both.sub_structure(n..2 * n)), (a, b));
        assert_eq!(both.conc().node_count(), a.conc().node_count() + b.conc().node_count(), "nothing is shared");
        assert_eq!(both.concatenate(c), a.concatenate(&b.concatenate(c)));
        assert_eq!((&a.concatenate(&Abstract::default()), &Abstract::default().concatenate(a)), (a, a));
        a != b
    });
}

#[test]
fn definition_3_6_unification_in_context_is_unification_with_a_padded_operand() {
    for_triples(|types, [a, b, _]| {
        let (last, element) = (a.length() - 1, b.sub_structure([b.length() - 1]));
        let padded = (0..last).fold(element.clone(), |rest, _| Abstract::shared(1).concatenate(&rest));
        let result = a.unify_in_context(types, &[last], &element).unwrap().ok();
        assert_eq!(result, a.unify(types, &padded).ok());
        assert_eq!(result, a.unify_in_context(types, &[last], b).unwrap().ok());
        assert!(a.unify_in_context(types, &[last + 1], b).is_none());
        assert!(result.is_none() || a.may_unify(types, last, b, last));
        result.is_some_and(|result| result.sub_structure([0]) != a.sub_structure([0]))
    });
}

#[test]
fn definition_4_25_restrictors_generalize() {
    for_triples(|types, [a, ..]| {
        let restrictor = Restrictor { depth: a.conc().node_count() % 3, features: vec![Feature(0)] };
        let result = restrictor.apply(a);
        assert!(result.precedes(types, a));
        assert_eq!(restrictor.apply(&result), result);
        let paths = telling_paths(&result);
        let short = paths.iter().filter(|path| path.features.len() <= restrictor.depth);
        assert_eq!(
            BTreeSet::from_iter(short.map(|path| result.conc().node_at(path))).len(),
            result.conc().node_count()
        );
        assert!(paths.iter().all(|path| !path.features.contains(&Feature(0))));
        result != *a
    });
}
