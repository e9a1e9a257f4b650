//! The phrase rules, sorted by how the chart applies them.

use sortal_grammar::{Grammar, RuleKind};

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

#[derive(Debug, Default)]
pub struct RuleIndex {
    /// Those that apply anywhere, and the *confined* ones: in parsing those that must span the input, and in generation
    /// the lexical rules.
    pub unary: [UnaryRules; 2],
    pub binary: Vec<BinaryRule>,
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
