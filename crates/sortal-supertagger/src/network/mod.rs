//! A small recurrent network that scores the candidates of a sentence.
//!
//! Whether a verb is a participle may show only many words away, which trigrams cannot see. So the clues of each
//! position are summed into a vector, and two memories read those, one from each end. A hidden layer joins what both
//! know at a span, and a candidate scores the product of that with the sum of its own clues. The scores are normalised
//! over the paths through the lattice, so the network only ever chooses among words that the grammar offers.

mod algebra;
mod file;
mod memory;

use std::array::from_fn;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use sortal_image::{Table, stored};
use sortal_order::Order;

use crate::Candidates;
pub use algebra::{Row, WIDTH};
use algebra::{ZERO, add_scaled, add_slopes, backward, dot, forward};
use memory::Steps;

const RIGHTWARD: Range<usize> = 0..memory::ROWS;
const LEFTWARD: Range<usize> = memory::ROWS..2 * memory::ROWS;
const HIDDEN: Range<usize> = LEFTWARD.end..LEFTWARD.end + 3 * WIDTH + 1;
/// The rows of the layers' matrices, which every sentence uses.
pub const DENSE_ROWS: usize = HIDDEN.end;

/// In learning, the share of clues and of values that are left out, so that the network leans on no one of them.
const DROPOUT: f32 = 0.25;
/// A candidate whose probability is this near to right teaches too little to pay for its slopes.
const NEGLIGIBLE: f32 = 1e-4;

#[derive(Debug, Clone)]
pub struct Network {
    /// In order.
    clues: Table<u32>,
    /// The matrices, and then a row for each clue.
    pub rows: Table<Row>,
}
stored!(Network { clues, rows });

/// The slopes of the loss in the network's rows.
pub struct Gradient {
    pub dense: Vec<Row>,
    /// For the rows of the clues that occurred.
    pub sparse: FxHashMap<usize, Row>,
}

impl Default for Gradient {
    fn default() -> Self {
        Self { dense: vec![ZERO; DENSE_ROWS], sparse: FxHashMap::default() }
    }
}

impl Gradient {
    /// Adds the other's slopes, and leaves it at zero.
    pub fn take_from(&mut self, other: &mut Self) {
        for (sum, slopes) in self.dense.iter_mut().zip(&mut other.dense) {
            add_scaled(sum, 1.0, &std::mem::replace(slopes, ZERO));
        }
        other.sparse.drain().for_each(|(row, slopes)| self.add_to_row(row, 1.0, &slopes));
    }

    fn add_to_row(&mut self, row: usize, factor: f32, slopes: &Row) {
        add_scaled(self.sparse.entry(row).or_insert(ZERO), factor, slopes);
    }
}

/// All that was computed for one sentence.
#[derive(Default)]
struct Pass {
    /// For each position, its rows with their factors; and what dropout multiplied its sum by.
    sources: Vec<(Vec<(usize, f32)>, Row)>,
    memories: [Steps; 2],
    /// For each span that has candidates: their numbers, and what dropout multiplied its inputs by.
    spans: Vec<(Range<usize>, [Row; 3])>,
    inputs: Vec<[Row; 3]>,
    hidden: Vec<Row>,
    scores: Vec<f32>,
}

fn mask(dropout: &mut Option<&mut Rng>) -> Row {
    let Some(random) = dropout else { return [1.0; WIDTH] };
    from_fn(|_| if random.f32() < DROPOUT { 0.0 } else { 1.0 / (1.0 - DROPOUT) })
}

fn times(left: &Row, right: &Row) -> Row {
    from_fn(|at| left[at] * right[at])
}

impl Network {
    /// An untrained network, which knows these clues.
    pub fn new(mut clues: Vec<u32>, random: &mut Rng) -> Self {
        clues.order();
        let range = |row| if row < DENSE_ROWS { 0.2 } else { 0.04 };
        let rows = (0..DENSE_ROWS + clues.len()).map(|row| from_fn(|_| (random.f32() - 0.5) * range(row))).collect();
        Self { clues: clues.into(), rows }
    }

    /// For each candidate. All are certain if the candidates leave a gap.
    pub fn probabilities(&self, candidates: &Candidates) -> Vec<f32> {
        let shares = candidates.shares(&self.pass(candidates, None).scores);
        shares.map_or_else(|| vec![1.0; candidates.spans.len()], |(shares, _)| shares)
    }

    fn rows_of<'a>(&'a self, clues: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
        clues.iter().filter_map(|clue| Some(DENSE_ROWS + self.clues.binary_search(clue).ok()?))
    }

    fn pass(&self, candidates: &Candidates, mut dropout: Option<&mut Rng>) -> Pass {
        let (mut pass, length, rows) = (Pass::default(), candidates.length(), &*self.rows);
        let mut positions = Vec::new();
        for (own, offered) in candidates.token_clues.iter().zip(candidates.lexicon_clues.iter()) {
            let share = (offered.len() as f32).sqrt().recip();
            let own = self.rows_of(own).map(|row| (row, 1.0));
            let mut sources: Vec<_> = own.chain(self.rows_of(offered).map(|row| (row, share))).collect();
            if let Some(random) = &mut dropout {
                sources.retain(|_| random.f32() >= DROPOUT);
                sources.iter_mut().for_each(|(_, factor)| *factor /= 1.0 - DROPOUT);
            }
            let (mut sum, mask) = (ZERO, mask(&mut dropout));
            sources.iter().for_each(|&(row, factor)| add_scaled(&mut sum, factor, &rows[row]));
            positions.push(times(&sum, &mask));
            pass.sources.push((sources, mask));
        }
        let reversed: Vec<Row> = positions.iter().rev().copied().collect();
        pass.memories = [Steps::run(&rows[RIGHTWARD], &positions), Steps::run(&rows[LEFTWARD], &reversed)];

        for alike in candidates.spans.chunk_by(|a, b| a == b) {
            let ([start, end], [rightward, leftward]) = (alike[0].map(|vertex| vertex as usize), &pass.memories);
            let known = [&rightward.outputs[end - 1], &leftward.outputs[length - 1 - start], &positions[start]];
            let masks = [mask(&mut dropout), mask(&mut dropout), [1.0; WIDTH]];
            let (inputs, mut hidden): ([Row; 3], _) = (from_fn(|at| times(known[at], &masks[at])), [ZERO]);
            forward(&mut hidden, inputs.as_flattened(), &rows[HIDDEN]);
            let mut hidden = hidden[0].map(|value| value.max(0.0));
            // So each clue has a bias.
            hidden[0] = 1.0;
            let numbers = pass.scores.len()..pass.scores.len() + alike.len();
            let score =
                |number| self.rows_of(candidates.clues.get(number)).map(|row| dot(&hidden, &rows[row])).sum::<f32>();
            pass.scores.extend(numbers.clone().map(score));
            pass.spans.push((numbers, masks));
            pass.inputs.push(inputs);
            pass.hidden.push(hidden);
        }
        pass
    }

    /// Returns the loss, which is minus the logarithm of the probability of the path `gold`, and adds its slopes.
    pub fn learn(
        &self,
        candidates: &Candidates,
        gold: &[u32],
        dropout: Option<&mut Rng>,
        slopes: &mut Gradient,
    ) -> f64 {
        let (pass, length, rows) = (self.pass(candidates, dropout), candidates.length(), &*self.rows);
        let Some((mut in_scores, mut loss)) = candidates.shares(&pass.scores) else { return 0.0 };
        for &candidate in gold {
            in_scores[candidate as usize] -= 1.0;
            loss -= f64::from(pass.scores[candidate as usize]);
        }

        // In the outputs of each memory, and in the positions.
        let (mut in_known, mut in_hidden): ([Vec<Row>; 3], _) = (from_fn(|_| vec![ZERO; length]), Vec::new());
        for ((numbers, masks), hidden) in pass.spans.iter().zip(&pass.hidden) {
            let mut sum = ZERO;
            for number in numbers.clone().filter(|&number| in_scores[number].abs() > NEGLIGIBLE) {
                for row in self.rows_of(candidates.clues.get(number)) {
                    add_scaled(&mut sum, in_scores[number], &rows[row]);
                    slopes.add_to_row(row, in_scores[number], hidden);
                }
            }
            let (sum, mut in_inputs) =
                (from_fn(|at| if at > 0 && hidden[at] > 0.0 { sum[at] } else { 0.0 }), [ZERO; 3]);
            backward(in_inputs.as_flattened_mut(), &[sum], &rows[HIDDEN]);
            let [start, end] = candidates.spans[numbers.start].map(|vertex| vertex as usize);
            for (part, at) in [end - 1, length - 1 - start, start].into_iter().enumerate() {
                add_scaled(&mut in_known[part][at], 1.0, &times(&in_inputs[part], &masks[part]));
            }
            in_hidden.push(sum);
        }
        add_slopes(&mut slopes.dense[HIDDEN], 1, pass.inputs.as_flattened().as_flattened(), &in_hidden);

        let rightward = pass.memories[0].run_back(&rows[RIGHTWARD], &in_known[0], &mut slopes.dense[RIGHTWARD]);
        let leftward = pass.memories[1].run_back(&rows[LEFTWARD], &in_known[1], &mut slopes.dense[LEFTWARD]);
        for (position, (sources, mask)) in pass.sources.iter().enumerate() {
            let parts = [&in_known[2][position], &rightward[position], &leftward[length - 1 - position]];
            let sum = from_fn(|at| (parts[0][at] + parts[1][at] + parts[2][at]) * mask[at]);
            sources.iter().for_each(|&(row, factor)| slopes.add_to_row(row, factor, &sum));
        }
        loss
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_agrees_with_finite_differences() {
        let candidates = Candidates {
            token_clues: [[0, 1], [1, 2], [3, 99]].into_iter().collect(),
            lexicon_clues: [[4, 5], [5, 6], [4, 6]].into_iter().collect(),
            spans: vec![[0, 1], [0, 1], [0, 2], [1, 2], [1, 2], [2, 3], [2, 3]].into(),
            clues: [[7, 8], [8, 9], [9, 10], [7, 10], [8, 11], [11, 9], [7, 99]].into_iter().collect(),
            ..Candidates::default()
        };
        let mut random = Rng::with_seed(1);
        let mut network = Network::new((0..12).collect(), &mut random);
        network.rows.edit(|rows| rows[DENSE_ROWS..].as_flattened_mut().iter_mut().for_each(|value| *value *= 25.0));
        let learn = |network: &Network| {
            let mut slopes = Gradient::default();
            (network.learn(&candidates, &[1, 3, 6], Some(&mut Rng::with_seed(2)), &mut slopes), slopes)
        };
        let slopes = learn(&network).1;
        for part in [RIGHTWARD, LEFTWARD, HIDDEN, DENSE_ROWS..DENSE_ROWS + 7, DENSE_ROWS + 7..DENSE_ROWS + 12] {
            let slope = |row: usize| *slopes.dense.get(row).or(slopes.sparse.get(&row)).unwrap_or(&ZERO);
            let direction: Vec<Row> = part.clone().map(|row| slope(row).map(|it| it * 2.0 * random.f32())).collect();
            let expected: f32 = part.clone().zip(&direction).map(|(row, along)| dot(&slope(row), along)).sum();
            let step = 0.002 / expected;
            let loss = |step: f32| {
                let mut moved = network.clone();
                let shift = |(row, along): (&mut Row, &Row)| add_scaled(row, step, along);
                moved.rows.edit(|rows| rows[part.clone()].iter_mut().zip(&direction).for_each(shift));
                learn(&moved).0 as f32
            };
            let found = (loss(step) - loss(-step)) / (2.0 * step);
            assert!(expected > 0.001 && (found / expected - 1.0).abs() < 0.02, "{part:?}: {found} and {expected}");
        }
    }
}
