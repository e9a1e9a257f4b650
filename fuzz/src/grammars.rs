//! The readers of a grammar's files. A grammar that compiles also parses, so that what was read gets used.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use sortal_engine::RankingModel;
use sortal_grammar::{Budget, Sources};
use sortal_runtime::{Grammar, Parser, WithOptions};
use sortal_runtime::{StageWorker, Stages};
use sortal_structures::LocalStrings;
use sortal_supertagger::unzip;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Files, Target, folder, replacing};

const SENTENCE: &str = "Zed saw the foxes, with a telescope.";

/// The English example, with the seeds beside it and more settings.
fn english(settings: &str) -> Files {
    let mut files = [folder("examples/english"), folder("fuzz/seeds")].concat();
    let config = files.iter().position(|file| file.0 == "config.tdl").unwrap();
    files.swap(0, config);
    files[0].1 += settings;
    files
}

fn parse(parser: Parser, sentence: &str) {
    let parse = parser.best(3).timeout(Duration::from_secs(1)).max_memory(100 << 20).parse(sentence);
    for reading in parse.readings() {
        black_box((reading.derivation(), reading.mrs(), sortal_draw::text_tree(&reading.tree(), 100)));
    }
}

fn compile_and_parse(files: Files, sentence: &str) {
    match Grammar::from_files(files) {
        Ok(grammar) => {
            for warning in [grammar.warnings(), grammar.lints()].concat() {
                black_box(warning.to_string());
            }
            parse(grammar.parser(), sentence);
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// Compiling the engine's tables takes far longer than reading, so most inputs stop at the reader.
fn sampled(files: Files, sentence: &str, read: impl FnOnce(&Path, &mut Sources)) {
    let hash = files.iter().fold(0, |seed, file| xxh3_64_with_seed(file.1.as_bytes(), seed));
    if hash.is_multiple_of(16) {
        compile_and_parse(files, sentence);
    } else {
        read(&PathBuf::from(&files[0].0), &mut Sources::bundled(files));
    }
}

fn read_tdl(path: &Path, sources: &mut Sources) {
    let (grammar, diagnostics) = sortal_lkb::load(path, sources).unwrap_or_else(|| sortal_tdl::load(path, sources));
    assert_eq!(grammar.is_none(), diagnostics.iter().any(|diagnostic| diagnostic.is_fatal()));
}

pub fn tdl() -> Target {
    let chosen =
        |name: &str| name.ends_with(".tdl") && !["config.tdl", "unified.tdl"].contains(&name) || name.ends_with(".tab");
    replacing(english(""), chosen, |files| sampled(files, SENTENCE, read_tdl))
}

/// ACE's configuration, or a unified one with a whole small grammar inside.
pub fn config() -> Target {
    let files = english("");
    let seeds = files.iter().filter(|file| ["config.tdl", "unified.tdl"].contains(&file.0.as_str()));
    let seeds = seeds.map(|file| [&[0], file.1.as_bytes()].concat()).collect();
    Target { seeds, ..replacing(files, |name| name == "config.tdl", |files| sampled(files, "Kim slept", read_tdl)) }
}

/// An LKB script, or one of the Lisp files that it loads.
pub fn lkb() -> Target {
    let mut files = folder("examples/lkb");
    files.sort_by_key(|file| file.0 != "script");
    replacing(
        files,
        |name| name == "script" || name.ends_with(".lsp"),
        |files| sampled(files, "the geese fly", read_tdl),
    )
}

/// An input's first line is a comment that holds a sentence.
pub fn ale() -> Target {
    let seed = |text: &str, sentence: &str| format!("% {sentence}\n{text}").into_bytes();
    let cooking = folder("examples/cooking");
    let sentence = cooking.iter().find(|file| file.0 == "sentences.txt").unwrap().1.lines().next().unwrap();
    let all = [&cooking[..], &folder("examples"), &folder("fuzz/seeds")].concat();
    let seeds = all.iter().filter(|file| file.0.ends_with(".pl")).map(|file| seed(&file.1, sentence)).collect();
    let run = |input: &[u8]| {
        let text = String::from_utf8_lossy(input);
        let sentence = text.lines().next().unwrap_or_default().trim_start_matches('%');
        sampled(vec![("grammar.pl".into(), text.to_string())], sentence, |path, sources| {
            drop(sortal_ale::load(path, sources))
        });
    };
    Target { seeds, run: Box::new(run) }
}

/// For a file that only the stages around the engine read, so that the rest need be compiled only once.
fn stages(settings: &str, extension: &'static str, check: fn(StageWorker, &sortal_runtime::Reading)) -> Target {
    let files = english(settings);
    let grammar = Grammar::from_files(english("")).unwrap();
    let reading = grammar.parser().parse(SENTENCE).readings()[0].clone();
    let model = Grammar::from_files(files.clone()).unwrap().compiled().model.clone();
    let run = move |files: Files| {
        let config = files[0].0.clone();
        let mut sources = Sources::bundled(files);
        // Settings name their file by its number.
        sources.read(config.as_ref()).unwrap();
        let (stages, diagnostics) = Stages::compile(&model, &mut sources);
        if !diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
            check(StageWorker::new(model.clone(), Arc::new(stages)), &reading);
        }
    };
    replacing(files, |name| name.ends_with(extension), run)
}

pub fn repp() -> Target {
    stages("preprocessor := main.rpp. preprocessor-modules := tokenizer.rpp.", ".rpp", |mut worker, _| {
        for text in [SENTENCE, "“Don't  pay 3.50€” — cafe\u{301} (a@b.c)…", ""] {
            let budget = Budget::new(Some(Duration::from_secs(1)), Some(100 << 20), None);
            let tokens = worker.tokens.tokenize(text, &mut LocalStrings::default(), &budget).unwrap_or_default().tokens;
            let length = text.chars().count();
            assert!(tokens.iter().filter_map(|token| token.span).all(|(from, to)| from <= length && to <= length));
        }
    })
}

pub fn vpm() -> Target {
    let seeds = english("").into_iter().filter(|file| file.0.ends_with(".vpm"));
    let seeds = seeds.map(|file| [&[0], file.1.as_bytes()].concat()).collect();
    let target = stages("", "semantics.vpm", |mut worker, reading| {
        black_box(worker.mrs(&reading.found().tree.structure, &reading.sentence().strings));
    });
    Target { seeds, ..target }
}

/// Ranking models and tagger models.
pub fn model() -> Target {
    let files = english("maxent-model := ranking.mem. english-pos-tagger := enabled. post-model-path := tagger.hmm.");
    let grammar = Grammar::from_files(files.clone()).unwrap();
    let read = move |config: &Path, sources: &mut Sources| {
        let [_, ranking] = [config, "ranking.mem".as_ref()].map(|path| sources.read(path).unwrap());
        black_box(RankingModel::read(&sources.file(ranking).text, grammar.model()));
        black_box(Stages::compile(grammar.model(), sources));
    };
    replacing(
        files,
        |name| name.ends_with(".mem") || name.ends_with(".hmm"),
        move |files| sampled(files, SENTENCE, &read),
    )
}

/// A supertagger of ours, or one of ACE's übertagging files.
pub fn supertagger() -> Target {
    let trigrams = ["emission", "transition", "generic-map"].map(|kind| format!("ubertag-{kind}-path := {kind}.ut. "));
    let mut files = english(&(trigrams.concat() + "supertagger := network.ut."));
    let network = unzip(include_bytes!("../../crates/sortal-train/tests/fish.tagger.gz").to_vec()).unwrap();
    // It lacks its last line, so that the trigrams are read unless the fuzzer mends it.
    let network = String::from_utf8(network).unwrap().trim_end().rsplit_once('\n').unwrap().0.to_owned();
    files.push(("network.ut".to_owned(), network));
    let run = |files: Files| {
        if let Ok(parser) = Grammar::from_files(files).and_then(|grammar| grammar.parser().prune(None)) {
            parse(parser, SENTENCE);
        }
    };
    replacing(files, |name| name.ends_with(".ut"), run)
}

pub fn yy() -> Target {
    let files = english("");
    let lines = files.iter().filter(|file| file.0.ends_with(".yy")).flat_map(|file| file.1.lines());
    let seeds = lines.map(Vec::from).collect();
    let grammar = Grammar::from_files(files).unwrap();
    let run = move |input: &[u8]| {
        for rules in [false, true] {
            parse(grammar.parser().yy(true).yy_rules(rules), &String::from_utf8_lossy(input));
        }
    };
    Target { seeds, run: Box::new(run) }
}
