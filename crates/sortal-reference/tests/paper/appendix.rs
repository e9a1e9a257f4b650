//! The example grammars: the appendix's computation, figure 5, a language beyond context-free, and empty rules.

use sortal_reference::{Filter, Item, Operation, Path, Search, Status, Verdict, pre_terminals};

use crate::source::{Loaded, Source, memory};

fn paper() -> Loaded {
    Source::ale(include_str!("../../../../examples/paper.pl")).load()
}

#[test]
fn john_loves_fish_gives_items_7_to_18_at_their_stages() {
    // An item of length two is described as the values of `one` and `two`, so that they can share.
    let signature = "elements intro [one:bot, two:bot].";
    let loaded = Source::ale(&format!("{}\n{signature}", include_str!("../../../../examples/paper.pl"))).load();
    let item = |start, description: &str, end, status| {
        let structure = if description.starts_with("one:") {
            let mut graph = loaded.describe(description).graph().clone();
            graph.roots.extend(["one", "two"].map(|name| {
                graph.nodes[0].arcs.iter().find(|arc| loaded.grammar.signature.feature_name(arc.0) == name).unwrap().1
            }));
            sortal_reference::Concrete::new(graph).unwrap().abs().sub_structure(1..3)
        } else {
            loaded.describe(description)
        };
        (start, structure, end, status)
    };
    let active = |name| Status::Active { rule: loaded.grammar.find_rule(name).unwrap() };
    let (john, complete) = ("syn:n, head:agr:(pers:'3rd', num:sg)", Status::Complete);
    let verb = |object: &str| format!("word, syn:v, head:agr:num:sg, sbct:('1st':({object}), rst:elist)");
    let (subject, predicate) = ("agr:(X, pers:'3rd', num:sg)", "phrase, syn:v, head:agr:X, sbct:elist");
    let stages = [
        // (7), (8), (9)
        vec![
            item(0, &format!("word, {john}"), 1, complete),
            item(1, &verb("phrase, syn:n"), 2, complete),
            item(2, "word, syn:n", 3, complete),
        ],
        // Rule 2 over each noun, and (12)
        vec![
            item(0, &format!("word, {john}"), 1, active("rule2")),
            item(2, "word, syn:n", 3, active("rule2")),
            item(1, &verb("phrase, syn:n, case:acc"), 2, active("rule3")),
        ],
        // (13), (14)
        vec![item(0, &format!("phrase, {john}"), 1, complete), item(2, "phrase, syn:n", 3, complete)],
        // (10), (11), (15)
        vec![
            item(0, &format!("phrase, {john}, case:nom"), 1, active("rule1")),
            item(2, "phrase, syn:n, case:nom", 3, active("rule1")),
            item(1, &format!("one:({}), two:(X, phrase, syn:n, case:acc)", verb("X")), 3, active("rule3")),
        ],
        // (16)
        vec![item(1, "phrase, syn:v, head:agr:num:sg, sbct:elist", 3, complete)],
        // (17)
        vec![item(0, &format!("one:(phrase, syn:n, case:nom, head:{subject}), two:({predicate})"), 3, active("rule1"))],
        // (18)
        vec![item(0, &format!("phrase, syn:s, subj:{subject}, head:agr:X"), 3, complete)],
    ];

    let input = loaded.input("John loves fish");
    for filter in [Filter::Off, Filter::Subsumption] {
        let computation = input.fix_point(filter, 1 << 24).unwrap();
        assert_eq!(computation.stages().len(), stages.len());
        for (stage, expected) in computation.stages().iter().zip(&stages) {
            let made = stage.made.clone().map(|number| computation.item(number).clone());
            let made: Vec<_> = made
                .filter(|item| item.status != Status::Predicted)
                .map(|Item { start, structure, end, status, .. }| (start, structure, end, status))
                .collect();
            assert!(made.len() == expected.len() && expected.iter().all(|item| made.contains(item)), "{made:#?}");
            assert!(stage.dropped.is_empty());
        }
        let first = computation.stages()[0].made.clone();
        assert_eq!(first.filter(|&item| computation.operations(item) == [Operation::Prediction]).count(), 4);
        assert_eq!(Vec::from_iter(computation.successes()), Vec::from_iter(computation.stages()[6].made.clone()));
    }
}

#[test]
fn figure_5_is_a_leftmost_derivation() {
    let loaded = paper();
    let (input, rules) = (loaded.input("John loves fish"), &loaded.rules);
    let computation = input.fix_point(Filter::Off, 1 << 24).unwrap();
    let choices = computation.first_derivation(computation.successes().next().unwrap());
    let forms = rules.leftmost_derivation(&rules.start[0], &choices, &input.words).unwrap();

    let steps = forms.iter().filter_map(|form| form.step).map(|(rule, index)| (&*rules.rules[rule].name, index));
    assert_eq!(Vec::from_iter(steps), [("rule1", 0), ("rule2", 0), ("rule3", 1), ("rule2", 2)]);
    assert!(forms.windows(2).all(|pair| rules.strongly_derives(&pair[0].structure, &pair[1].structure)));
    assert!(pre_terminals(&input.words, 0, 3).all(|words| words.subsumes(loaded.types(), &forms[4].structure)));
    let agreement = |index| Path {
        index,
        features: ["head", "agr"].map(|name| loaded.grammar.signature.find_feature(name).unwrap()).into(),
    };
    assert!(forms[4].structure.relates(&agreement(0), &agreement(1)));

    // The start symbol is not as specific as needed, so it derives the second form, but not strongly.
    assert!(!rules.strongly_derives(&rules.start[0], &forms[1].structure));
    assert!(!rules.strongly_derives(&forms[0].structure, &forms[2].structure));
    assert_eq!(rules.derives(&rules.start[0], &forms[1].structure, 1, &memory(1 << 24)), Ok(Search::Found));
    assert_eq!(rules.generates(&input.words, 3, 3, &memory(1 << 24)), Ok(Search::CutOff));
    assert_eq!(rules.generates(&input.words, 3, 4, &memory(1 << 24)), Ok(Search::Found));
}

#[test]
fn the_start_symbol_decides_what_is_a_sentence() {
    let loaded = paper();
    assert!(loaded.accepts("fish loves John"));
    for sentence in ["loves fish", "John", "John fish loves", ""] {
        let input = loaded.input(sentence);
        assert!(!loaded.accepts(sentence));
        assert_eq!(loaded.rules.generates(&input.words, input.length, 20, &memory(1 << 24)), Ok(Search::Exhausted));
    }
    assert_eq!(loaded.termination().verdict, Verdict::Strong);
}

#[test]
fn the_counting_grammar_accepts_just_equal_runs() {
    let loaded = Source::ale(include_str!("../../../../examples/counting.pl")).load();
    for counts in 0..125 {
        let [a, b, c] = [counts / 25, counts / 5 % 5, counts % 5];
        let sentence = ["a ".repeat(a), "b ".repeat(b), "c ".repeat(c)].concat();
        assert_eq!(loaded.accepts(&sentence), a > 0 && a == b && b == c, "{sentence}");
    }
    assert!(!loaded.accepts("a b c a b c"));
    assert_eq!(loaded.termination().verdict, Verdict::Strong);
}

#[test]
fn the_gaps_grammar_uses_its_empty_rules() {
    let loaded = Source::ale(include_str!("../../../../examples/gaps.pl")).load();
    for sentence in ["the otter chases herons", "herons the otter chases", "the heron otters chase"] {
        assert!(loaded.accepts(sentence), "{sentence}");
    }
    for sentence in ["otter chases herons", "the otter chases", "herons the otter chases otters"] {
        assert!(!loaded.accepts(sentence), "{sentence}");
    }
    assert_eq!(loaded.termination().verdict, Verdict::Strong);
}
