//! The forest, read as another crate would read it.

use std::sync::Arc;

use sortal_engine::{Derivation, Engine, Forest, NodeId, Optimisations, Request, Tables};
use sortal_grammar::{Budget, Lattice};
use sortal_structures::LocalStrings;

use crate::source::Source;

fn own_trees(forest: &Forest, node: NodeId) -> u64 {
    let trees = |derivation| match derivation {
        Derivation::Word(_) => 1,
        Derivation::Rule(_, daughters) | Derivation::Partial(daughters) => {
            daughters.iter().map(|&daughter| all_trees(forest, daughter)).product()
        }
    };
    forest.derivations(node).map(trees).sum()
}

fn all_trees(forest: &Forest, node: NodeId) -> u64 {
    own_trees(forest, node) + forest.packed(node).map(|packed| all_trees(forest, packed)).sum::<u64>()
}

fn forest(source: &str, length: usize) -> Forest {
    let grammar = Source::ale(source).load().grammar;
    let tables = Arc::new(Tables::compile(&grammar, None));
    let mut worker = Engine::new(grammar.clone(), tables, None, Optimisations::default()).worker();
    let (lattice, budget) = (Lattice::of_words(vec!["a"; length]), Budget::default());
    let words = worker.words(&lattice, &mut LocalStrings::default(), &budget).unwrap();
    worker.forest(&lattice, &words, &Request::default(), &budget).unwrap()
}

#[test]
fn a_long_rule_s_first_daughters_share_a_node() {
    let forest = forest("bot sub [s]. a ---> s. four rule s ===> cat> s, cat> s, cat> s, cat> s.", 13);
    let &[root] = forest.roots() else { panic!("one category spans the input") };
    // The trees with four inner nodes of four daughters each. The last daughter has 1, 4, 7 or 10 words.
    assert_eq!((all_trees(&forest, root), forest.derivations(root).count()), (140, 4));
    for derivation in forest.derivations(root) {
        let Derivation::Rule(_, &[first, last]) = derivation else { panic!("{derivation:?}") };
        assert!(forest.is_partial(first) && !forest.is_partial(last));
        assert!(!forest.nodes(forest.span(first)).contains(&first));
    }
}

#[test]
fn a_forest_outlives_its_engine_and_holds_each_tree_once() {
    // The second entry is more specific than the first, so it is packed into it.
    let source = "bot sub [x, other]. x sub [y].\na ---> x. a ---> y.\njoin rule x ===> cat> x, cat> x.";
    let forest = forest(source, 5);
    // Fourteen bracketings, and two entries for each word.
    assert_eq!(forest.roots().iter().map(|&root| own_trees(&forest, root)).sum::<u64>(), 14 * 32);
    assert!(forest.roots().iter().all(|&root| forest.span(root) == (0..5)));
    assert!(forest.nodes(0..1).iter().any(|&node| forest.packed(node).next().is_some()));
    assert!(!forest.is_infinite());
}
