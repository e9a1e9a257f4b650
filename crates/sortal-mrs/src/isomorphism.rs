//! Whether two MRSs differ only in the names of their variables.
//!
//! Trying every renaming takes factorial time. So each variable is coloured by the facts that it is in, and then by its
//! neighbours' colours, until that tells no more of them apart. Variables that still look alike are paired by trial.
//! Colours only guide the search: a pairing is accepted once it maps the facts of one MRS to those of the other.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sortal_order::Order;

use crate::Mrs;
use crate::facts::{Facts, Kind};

/// The search can take exponential time. MRSs that it has not matched after this many steps count as different.
const MAX_STEPS: usize = 50_000_000;

type Colours = Vec<u64>;

/// An MRS that is ready to be compared with many others.
#[derive(Debug)]
pub struct Coloured<K = Kind> {
    mrs: Facts<K>,
    /// Isomorphic MRSs have the same.
    pub digest: u64,
    /// A hash of each fact's kind.
    kinds: Vec<u64>,
    colours: Colours,
}

impl Coloured {
    pub fn new(mrs: &Mrs) -> Self {
        Self::of_facts(Facts::of(mrs))
    }
}

impl<K: Hash + Ord> Coloured<K> {
    /// For an MRS that is kept in some other form.
    pub fn of_facts(mrs: Facts<K>) -> Self {
        let kinds: Vec<_> = mrs.facts.iter().map(|fact| hash(&fact.kind)).collect();
        let mut coloured = Self { digest: 0, colours: Vec::new(), kinds, mrs };
        let mut steps_left = MAX_STEPS;
        coloured.colours = coloured.refine(vec![0; coloured.mrs.variables], &mut steps_left);
        coloured.digest = hash((sum(&coloured.colours), sum(&coloured.kinds)));
        coloured
    }

    pub fn is_isomorphic(&self, other: &Self) -> bool {
        self.digest == other.digest && self.find_pairing(other, MAX_STEPS)
    }

    fn find_pairing(&self, other: &Self, mut steps_left: usize) -> bool {
        // Each level pairs one of our variables with each of their candidates in turn.
        let mut levels: Vec<(Colours, Colours, Vec<usize>)> = Vec::new();
        let mut next = Some((self.colours.clone(), other.colours.clone()));
        while steps_left > 0 {
            if let Some((ours, theirs)) = next.take().filter(|(ours, theirs)| sum(ours) == sum(theirs)) {
                match first_ambiguous(&ours) {
                    None if self.facts(&ours) == other.facts(&theirs) => return true,
                    None => {}
                    Some(variable) => {
                        let candidates = (0..theirs.len()).rev().filter(|&own| theirs[own] == ours[variable]).collect();
                        levels.push((self.single_out(&ours, variable, &mut steps_left), theirs, candidates));
                    }
                }
            }
            let Some((ours, theirs, candidates)) = levels.last_mut() else { break };
            match candidates.pop() {
                Some(candidate) => next = Some((ours.clone(), other.single_out(theirs, candidate, &mut steps_left))),
                None => drop(levels.pop()),
            }
        }
        false
    }

    fn single_out(&self, colours: &[u64], variable: usize, steps_left: &mut usize) -> Colours {
        let mut colours = colours.to_vec();
        colours[variable] = hash((colours[variable], "singled out"));
        self.refine(colours, steps_left)
    }

    fn refine(&self, mut colours: Colours, steps_left: &mut usize) -> Colours {
        let mut classes = 0;
        loop {
            let mut finer: Colours = colours.iter().map(hash).collect();
            for (fact, &kind) in self.mrs.facts.iter().zip(&self.kinds) {
                let whole = fact.arguments.iter().fold(kind, |whole, &variable| hash((whole, colours[variable])));
                for (position, &variable) in fact.arguments.iter().enumerate() {
                    finer[variable] = finer[variable].wrapping_add(hash((whole, position)));
                }
                *steps_left = steps_left.saturating_sub(fact.arguments.len());
            }
            colours = finer;
            let before = std::mem::replace(&mut classes, colours.iter().collect::<FxHashSet<_>>().len());
            if classes <= before || *steps_left == 0 {
                return colours;
            }
        }
    }

    /// The facts, with colours for variables, in order.
    fn facts(&self, colours: &[u64]) -> Vec<(&K, Colours)> {
        let paint = |arguments: &[usize]| arguments.iter().map(|&variable| colours[variable]).collect();
        let mut facts: Vec<_> = self.mrs.facts.iter().map(|fact| (&fact.kind, paint(&fact.arguments))).collect();
        facts.order();
        facts
    }
}

fn first_ambiguous(colours: &[u64]) -> Option<usize> {
    let mut seen = FxHashMap::default();
    colours.iter().enumerate().find_map(|(variable, colour)| seen.insert(colour, variable))
}

/// The fast hash is close to linear, so sums of it would collide without the mixing.
fn hash(value: impl Hash) -> u64 {
    let plain = FxBuildHasher.hash_one(value) ^ 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(plain) * 0xd6e8_feb8_6659_fd93;
    product as u64 ^ (product >> 64) as u64
}

/// A digest that ignores order.
fn sum(hashes: &[u64]) -> u64 {
    hashes.iter().fold(0, |sum, &hash| sum.wrapping_add(hash))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_that_runs_out_of_steps_finds_no_pairing() {
        let alike: String = (0..20).map(|number| format!("[ _owl_n ARG0: x{number} ] ")).collect();
        let mrs = Coloured::new(&format!("[ RELS: < {alike}> ]").parse().unwrap());
        assert!(mrs.find_pairing(&mrs, 10_000));
        assert!(!mrs.find_pairing(&mrs, 1000));
    }
}
