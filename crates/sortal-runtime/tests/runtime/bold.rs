//! The best few readings of a long sentence come from a more tightly packed chart, and must be the same.

use sortal_runtime::{Grammar, Parse, Status, WithOptions};

const FEATURES: usize = 10;
const ENTRIES: usize = 48;

/// One word with many entries, and rules under which neighbours agree in some features and pass on the others.
fn grammar(seed: u64) -> Grammar {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut features = |value: &mut dyn FnMut(usize, bool) -> String| {
        (0..FEATURES).map(|at| format!("F{at} {}", value(at, random.bool()))).collect::<Vec<_>>().join(", ")
    };
    let (mut types, mut entries, mut rules) = (String::new(), String::new(), String::new());
    for entry in 0..ENTRIES {
        let values = features(&mut |_, is_set| if is_set { "yes" } else { "no" }.into());
        types += &format!("w{entry}_le := sign & [ {values} ].\n");
        entries += &format!("w{entry} := w{entry}_le & [ ORTH < \"la\" > ].\n");
    }
    for rule in 0..3 {
        let left = features(&mut |at, _| format!("#{at}"));
        let right = features(&mut |at, _| if at % 3 == rule { "bool".into() } else { format!("#{at}") });
        rules += &format!("r{rule} := sign & [ {left}, ARGS < [ {left} ], [ {right} ] > ].\n");
    }
    let top = format!(
        ":begin :type. string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        bool := *top*. yes := bool. no := bool. sign := *top* & [ ORTH list, ARGS list, {} ]. {types} :end :type.
        :begin :instance. root := sign. :end :instance.
        :begin :instance :status lex-entry. {entries} :end :instance.
        :begin :instance :status rule. {rules} :end :instance.",
        features(&mut |_, _| "bool".into())
    );
    // Eighths add up without rounding.
    let weight =
        |entry| format!("(0) [1 (0) w{entry}_le \"la\"] {} {{}} [0]\n", f64::from(random.i32(-400..400)) / 8.0);
    let model: String = (0..ENTRIES).map(weight).collect();
    let config = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.
        maxent-model := model.mem.";
    Grammar::from_files(vec![("config.tdl", config), ("top.tdl", &top), ("model.mem", &model)]).unwrap()
}

#[test]
fn the_best_few_are_the_first_of_all() {
    let scores = |parse: &Parse| parse.readings().iter().take(10).map(|it| it.score()).collect::<Vec<_>>();
    let mut smaller_charts = 0;
    for seed in 0..4 {
        let parser = grammar(seed).parser();
        for sentence in ["la ".repeat(3), "la ".repeat(12)] {
            let [all, few] = [11, 10].map(|count| parser.clone().best(count).parse(&sentence));
            assert_eq!((all.status(), few.status()), (Status::Parsed, Status::Parsed));
            assert_eq!(scores(&few), scores(&all), "seed {seed}: {sentence}");
            let edges = |parse: &Parse| parse.details().statistics.passive_edges;
            smaller_charts += usize::from(edges(&few) < edges(&all));
            if sentence.len() < 12 {
                assert_eq!(few.readings()[0].probability(), all.readings()[0].probability());
            }
        }
    }
    assert!(smaller_charts > 0);
}
