//! What the engine has to be told, once, before it can generate.

use sortal_engine::{GenerationSetup, RuleInGeneration};
use sortal_grammar::{Grammar, Rule, feature_name};
use sortal_structures::{Feature, Heap, Place, Restrictor, Structure};

use crate::SemanticIndex;
use crate::index::RelationPaths;

fn restrictor(grammar: &Grammar) -> Vec<Feature> {
    let names = grammar.settings.values("generation-packing-restrictor");
    names.iter().filter_map(|name| grammar.signature.find_feature(&feature_name(name))).collect()
}

impl SemanticIndex {
    pub fn setup(&self, grammar: &Grammar, heap: &mut Heap) -> GenerationSetup {
        let role = |(number, rule): (usize, &Rule)| match self.rule_predicates.get(number).len() {
            _ if self.ignored_rules[number] => RuleInGeneration::Ignored,
            0 => RuleInGeneration::Plain,
            _ => self
                .with_relations(grammar, heap, rule)
                .map_or(RuleInGeneration::Ignored, RuleInGeneration::WithRelations),
        };
        GenerationSetup {
            rules: grammar.rules.iter().enumerate().map(role).collect(),
            restrictor: restrictor(grammar),
            roots: self.roots.clone(),
            skolem: self.skolem,
        }
    }

    /// The rule, with the difference list of its relations as one more root.
    fn with_relations(&self, grammar: &Grammar, heap: &mut Heap, rule: &Rule) -> Option<Structure> {
        heap.clear();
        let mother = heap.load(&rule.structure);
        let relations = heap.get_path(&grammar.signature, mother, self.paths.of_rule.as_ref()?)?;
        let roots: Vec<Place> = (0..=rule.arity()).map(|root| mother.root(root)).chain([relations]).collect();
        Some(Structure::from_cells(heap.finish(&grammar.signature, &roots, Restrictor::NONE)))
    }
}

impl RelationPaths {
    /// The first `count` relations of a difference list, which is made to end after them.
    pub fn open(&self, grammar: &Grammar, heap: &mut Heap, relations: Place, count: usize) -> Option<Vec<Place>> {
        let (signature, lists) = (&*grammar.signature, grammar.lists?);
        let (mut tail, mut members) = (heap.get(signature, relations, self.list)?, Vec::new());
        for _ in 0..count {
            members.push(heap.get(signature, tail, lists.first)?);
            tail = heap.get(signature, tail, lists.rest)?;
        }
        if let Some(last) = self.last.and_then(|last| heap.get(signature, relations, last)) {
            heap.unify(signature, last, tail).ok()?;
        }
        Some(members)
    }
}
