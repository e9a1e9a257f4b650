//! No optimisation and no number of threads changes a reading.

use sortal_engine::Optimisations;
use sortal_grammar::LabelledTree;
use sortal_runtime::{Grammar, Parse, Parser, Status, WithOptions};

use crate::{ambiguous, english, english_sentences};

fn skeleton(tree: &LabelledTree) -> String {
    let daughters: String = tree.daughters.iter().map(skeleton).collect();
    format!("({} {:?}{daughters})", tree.name, tree.span)
}

/// Everything about a parse but the numbers of its nodes, with the readings in order.
fn summary(parse: Parse) -> (String, Status, Vec<String>) {
    let readings = parse.readings().iter().map(|reading| {
        format!(
            "{} {} {:?}\n{:?}",
            skeleton(&reading.tree()),
            reading.score(),
            reading.mrs(),
            reading.structure().nodes()
        )
    });
    (parse.input().to_owned(), parse.status(), readings.collect())
}

fn unordered(parser: &Parser, sentences: &[String]) -> Vec<(String, Status, Vec<String>)> {
    let mut summaries: Vec<_> = sentences.iter().map(|sentence| summary(parser.parse(sentence))).collect();
    summaries.iter_mut().for_each(|(.., readings)| readings.sort());
    summaries
}

/// Each example with sentences: its own if it has some, and short strings of its words.
fn corpora() -> Vec<(&'static str, Grammar, Vec<String>)> {
    let corpus = |name| {
        let grammar = Grammar::load(format!("example:{name}")).unwrap();
        let own =
            std::fs::read_to_string(format!("{}/../../examples/{name}/sentences.txt", env!("CARGO_MANIFEST_DIR")));
        if grammar.is_transfer() {
            return None;
        }
        let mut sentences = strings_of_words(&grammar);
        sentences.extend(own.unwrap_or_default().lines().map(|line| line.trim_start_matches('*').to_owned()));
        sentences.extend((name == "english").then(|| ambiguous(4)));
        Some((name, grammar, sentences))
    };
    sortal_runtime::example_names().into_iter().filter_map(corpus).collect()
}

fn strings_of_words(grammar: &Grammar) -> Vec<String> {
    let words: Vec<&str> = grammar.model().lexicon.vocabulary().collect();
    let mut random = fastrand::Rng::with_seed(1995);
    let mut sentence = |length| (0..length).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>().join(" ");
    (0..200).map(|number| sentence(1 + number % 4)).collect()
}

#[test]
fn each_optimisation_can_be_switched_off() {
    for (example, grammar, sentences) in corpora() {
        // Without start symbols every constituent counts, so random strings have readings too.
        let parser = |grammar: &Grammar| grammar.parser().start([""; 0]).unwrap();
        let expected = unordered(&parser(&grammar), &sentences);
        assert!(expected.iter().filter(|(_, status, _)| *status == Status::Parsed).count() >= 10, "{example}");
        for (name, optimisations) in Optimisations::each_off() {
            let found = unordered(&parser(&grammar.with_optimisations(optimisations)), &sentences);
            for (found, expected) in found.iter().zip(&expected) {
                assert_eq!(found, expected, "{example} without {name}");
            }
        }
    }
}

#[test]
fn threads_change_neither_the_readings_nor_their_order() {
    for (example, grammar, sentences) in corpora() {
        let expected: Vec<_> = sentences.iter().map(|sentence| summary(grammar.parser().parse(sentence))).collect();
        for threads in [1, 2, 7] {
            let parser = grammar.with_optimisations(Optimisations::default()).parser().threads(threads);
            assert!(
                parser.parse_many(Box::new(sentences.clone().into_iter())).map(summary).eq(expected.clone()),
                "{example}, across"
            );
            assert!(sentences.iter().map(|text| summary(parser.parse(text))).eq(expected.clone()), "{example}, inside");
        }
    }
}

#[test]
fn threads_inside_a_long_sentence_find_the_same_best_readings() {
    let best = |threads| summary(english().parser().best(20).threads(threads).parse(&ambiguous(25)));
    assert_eq!(best(1).2.len(), 20);
    assert_eq!(best(4), best(1));
}

#[test]
fn the_reference_engine_agrees_on_the_english_example() {
    let sentences: Vec<_> =
        english_sentences().map(|(text, _)| text.to_owned()).filter(|text| text.len() < 24).collect();
    let parser = english().parser();
    assert_eq!(unordered(&parser.clone().reference().unwrap(), &sentences), unordered(&parser, &sentences));
}
