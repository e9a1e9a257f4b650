//! Internal to Sortal: no stable interface.
//!
//! A broad grammar has a dozen words for each token, and the chart pays for them all. A [`Supertagger`] says how likely
//! each is from its neighbours alone, so that the parser can leave out the unlikely ones. It is either a [`Network`],
//! which `sortal train` makes, or the trigram model of ACE's übertagging.

mod candidates;
mod network;
mod trigrams;

use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;
use sortal_grammar::{Budget, Grammar, Lattice, Limit, MAX_FILE_BYTES, StageCompiler, Text, Tree};
use sortal_image::stored;
use sortal_structures::LocalStrings;

pub use candidates::Candidates;
pub use network::{DENSE_ROWS, Gradient, Network, Row, WIDTH};
use trigrams::Trigrams;

/// A sentence whose words have been found.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub grammar: &'a Grammar,
    /// Before mapping, where they still have their case and their parts of speech.
    pub input_tokens: &'a Lattice,
    pub lattice: &'a Lattice,
    pub strings: &'a LocalStrings,
    /// Each is an entry with its lexical rules.
    pub words: &'a [&'a Tree],
}

/// It has one of its two models.
#[derive(Debug)]
pub struct Supertagger {
    network: Option<Network>,
    trigrams: Option<Trigrams>,
}
stored!(Supertagger { network, trigrams });

impl From<Network> for Supertagger {
    fn from(network: Network) -> Self {
        Self { network: Some(network), trigrams: None }
    }
}

impl Supertagger {
    /// Reads what the configuration names. A grammar can do without it, so a fault is only a warning.
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let trigrams = |compiler| Some(Self { network: None, trigrams: Some(Trigrams::compile(compiler)?) });
        Network::compile(compiler).map(Self::from).or_else(|| trigrams(compiler))
    }

    /// The probability below which a word is dropped, unless the user gives one. That for trigrams is ACE's.
    pub fn usual_threshold(&self) -> f32 {
        if self.network.is_some() { 0.003 } else { 0.0001 }
    }

    /// How much the logarithm of a word's probability adds to a reading's score. ACE's trigrams add nothing.
    pub fn weight_in_ranking(&self) -> f32 {
        if self.network.is_some() { 0.5 } else { 0.0 }
    }

    /// For each word, the probability that the right reading has it.
    pub fn probabilities(&self, input: Input<'_>, budget: &Budget) -> Result<Vec<f32>, Limit> {
        match (&self.network, &self.trigrams) {
            (Some(network), _) => {
                let candidates = Candidates::of(input);
                let probabilities = network.probabilities(&candidates);
                Ok(candidates.of_words.iter().map(|&candidate| probabilities[candidate as usize]).collect())
            }
            (None, Some(trigrams)) => trigrams.probabilities(input, budget),
            (None, None) => Ok(vec![1.0; input.words.len()]),
        }
    }
}

/// The word, its daughter, and so on down to the entry.
fn chain(word: &Tree) -> impl Iterator<Item = &Tree> {
    std::iter::successors(Some(word), |tree| tree.daughters.first().map(|daughter| &**daughter))
}

/// The logarithm of the sum of two numbers that are given as logarithms.
fn log_sum(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

const UNPRUNED: &str = "no words can be pruned";

/// The file that a key names, gzipped or not. One that cannot be read gets a warning.
pub(crate) fn read_optional(compiler: &mut StageCompiler<'_>, key: &str) -> Option<Text> {
    let setting = compiler.grammar.settings.get(key)?;
    let path = compiler.sources.beside(setting.location.file, setting.values.first()?);
    let file = compiler.sources.read_packed(&path, unzip);
    let file = file.map_err(|error| compiler.warn(setting.location, format!("{error}; {UNPRUNED}"))).ok()?;
    Some(Text { file, text: compiler.sources.file(file).text.clone() })
}

pub fn unzip(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut text = Vec::new();
    match MultiGzDecoder::new(&*bytes).take(MAX_FILE_BYTES + 1).read_to_end(&mut text)? as u64 {
        ..=MAX_FILE_BYTES => Ok(text),
        _ => Err(io::Error::other(format!("unpacked, the file is larger than {} MB", MAX_FILE_BYTES >> 20))),
    }
}
