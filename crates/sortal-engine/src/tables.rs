//! What the compiler works out about a grammar, kept in its image.

use sortal_grammar::Grammar;
use sortal_image::stored;
use sortal_structures::{Code, Heap, Restrictor};

use crate::Model;
use crate::categories::Coarsening;
use crate::lexical::RuleFilter;
use crate::quick::{self, Answers, QuickCheck, Side, Vector};

#[derive(Debug, Clone)]
pub(crate) struct CompiledRule {
    /// For whole signs.
    pub whole: Code,
    /// For categories.
    pub coarse: Code,
    /// The daughter of a binary rule to match first.
    pub key: usize,
    /// What each daughter asks of a sign.
    pub slots: Vec<Vector>,
}
stored!(CompiledRule { whole, coarse, key, slots });

#[derive(Debug, Clone)]
pub struct Tables {
    pub(crate) rules: Vec<CompiledRule>,
    pub(crate) coarsening: Coarsening,
    pub(crate) quick: QuickCheck,
    pub(crate) filter: RuleFilter,
    pub(crate) model: Model,
}
stored!(Tables { rules, coarsening, quick, filter, model });

impl Tables {
    pub fn compile(grammar: &Grammar, model: Option<Model>) -> Self {
        let (signature, mut heap) = (&*grammar.signature, Heap::default());
        let coarsening = Coarsening::derive(grammar);
        let deleted = Restrictor::new(signature, &grammar.deleted_daughters);
        let restrictor = coarsening.restrictor(grammar);
        let compile = |rule: &sortal_grammar::Rule| {
            let coarse = crate::categories::restrict(signature, &mut heap, &rule.structure, &restrictor);
            CompiledRule {
                whole: Code::compile(signature, &mut heap, &rule.structure, &deleted),
                coarse: Code::compile(signature, &mut heap, &coarse, &restrictor),
                key: 0,
                slots: Vec::new(),
            }
        };
        let mut rules: Vec<CompiledRule> = grammar.rules.iter().map(compile).collect();

        let (quick, keys) = quick::learn(grammar, &rules, &coarsening, &mut heap);
        let mut answers = Answers::default();
        for ((compiled, rule), key) in rules.iter_mut().zip(&grammar.rules).zip(keys) {
            let slot = |daughter| quick.vector(signature, &mut answers, rule.structure.root(daughter), Side::Slot);
            compiled.slots = (1..=rule.arity()).map(slot).collect();
            compiled.key = key;
        }
        let filter = RuleFilter::compile(grammar, &rules, &quick, &mut heap);
        Self { rules, coarsening, quick, filter, model: model.unwrap_or_default() }
    }

    /// A rule's code for the abstract machine: that for whole signs, or else that for the chart's categories.
    pub fn listing(&self, grammar: &Grammar, rule: usize, whole: bool) -> String {
        let rule = &self.rules[rule];
        if whole { &rule.whole } else { &rule.coarse }.listing(&grammar.signature)
    }
}
