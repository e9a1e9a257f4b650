//! Running the reference engine in the tuned one's place.

use std::time::Instant;

use sortal_engine::{Request, Statistics, Stop, Summary, Words};
use sortal_grammar::{Budget, Reading};
use sortal_reference::{Operator, Rules, Word};
use sortal_structures::Structure;

use crate::{Error, Grammar, Sentence};

impl Grammar {
    /// The grammar in the paper's terms, unless it does more than unify.
    pub fn reference_rules(&self) -> Result<Rules, Error> {
        Rules::new(self.model(), self.compiled().program.is_some()).map_err(|cause| Error::new(cause.to_string()))
    }
}

pub fn with_start_symbols<'a>(rules: &Rules, symbols: impl IntoIterator<Item = &'a Structure>) -> Rules {
    let start = symbols.into_iter().map(|symbol| rules.types.read(symbol).sub_structure([0])).collect();
    Rules { start, ..rules.clone() }
}

/// Only morphology is taken from the tuned engine: the reference applies lexical rules itself. But that would bring
/// back words that have been filtered out, so a grammar that filters its words gets them ready made.
pub fn reference_words(grammar: &sortal_grammar::Grammar, rules: &Rules, found: &Words) -> Vec<Word> {
    let trees = found.items.iter().map(|word| &word.tree);
    let has_filter = grammar.instances.iter().any(|instance| instance.status == "lexical-filtering-rule");
    if has_filter || !grammar.chart_dependencies.is_empty() {
        trees.map(|tree| Word::new(&rules.types, tree.clone(), None)).collect()
    } else {
        rules.stems(grammar, trees)
    }
}

/// Like the tuned engine's `parse`, but it ranks nothing.
pub fn parse(
    rules: &Rules,
    sentence: &Sentence,
    words: &Words,
    request: &Request,
    budget: &Budget,
    each: impl FnMut(Reading) -> bool,
) -> Summary {
    let began = Instant::now();
    let rules = with_start_symbols(rules, request.roots.iter().copied());
    let words = reference_words(sentence.grammar.model(), &rules, words);
    let outcome = sortal_reference::parse(
        Operator { grammar: &rules, words: &words, length: sentence.lattice.length },
        budget,
        each,
    );
    Summary {
        stop: outcome.stop.map(Stop::limit),
        infinite: outcome.infinite,
        statistics: Statistics {
            chart_time: began.elapsed(),
            passive_edges: outcome.items as u64,
            ..Statistics::default()
        },
        ..Summary::default()
    }
}
