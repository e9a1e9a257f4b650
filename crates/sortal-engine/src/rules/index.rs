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
    pub spanning_only: bool,
    pub slots: [Vector; 2],
}

#[derive(Debug, Default)]
pub struct RuleIndex {
    /// Those that apply anywhere, and those that must span the input.
    pub unary: [UnaryRules; 2],
    pub binary: Vec<BinaryRule>,
    /// Rules that take their daughters one by one from the left: those with goals, those of other lengths, and, where
    /// a daughter can be empty, the binary ones.
    pub stepwise: Vec<u32>,
}

impl RuleIndex {
    pub fn new(grammar: &Grammar, tables: &Tables, has_procedures: bool, options: Optimisations) -> Self {
        let has_empties = grammar.rules.iter().any(|rule| rule.arity() == 0);
        let mut index = Self::default();
        for ((rule, compiled), number) in grammar.rules.iter().zip(&tables.rules).zip(0..) {
            match compiled.slots[..] {
                _ if rule.kind == RuleKind::Lexical => {}
                [slot] if !has_procedures => {
                    let unary = &mut index.unary[usize::from(rule.spanning_only)];
                    unary.numbers.push(number);
                    unary.slots.push(slot);
                }
                [left, right] if !has_procedures && !has_empties => index.binary.push(BinaryRule {
                    number,
                    key: if options.key_daughters { compiled.key } else { 0 },
                    spanning_only: rule.spanning_only,
                    slots: [left, right],
                }),
                _ => index.stepwise.push(number),
            }
        }
        index
    }
}
