use fastrand::Rng;
use sortal_grammar::{Grammar as Model, Tree};
use sortal_order::Order;
use sortal_runtime::{Grammar, Packing};

use super::fit::Objective;
use super::local::LocalGraph;
use super::*;
use crate::gold::GoldTree;

const SENTENCES: [&str; 4] = [
    "they can fish",
    "they can fish in rivers with fish",
    "tin can can fish and fish in rivers",
    "they see fish in rivers and tin can with fish in tin",
];

fn grammar(model: Option<&str>) -> Grammar {
    let setting = model.map_or("", |_| "maxent-model := model.mem.");
    let config = [include_str!("../../tests/fish.tdl"), setting].concat();
    Grammar::from_files(vec![("fish.tdl", &*config), ("model.mem", model.unwrap_or_default())]).unwrap()
}

fn skeleton(grammar: &Model, tree: &Tree) -> String {
    let daughters = tree.daughters.iter().map(|daughter| format!(" {}", skeleton(grammar, daughter)));
    format!("({} {} {}{})", tree.origin.name(grammar), tree.start, tree.end, String::from_iter(daughters))
}

/// Each reading of each sentence, with its score.
fn readings(grammar: &Grammar) -> Vec<(&'static str, String, f64)> {
    let of = |sentence| {
        let readings = grammar.parser().parse(sentence).readings.into_iter();
        readings.map(move |it| (sentence, skeleton(grammar.model(), &it.found().tree), it.score()))
    };
    let mut all = Vec::from_iter(SENTENCES.into_iter().flat_map(of));
    all.order_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    all
}

/// A treebank in which every reading is a gold tree once, with random weights in eighths, which a model writes exactly.
fn treebank(grammar: &Grammar) -> (Vec<Graph>, Features, Vec<f64>, Labels<'_>) {
    let (mut labels, parser) = (Labels::new(grammar.model()), grammar.parser().packing(Packing::Subsumption));
    let forest = |(sentence, skeleton, _): (_, String, _)| {
        let gold = GoldTree::read(&skeleton).unwrap();
        PackedForest::parse(&parser, sentence, &gold, &[Some(1.0); 100]).unwrap().with_spellings(&mut labels)
    };
    let forests = Vec::from_iter(readings(grammar).into_iter().map(forest));
    let (features, mut random) = (Features::of_gold_trees(&forests, 3), Rng::with_seed(0));
    let graphs = forests.iter().map(|it| contexts::expand(&LocalGraph::new(it), &it.labels, &features)).collect();
    let mut weights = Vec::from_iter((0..features.len()).map(|_| f64::from(random.i32(-4..=4)) / 8.0));
    weights[0] = 0.0;
    (graphs, features, weights, labels)
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    let grammar = grammar(None);
    let (graphs, features, mut weights, _) = treebank(&grammar);
    let mut objective = Objective::new(&graphs, &features, vec![0.3; features.len()], 2.0, 1);
    let (mut gradient, mut unused) = (vec![0.0; features.len()], vec![0.0; features.len()]);
    objective.evaluate(&weights, &mut gradient);
    assert!(features.len() > 200, "{}", features.len());
    for feature in 1..features.len() {
        let [above, below, _] = [1.0, -2.0, 1.0].map(|steps| {
            weights[feature] += steps / 128.0;
            objective.evaluate(&weights, &mut unused)
        });
        let difference = (above - below) * 64.0;
        assert!((difference - gradient[feature]).abs() < 0.002, "{feature}: {difference}, {}", gradient[feature]);
    }
}

#[test]
fn the_loss_is_what_the_engine_makes_of_the_written_model() {
    let grammar = grammar(None);
    let (graphs, features, weights, labels) = treebank(&grammar);
    let model = features.model(&weights, &labels, 1, 3).0;
    assert!(model.contains("(3) ^ ") && model.contains(r#"noun_le "tin can"]"#));
    let ranked = readings(&self::grammar(Some(&model)));
    assert!(ranked.len() > 20 && ranked.len() == graphs.len());
    for (graph, (sentence, _, score)) in graphs.chunks(1).zip(&ranked) {
        let total: f64 = ranked.iter().filter(|rival| rival.0 == *sentence).map(|rival| rival.2.exp()).sum();
        let loss = Objective::new(graph, &features, weights.clone(), 1.0, 1).evaluate(&weights, &mut weights.clone());
        assert!((loss - (total.ln() - score)).abs() < 1e-4, "{sentence}: {loss}");
    }
}

#[test]
fn scores_beyond_the_range_of_a_number_still_give_a_loss() {
    // A right-branching tree over 101 words. At each node, the wrong edge scores 20 more than the gold one.
    let words = (1..=101).map(|state| graph::Word { state, weight: 1.0, share: 1.0 / 101.0 }).collect();
    let edge = |at: u32| graph::Edge { mother: 102 + at / 2, daughters: [1 + at / 2, 101 + at / 2], feature: at % 2 };
    let graph = Graph { words, edges: (0..200).map(edge).collect(), gold: vec![0; 100] };
    let loss = graph.loss(&[1.0, 20.0_f32.exp()], &mut graph::Sums::default(), |_, _, _| {}).unwrap();
    assert!((loss - 2000.0).abs() < 0.01, "{loss}");
}
