//! The rules for one input: the grammar's plain ones, and those that have been given some of its relations.

use sortal_grammar::RuleKind;

use crate::bag::SignBag;
use crate::bits::BitSet;
use crate::rules::Scratch;
use crate::rules::index::{BinaryRule, BinaryRules};
use crate::rules::quick::{Role, Vector};
use crate::store::Combiner;

/// A rule that is applied without an index.
pub struct AssignedRule {
    pub number: u32,
    pub covers: BitSet,
    pub slots: Vec<Vector>,
}

#[derive(Default)]
pub struct AssignedRules {
    /// Only those with relations: lexical rules, then phrase rules.
    pub unary: [Vec<AssignedRule>; 2],
    pub binary: BinaryRules,
    /// For each of `binary`.
    pub binary_covers: Vec<BitSet>,
    /// Those of any other length.
    pub long: Vec<AssignedRule>,
}

impl AssignedRules {
    pub fn new(combiner: Combiner<'_>, scratch: &mut Scratch, bag: &SignBag) -> Self {
        let (rules, index) = (combiner.rules, &combiner.rules.index);
        let plain = |&number: &u32| AssignedRule {
            number,
            covers: BitSet::default(),
            slots: rules.tables.rules[number as usize].slots.clone(),
        };
        let mut all = Self {
            unary: Default::default(),
            binary: index.binary.clone(),
            binary_covers: vec![BitSet::default(); index.binary.len()],
            long: index.stepwise.iter().map(plain).collect(),
        };
        for assignment in &bag.rules {
            let (rule, covers) = (&rules.grammar.rules[assignment.rule], assignment.covers.clone());
            let number = combiner.assign(scratch, assignment.rule, &assignment.relations);
            let Some(places) = combiner.matches(scratch, number, &vec![None; rule.arity()]) else { continue };
            let slot = |&place| rules.vector(&mut scratch.answers, scratch.heap.cursor(place), Role::Slot);
            let slots: Vec<Vector> = places[..rule.arity()].iter().map(slot).collect();
            match slots[..] {
                [_] => {
                    all.unary[usize::from(rule.kind == RuleKind::Phrase)].push(AssignedRule { number, covers, slots })
                }
                [left, right] => {
                    let key = if rules.options.key_daughters { rules.tables.rules[assignment.rule].key } else { 0 };
                    all.binary.push(BinaryRule { number, key, is_confined: false, slots: [left, right] });
                    all.binary_covers.push(covers);
                }
                _ => all.long.push(AssignedRule { number, covers, slots }),
            }
        }
        all
    }
}
