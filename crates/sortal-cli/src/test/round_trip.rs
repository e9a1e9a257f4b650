//! `--round-trip`: generates from each reading of a sentence, and looks for the suite's sentences among the results.

use std::collections::{HashMap, HashSet};

use sortal_explain::explain_generation;
use sortal_grammar::fold_case;
use sortal_runtime::{Generation, Generator, Options, Parser, Status, WithOptions};
use sortal_structures::LocalStrings;
use sortal_tsdb::{Item, Judgement};

/// How many of the other results are kept, to show what came in the sentence's place.
const MAX_OTHERS: usize = 10;

pub struct RoundTripper {
    generator: Generator,
    /// For the suite's sentences, which may be lattices, and for the generator's, which are text.
    item_parser: Parser,
    text_parser: Parser,
    /// The ids of the starred items, by their tokens.
    starred: HashMap<Vec<String>, Vec<i64>>,
}

/// What came of one sentence's meanings.
#[derive(Default)]
pub struct RoundTrip {
    /// How many readings gave the sentence back, and how many did not. Those whose search gave up are in neither.
    pub returned: usize,
    pub lost: usize,
    pub gave_up: usize,
    /// Why the first reading that did not give it back had no result, or gave up.
    pub message: Option<String>,
    /// Some of the other sentences that were generated.
    pub others: Vec<String>,
    /// The ids of the starred items that were generated.
    pub starred: Vec<i64>,
}

impl RoundTripper {
    pub fn new(mut generator: Generator, parser: &Parser, items: &[Item]) -> Self {
        generator.options = Options { best: usize::MAX, ..parser.options.clone() };
        let key = |item: &Item| tokens(parser, &item.input);
        let (starred_items, others): (Vec<_>, Vec<_>) =
            items.iter().partition(|item| item.judgement == Judgement::Ungrammatical);
        let mut starred: HashMap<_, Vec<i64>> = HashMap::new();
        starred_items.into_iter().for_each(|item| starred.entry(key(item)).or_default().push(item.id));
        // A sentence that is starred only for its capitals or its final mark cannot be told from its twin.
        others.into_iter().for_each(|item| drop(starred.remove(&key(item))));
        Self { generator, item_parser: parser.clone(), text_parser: parser.clone().yy(false), starred }
    }

    /// The readings share one time limit. A reading without a meaning has the reason in its place.
    pub fn run(&self, item: &Item, meanings: &[Result<String, String>]) -> RoundTrip {
        let (generator, wanted) = (self.generator.clone().started(), letters(&tokens(&self.item_parser, &item.input)));
        let (mut trip, mut seen) = (RoundTrip::default(), HashSet::new());
        let (mut verdicts, mut first_failure) = (HashMap::new(), None);
        let mut wanted_spellings = HashSet::new();
        for meaning in meanings {
            let &mut (returns, status) = verdicts.entry(meaning).or_insert_with(|| {
                let mut generation = match meaning {
                    Ok(meaning) => generator.generate(meaning),
                    Err(cause) => Generation::faulty("", cause.clone()),
                };
                for result in generation.results.iter().filter(|result| seen.insert(result.sentence.clone())) {
                    let tokens = tokens(&self.text_parser, &result.sentence);
                    trip.starred.extend(self.starred.get(&tokens).into_iter().flatten());
                    if letters(&tokens) == wanted {
                        wanted_spellings.insert(result.sentence.clone());
                    } else if trip.others.len() < MAX_OTHERS {
                        trip.others.push(result.sentence.clone());
                    }
                }
                let returns = generation.results.iter().any(|result| wanted_spellings.contains(&result.sentence));
                let status = generation.status;
                if !returns && first_failure.is_none() {
                    generation.results.truncate(1);
                    first_failure = Some(generation);
                }
                (returns, status)
            });
            match (returns, status) {
                (true, _) => trip.returned += 1,
                (false, Status::Limit) => trip.gave_up += 1,
                (false, _) => trip.lost += 1,
            }
        }
        if let Some(mut generation) = first_failure {
            explain_generation(&generator, &mut generation);
            trip.message = generation.message;
        }
        trip
    }
}

/// The forms that the grammar's own tokenizer finds, in lower case and without the final punctuation.
fn tokens(parser: &Parser, text: &str) -> Vec<String> {
    let lattice = parser.tokenize(text, &mut LocalStrings::default(), &parser.options.budget());
    let forms = lattice.map_or_else(|_| vec![text.to_owned()], |it| it.tokens.into_iter().map(|it| it.form).collect());
    let mut forms: Vec<String> = forms.iter().map(|form| fold_case(form).into_owned()).collect();
    while let Some(last) = forms.pop() {
        let word = last.trim_end_matches(is_punctuation);
        if !word.is_empty() {
            forms.push(word.to_owned());
            break;
        }
    }
    forms
}

/// A meaning does not record optional commas, nor where a writer put the spaces, so neither can be expected back.
fn letters(tokens: &[String]) -> String {
    tokens.iter().map(|token| token.trim_matches(is_punctuation)).flat_map(str::split_whitespace).collect()
}

fn is_punctuation(letter: char) -> bool {
    ".,;:!?\"“”«»()¿¡…。，、；：！？।؟".contains(letter)
}
