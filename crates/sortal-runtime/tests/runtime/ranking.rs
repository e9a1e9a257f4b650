//! Ranking and selective unpacking, against scores added up by hand over every tree.

use std::collections::HashMap;

use sortal_grammar::LabelledTree;
use sortal_runtime::{Grammar, Status, WithOptions};

const CONFIG: &str = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.
maxent-model := model.mem. parsing-packing-restrictor := SECRET.";

/// `low` and `high` are alike to the chart, so only unpacking finds that `match` needs two of a kind.
const TOP: &str = r#":begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
bool := *top*. yes := bool. no := bool.
sign := *top* & [ ORTH list, RAW bool, SECRET bool, ARGS list ].
low_le := sign & [ RAW yes, SECRET no ]. high_le := sign & [ RAW yes, SECRET yes ].
:end :type.
:begin :instance. root := sign. :end :instance.
:begin :instance :status lex-entry.
low := low_le & [ ORTH < "la" > ]. high := high_le & [ ORTH < "la" > ]. other := low_le & [ ORTH < "ti" > ].
:end :instance.
:begin :instance :status lex-rule. flip := sign & [ RAW no, SECRET no, ARGS < [ RAW yes, SECRET yes ] > ]. :end :instance.
:begin :instance :status rule.
left := sign & [ RAW no, SECRET #x, ARGS < [ SECRET #x ], sign > ].
match := sign & [ RAW no, SECRET #x, ARGS < [ SECRET #x ], [ SECRET #x ] > ].
three := sign & [ RAW no, SECRET yes, ARGS < sign, sign, [ RAW yes ] > ].
:end :instance.
"#;

const RULES: [&str; 4] = ["left", "match", "three", "flip"];

/// A weight under its ancestors, its mother and its daughters, outermost first.
type Weights = HashMap<(Vec<&'static str>, Vec<&'static str>), f64>;

fn weights(seed: u64) -> Weights {
    let mut random = fastrand::Rng::with_seed(seed);
    let labels = [&RULES[..], &["low_le", "high_le"]].concat();
    let feature = |_| {
        let mut chain: Vec<_> = (0..random.usize(..3)).map(|_| RULES[random.usize(..3)]).collect();
        chain.splice(..0, random.bool().then_some("^"));
        chain.push(labels[random.usize(..6)]);
        let daughters = match chain[chain.len() - 1] {
            "low_le" | "high_le" => vec![["\"la\"", "\"ti\""][random.usize(..2)]],
            "flip" => vec!["high_le"],
            _ => vec![labels[random.usize(..6)], labels[random.usize(..6)]],
        };
        // Eighths add up without rounding.
        ((chain, daughters), f64::from(random.i32(-40..40)) / 8.0)
    };
    (0..1500).map(feature).collect()
}

fn grammar(weights: &Weights) -> Grammar {
    let line = |((chain, daughters), weight): (&(Vec<&str>, Vec<&str>), &f64)| {
        format!(
            "(0) [1 ({}) {} {}] {weight} {{1 1 1 1}} [0 1]\n",
            chain.len() - 1,
            chain.join(" "),
            daughters.join(" ")
        )
    };
    let model: String = weights.iter().map(line).collect();
    Grammar::from_files(vec![("config.tdl", CONFIG), ("top.tdl", TOP), ("model.mem", &model)]).unwrap()
}

fn label(tree: &LabelledTree) -> &'static str {
    let lexical_type = if tree.name == "high" { "high_le" } else { "low_le" };
    RULES.into_iter().find(|rule| *rule == tree.name).unwrap_or(lexical_type)
}

fn score(weights: &Weights, tree: &LabelledTree, above: &[&'static str]) -> f64 {
    let chain = [above, &[label(tree)]].concat();
    let daughters: Vec<_> = match tree.form.as_deref() {
        Some(form) => vec![if form == "la" { "\"la\"" } else { "\"ti\"" }],
        None => tree.daughters.iter().take(2).map(label).collect(),
    };
    let own = (0..chain.len()).filter_map(|top| weights.get(&(chain[top..].to_vec(), daughters.clone())));
    own.sum::<f64>() + tree.daughters.iter().map(|daughter| score(weights, daughter, &chain)).sum::<f64>()
}

#[test]
fn readings_come_best_first_with_the_sum_of_their_features() {
    for seed in 0..4 {
        let (weights, sentence) = (weights(seed), "la ti la la");
        let grammar = grammar(&weights);
        let all = grammar.parser().parse(sentence);
        let scores: Vec<f64> = all.readings().iter().map(|reading| reading.score()).collect();
        let by_hand: Vec<f64> = all.readings().iter().map(|reading| score(&weights, &reading.tree(), &["^"])).collect();
        assert!(scores.len() > 500 && scores[0] > scores[scores.len() - 1]);
        assert_eq!(scores, by_hand);
        assert!(scores.is_sorted_by(|a, b| a >= b));
        assert_eq!(scores.len(), grammar.parser().reference().unwrap().parse(sentence).readings().len());
        for count in [1, 7] {
            let best = grammar.parser().best(count).parse(sentence);
            assert_eq!(best.readings().iter().map(|reading| reading.score()).collect::<Vec<_>>(), scores[..count]);
        }
    }
}

#[test]
fn probabilities_add_up_to_one_if_every_tree_unifies() {
    let parse = grammar(&weights(9)).parser().parse("ti ti ti");
    assert_eq!(parse.readings().len(), 9);
    assert!((parse.readings().iter().map(|reading| reading.probability()).sum::<f64>() - 1.0).abs() < 1e-5);
}

#[test]
fn the_best_of_countless_readings_is_found_without_the_others() {
    let parse = grammar(&weights(3)).parser().best(1).max_memory(200 << 20).parse(&"ti ".repeat(30));
    assert_eq!((parse.status(), parse.readings().len()), (Status::Parsed, 1));
}

#[test]
fn a_faulty_feature_is_a_warning_at_its_line() {
    let model =
        ";; a comment\n(0) [1 (0) left low_le low_le] 1.5\n(1) [1 (2) left] 1.0\n(2) [1 (0) left left left] x\n";
    let grammar = Grammar::from_files(vec![("config.tdl", CONFIG), ("top.tdl", TOP), ("model.mem", model)]).unwrap();
    let lines = grammar.compiled().warnings.iter().filter(|warning| warning.message.starts_with("a feature"));
    assert_eq!(lines.map(|warning| warning.location.unwrap().line).collect::<Vec<_>>(), [3, 4]);
    assert_eq!(grammar.parser().parse("ti ti").readings()[0].score(), 1.5);
}

#[test]
fn a_label_matches_only_in_the_case_of_its_rule() {
    let model =
        "(0) [1 (0) Left low_le low_le] 1.0\n(1) [1 (0) left low_le low_le] 2.0\n(2) [1 (0) LOW_LE \"ti\"] 4.0\n";
    let top = TOP.replace("left :=", "Left :=");
    let grammar = Grammar::from_files(vec![("config.tdl", CONFIG), ("top.tdl", &top), ("model.mem", model)]).unwrap();
    assert_eq!(grammar.parser().parse("ti ti").readings()[0].score(), 1.0);
    let [warning] = &grammar.compiled().warnings[..] else { panic!("{:?}", grammar.warnings()) };
    assert_eq!(warning.message, "as in ACE, `left` does not match the rule `Left`, so its features are not used");
    assert_eq!(warning.location.unwrap().line, 2);
}

#[test]
fn a_label_matches_however_its_accents_are_spelled() {
    for (in_grammar, in_model) in [("b\u{e9}", "be\u{301}"), ("be\u{301}", "b\u{e9}")] {
        let (top, model) = (TOP.replace("low_le", in_grammar), format!("(0) [1 (0) {in_model} \"ti\"] 1.0\n"));
        let grammar = Grammar::from_files(vec![("config.tdl", CONFIG), ("top.tdl", &top), ("model.mem", &model)]);
        assert_eq!(grammar.unwrap().parser().parse("ti ti").readings()[0].score(), 2.0);
    }
}
