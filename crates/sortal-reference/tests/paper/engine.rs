//! The tuned engine, run on a sentence of plain words.

use std::sync::Arc;

use sortal_engine::{Engine, Optimisations, Packing, Request, Tables, Worker};
use sortal_grammar::{Budget, Grammar, Lattice, Reading};
use sortal_structures::LocalStrings;

#[derive(Default)]
pub struct Answer {
    pub readings: Vec<Reading>,
    pub infinite: bool,
    pub stop: Option<String>,
}

pub struct Tuned {
    grammar: Arc<Grammar>,
    worker: Worker,
    /// Whether to start with the tighter packing, however many readings are taken.
    pub packing: Packing,
}

impl Tuned {
    pub fn new(grammar: &Arc<Grammar>, tables: &Arc<Tables>, optimisations: Optimisations) -> Self {
        Self {
            grammar: grammar.clone(),
            packing: Packing::Usual,
            worker: Engine::new(grammar.clone(), tables.clone(), None, optimisations).worker(),
        }
    }

    pub fn of(grammar: &Arc<Grammar>) -> Self {
        Self::new(grammar, &Arc::new(Tables::compile(grammar, None)), Optimisations::default())
    }

    /// Takes at most `most` readings.
    pub fn parse(&mut self, sentence: &str, threads: usize, most: usize, budget: &Budget) -> Answer {
        let lattice = Lattice::of_words(sentence.split_whitespace());
        let words = match self.worker.words(&lattice, &mut LocalStrings::default(), budget) {
            Ok(words) => words,
            Err(stop) => return Answer { stop: Some(stop.message), ..Answer::default() },
        };
        let roots: Vec<_> = self.grammar.roots.iter().map(|&root| &self.grammar.instances[root].structure).collect();
        let mut readings = Vec::new();
        let outcome = self.worker.parse(
            &lattice,
            &words,
            &Request { roots: &roots, threads, packing: self.packing, ..Request::default() },
            budget,
            |reading| {
                readings.push(reading);
                readings.len() < most
            },
        );
        Answer { readings, infinite: outcome.infinite, stop: outcome.stop.map(|stop| stop.message) }
    }
}

/// The reference's answer, in the same form.
pub fn by_reference(input: &crate::source::Input<'_>, budget: &Budget) -> Answer {
    let mut readings = Vec::new();
    let outcome = sortal_reference::parse(input.operator(), budget, |reading| {
        readings.push(reading);
        true
    });
    Answer { readings, infinite: outcome.infinite, stop: outcome.stop.map(|stop| stop.to_string()) }
}
