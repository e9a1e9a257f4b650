//! The rule filter: which lexical rules can come after which.
//!
//! Phrase rules need none. Categories forget which rule made them, and the quick check sees all that it would.

use sortal_grammar::{Grammar, RuleKind};
use sortal_image::{Rows, Table, stored};
use sortal_structures::Heap;

use super::quick::{Answers, QuickCheck, Role, Vector, Words};
use super::tables::CompiledRule;

#[derive(Debug, Clone)]
pub struct RuleFilter {
    /// For each lexical rule, a bit for each rule that can follow it, at once or after rules that change no spelling.
    followers: Rows<u64>,
    /// For each lexical rule, the vector of its mother, whatever the daughter.
    mothers: Table<Words>,
}
stored!(RuleFilter { followers, mothers });

impl RuleFilter {
    pub(crate) fn compile(grammar: &Grammar, rules: &[CompiledRule], quick: &QuickCheck, heap: &mut Heap) -> Self {
        let (signature, mut answers) = (&*grammar.signature, Answers::default());
        let lexical: Vec<usize> =
            (0..rules.len()).filter(|&rule| grammar.rules[rule].kind == RuleKind::Lexical).collect();
        let mut followers = vec![Vec::new(); rules.len()];
        let mut mothers = vec![Words::default(); rules.len()];
        for &first in &lexical {
            heap.clear();
            let anything = heap.fresh(sortal_structures::Type::TOP);
            let Ok(mother) = heap.run(signature, &rules[first].whole, &[anything]) else { continue };
            let vector = quick.vector(signature, &mut answers, heap.cursor(mother), Role::Sign);
            let mother = heap.finish(signature, &[mother], sortal_structures::Restrictor::NONE).to_vec();
            mothers[first] = vector.into();
            followers[first] = vec![0_u64; rules.len().div_ceil(64)];
            for &second in lexical.iter().filter(|&&second| rules[second].slots[0].admits(&vector)) {
                heap.clear();
                let daughter = heap.load_cells(&mother);
                let follows = heap.match_daughters(signature, &rules[second].whole, &[daughter]).is_ok();
                followers[first][second / 64] |= u64::from(follows) << (second % 64);
            }
        }
        for &middle in lexical.iter().filter(|&&rule| grammar.rules[rule].affix.is_none()) {
            let onward = followers[middle].clone();
            for row in followers.iter_mut().filter(|row| has(row, middle)) {
                row.iter_mut().zip(&onward).for_each(|(own, more)| *own |= more);
            }
        }
        Self { followers: followers.into_iter().collect(), mothers: mothers.into() }
    }

    pub fn mother(&self, rule: usize) -> Vector {
        self.mothers[rule].into()
    }

    pub fn can_follow(&self, first: usize, second: usize) -> bool {
        has(self.followers.get(first), second)
    }
}

fn has(bits: &[u64], position: usize) -> bool {
    bits.get(position / 64).is_some_and(|word| word >> (position % 64) & 1 != 0)
}
