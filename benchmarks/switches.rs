//! Counts the engine's work for the best readings, with all optimisations and with each named one off.

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use sortal_runtime::{Grammar, Optimisations, Statistics, WithOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [grammar, sentences, switches @ ..] = arguments.as_slice() else {
        return Err("usage: switches GRAMMAR SENTENCES [SWITCH…]".into());
    };
    let mut rows = vec![("nothing", Optimisations::default())];
    for switch in switches {
        let row = Optimisations::each_off().into_iter().find(|(name, _)| name == switch);
        rows.push(row.ok_or_else(|| format!("Optimisations has no switch {switch}"))?);
    }
    let (grammar, sentences) = (Grammar::load(grammar)?, fs::read_to_string(sentences)?);

    println!("| Switched off | Unifications | Copies | Subsumption tests | Edges after packing | Seconds |");
    println!("|---|---|---|---|---|---|");
    for (name, optimisations) in rows {
        let parser = grammar.with_optimisations(optimisations).parser().best(1).threads(1);
        let (mut total, started) = (Statistics::default(), Instant::now());
        for sentence in sentences.lines() {
            total += &parser.parse(sentence).details().statistics;
        }
        let Statistics { unifications, copies, subsumption_tests, passive_edges, .. } = total;
        println!(
            "| {name} | {unifications} | {copies} | {subsumption_tests} | {passive_edges} | {:.2} |",
            started.elapsed().as_secs_f64()
        );
    }
    Ok(())
}
