//! Runs a grammar's rules for an engine.
//!
//! A rule with goals is a program, which takes its daughters one at a time. A chart offers them in no fixed order, and
//! cannot keep a whole machine for each partial match. So a waiting rule is reduced to a feature structure that holds
//! its place and the nodes that it still needs. The chart stores and compares that like any other.

use std::sync::{Arc, Mutex, PoisonError};

use sortal_grammar::{Advance, Budget, Grammar, Procedures, Sources, Stop};
use sortal_image::stored;
use sortal_structures::{Place, Signature, Structure, Type};

use crate::report::FileNames;
use crate::solver::{Assembler, Code, Machine, Op, Pause, SearchError, Store};
use crate::syntax::NOWHERE;

/// The compiled rules and clauses of a grammar that needs more than unification.
///
/// A sign is the first root of its structure, and each further pair of roots is an inequation. A waiting rule's state
/// begins with a string that names its stage, and goes on with the nodes that the rule will need and its inequations.
#[derive(Debug, Clone)]
pub struct Program {
    pub(crate) code: Arc<Code>,
    /// The routine of each of the grammar's rules.
    rules: Vec<u32>,
    /// The routine that unifies its two arguments.
    unify: u32,
    /// The string of stage zero. The others follow it.
    first_stage: Type,
    file_names: FileNames,
}
stored!(Program { code, rules, unify, first_stage, file_names });

struct Solver {
    program: Program,
    signature: Arc<Signature>,
    /// Scratch that no thread is using.
    idle: Mutex<Vec<Store>>,
}

impl Program {
    pub(crate) fn new(mut assembler: Assembler<'_>, rules: Vec<u32>, sources: &Sources, grammar: &mut Grammar) -> Self {
        let unify = assembler.routine("the start symbol".into(), NOWHERE, 2, |assembler| {
            assembler.emit(Op::Unify { a: 0, b: 1 }, NOWHERE);
            assembler.emit(Op::CheckInequations {}, NOWHERE);
        });
        let signature = Arc::make_mut(&mut grammar.signature);
        let first_stage = Type(signature.symbol_count() as u32);
        // No constant is spelled so, for it would be read as a number.
        (0..assembler.code.stages.len()).for_each(|stage| _ = signature.intern_string(&format!("{stage} stage")));
        Self { code: Arc::new(assembler.code), rules, unify, first_stage, file_names: FileNames::of(sources) }
    }

    /// What an engine needs in order to run the grammar that this program was loaded with.
    pub fn procedures(&self, grammar: &Grammar) -> Arc<dyn Procedures> {
        Arc::new(Solver { program: self.clone(), signature: grammar.signature.clone(), idle: Mutex::default() })
    }
}

impl Solver {
    fn run<T>(
        &self,
        budget: &Budget,
        search: impl FnOnce(&mut Machine<'_>) -> Result<T, SearchError>,
    ) -> Result<T, Stop> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut store = idle().pop().unwrap_or_default();
        let result = search(&mut Machine::new(&self.program.code, &self.signature, &mut store, budget));
        // After an error the store may have grown very large, and is let go.
        let answer = result.map_err(|error| error.into_stop(&self.program.file_names))?;
        idle().push(store);
        Ok(answer)
    }

    fn advances(&self, machine: &mut Machine<'_>, mother: Place) -> Result<Vec<Advance>, SearchError> {
        let mut advances = Vec::new();
        while let Some(pause) = machine.next_pause()? {
            advances.extend(match pause {
                Pause::Solved => machine.extract(vec![mother]).map(Advance::Mother),
                Pause::Waiting(stage) => {
                    let name = machine.fresh(Type(self.program.first_stage.0 + stage));
                    let roots = [name].into_iter().chain(machine.kept(stage)).collect();
                    machine.extract(roots).map(Advance::Wants)
                }
                Pause::Watched(_) => None,
            });
        }
        Ok(advances)
    }
}

impl Procedures for Solver {
    fn start(&self, rule: usize, budget: &Budget) -> Result<Vec<Advance>, Stop> {
        let routine = self.program.rules[rule];
        let mut advances = self.run(budget, |machine| {
            let mother = machine.fresh(Type::TOP);
            machine.start(routine, &[mother]);
            self.advances(machine, mother)
        })?;
        // In ALE a rule whose `cats>` lists are all empty is not an empty category.
        if self.program.code.stages.iter().any(|stage| stage.routine == routine) {
            advances.retain(|advance| matches!(advance, Advance::Wants(_)));
        }
        Ok(advances)
    }

    fn advance(
        &self,
        _: usize,
        state: &Structure,
        daughter: &Structure,
        budget: &Budget,
    ) -> Result<Vec<Advance>, Stop> {
        let stage = state.root(0).ty().0 - self.program.first_stage.0;
        self.run(budget, |machine| {
            let state = machine.load(state, 1 + self.program.code.stages[stage as usize].kept.len());
            let (daughter, mother) = (machine.load(daughter, 1), machine.fresh(Type::TOP));
            machine.resume(stage, mother, state.root(1), daughter);
            self.advances(machine, mother)
        })
    }

    fn accepts(&self, start: &Structure, sign: &Structure, budget: &Budget) -> Result<bool, Stop> {
        self.run(budget, |machine| {
            let signs = [start, sign].map(|structure| machine.load(structure, 1));
            machine.start(self.program.unify, &signs);
            Ok(machine.next_pause()?.is_some())
        })
    }
}
