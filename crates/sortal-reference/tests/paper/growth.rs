//! How the tuned engine's work grows with the input, measured in the memory that it asks for.

use std::sync::Arc;

use sortal_engine::{Engine, Optimisations, Request, Tables};
use sortal_grammar::{Budget, Lattice, Sources};
use sortal_structures::LocalStrings;

use crate::engine::Tuned;
use crate::source::{Source, memory};

/// The bytes that the first reading of so many words takes. The last word is `b`.
fn cost(text: &str, length: usize) -> usize {
    let sources = &mut Sources::bundled(vec![("grammar.pl", text.to_owned())]);
    let loaded = sortal_ale::load("grammar.pl".as_ref(), sources).0.unwrap();
    let grammar = Arc::new(loaded.grammar);
    let procedures = loaded.program.map(|program| program.procedures(&grammar));
    let tables = Arc::new(Tables::compile(&grammar, None));
    let mut worker = Engine::new(grammar, tables, procedures, Optimisations::default()).worker();
    let (lattice, budget) = (Lattice::of_words(vec!["a"; length - 1].into_iter().chain(["b"])), memory(1 << 28));
    let words = worker.words(&lattice, &mut LocalStrings::default(), &budget).unwrap();
    let mut found = false;
    let summary = worker.parse(&lattice, &words, &Request::default(), &budget, |_| std::mem::replace(&mut found, true));
    assert!(found && summary.stop.is_none(), "{:?}", summary.stop);
    budget.spent()
}

#[test]
fn a_rule_of_any_length_is_at_most_cubic() {
    let start = "bot sub [s, e, list]. s sub [t, u]. list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        a ---> s. b ---> s. two rule s ===> cat> s, cat> s.";
    for rule in [
        "six rule s ===> cat> s, cat> s, cat> s, cat> s, cat> s, cat> s.",
        "empty e. six rule s ===> cat> s, cat> e, cat> s, cat> s, cat> s, cat> s, cat> s, cat> e.",
        "a ---> t. six rule s ===> cat> s, cat> s, cat> u, cat> s, cat> s, cat> u.",
        "ok(s) if true. six rule s ===> cat> X, cat> s, goal> ok(X), cat> s, cat> s, cat> s, cat> Y, goal> ok(Y).",
        "six rule s ===> cats> [s, s, s, s, s, s].",
    ] {
        let [short, long] = [20, 40].map(|length| cost(&format!("{start} {rule}"), length));
        assert!(long < 12 * short, "{short} and {long} bytes: {rule}");
    }
}

#[test]
fn threads_find_all_of_a_sparse_chart() {
    for (rule, sentence) in
        [("cat> w, cat> s", "a ".repeat(400) + "b"), ("cat> s, cat> w", "b".to_owned() + &" a".repeat(400))]
    {
        let loaded = Source::ale(&format!("bot sub [s, w]. r rule s ===> {rule}. a ---> w. b ---> s.")).load();
        for threads in [1, 3] {
            assert_eq!(Tuned::of(&loaded.grammar).parse(&sentence, threads, 2, &Budget::default()).readings.len(), 1);
        }
    }
}

#[test]
fn a_long_but_finite_chain_is_not_said_to_be_endless() {
    let text = format!(
        "bot sub [s, list, v]. s intro [todo:list, done:list]. v sub [x, y].
        list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        rx rule (todo:T, done:[x|D]) ===> cat> (todo:[_|T], done:D).
        a ---> (todo:[{}], done:[]).",
        ["v"; 600].join(",")
    );
    let message = Tuned::of(&Source::ale(&text).load().grammar).parse("a", 1, 1, &memory(1 << 21)).stop.unwrap();
    assert!(message.contains("`rx`") && message.ends_with("may loop"), "{message}");
}

#[test]
fn a_right_branching_grammar_is_at_most_quadratic() {
    let text = "bot sub [s, w]. r rule s ===> cat> w, cat> s. a ---> w. b ---> s.";
    let [short, long] = [200, 400].map(|length| cost(text, length));
    assert!(2 * long < 9 * short, "{short} and {long} bytes");
}
