//! Chooses the wrong words that a training sentence is parsed with.
//!
//! If only the supertagger's favourites were kept, the model would never learn to reject the others, which it meets
//! whenever it parses unpruned. So the rivals are drawn by lot, likely ones more often, and a word that was kept with the
//! chance `q` counts `1/q` times. The sum over the forest then estimates that over the whole forest.

use fastrand::Rng;
use sortal_supertagger::Network;

use crate::words::GoldWords;

/// The supertagger is too sure of sentences that it was trained on, so its probabilities are raised to this power.
const FLATTENING: f32 = 0.3;
/// A word counts no more than the inverse of this, so that one lucky word does not swamp its sentence.
const LEAST_CHANCE: f32 = 0.05;

/// The tokens of a sentence that gets just the count of rivals that was asked for.
const USUAL_LENGTH: f32 = 20.0;

/// A small treebank can afford all its words.
pub fn usual_count(sentences: usize) -> usize {
    (1_000_000 / sentences.max(1)).clamp(30, 300)
}

/// For each word, the chance with which it was kept, or `None` if it was not. The gold words always are.
pub fn choose(network: &Network, words: &GoldWords, count: usize, seed: u64) -> Vec<Option<f32>> {
    let flatten = |probability: f32| probability.max(1e-12).powf(FLATTENING);
    let mut merits: Vec<f32> = network.probabilities(&words.candidates).into_iter().map(flatten).collect();
    words.gold.iter().for_each(|&candidate| merits[candidate as usize] = f32::INFINITY);

    // A rival costs far less in a short sentence.
    let count = count as f32 * (USUAL_LENGTH / words.candidates.length() as f32).sqrt();
    // Bisection finds the factor at which the chances add up to the count.
    let (mut low, mut high, wanted) = (1e-6_f32, 1e6_f32, count + words.gold.len() as f32);
    for _ in 0..20 {
        let middle = (low * high).sqrt();
        let expected: f32 = merits.iter().map(|merit| (merit * middle).min(1.0)).sum();
        *(if expected <= wanted { &mut low } else { &mut high }) = middle;
    }
    let mut random = Rng::with_seed(seed);
    let draw = |merit: f32| (random.f32() < merit * low).then(|| (merit * low).clamp(LEAST_CHANCE, 1.0));
    let chances: Vec<_> = merits.into_iter().map(draw).collect();
    words.candidates.of_words.iter().map(|&candidate| chances[candidate as usize]).collect()
}
