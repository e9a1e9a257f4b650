//! Running the reference engine in the tuned one's place.

use std::time::Instant;

use sortal_engine::{Outcome, Request, Statistics, Stop, Words};
use sortal_grammar::{Budget, Lattice, Reading};
use sortal_reference::{Operator, Rules, Termination, Verdict, Word};

use crate::{Error, Grammar};

#[doc(hidden)]
impl Grammar {
    /// The grammar in the paper's terms, unless it does more than unify.
    pub fn reference_rules(&self) -> Result<Rules, Error> {
        Rules::new(self.model(), self.compiled().program.is_some()).map_err(|cause| Error::new(cause.to_string()))
    }

    pub fn termination(&self) -> Termination {
        match self.reference_rules() {
            Ok(rules) => sortal_reference::termination(self.model(), &rules),
            Err(_) => Termination { verdict: Verdict::Unknown, cycles: Vec::new() },
        }
    }
}

/// Like the tuned engine's `parse`, but it ranks nothing.
pub fn parse(
    rules: &Rules,
    lattice: &Lattice,
    words: &Words,
    request: &Request,
    budget: &Budget,
    each: impl FnMut(Reading) -> bool,
) -> Outcome {
    let began = Instant::now();
    let start = request.roots.iter().map(|root| rules.types.read(root).sub_structure([0])).collect();
    let rules = Rules { start, ..rules.clone() };
    let words: Vec<Word> = words.items.iter().map(|word| Word::new(&rules.types, word.tree.clone(), None)).collect();
    let outcome =
        sortal_reference::parse(Operator { grammar: &rules, words: &words, length: lattice.length }, budget, each);
    Outcome {
        stop: outcome.stop.map(|stop| Stop { message: stop.to_string() }),
        infinite: outcome.infinite,
        statistics: Statistics {
            chart_time: began.elapsed(),
            passive_edges: outcome.items as u64,
            ..Statistics::default()
        },
    }
}
