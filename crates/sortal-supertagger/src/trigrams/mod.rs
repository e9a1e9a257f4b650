//! ACE's übertagger (Dridan 2013): a hidden Markov model over trigrams of tags, where a tag is a lexical type with its
//! lexical rules. The names of features here, and the ending `_plr`, belong to the format of its files.

mod read;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_grammar::{Budget, Limit, Origin, Tree};
use sortal_image::{Names, Table, stored};
use sortal_order::Order;

use crate::{Input, chain, log_sum};

const START: u32 = 0;
const END: u32 = 1;
const UNKNOWN: u32 = u32::MAX - 1;
/// Fills the key of a transition that has fewer than three tags.
const NO_TAG: u32 = u32::MAX;
/// The logarithm of the probability of what the model has not seen.
const UNSEEN: f64 = -20.0;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Chance {
    key: [u32; 3],
    log: f32,
}

#[derive(Debug, Default)]
pub struct Trigrams {
    tags: Names,
    /// Each as `word▲case`.
    words: Names,
    /// By tag and word, in order.
    emissions: Table<Chance>,
    /// By three tags, in order.
    transitions: Table<Chance>,
    generic_types: Names,
    /// What stands for each of those types in a tag.
    generic_tags: Vec<String>,
    /// The entries and rules that are never pruned.
    whitelist: Names,
}
stored!(Trigrams { tags, words, emissions, transitions, generic_types, generic_tags, whitelist });

/// The words of one span and tag.
struct Edge {
    span: (usize, usize),
    tag: u32,
    emission: f64,
    words: Vec<usize>,
}

fn find(table: &[Chance], key: [u32; 3]) -> Option<f64> {
    table.binary_search_by_key(&key, |chance| chance.key).ok().map(|at| table[at].log.into())
}

/// A word that is all punctuation stays as it is.
fn without_punctuation(word: &str) -> &str {
    let bare = word.trim_matches(|letter: char| !letter.is_alphanumeric() && !letter.is_whitespace());
    if bare.is_empty() { word } else { bare }
}

impl Trigrams {
    pub fn probabilities(&self, input: Input<'_>, budget: &Budget) -> Result<Vec<f32>, Limit> {
        let (edges, length) = (self.edges(input), input.lattice.length);
        // For each vertex, the pairs of tags that can end there, each with the weight of the paths up to it.
        let mut before = vec![FxHashMap::<[u32; 2], f64>::default(); length + 1];
        before[0].insert([START; 2], 0.0);
        for Edge { span: (start, end), tag, emission, .. } in &edges {
            budget.check()?;
            let (earlier, later) = before.split_at_mut(*end);
            for (&[first, second], weight) in &earlier[*start] {
                let sum = later[0].entry([second, *tag]).or_insert(f64::NEG_INFINITY);
                *sum = log_sum(*sum, weight + self.transition(first, second, *tag) + emission);
            }
        }
        let mut after = vec![FxHashMap::<[u32; 2], f64>::default(); length + 1];
        after[length] = before[length].keys().map(|&pair| (pair, self.transition(pair[0], pair[1], END))).collect();
        let total = before[length].iter().map(|(pair, weight)| weight + after[length][pair]);
        let total = total.fold(f64::NEG_INFINITY, log_sum);
        let mut probabilities = vec![1.0; input.words.len()];
        for Edge { span: (start, end), tag, emission, words } in edges.iter().rev().filter(|_| total.is_finite()) {
            budget.check()?;
            let mut share = 0.0;
            for (&[first, second], weight) in &before[*start] {
                let Some(rest) = after[*end].get(&[second, *tag]) else { continue };
                let onward = self.transition(first, second, *tag) + emission + rest;
                let sum = after[*start].entry([first, second]).or_insert(f64::NEG_INFINITY);
                *sum = log_sum(*sum, onward);
                share += (weight + onward - total).exp();
            }
            let is_listed = |tree: &Tree| self.whitelist.find(tree.origin.name(input.grammar)).is_some();
            for &word in words.iter().filter(|&&word| !chain(input.words[word]).any(is_listed)) {
                probabilities[word] = share as f32;
            }
        }
        Ok(probabilities)
    }

    fn transition(&self, first: u32, second: u32, third: u32) -> f64 {
        let keys = [[first, second, third], [NO_TAG, second, third], [NO_TAG, NO_TAG, third]];
        let unlisted = if third == UNKNOWN { UNSEEN } else { 0.0 };
        keys.into_iter().find_map(|key| find(&self.transitions, key)).unwrap_or(unlisted)
    }

    /// In the order of their starts.
    fn edges(&self, input: Input<'_>) -> Vec<Edge> {
        let describe = |(number, word): (usize, &&Tree)| (((word.start, word.end), self.tag(input, word)), number);
        let mut words: Vec<_> = input.words.iter().enumerate().map(describe).collect();
        words.order();
        let edges = words.chunk_by(|one, other| one.0 == other.0).map(|alike| {
            let ((span, tag), first) = &alike[0];
            let tag = self.tags.find(tag).unwrap_or(UNKNOWN);
            let emitted = self.words.find(&emitted(input, input.words[*first].first_leaf()));
            let emission = emitted.and_then(|emitted| find(&self.emissions, [tag, emitted, 0])).unwrap_or(UNSEEN);
            Edge { span: *span, tag, emission, words: alike.iter().map(|&(_, number)| number).collect() }
        });
        edges.collect()
    }

    fn tag(&self, Input { grammar, .. }: Input<'_>, word: &Tree) -> String {
        let part = |tree: &Tree| match tree.origin {
            Origin::Rule(_) => Some(tree.origin.name(grammar)).filter(|name| !name.contains("_plr")),
            Origin::Entry(entry) => {
                let name = grammar.signature.name(grammar.lexicon.lexical_type(entry));
                Some(self.generic_types.find(name).map_or(name, |generic| &*self.generic_tags[generic as usize]))
            }
        };
        let mut parts: Vec<&str> = chain(word).filter_map(part).collect();
        parts.reverse();
        parts.join(":")
    }
}

/// An entry's tokens, with the case of the first. A token without a case, such as a number, goes by its constant.
fn emitted(Input { grammar, lattice, strings, .. }: Input<'_>, entry: &Tree) -> String {
    let signature = &*grammar.signature;
    let at = |path: &[&str]| {
        let path: Vec<_> = path.iter().map(|name| signature.find_feature(name)).collect::<Option<_>>()?;
        lattice.tokens[*entry.tokens.first()?].structure.as_ref()?.type_at(signature, &path)
    };
    let case = at(&["+CLASS", "+CASE"]).map(|case| signature.name(case));
    let constant = at(&["+CARG"]).filter(|_| case.is_none()).and_then(|constant| strings.text(signature, constant));
    let forms: Vec<&str> = entry.tokens.iter().map(|&token| &*lattice.tokens[token].form).collect();
    format!("{}▲{}", without_punctuation(constant.unwrap_or(&forms.join(" "))), case.unwrap_or_default())
}
