//! Internal to Sortal: no stable interface.
//!
//! Trains a supertagger and a ranking model on gold trees. To parse a large treebank in full would take hours, so the
//! supertagger comes first, since it needs only each sentence's [`words`]. It then picks the few rival words with which
//! each sentence is parsed into a [`forest`], and the [`ranking`] model learns from those.
//!
//! The results depend on neither the number of threads nor the [`cache`].

mod cache;
mod forest;
mod gold;
mod labels;
mod ranking;
mod rivals;
mod tagger;
mod threads;
mod words;

use std::sync::Arc;

use sortal_runtime::{Packing, Parser};
use sortal_supertagger::Network;

use cache::{Cache, Outcome};
use forest::PackedForest;
use gold::GoldTree;
use labels::Labels;
use words::GoldWords;

/// A sentence with the tree that its annotator chose.
#[derive(Debug, Clone)]
pub struct Example {
    pub input: String,
    /// As `(name from to daughter…)`, in lower case.
    pub skeleton: String,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// How many rules above a node a feature may name.
    pub grandparents: usize,
    /// That of the Gaussian prior on each weight.
    pub variance: f64,
    /// About how many wrong words a sentence is parsed with. By default, the fewer the sentences, the more.
    pub rivals: Option<usize>,
}

/// How far a stage has come.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub stage: &'static str,
    pub done: usize,
    pub total: usize,
}

type Watcher<'a> = &'a mut dyn FnMut(Progress);

pub struct Trained {
    /// The text of a `.mem` file.
    pub model: String,
    pub features: usize,
    /// The text of its file.
    pub supertagger: String,
    /// How many examples had a wrong tree in their forest to learn from.
    pub ambiguous: usize,
    /// How many forests an earlier run had left in the cache.
    pub cached: usize,
    /// The number of each example that the model could not use, and why.
    pub left_out: Vec<(usize, String)>,
}

/// The parser gives the start symbols, the limits for each sentence, and the threads.
pub fn train(parser: &Parser, examples: Vec<Example>, settings: Settings, watch: Watcher<'_>) -> Trained {
    // Looser packing would fill the forests with trees that fail, and saves no time once words are pruned.
    let (parser, threads) = (Arc::new(parser.clone().packing(Packing::Subsumption)), parser.options.thread_count());
    let (count, examples, cache) =
        (examples.len(), Arc::<[Example]>::from(&*examples), Cache::open(&parser, &examples));

    let (own_parser, own_examples) = (parser.clone(), examples.clone());
    let find = move |number: usize| GoldWords::find(&own_parser, &own_examples[number]);
    let (words, _) = cache.map("words", count, threads, find, &mut |done| {
        watch(Progress { stage: "looking up words", done, total: count })
    });

    let supertagger = cache.get("supertagger").unwrap_or_else(|| {
        let sentences: Vec<&GoldWords> = words.iter().filter_map(|words| words.as_ref().ok()).collect();
        let text = tagger::train(&sentences, threads, watch).to_text();
        cache.put("supertagger", &text);
        text
    });
    // The rounded weights choose the rivals, as they do when the supertagger comes from the cache.
    let network = Network::read(&supertagger).expect("it was just written");

    let (rivals, own_parser) = (settings.rivals.unwrap_or_else(|| rivals::usual_count(count)), parser.clone());
    let parse = move |number: usize| -> Outcome<PackedForest> {
        let (example, words) = (&examples[number], words[number].as_ref().map_err(String::clone)?);
        let chances = rivals::choose(&network, words, rivals, number as u64);
        PackedForest::parse(&own_parser, &example.input, &GoldTree::read(&example.skeleton)?, &chances)
    };
    let name = format!("forests-{rivals}");
    let (parsed, cached) =
        cache.map(&name, count, threads, parse, &mut |done| watch(Progress { stage: "parsing", done, total: count }));

    let (mut forests, mut left_out, mut labels) = (Vec::new(), Vec::new(), Labels::new(parser.grammar.model()));
    for (number, outcome) in parsed.into_iter().enumerate() {
        match outcome {
            Ok(forest) if forest.is_ambiguous() => forests.push(forest.with_spellings(&mut labels)),
            Ok(_) => {}
            Err(reason) => left_out.push((number, reason)),
        }
    }
    let ambiguous = forests.len();
    let (model, features) = ranking::train(forests, &labels, settings, threads, watch);
    Trained { model, features, supertagger, ambiguous, cached, left_out }
}
