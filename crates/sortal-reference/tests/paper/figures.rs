//! Figures 1 and 2, and small cases of the definitions.

use sortal_reference::{Abstract, Concrete, NoUnifier, Path, PreAbstract};
use sortal_structures::Graph;

use crate::source::{Loaded, Source};

fn pairs() -> Loaded {
    Source::ale("bot sub [t, u, pair]. t intro [f:bot]. u sub []. pair intro [left:bot, right:bot].").load()
}

fn path(loaded: &Loaded, names: &str) -> Path {
    let feature = |name| loaded.grammar.signature.find_feature(name).unwrap();
    Path { index: 0, features: names.split_whitespace().map(feature).collect() }
}

#[test]
fn figure_1_is_an_endless_descending_chain_of_cyclic_structures() {
    let loaded = pairs();
    let a = |i: usize| loaded.describe(&format!("{}(X, f:X)", "f:".repeat(i)));
    for i in 0..8 {
        assert!(a(i).conc().is_cyclic() && a(i).conc().rank().is_none());
        // The additional node goes to the last one.
        let h: Vec<usize> = (0..=i).chain([i]).collect();
        assert_eq!(a(i + 1).conc().subsumption(loaded.types(), a(i).conc()), Some(h));
        assert!(!a(i).subsumes(loaded.types(), &a(i + 1)));
    }
}

#[test]
fn figure_2_is_the_abstraction_of_its_structure() {
    let signature = "bot sub [phrase, s, head, agr]. phrase intro [syn:s, subj:head, head:head]. head intro [agr:agr].";
    let loaded = Source::ale(signature).load();
    let figure = loaded.describe("phrase, subj:agr:X, head:agr:X");
    let theta =
        [("", "phrase"), ("syn", "s"), ("subj", "head"), ("subj agr", "agr"), ("head", "head"), ("head agr", "agr")];
    assert_eq!(figure.conc().paths().count(), theta.len());
    for (row, ty) in theta {
        assert_eq!(figure.type_at(&path(&loaded, row)), loaded.grammar.signature.find(ty));
        for (column, _) in theta {
            let is_marked = row == column || row.ends_with("agr") && column.ends_with("agr");
            assert_eq!(figure.relates(&path(&loaded, row), &path(&loaded, column)), is_marked);
        }
    }
    assert!(figure.conc().is_reentrant() && !figure.conc().is_cyclic());
}

#[test]
fn cl_adds_paths_and_eq_relates_them() {
    let loaded = Source::ale("bot sub [row, t]. row intro [a:bot, b:bot, c:bot]. t intro [f:bot].").load();
    let union = PreAbstract::union(&loaded.describe("a:X, b:X"), &[0], &loaded.describe("b:(Y, t), c:Y"));
    let [a, c, af] = ["a", "c", "a f"].map(|names| path(&loaded, names));
    assert!(!union.has_path(&af));
    let fused = union.cl();
    assert!(fused.has_path(&af) && !fused.relates(&a, &c));
    let closed = fused.eq();
    assert!(closed.relates(&a, &c));
    assert_eq!(closed.ty(loaded.types()), Ok(loaded.describe("a:(X, t), b:X, c:X")));
}

#[test]
fn acyclic_structures_can_unify_into_a_cyclic_one() {
    let loaded = pairs();
    let result = loaded.describe("left:X, right:X").unify(loaded.types(), &loaded.describe("left:Y, right:f:Y"));
    assert_eq!(result, Ok(loaded.describe("left:(X, f:X), right:X")));
}

#[test]
fn a_clash_has_the_shortest_path_and_the_types_in_order() {
    let loaded = pairs();
    let result = loaded.describe("left:f:u, right:t").unify(loaded.types(), &loaded.describe("left:f:t, right:u"));
    let Err(NoUnifier::Inconsistent(clash)) = result else { panic!("{result:?}") };
    let name = |ty| loaded.grammar.signature.name(ty);
    assert_eq!((clash.path, name(clash.left), name(clash.right)), (path(&loaded, "right"), "t", "u"));
}

#[test]
fn a_graph_must_be_connected_and_deterministic() {
    let graph = pairs().describe("pair").graph().clone();
    let edited = |edit: fn(&mut Graph)| {
        let mut graph = graph.clone();
        edit(&mut graph);
        Concrete::new(graph).is_some()
    };
    assert!(edited(|_| ()));
    assert!(!edited(|graph| graph.nodes[0].arcs.truncate(1)));
    assert!(!edited(|graph| graph.nodes[0].arcs[1].0 = graph.nodes[0].arcs[0].0));
    assert!(!edited(|graph| graph.roots.push(9)));
    assert_eq!(Concrete::new(Graph::default()).unwrap().abs(), Abstract::default());
}

#[test]
fn constraints_that_call_for_each_other_without_end_fail() {
    let types = ":begin :type. string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        sign := *top* & [ STEM list ]. z := *top*. u := *top*. w := *top* & [ F *top* ]. s := *top* & [ G *top* ].
        t := w & z & [ F s & [ G z ] ]. v := u & s & [ G w & [ F u ] ]. fuse := *top* & [ A t, B w & [ F u ] ]. :end :type.";
    let loaded = Source::tdl("", types).load();
    let structure = |name| {
        loaded.types().read(&sortal_structures::Structure::of_type(loaded.grammar.signature.find(name).unwrap()))
    };
    let mut graph = structure("fuse").graph().clone();
    graph.roots.extend([graph.nodes[0].arcs[0].1, graph.nodes[0].arcs[1].1]);
    let both = Concrete::new(graph).unwrap().abs();
    assert_eq!(both.sub_structure([1]).unify(loaded.types(), &both.sub_structure([2])), Err(NoUnifier::Endless));
}
