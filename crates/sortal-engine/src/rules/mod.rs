//! The compiled rules, and how to apply one.
//!
//! To unify a rule's whole graph with each candidate daughter would copy hundreds of nodes, nearly always in vain. So
//! the compiler turns each rule into code that touches only what the rule tests ([`tables`]), learns a check that
//! foretells most failures ([`quick`]), and works out what the chart can leave out of a sign ([`restriction`]).

pub mod entries;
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
use sortal_structures::{Code, Cursor, Heap, Place, Restrictor, Signature, Structure};

pub use generation::{GenerationSetup, RuleInGeneration};
pub use granddaughters::Maker;
pub use restriction::Restriction;
pub use tables::Tables;

use crate::options::Optimisations;
use crate::ranking::RecentScores;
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
    pub recent_scores: RecentScores,
    /// In generation, the rules with their relations as one more daughter.
    extended: Option<Vec<Rule>>,
    /// For each [`Restriction`].
    restrictors: [Restrictor; 3],
    /// For each [`Restriction`] and rule.
    rare_code: [OnceLock<Vec<RareCode>>; 3],
}

/// Code that few grammars or inputs need, and that is compiled when one does.
#[derive(Default)]
struct RareCode {
    /// For all daughters at once.
    together: OnceLock<Code>,
    /// For daughters that come one by one.
    steps: OnceLock<Vec<Code>>,
}

/// What one thread changes while it applies rules.
pub struct Scratch {
    pub heap: Heap,
    pub answers: Answers,
    pub statistics: Statistics,
    /// Positions that a scan has found.
    pub found: Vec<u32>,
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
            recent_scores: RecentScores::default(),
            extended: None,
            rare_code: Default::default(),
            grammar,
            tables,
            procedures,
            options,
        }
    }

    pub fn scratch(&self) -> Scratch {
        let (answers, statistics, found) = Default::default();
        Scratch { heap: Heap::with_vectors(self.options.vector_instructions), answers, statistics, found }
    }

    pub fn generates(&self) -> bool {
        self.extended.is_some()
    }

    pub fn restrictor(&self, restriction: Restriction) -> &Restrictor {
        &self.restrictors[restriction as usize]
    }

    /// Goals may read any part of a sign, and do without one.
    pub fn has_quick_check(&self) -> bool {
        self.options.quick_check && self.procedures.is_none()
    }

    pub fn vector(&self, answers: &mut Answers, root: Cursor<'_>, role: Role) -> Vector {
        match self.has_quick_check() {
            true => self.tables.quick.vector(&self.grammar.signature, answers, root, role),
            false => Vector::default(),
        }
    }

    /// The code that applies a rule to categories. In generation it also takes the rule's relations, if it has any.
    #[inline]
    pub fn code(&self, rule: usize, restriction: Restriction) -> &Code {
        match restriction {
            Restriction::Learnt => &self.tables.rules[rule].coarse,
            Restriction::None if !self.generates() => &self.tables.rules[rule].whole,
            _ => self.rare(rule, restriction).together.get_or_init(|| self.compile(rule, restriction, Code::compile)),
        }
    }

    /// See [`Code::compile_steps`].
    pub fn steps(&self, rule: usize, restriction: Restriction) -> &[Code] {
        self.rare(rule, restriction).steps.get_or_init(|| self.compile(rule, restriction, Code::compile_steps))
    }

    fn rare(&self, rule: usize, restriction: Restriction) -> &RareCode {
        let all = || self.grammar.rules.iter().map(|_| RareCode::default()).collect();
        &self.rare_code[restriction as usize].get_or_init(all)[rule]
    }

    fn compile<C>(
        &self,
        rule: usize,
        restriction: Restriction,
        compiler: fn(&Signature, &mut Heap, &Structure, &Restrictor) -> C,
    ) -> C {
        let (signature, restrictor, heap) =
            (&*self.grammar.signature, self.restrictor(restriction), &mut Heap::default());
        let rule = &self.extended.as_ref().unwrap_or(&self.grammar.rules)[rule];
        let coarse = (restriction == Restriction::Learnt)
            .then(|| self.tables.coarsening.rule(signature, heap, rule, restrictor));
        compiler(signature, heap, coarse.as_ref().unwrap_or(&rule.structure), restrictor)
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
        let places: Places = daughters.map(|daughter| heap.load(daughter)).collect();
        let mother = heap.run(signature, &self.tables.rules[rule].whole, &places).ok()?;
        amend(heap, mother, &places)?;
        // A cycle is a failure even among the daughters, which the mother does not keep.
        let deleted = self.restrictor(Restriction::None);
        heap.finish_acyclic(signature, &[mother], deleted).ok().map(Structure::from_cells)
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
