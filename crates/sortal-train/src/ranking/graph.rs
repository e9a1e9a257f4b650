//! A forest whose every derivation has one factor, and the inside and outside sums over it.

/// State 0 is a missing daughter. Daughters come before their mothers, and the last state is the top.
#[derive(Debug, Clone, Default)]
pub struct Graph {
    pub words: Vec<Word>,
    /// In the order of their mothers.
    pub edges: Vec<Edge>,
    /// The features of the gold tree's edges.
    pub gold: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Word {
    pub state: u32,
    pub weight: f32,
    /// Its share of the sentence.
    pub share: f32,
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub mother: u32,
    pub daughters: [u32; 2],
    pub feature: u32,
}

/// For each state, the sum over the trees below it, and that over the trees around it.
#[derive(Default)]
pub struct Sums {
    inside: Vec<f64>,
    outside: Vec<f64>,
}

/// The logarithm of a factor that is well within the range of an `f64`.
const RESCALING: f64 = 250.0;
const MAX_RESCALINGS: usize = 40;

impl Graph {
    /// Returns minus the logarithm of the gold tree's probability, and tells `each` the number and the probability of
    /// every edge. `factors` has the exponential of each feature's score. `None` if the scores are out of all range.
    ///
    /// Logarithms would make this ten times as slow. Instead the words are scaled so that the gold tree weighs about one.
    #[inline]
    pub fn loss(&self, factors: &[f32], sums: &mut Sums, mut each: impl FnMut(usize, &Edge, f64)) -> Option<f64> {
        let gold: f64 = self.gold.iter().map(|&feature| f64::from(factors[feature as usize]).ln()).sum();
        let (top, Sums { inside, outside }) = (self.edges.last()?.mother as usize, sums);
        let scale = (0..MAX_RESCALINGS).map(|times| gold + times as f64 * RESCALING).find(|&scale| {
            self.fill_inside(factors, scale, inside);
            inside[top].is_normal()
        })?;
        outside.clear();
        outside.resize(top + 1, 0.0);
        outside[top] = inside[top].recip();
        for (number, edge) in self.edges.iter().enumerate().rev() {
            let [left, right] = edge.daughters.map(|state| state as usize);
            let above = outside[edge.mother as usize] * f64::from(factors[edge.feature as usize]);
            let around_left = above * inside[right];
            outside[left] += around_left;
            outside[right] += above * inside[left];
            each(number, edge, around_left * inside[left]);
        }
        Some(inside[top].ln() + scale - gold)
    }

    fn fill_inside(&self, factors: &[f32], scale: f64, inside: &mut Vec<f64>) {
        inside.clear();
        inside.resize(self.edges.last().map_or(0, |edge| edge.mother as usize) + 1, 0.0);
        inside[0] = 1.0;
        for word in &self.words {
            inside[word.state as usize] = f64::from(word.weight) * (-scale * f64::from(word.share)).exp();
        }
        for Edge { mother, daughters: [left, right], feature } in &self.edges {
            inside[*mother as usize] +=
                f64::from(factors[*feature as usize]) * inside[*left as usize] * inside[*right as usize];
        }
    }
}
