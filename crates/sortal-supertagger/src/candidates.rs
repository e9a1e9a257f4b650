//! A sentence as the network sees it: what is known at each position, and the words that compete.
//!
//! Each fact is a *clue*: a hash of its kind and its text. Stored networks are keyed by these, so a change to any clue
//! needs a new version of the file format.

use sortal_grammar::{Origin, Token, Tree, fold_case};
use sortal_image::{Rows, Table, stored};
use sortal_order::Order;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Input, chain, log_sum};

#[derive(Clone, Copy)]
enum Kind {
    Form = 0,
    Suffix = 1,
    Prefix = 2,
    Shape = 3,
    PartOfSpeech = 4,
    OfferedType = 5,
    OfferedRule = 6,
    OfferedStem = 7,
    Type = 8,
    Rule = 9,
    Tag = 10,
    Entry = 11,
    Length = 12,
}

fn clue(kind: Kind, text: &str) -> u32 {
    xxh3_64_with_seed(text.as_bytes(), kind as u64) as u32
}

/// A position is the step from one vertex to the next. A candidate stands for all words with one entry and rules.
#[derive(Debug, Clone, Default)]
pub struct Candidates {
    /// For each position, the clues of its token.
    pub token_clues: Rows<u32>,
    /// For each position, clues to the words that start there. They say much about a token that training never met.
    pub lexicon_clues: Rows<u32>,
    /// The vertices of each candidate, in order.
    pub spans: Table<[u32; 2]>,
    /// Those of each candidate.
    pub clues: Rows<u32>,
    /// The candidate of each word.
    pub of_words: Table<u32>,
}
stored!(Candidates { token_clues, lexicon_clues, spans, clues, of_words });

impl Candidates {
    pub fn of(input: Input<'_>) -> Self {
        let mut shortest: Vec<Option<&Token>> = vec![None; input.lattice.length];
        for token in &input.lattice.tokens {
            for known in &mut shortest[token.start..token.end] {
                if known.is_none_or(|known| token.end - token.start < known.end - known.start) {
                    *known = Some(token);
                }
            }
        }
        let token_clues = shortest.iter().map(|token| token.map_or(Vec::new(), |token| token_clues(input, token)));

        let mut offered = vec![Vec::new(); input.lattice.length];
        let describe = |(number, word): (usize, &&Tree)| {
            (([word.start as u32, word.end as u32], word_clues(input, word, &mut offered[word.start])), number)
        };
        let mut words: Vec<_> = input.words.iter().enumerate().map(describe).collect();
        words.order();
        let alike: Vec<_> = words.chunk_by(|one, other| one.0 == other.0).collect();
        for clues in &mut offered {
            clues.order();
            clues.dedup();
        }
        let mut of_words = vec![0; input.words.len()];
        for (words, candidate) in alike.iter().zip(0..) {
            words.iter().for_each(|&(_, word)| of_words[word] = candidate);
        }
        let keys = || alike.iter().map(|words| &words[0].0);
        Self {
            token_clues: token_clues.collect(),
            lexicon_clues: offered.into_iter().collect(),
            spans: keys().map(|(span, _)| *span).collect(),
            clues: keys().map(|(_, clues)| clues).collect(),
            of_words: of_words.into(),
        }
    }

    /// The number of positions.
    pub fn length(&self) -> usize {
        self.token_clues.len()
    }

    /// Each candidate's share of all the paths through the sentence, where a path weighs the exponential of the sum of
    /// its scores; and the logarithm of the total. `None` if there is no path.
    pub(crate) fn shares(&self, scores: &[f32]) -> Option<(Vec<f32>, f64)> {
        let length = self.length();
        let (mut before, mut after) = (vec![f64::NEG_INFINITY; length + 1], vec![f64::NEG_INFINITY; length + 1]);
        (before[0], after[length]) = (0.0, 0.0);
        let scored = || self.spans.iter().zip(scores).map(|(span, &score)| (span.map(|it| it as usize), score as f64));
        scored().for_each(|([start, end], score)| before[end] = log_sum(before[end], before[start] + score));
        scored().rev().for_each(|([start, end], score)| after[start] = log_sum(after[start], after[end] + score));
        let total = Some(before[length]).filter(|total| total.is_finite())?;
        let share =
            |([start, end], score): ([usize; 2], f64)| (before[start] + score + after[end] - total).exp() as f32;
        Some((scored().map(share).collect(), total))
    }
}

fn token_clues(input: Input<'_>, token: &Token) -> Vec<u32> {
    let form = fold_case(&token.form);
    let mut clues = vec![clue(Kind::Form, &form)];
    clues.extend(form.char_indices().rev().take(3).map(|(at, _)| clue(Kind::Suffix, &form[at..])));
    clues.extend(form.char_indices().nth(2).map(|(at, _)| clue(Kind::Prefix, &form[..at])));

    let holds = |other: &&Token| other.span.zip(token.span).is_some_and(|((from, to), (at, _))| from <= at && at < to);
    let original = input.input_tokens.tokens.iter().find(holds).unwrap_or(token);
    let class = |letter: char| match letter {
        _ if letter.is_uppercase() => 'A',
        _ if letter.is_alphabetic() => 'a',
        _ if letter.is_numeric() => '0',
        _ => letter,
    };
    let mut shape: Vec<char> = original.form.chars().map(class).collect();
    shape.dedup();
    clues.push(clue(Kind::Shape, &String::from_iter(shape.into_iter().take(4))));
    clues.extend(original.tags.first().map(|(tag, _)| clue(Kind::PartOfSpeech, tag)));
    clues
}

fn word_clues(Input { grammar, .. }: Input<'_>, word: &Tree, offered: &mut Vec<u32>) -> Vec<u32> {
    let (mut clues, mut tag) = (Vec::new(), String::new());
    for tree in chain(word) {
        let name = tree.origin.name(grammar);
        let Origin::Entry(entry) = tree.origin else {
            tag.extend([name, " "]);
            clues.push(clue(Kind::Rule, name));
            offered.push(clue(Kind::OfferedRule, name));
            continue;
        };
        let lexical_type = grammar.signature.name(grammar.lexicon.lexical_type(entry));
        tag += lexical_type;
        clues.extend([clue(Kind::Type, lexical_type), clue(Kind::Tag, &tag), clue(Kind::Entry, name)]);
        offered.push(clue(Kind::OfferedType, lexical_type));
        offered.extend(grammar.lexicon.words(entry).last().map(|stem| clue(Kind::OfferedStem, stem)));
    }
    if word.end - word.start > 1 {
        clues.push(clue(Kind::Length, &(word.end - word.start).to_string()));
    }
    clues
}
