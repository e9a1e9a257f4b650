//! A sentence's forest, for readers other than the parser's own unpacking.

use std::sync::Arc;

use sortal_engine::{Forest, Optimisations, Request, Words};
use sortal_grammar::{Budget, Stop};

use crate::pipeline::Run;
use crate::status::{Ending, guarded};
use crate::{Details, Parse, Parser, Reading, Sentence, Stage, Status};

/// How tightly a forest is packed. Each holds all the readings; the looser it is, the fewer of its trees fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Packing {
    /// As for parsing: near categories are packed under their generalisation.
    #[default]
    Generalisation,
    /// A category is packed only into one that subsumes it.
    Subsumption,
}

/// Gets a sentence's tokens and its forest, with what remains of its budget.
pub type ForestReader<'a> = dyn FnMut(&Arc<Sentence>, Forest, &Budget) -> Result<(), Stop> + 'a;

impl Parser {
    /// Choose it once, and keep the parser: a packing has its own memory of what rules do.
    pub fn packing(self, packing: Packing) -> Self {
        let generalisation_packing = packing == Packing::Generalisation;
        let grammar = self.grammar.with_optimisations(Optimisations { generalisation_packing, ..Default::default() });
        Self { grammar, ..self }
    }

    /// Builds the forest from the words that `prune` leaves, and hands it to `read`, even if it has no root. The result
    /// has no readings. Its status is [`Status::Parsed`] if the forest has a root, though every tree may yet fail.
    pub fn read_forest(
        &self,
        input: &str,
        threads: usize,
        prune: &mut dyn FnMut(&Sentence, &mut Words),
        read: &mut ForestReader<'_>,
    ) -> Parse {
        let mut run = Run::new(self);
        let Ending(status, message) = guarded(&self.grammar, Status::Parsed, &mut || {
            let (sentence, mut words) = run.words(input)?;
            prune(&sentence, &mut words);
            let roots: Vec<_> = self.roots().collect();
            let request = Request { roots: &roots, threads, ..Request::default() };
            let forest = self.grammar.with_engine(|it| it.forest(&sentence.lattice, &words, &request, &run.budget));
            let forest = run.finish(Stage::Chart, forest)?;
            let has_root = !forest.roots().is_empty();
            read(&sentence, forest, &run.budget)?;
            if has_root { Ok(()) } else { Err(Ending(Status::NoParse, None)) }
        });
        let details = Details { bytes: run.budget.spent(), ..run.details };
        Parse { input: input.to_owned(), status, message, readings: Vec::new(), details }
    }

    /// Hands the readings in a forest of this parser's, or in a selection from one, to `each`, best first, until it
    /// answers `false`.
    pub fn unpack(
        &self,
        sentence: &Arc<Sentence>,
        forest: &Forest,
        budget: &Budget,
        each: &mut dyn FnMut(Reading) -> bool,
    ) -> Result<(), Stop> {
        let roots: Vec<_> = self.roots().collect();
        let mut deliver = |found: sortal_grammar::Reading| {
            let is_reading = self.is_reading(&found.tree, sentence, budget)?;
            Ok(!is_reading || each(Reading::new(found, sentence.clone(), self.start.clone())))
        };
        self.grammar.with_engine(|engine| engine.unpack(&sentence.lattice, forest, &roots, budget, &mut deliver))
    }
}
