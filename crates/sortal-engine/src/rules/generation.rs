//! The same rules, compiled for generation.
//!
//! A generator's categories must keep what a parser's forget: the variables, since they decide what may combine. And a
//! rule that brings relations of its own is a different rule for each choice of the input's relations. To compile each
//! choice would take longer than the chart, so the rule takes its relations as one more daughter.

use std::sync::Arc;

use sortal_grammar::{Rule, RuleKind};
use sortal_structures::{Code, Feature, Heap, Structure};

use super::index::RuleIndex;
use super::quick::{Answers, Role};
use super::restriction::Coarsening;
use super::tables::CompiledRule;
use super::{Rules, Tables};

/// What the engine needs to know to generate with a grammar.
#[derive(Debug, Clone)]
pub struct GenerationSetup {
    /// For each of the grammar's rules.
    pub rules: Vec<RuleInGeneration>,
    /// Features that packing ignores.
    pub restrictor: Vec<Feature>,
    /// The start symbols, as positions among the grammar's instances.
    pub roots: Vec<usize>,
    /// The feature under which a variable has its Skolem constant.
    pub skolem: Option<Feature>,
}

#[derive(Debug, Clone)]
pub enum RuleInGeneration {
    Ignored,
    /// It has no relations, and may apply to any input.
    Plain,
    /// Its mother, its daughters, and then the node that holds its relations.
    WithRelations(Structure),
}

impl Rules {
    pub fn for_generation(&self, setup: &GenerationSetup) -> Self {
        let (grammar, signature, mut heap) = (&*self.grammar, &*self.grammar.signature, Heap::default());
        let extend = |(rule, role): (&Rule, &RuleInGeneration)| match role {
            RuleInGeneration::WithRelations(graph) => Rule { structure: graph.clone(), ..rule.clone() },
            _ => rule.clone(),
        };
        let extended: Vec<Rule> = grammar.rules.iter().zip(&setup.rules).map(extend).collect();
        let whole: Vec<Code> = self.tables.rules.iter().map(|rule| rule.whole.clone()).collect();
        let coarsening =
            Coarsening::new(grammar, &whole, &setup.restrictor, &setup.roots, &[RuleKind::Phrase, RuleKind::Lexical]);
        let (restrictor, quick) =
            (coarsening.restrictor(grammar), self.tables.quick.with_variables(signature, setup.skolem));
        let mut answers = Answers::default();
        let compile = |(number, whole): (usize, Code)| {
            let (rule, key) = (&grammar.rules[number], self.tables.rules[number].key);
            if matches!(setup.rules[number], RuleInGeneration::Ignored) {
                return CompiledRule { whole, coarse: Code::default(), key, slots: Vec::new(), sharing: None };
            }
            let graph = coarsening.rule(signature, &mut heap, &extended[number], &restrictor);
            let coarse = Code::compile(signature, &mut heap, &graph, &restrictor);
            let slot = |daughter| quick.vector(signature, &mut answers, rule.structure.root(daughter), Role::Slot);
            CompiledRule { whole, coarse, key, slots: (1..=rule.arity()).map(slot).collect(), sharing: None }
        };
        let rules = whole.into_iter().enumerate().map(compile).collect();
        let Tables { filter, refusals, entries, model, .. } = &*self.tables;
        let (filter, refusals, entries, model) = (filter.clone(), refusals.clone(), entries.clone(), model.clone());
        let tables = Arc::new(Tables { rules, coarsening, quick, filter, refusals, entries, model });

        let mut index = RuleIndex::default();
        for (number, _) in setup.rules.iter().enumerate().filter(|(_, role)| matches!(role, RuleInGeneration::Plain)) {
            let CompiledRule { key, slots, .. } = &tables.rules[number];
            let key = if self.options.key_daughters { *key } else { 0 };
            index.add(number as u32, slots, key, grammar.rules[number].kind == RuleKind::Lexical);
        }
        Self { index, extended: Some(extended), ..Self::new(self.grammar.clone(), tables, None, self.options) }
    }
}
