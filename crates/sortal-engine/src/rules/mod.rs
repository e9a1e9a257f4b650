//! The compiled rules, and how to apply one.
//!
//! To unify a rule's whole graph with each candidate daughter would copy hundreds of nodes, nearly always in vain. So
//! the compiler turns each rule into code that touches only what the rule tests ([`tables`]), learns a check that
//! foretells most failures ([`quick`]), and works out what the chart can leave out of a sign ([`restriction`]).

mod filter;
mod generation;
mod granddaughters;
pub mod index;
pub mod quick;
pub mod restriction;
pub mod runaway;
mod tables;

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;
use sortal_grammar::{Grammar, Procedures, Rule};
use sortal_structures::{Code, Cursor, Failure, Heap, Place, Restrictor, Structure};

pub use generation::{GenerationSetup, RuleInGeneration};
pub use granddaughters::Maker;
pub use restriction::Restriction;
pub use tables::Tables;

use crate::options::Optimisations;
use crate::statistics::Statistics;
use index::RuleIndex;
use quick::{Answers, Role, Scanner, Vector};

pub type Places = SmallVec<[Place; 4]>;

/// A grammar's rules, ready to apply. They never change, so all threads share them.
pub struct Rules {
    pub grammar: Arc<Grammar>,
    pub tables: Arc<Tables>,
    pub procedures: Option<Arc<dyn Procedures>>,
    pub options: Optimisations,
    pub scanner: Scanner,
    pub index: RuleIndex,
    /// In generation, the rules with their relations as one more daughter.
    extended: Option<Vec<Rule>>,
    /// For each [`Restriction`].
    restrictors: [Restrictor; 3],
    /// The rules' graphs without what categories leave out, made if the abstract machine is off.
    coarse_rules: OnceLock<Vec<Structure>>,
}

/// What one thread changes while it applies rules.
#[derive(Default)]
pub struct Scratch {
    pub heap: Heap,
    pub answers: Answers,
    pub statistics: Statistics,
}

impl Rules {
    pub fn new(
        grammar: Arc<Grammar>,
        tables: Arc<Tables>,
        procedures: Option<Arc<dyn Procedures>>,
        options: Optimisations,
    ) -> Self {
        Self {
            scanner: Scanner::new(options.vector_instructions),
            index: RuleIndex::new(&grammar, &tables, procedures.is_some(), options),
            restrictors: [
                Restrictor::new(&grammar.signature, &grammar.deleted_daughters),
                tables.coarsening.cautious_restrictor(&grammar),
                tables.coarsening.restrictor(&grammar),
            ],
            extended: None,
            coarse_rules: OnceLock::new(),
            grammar,
            tables,
            procedures,
            options,
        }
    }

    pub fn generates(&self) -> bool {
        self.extended.is_some()
    }

    pub fn restrictor(&self, restriction: Restriction) -> &Restrictor {
        &self.restrictors[restriction as usize]
    }

    pub fn vector(&self, answers: &mut Answers, root: Cursor<'_>, role: Role) -> Vector {
        match self.options.quick_check && self.procedures.is_none() {
            true => self.tables.quick.vector(&self.grammar.signature, answers, root, role),
            false => Vector::default(),
        }
    }

    /// Applies a rule to daughters on the heap, and returns its mother. Cycles go unnoticed.
    pub fn run(
        &self,
        heap: &mut Heap,
        rule: usize,
        restriction: Restriction,
        daughters: &[Place],
    ) -> Result<Place, Failure> {
        let signature = &*self.grammar.signature;
        if let Some(code) = self.code(rule, restriction, daughters.len()) {
            return heap.run(signature, code, daughters);
        }
        let mother = heap.load(self.graph(rule, restriction));
        daughters
            .iter()
            .zip(1..)
            .try_for_each(|(&sign, at)| heap.unify(signature, mother.root(at), sign))
            .map(|()| mother)
    }

    #[inline]
    pub fn code(&self, rule: usize, restriction: Restriction, daughters: usize) -> Option<&Code> {
        match restriction {
            // The code for whole signs takes no relations.
            Restriction::None if self.generates() && daughters > self.grammar.rules[rule].arity() => None,
            Restriction::None if self.options.abstract_machine => Some(&self.tables.rules[rule].whole),
            Restriction::Learnt if self.options.abstract_machine => Some(&self.tables.rules[rule].coarse),
            _ => None,
        }
    }

    pub fn graph(&self, rule: usize, restriction: Restriction) -> &Structure {
        let rules = self.extended.as_ref().unwrap_or(&self.grammar.rules);
        let coarse_rules = || {
            let (signature, mut heap) = (&self.grammar.signature, Heap::default());
            let coarsen =
                |rule| self.tables.coarsening.rule(signature, &mut heap, rule, self.restrictor(Restriction::Learnt));
            rules.iter().map(coarsen).collect()
        };
        match restriction {
            Restriction::Learnt => &self.coarse_rules.get_or_init(coarse_rules)[rule],
            Restriction::None | Restriction::Declared => &rules[rule].structure,
        }
    }

    /// The whole sign that a rule makes of whole signs. `amend` may add to the mother and the daughters first.
    pub fn mother<'a>(
        &self,
        heap: &mut Heap,
        rule: usize,
        daughters: impl Iterator<Item = &'a Structure>,
        amend: impl FnOnce(&mut Heap, Place, &[Place]) -> Option<()>,
    ) -> Option<Structure> {
        let signature = &*self.grammar.signature;
        heap.clear();
        let mut places: Places = daughters.map(|daughter| heap.load(daughter)).collect();
        let mother = self.run(heap, rule, Restriction::None, &places).ok()?;
        amend(heap, mother, &places)?;
        // A cycle is a failure even among the daughters, which the mother does not keep.
        places.push(mother);
        heap.check_cycles_under(signature, &places).ok()?;
        Some(Structure::from_cells(heap.finish(signature, &[mother], self.restrictor(Restriction::None))))
    }
}

/// The rules that a chain has more than once, in the grammar's order.
pub fn repeated(grammar: &Grammar, chain: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut counts = vec![0_usize; grammar.rules.len()];
    chain.for_each(|rule| counts[rule] += 1);
    (0..counts.len()).filter(|&rule| counts[rule] > 1).collect()
}

/// The end of a message that names the rules which a chain repeats, if it repeats any. They might have stopped later.
pub fn name_loop(grammar: &Grammar, chain: impl Iterator<Item = usize>) -> Option<String> {
    let names: Vec<String> =
        repeated(grammar, chain).iter().map(|&rule| format!("`{}`", grammar.rules[rule].name)).collect();
    match &names[..] {
        [] => None,
        [name] => Some(format!("while rule {name} kept applying to its own result, so it may loop")),
        _ => Some(format!("while rules {} kept applying to each other's results, so they may loop", names.join(", "))),
    }
}
