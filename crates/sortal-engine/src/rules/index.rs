//! The rules, sorted by how they are applied.

use std::ops::Deref;
use std::sync::OnceLock;

use sortal_grammar::{Grammar, RuleKind};
use sortal_structures::set_bits;

use super::Tables;
use super::quick::{Vector, Words};
use crate::options::Optimisations;

#[derive(Debug, Default)]
pub struct UnaryRules {
    pub numbers: Vec<u32>,
    pub slots: Vec<Vector>,
}

impl UnaryRules {
    fn push(&mut self, number: u32, slot: Vector) {
        self.numbers.push(number);
        self.slots.push(slot);
    }
}

#[derive(Debug, Clone, Copy)]
pub struct BinaryRule {
    pub number: u32,
    /// The daughter to match first.
    pub key: usize,
    pub is_confined: bool,
    pub slots: [Vector; 2],
}

/// Slots, turned on their side. To test a sign against each would take hundreds of tests, but here each bit of the sign
/// names all the slots that refuse it.
#[derive(Debug, Clone, Default)]
struct SlotTable {
    count: usize,
    /// For each bit of a sign's vector, the slots that have it too. There are as many such pages as the slots need.
    pages: Vec<Box<[Vector]>>,
}

impl SlotTable {
    fn push(&mut self, slot: &Vector) {
        self.pages.resize_with(self.count / Vector::BITS + 1, || vec![Vector::default(); Vector::BITS].into());
        let page = &mut self.pages[self.count / Vector::BITS];
        set_bits(slot.words()).for_each(|bit| page[bit as usize].insert(self.count % Vector::BITS, 1));
        self.count += 1;
    }

    /// The slots of a page that refuse a sign.
    #[inline]
    fn refusing(&self, page: usize, sign: &Vector) -> Vector {
        let mut slots = Vector::default();
        for (rows, mut word) in self.pages[page].as_chunks::<64>().0.iter().zip(sign.words()) {
            while word != 0 {
                slots.include(&rows[word.trailing_zeros() as usize]);
                word &= word - 1;
            }
        }
        slots
    }
}

#[derive(Debug, Clone, Default)]
pub struct BinaryRules {
    rules: Vec<BinaryRule>,
    /// Rule by rule, the left and then the right.
    slots: SlotTable,
}

impl Deref for BinaryRules {
    type Target = [BinaryRule];

    fn deref(&self) -> &[BinaryRule] {
        &self.rules
    }
}

impl BinaryRules {
    pub fn push(&mut self, rule: BinaryRule) {
        rule.slots.iter().for_each(|slot| self.slots.push(slot));
        self.rules.push(rule);
    }

    /// The position of each rule, with each side, that admits some of the signs.
    pub fn admitting(&self, signs: &[Vector]) -> impl Iterator<Item = (usize, usize)> {
        let open = (0..self.slots.pages.len()).flat_map(move |page| {
            let refusing_all =
                signs.iter().map(|sign| self.slots.refusing(page, sign)).reduce(|all, one| all.common(&one));
            refusing_all.map_or(Words::default(), |slots| Words::from(slots).map(|word| !word))
        });
        set_bits(open).map(|slot| (slot as usize / 2, slot as usize % 2)).take_while(|&(at, _)| at < self.len())
    }
}

#[derive(Debug, Default)]
pub struct RuleIndex {
    /// Those that apply anywhere, and the *confined* ones: in parsing those that must span the input, and in generation
    /// the lexical rules.
    pub unary: [UnaryRules; 2],
    /// In parsing, the lexical rules that change no spelling.
    pub plain_lexical: UnaryRules,
    pub binary: BinaryRules,
    /// Rules that take their daughters one by one from the left: those with goals, those of other lengths, and, where
    /// a daughter can be empty, the binary ones.
    pub stepwise: Vec<u32>,
    /// Each different thing that a daughter asks of a sign, in the rules that apply anywhere.
    slots: Vec<Vector>,
    slot_table: OnceLock<SlotTable>,
}

impl RuleIndex {
    pub fn new(grammar: &Grammar, tables: &Tables, has_procedures: bool, options: Optimisations) -> Self {
        let has_empties = grammar.rules.iter().any(|rule| rule.arity() == 0);
        let mut index = Self::default();
        for ((rule, compiled), number) in grammar.rules.iter().zip(&tables.rules).zip(0..) {
            let key = if options.key_daughters { compiled.key } else { 0 };
            match rule.arity() {
                _ if rule.kind == RuleKind::Lexical && rule.affix.is_none() => {
                    compiled.slots.iter().for_each(|&slot| index.plain_lexical.push(number, slot));
                }
                _ if rule.kind == RuleKind::Lexical => {}
                arity if has_procedures || arity == 2 && has_empties => index.stepwise.push(number),
                _ => index.add(number, &compiled.slots, key, rule.spanning_only),
            }
        }
        index
    }

    /// Whether some rule refuses both signs, but might take what they have in common.
    pub fn might_take_only_common(&self, a: &Vector, b: &Vector) -> bool {
        let table = self.slot_table.get_or_init(|| {
            let mut table = SlotTable::default();
            self.slots.iter().for_each(|slot| table.push(slot));
            table
        });
        let common = a.common(b);
        self.slots.chunks(Vector::BITS).enumerate().any(|(page, slots)| {
            let refusing_both = table.refusing(page, &a.without(b)).common(&table.refusing(page, &b.without(a)));
            set_bits(refusing_both.words()).any(|at| slots[at as usize].admits(&common))
        })
    }

    /// Files a rule by the number of its daughters, each of which has a slot.
    pub fn add(&mut self, number: u32, slots: &[Vector], key: usize, is_confined: bool) {
        for slot in slots {
            self.slots.extend(Some(slot).filter(|slot| !is_confined && !self.slots.contains(slot)));
        }
        match *slots {
            [slot] => self.unary[usize::from(is_confined)].push(number, slot),
            [left, right] => self.binary.push(BinaryRule { number, key, is_confined, slots: [left, right] }),
            _ => self.stepwise.push(number),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_on_their_side_answer_as_each_slot_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector = |bits: usize| {
            let mut vector = Vector::default();
            (0..bits).for_each(|_| vector.insert(random.usize(..40) * 13, 1));
            vector
        };
        // More slots than one page has.
        let mut index = RuleIndex::default();
        (0..300).for_each(|number| index.add(number, &[vector(12), vector(12)], 0, false));
        let mut answers = [0; 2];
        for _ in 0..200 {
            let signs @ [a, _] = [vector(25), vector(25)];
            let slots = (0..300).flat_map(|at| [(at, 0), (at, 1)]);
            let open = slots.filter(|&(at, side)| signs.iter().any(|sign| index.binary[at].slots[side].admits(sign)));
            assert!(index.binary.admitting(&signs).eq(open));
            // A near neighbour, so that the two have much in common.
            let mut b = a.without(&vector(3));
            b.include(&vector(3));
            let expected = index.slots.iter().any(|it| it.admits(&a.common(&b)) && !it.admits(&a) && !it.admits(&b));
            assert_eq!(index.might_take_only_common(&a, &b), expected);
            answers[usize::from(expected)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 3), "{answers:?}");
    }
}
