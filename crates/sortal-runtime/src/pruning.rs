//! Parsing with only the words that the supertagger thinks likely.

use sortal_engine::{Word, Words};
use sortal_grammar::{Budget, Lattice, Limit, Tree};
use sortal_supertagger::Input;

use crate::pipeline::Run;
use crate::status::{Ending, guarded};
use crate::{Error, Parser, Sentence, Status};

/// After a failure the threshold is divided by each of these, since a few more words mostly suffice, and cost far less
/// than all of them.
const RELAXATIONS: [f32; 4] = [1.0, 5.0, 50.0, 1000.0];

impl Parser {
    /// Leaves out the words whose probability is below the threshold, which by default suits the grammar's supertagger.
    pub fn prune(self, threshold: Option<f64>) -> Result<Self, Error> {
        if threshold.is_some_and(|threshold| !(0.0..=1.0).contains(&threshold)) {
            return Err(Error::new("the threshold for pruning must be a probability, from 0 to 1"));
        }
        let help = "`sortal train --supertagger FILE` makes one, and the setting `supertagger` names it; if the \
                    grammar names one already, `sortal check` says why it cannot be used";
        let missing = || Error::new("the grammar has no supertagger to prune with").with_help(help);
        let usual = self.grammar.compiled().supertagger.as_ref().ok_or_else(missing)?.usual_threshold();
        Ok(Self { pruning: Some(threshold.map_or(usual, |threshold| threshold as f32)), ..self })
    }

    /// Shows a sentence to `look` as a supertagger gets it. An error says why the sentence has no words.
    pub fn read_words(&self, input: &str, look: &mut dyn FnMut(Input<'_>)) -> Result<(), String> {
        let mut run = Run::new(self);
        let ending = guarded(&self.grammar, Status::Parsed, &mut || {
            let (sentence, words) = run.words(input)?;
            look(tagger_input(&sentence, &run.details.input_tokens, &trees(&words)));
            Ok(())
        });
        match ending {
            Ending(Status::Parsed, _) => Ok(()),
            Ending(status, message) => Err(message.unwrap_or_else(|| format!("the input is {status}"))),
        }
    }

    /// Ever larger selections of the words, none of which has them all. There are none unless the parser prunes.
    pub(crate) fn selections(
        &self,
        sentence: &Sentence,
        input_tokens: &Lattice,
        words: &Words,
        budget: &Budget,
    ) -> Result<Vec<Words>, Limit> {
        let Some((threshold, tagger)) = self.pruning.zip(self.grammar.compiled().supertagger.as_ref()) else {
            return Ok(Vec::new());
        };
        let probabilities = tagger.probabilities(tagger_input(sentence, input_tokens, &trees(words)), budget)?;
        let weight = tagger.weight_in_ranking();
        let select = |relaxation: &f32| {
            let likely = words.items.iter().zip(&probabilities).filter(|(_, it)| **it >= threshold / relaxation);
            let weighed = |(word, probability): (&Word, &f32)| Word {
                bias: weight * probability.max(f32::MIN_POSITIVE).ln(),
                ..word.clone()
            };
            let mut selection = words.clone();
            selection.items = likely.map(weighed).collect();
            selection
        };
        let mut selections: Vec<Words> = RELAXATIONS.iter().map(select).collect();
        selections.dedup_by_key(|selection| selection.items.len());
        selections.retain(|selection| selection.items.len() < words.items.len());
        Ok(selections)
    }
}

fn trees(words: &Words) -> Vec<&Tree> {
    words.items.iter().map(|word| &*word.tree).collect()
}

fn tagger_input<'a>(sentence: &'a Sentence, input_tokens: &'a Lattice, words: &'a [&'a Tree]) -> Input<'a> {
    let Sentence { grammar, lattice, strings, .. } = sentence;
    Input { grammar: grammar.model(), input_tokens, lattice, strings, words }
}
