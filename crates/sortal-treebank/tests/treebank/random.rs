//! Random grammars, with unary and long rules, empty categories, and categories that subsume others.

use std::collections::BTreeSet;

use fastrand::Rng;
use sortal_grammar::Budget;
use sortal_runtime::{Parser, Reading, WithOptions};
use sortal_treebank::{Candidates, Discriminant, MAX_LISTED, Shape, outline};
use sortal_tsdb::Decision;

use crate::{candidates, narrow, parser};

pub struct Case {
    pub parser: Parser,
    pub sentence: String,
    pub readings: Vec<Reading>,
}

/// Without `subtypes`, nothing is packed but equal categories, so no tree of a forest fails.
pub fn cases(subtypes: bool) -> Vec<Case> {
    let cases: Vec<Case> = (0..150).filter_map(|seed| case(&mut Rng::with_seed(seed), subtypes)).collect();
    assert!(cases.len() > 40, "only {} grammars are ambiguous", cases.len());
    cases
}

fn case(random: &mut Rng, subtypes: bool) -> Option<Case> {
    let mut source = "bot sub [p, q, r, e]. p sub [p1, p2].\n".to_owned();
    let names: &[&str] = if subtypes { &["p", "p1", "p2", "q", "r"] } else { &["p1", "q", "r"] };
    let mut name = || names[random.usize(..names.len())];
    for word in ["a", "a", "b", "b"] {
        source += &format!("{word} ---> {}.\n", name());
    }
    for (number, arity) in [2, 2, 2, 2, 2, 3, 4].into_iter().enumerate() {
        let daughters: Vec<String> = (0..arity).map(|_| format!("cat> {}", name())).collect();
        source += &format!("rule{number} rule {} ===> {}.\n", name(), daughters.join(", "));
    }
    // These lead only upwards, so they cannot loop.
    let upwards = [
        "up rule q ===> cat> p1.",
        "again rule r ===> cat> q.",
        "empty e. pad rule r ===> cat> e, cat> p1.",
        "empty e. wrap rule r ===> cat> e, cat> q, cat> e.",
    ];
    source.extend(upwards.into_iter().filter(|_| random.bool()).map(|rule| format!("{rule}\n")));
    let sentence: String = (0..random.usize(3..6)).map(|_| if random.bool() { "a " } else { "b " }).collect();
    let parser = parser(&source);
    let readings = parser.clone().best(600).parse(&sentence).readings;
    (2..600).contains(&readings.len()).then_some(Case { parser, sentence, readings })
}

fn agreeing<'r>(readings: &'r [Reading], decisions: &[Decision]) -> Vec<&'r Reading> {
    let agrees = |shape: Shape| decisions.iter().all(|decision| decision.answer() == Some(shape.has(decision)));
    readings.iter().filter(|reading| agrees(Shape::of(reading))).collect()
}

fn keys(discriminants: &[Discriminant]) -> BTreeSet<String> {
    discriminants.iter().map(|it| format!("{:?} {:?} {}", it.yes, it.no, it.count)).collect()
}

/// Decides at random until nothing tells the trees apart, and has each stage checked.
fn annotate(case: &Case, check: &dyn Fn(&Candidates, &[Decision])) {
    let (all, mut decisions, mut random) = (candidates(&case.parser, &case.sentence), Vec::new(), Rng::with_seed(1));
    loop {
        check(&all, &decisions);
        let discriminants = narrow(&all, &decisions).discriminants(&Budget::default()).unwrap();
        let Some(Discriminant { yes, no, .. }) = random.choice(discriminants) else { break };
        decisions.push(no.filter(|_| random.bool()).unwrap_or(yes));
    }
}

#[test]
fn counts_equal_those_of_enumeration() {
    for case in cases(false) {
        annotate(&case, &|all, decisions| {
            let (remaining, budget) = (narrow(all, decisions), Budget::default());
            let shapes: Vec<Shape> = agreeing(&case.readings, decisions).into_iter().map(Shape::of).collect();
            assert_eq!(remaining.candidates().count(), shapes.len().into());
            let packed = remaining.packed_discriminants(&budget).unwrap();
            for Discriminant { yes, no, count } in &packed {
                assert_eq!(*count, shapes.iter().filter(|shape| shape.has(yes)).count().into(), "{yes:?}");
                assert!(no.iter().all(|no| shapes.iter().all(|shape| shape.has(no) == shape.has(yes))));
            }
            assert_eq!(keys(&packed), keys(&remaining.discriminants(&budget).unwrap()));
            let smaller = |it: &Discriminant| it.count.size().min(shapes.len() as f64 - it.count.size());
            assert!(packed.is_sorted_by(|one, next| smaller(one) >= smaller(next)));
        });
    }
}

#[test]
fn only_readings_are_listed_though_the_forest_holds_more() {
    let cases = cases(true);
    assert!(cases.iter().any(|it| candidates(&it.parser, &it.sentence).count().size() > it.readings.len() as f64));
    for case in cases {
        annotate(&case, &|all, decisions| {
            let (remaining, wanted) = (narrow(all, decisions), agreeing(&case.readings, decisions));
            assert_eq!(remaining.is_empty(), wanted.is_empty());
            assert!(remaining.count().size() >= wanted.len() as f64);
            if wanted.len() <= MAX_LISTED {
                let mut lists = [remaining.readings.iter().collect(), wanted]
                    .map(|all: Vec<&Reading>| all.into_iter().map(outline).collect::<Vec<_>>());
                lists.iter_mut().for_each(|list| list.sort());
                assert!(remaining.is_listed && lists[0] == lists[1]);
            }
        });
    }
}

#[test]
fn inferred_decisions_find_an_accepted_tree_again() {
    for case in cases(true) {
        let (all, accepted) = (candidates(&case.parser, &case.sentence), case.readings.last().unwrap());
        let inferred = narrow(&all, &[]).inferred(accepted, &Budget::default()).unwrap();
        let again = narrow(&all, &inferred).readings;
        assert!(!again.is_empty() && again.iter().all(|reading| Shape::of(reading) == Shape::of(accepted)));
    }
}
