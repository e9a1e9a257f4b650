//! The trigram part-of-speech tagger whose model a grammar names under `post-model-path`.
//!
//! A tag decides which generic entries an unknown word gets, so every detail that can change a tag is ACE's.

mod read;

use bytemuck::{Pod, Zeroable};
use sortal_grammar::{Budget, Stop, Token};
use sortal_image::{Names, Rows, Table, stored};
use sortal_order::Order;
use sortal_text::put;

/// The tag that a sentence is taken to follow.
const FULL_STOP: &str = ".";
/// Characters that the model's words leave out.
const IGNORED: &str = ".?![]\",'|{}()\\/";

/// All probabilities are natural logarithms.
#[derive(Debug, Default)]
pub(crate) struct Tagger {
    tags: Names,
    priors: Vec<f64>,
    /// Each word's [`key`].
    words: Names,
    /// For each word, its tags in ascending order.
    chances: Rows<Chance>,
    /// Indexed by the previous tag, the next tag, and the tag before the previous.
    transitions: Table<f64>,
}
stored!(Tagger { tags, priors, words, chances, transitions });

/// The probability of a tag, given a word.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Chance {
    tag: u8,
    probability: f64,
}

/// The best path that ends in two tags.
#[derive(Debug, Clone, Copy)]
struct State {
    previous: usize,
    tag: usize,
    score: f64,
    back: usize,
}

/// ACE compares words without case, but only within a bucket of a hash that sees the case of their last letters.
fn key(word: &str, out: &mut String) {
    let bucket = word.bytes().fold(0u32, |hash, byte| hash << 5 ^ byte as i8 as u32) % 65535;
    out.clear();
    out.push_str(word);
    out.make_ascii_lowercase();
    put!(out, " {bucket}");
}

impl Tagger {
    /// Gives each token the tag of the likeliest path.
    pub fn tag(&self, tokens: &mut [Token], budget: &Budget) -> Result<(), Stop> {
        let count = self.tags.len();
        let stop = self.tags.find(FULL_STOP).unwrap_or(0) as usize;
        let mut states = vec![State { previous: stop, tag: stop, score: 0.0, back: 0 }];
        let mut column = 0..1;
        let (mut word, mut word_key) = (String::new(), String::new());
        for (position, token) in tokens.iter().enumerate() {
            budget.check()?;
            word.clear();
            word.extend(token.form.chars().filter(|&letter| !IGNORED.contains(letter)));
            key(&word, &mut word_key);
            let guessed;
            let chances = match self.words.find(&word_key) {
                Some(known) => self.chances.get(known as usize),
                None => {
                    guessed = self.guess(&word, position == 0);
                    &guessed
                }
            };
            // A column is sorted by `tag`, then `previous`, so states that compete are neighbours.
            for chance in chances {
                let tag = chance.tag as usize;
                let emission = chance.probability - self.priors[tag];
                let first = states.len();
                for back in column.clone() {
                    let from = states[back];
                    let score =
                        emission + self.transitions[(from.tag * count + tag) * count + from.previous] + from.score;
                    let state = State { previous: if position == 0 { 0 } else { from.tag }, tag, score, back };
                    match states[first..].last_mut() {
                        _ if score == f64::NEG_INFINITY => {}
                        Some(rival) if rival.previous == state.previous => {
                            *rival = if score >= rival.score { state } else { *rival };
                        }
                        _ => states.push(state),
                    }
                }
            }
            if states.len() == column.end {
                // The model allows no tag here: start afresh, as after a full stop.
                states.push(State { previous: stop, tag: stop, score: 0.0, back: self.best(&states, column.clone()) });
            }
            column = column.end..states.len();
            budget.spend(column.len() * size_of::<State>())?;
        }
        let mut at = self.best(&states, column);
        for token in tokens.iter_mut().rev() {
            token.tags = vec![(self.tags.get(states[at].tag as u32).to_owned(), "1.0".to_owned())];
            at = states[at].back;
        }
        budget.release(size_of_val(&states[1..]));
        Ok(())
    }

    fn best(&self, states: &[State], column: std::ops::Range<usize>) -> usize {
        let order = |at: usize| (states[at].previous, states[at].tag);
        column.max_by(|&a, &b| states[a].score.total_cmp(&states[b].score).then(order(b).cmp(&order(a)))).unwrap_or(0)
    }

    /// The tags of an unknown word, from its first and last letters. The weights belong to the model's format.
    fn guess(&self, word: &str, is_first: bool) -> Vec<Chance> {
        let ends = |suffix: &str| word.len() > suffix.len() && word.ends_with(suffix);
        let mut weights = vec![("NN", 1.5), ("JJ", 0.75), ("RB", 0.25), ("VB", 0.5)];
        if word.starts_with(|letter: char| letter.is_ascii_uppercase()) {
            weights.extend(match (is_first, word.ends_with('s')) {
                (true, true) => [("NNPS", 2.0), ("NNP", 2.0)],
                (true, false) => [("NNP", 2.0), ("NNP", 2.0)],
                (false, true) => [("NNPS", 19.0), ("NNP", 17.0)],
                (false, false) => [("NNP", 22.0), ("NNP", 17.0)],
            });
        }
        let by_suffix: [(&str, &[(&str, f64)]); 4] = [
            ("ly", &[("RB", 3.0)]),
            ("ed", &[("VBN", 2.0), ("VBD", 2.0), ("JJ", 1.5)]),
            ("ing", &[("VBG", 5.0), ("JJ", 2.0)]),
            ("s", &[("NNS", 4.0), ("VBZ", 3.0)]),
        ];
        weights.extend(by_suffix.iter().filter(|(suffix, _)| ends(suffix)).flat_map(|(_, more)| *more));
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let mut known: Vec<(u32, f64)> =
            weights.iter().filter_map(|&(tag, weight)| Some((self.tags.find(tag)?, weight))).collect();
        known.order_by_key(|&(tag, _)| tag);
        let chance = |same: &[(u32, f64)]| Chance {
            tag: same[0].0 as u8,
            probability: (same.iter().map(|(_, weight)| weight).sum::<f64>() / total).ln(),
        };
        known.chunk_by(|a, b| a.0 == b.0).map(chance).collect()
    }
}
