//! Trains the supertagger's network by stochastic gradient descent: Adam for the matrices, and for the rows of the
//! clues AdaGrad, under which a rare word learns from its first occurrence.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use sortal_supertagger::{DENSE_ROWS, Gradient, Network, Row, WIDTH};

use crate::threads::each_shard;
use crate::words::GoldWords;
use crate::{Progress, Watcher};

const SHARDS: usize = 4;
const SENTENCES_IN_A_STEP: usize = 24;
/// A small treebank is gone through more often, until the network has had so many steps.
const WANTED_STEPS: usize = 600;
const MIN_EPOCHS: usize = 4;
const MAX_EPOCHS: usize = 25;
/// A clue gets a row if it occurs at least once in so many positions: a token's clue, and a candidate's.
const RARITY: [usize; 2] = [300_000, 50_000];

pub fn train(sentences: &[&GoldWords], threads: usize, watch: Watcher<'_>) -> Network {
    let mut random = Rng::with_seed(0);
    let mut network = Network::new(frequent_clues(sentences), &mut random);
    let steps_in_epoch = sentences.len().div_ceil(SENTENCES_IN_A_STEP).max(1);
    let epochs = (WANTED_STEPS / steps_in_epoch).clamp(MIN_EPOCHS, MAX_EPOCHS);
    let (mut optimiser, total) = (Optimiser::new(network.rows.len()), epochs * steps_in_epoch);
    let (mut order, mut shards) = (sentences.to_vec(), <[Gradient; SHARDS]>::default());
    for _ in 0..epochs {
        random.shuffle(&mut order);
        for batch in order.chunks(SENTENCES_IN_A_STEP) {
            let seed = random.u64(..);
            each_shard(&mut shards, threads, &|shard, slopes| {
                let mut dropout = Rng::with_seed(seed ^ shard as u64);
                for sentence in batch.iter().skip(shard).step_by(SHARDS) {
                    network.learn(&sentence.candidates, &sentence.gold, Some(&mut dropout), slopes);
                }
            });
            let [sum, others @ ..] = &mut shards;
            others.iter_mut().for_each(|other| sum.take_from(other));
            let pace = 1.0 - optimiser.steps as f32 / total as f32;
            network.rows.edit(|rows| optimiser.step(rows, sum, pace));
            watch(Progress { stage: "training the supertagger", done: optimiser.steps, total });
        }
    }
    network
}

fn frequent_clues(sentences: &[&GoldWords]) -> Vec<u32> {
    let positions: usize = sentences.iter().map(|sentence| sentence.candidates.length()).sum();
    // How many more times each clue must occur.
    let mut wanting = FxHashMap::<u32, usize>::default();
    for GoldWords { candidates, .. } in sentences {
        let kinds = [&candidates.token_clues, &candidates.lexicon_clues, &candidates.clues];
        for (clues, rarity) in kinds.into_iter().zip([RARITY[0], RARITY[0], RARITY[1]]) {
            for &clue in clues.iter().flatten() {
                let wanting = wanting.entry(clue).or_insert(1 + positions / rarity);
                *wanting = wanting.saturating_sub(1);
            }
        }
    }
    wanting.into_iter().filter(|&(_, wanting)| wanting == 0).map(|(clue, _)| clue).collect()
}

struct Optimiser {
    steps: usize,
    /// For the matrices, running means of the slopes and of their squares.
    moments: Vec<(f32, f32)>,
    /// For each row of a clue, the sum of its mean squared slopes.
    squares: Vec<f32>,
}

impl Optimiser {
    /// The rates of learning at the start. They fall evenly to zero.
    const MATRIX_RATE: f32 = 0.002;
    const CLUE_RATE: f32 = 0.035;
    const DECAY: (f32, f32) = (0.9, 0.99);

    fn new(rows: usize) -> Self {
        Self { steps: 0, moments: vec![(0.0, 0.0); DENSE_ROWS * WIDTH], squares: vec![0.01; rows] }
    }

    /// Leaves the slopes at zero.
    fn step(&mut self, rows: &mut [Row], slopes: &mut Gradient, pace: f32) {
        self.steps += 1;
        let ((first, second), steps) = (Self::DECAY, self.steps as f32);
        let rate = Self::MATRIX_RATE * pace * (1.0 - second.powf(steps)).sqrt() / (1.0 - first.powf(steps));
        let weights = rows.as_flattened_mut().iter_mut().zip(slopes.dense.as_flattened_mut());
        for ((weight, slope), (mean, square)) in weights.zip(&mut self.moments) {
            // The tiny terms keep the means of an idle unit from becoming subnormal, which is very slow.
            *mean = first * *mean + (1.0 - first) * *slope + 1e-20;
            *square = second * *square + (1.0 - second) * *slope * *slope + 1e-12;
            *weight -= rate * *mean / square.sqrt();
            *slope = 0.0;
        }
        let rate = Self::CLUE_RATE * pace;
        for (row, slopes) in slopes.sparse.drain() {
            self.squares[row] += slopes.iter().map(|slope| slope * slope).sum::<f32>() / WIDTH as f32;
            let rate = rate / self.squares[row].sqrt();
            rows[row].iter_mut().zip(slopes).for_each(|(weight, slope)| *weight -= rate * slope);
        }
    }
}
