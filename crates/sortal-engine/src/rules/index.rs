//! The phrase rules, sorted by how the chart applies them.

use std::ops::{Deref, Range};

use sortal_grammar::{Grammar, RuleKind};
use sortal_structures::set_bits;

use super::Tables;
use super::quick::Vector;
use crate::options::Optimisations;

#[derive(Debug, Default)]
pub struct UnaryRules {
    pub numbers: Vec<u32>,
    pub slots: Vec<Vector>,
}

#[derive(Debug, Clone, Copy)]
pub struct BinaryRule {
    pub number: u32,
    /// The daughter to match first.
    pub key: usize,
    pub is_confined: bool,
    pub slots: [Vector; 2],
}

/// Binary rules, with their slots turned on their side. To test an edge against each slot would take hundreds of tests,
/// but here each bit of the edge names all the slots that refuse it.
#[derive(Debug, Clone, Default)]
pub struct BinaryRules {
    rules: Vec<BinaryRule>,
    /// For each bit of a sign's vector, the slots that have it too: rule by rule, the left and then the right. There are
    /// as many such tables as the slots need.
    refusing: Vec<[Vector; Vector::BITS]>,
}

impl Deref for BinaryRules {
    type Target = [BinaryRule];

    fn deref(&self) -> &[BinaryRule] {
        &self.rules
    }
}

impl BinaryRules {
    pub fn push(&mut self, rule: BinaryRule) {
        for (slot, number) in rule.slots.iter().zip(2 * self.rules.len()..) {
            self.refusing.resize_with(number / Vector::BITS + 1, || [Vector::default(); Vector::BITS]);
            let table = &mut self.refusing[number / Vector::BITS];
            set_bits(slot.words()).for_each(|bit| table[bit as usize].insert(number % Vector::BITS, 1));
        }
        self.rules.push(rule);
    }

    /// For each rule and side that is `wanted`, appends the positions of the signs that it admits to `found`. If there
    /// are any, `each` is told where.
    pub fn sort(
        &self,
        signs: &[Vector],
        wanted: &dyn Fn(usize, usize) -> bool,
        found: &mut Vec<u32>,
        mut each: impl FnMut(usize, usize, Range<u32>),
    ) {
        for (table, first) in self.refusing.iter().zip((0..).step_by(Vector::BITS)) {
            let refusals = |sign: &Vector| {
                let mut slots = Vector::default();
                for (rows, mut word) in table.as_chunks::<64>().0.iter().zip(sign.words()) {
                    while word != 0 {
                        slots.include(&rows[word.trailing_zeros() as usize]);
                        word &= word - 1;
                    }
                }
                slots
            };
            let refusals: Vec<Vector> = signs.iter().map(refusals).collect();
            let Some(of_all) = refusals.iter().copied().reduce(|all, one| all.common(&one)) else { return };
            let open = set_bits(of_all.words().map(|word| !word)).map(|bit| first + bit as usize);
            for slot in open.take_while(|slot| slot / 2 < self.len()).filter(|slot| wanted(slot / 2, slot % 2)) {
                let (start, mut end) = (found.len(), found.len());
                found.resize(start + signs.len(), 0);
                for (refusing, sign) in refusals.iter().zip(0..) {
                    found[end] = sign;
                    end += usize::from(!refusing.has(slot - first));
                }
                found.truncate(end);
                each(slot / 2, slot % 2, start as u32..end as u32);
            }
        }
    }
}

#[derive(Debug, Default)]
pub struct RuleIndex {
    /// Those that apply anywhere, and the *confined* ones: in parsing those that must span the input, and in generation
    /// the lexical rules.
    pub unary: [UnaryRules; 2],
    pub binary: BinaryRules,
    /// Rules that take their daughters one by one from the left: those with goals, those of other lengths, and, where
    /// a daughter can be empty, the binary ones.
    pub stepwise: Vec<u32>,
    /// Each different thing that a daughter asks of a sign, in the rules that apply anywhere.
    pub slots: Vec<Vector>,
}

impl RuleIndex {
    pub fn new(grammar: &Grammar, tables: &Tables, has_procedures: bool, options: Optimisations) -> Self {
        let has_empties = grammar.rules.iter().any(|rule| rule.arity() == 0);
        let mut index = Self::default();
        for ((rule, compiled), number) in grammar.rules.iter().zip(&tables.rules).zip(0..) {
            let key = if options.key_daughters { compiled.key } else { 0 };
            match rule.arity() {
                _ if rule.kind == RuleKind::Lexical => {}
                arity if has_procedures || arity == 2 && has_empties => index.stepwise.push(number),
                _ => index.add(number, &compiled.slots, key, rule.spanning_only),
            }
        }
        index
    }

    /// Files a rule by the number of its daughters, each of which has a slot.
    pub fn add(&mut self, number: u32, slots: &[Vector], key: usize, is_confined: bool) {
        for slot in slots {
            self.slots.extend(Some(slot).filter(|slot| !is_confined && !self.slots.contains(slot)));
        }
        match *slots {
            [slot] => {
                let unary = &mut self.unary[usize::from(is_confined)];
                unary.numbers.push(number);
                unary.slots.push(slot);
            }
            [left, right] => self.binary.push(BinaryRule { number, key, is_confined, slots: [left, right] }),
            _ => self.stepwise.push(number),
        }
    }
}
