//! From clauses to a grammar.
//!
//! Any ALE description may need a search, but searching at each use would keep every grammar off the fast engine and
//! the reference. So whatever can be solved beforehand is: entries, lexical rules, and the disjunctions of rules. Most
//! grammars then need no solver to parse.

mod explain;
mod generated;
mod generation;
mod idle;
mod lexicon;
mod morphs;
mod rules;
mod written;

use std::sync::Arc;

use sortal_grammar::{Budget, Definition, Diagnostic, Formalism, Grammar, Instance, Lists, Location, Sources};
use sortal_structures::{Signature, Structure, Type};

use self::explain::Cause;
use crate::description::Description;
use crate::program::Program;
use crate::report::Report;
use crate::resolve::{EMPTY_LIST, Functions, HEAD, NON_EMPTY_LIST, Resolver, TAIL};
use crate::solver::{Assembler, Code, Machine, SearchError, Store};
use crate::source::{Section, Source, warn_of_unused_prolog};
use crate::types::Types;
use crate::{Loaded, kept};

/// The steps that solving one entry, or applying one lexical rule, may take.
const MAX_WORK: usize = 50_000_000;
/// The entries that one `--->` may give, with its disjunctions and the lexical rules.
const MAX_SOLUTIONS: usize = 10_000;

pub struct Compiler<'a> {
    assembler: Assembler<'a>,
    store: Store,
    /// Off once there is an error that could make sound descriptions fail or run for ever.
    can_solve: bool,
}

pub fn compile(mut source: Source, start: Location, sources: &Sources, report: &mut Report) -> Option<Loaded> {
    if report.faults() == 0 {
        warn_of_unused_prolog(&source, report);
    }
    generated::generate(&mut source, start, report)?;
    source.expand_macros(report);
    let heads = source.terms(Section::Functions).filter_map(|clause| clause.arguments()[0].parts());
    let functions: Functions = heads.map(|(name, arguments)| (name.into(), arguments.len())).collect();
    let types = Types::new(&source, &functions, start, report)?;
    let signature = &types.signature;
    let mut grammar = Grammar::new(Formalism::Ale, Arc::new(signature.clone()));
    grammar.lists = lists(signature);
    grammar.settings = kept::settings(&source, &types, start);
    types.define(&mut grammar);

    let faults = report.faults();
    let mut assembler = Assembler::new(Resolver::new(signature, &functions, report), &types.extensional);
    assembler.procedures(&source);
    assembler.constraints(&types.dynamic);
    let lexical_rules = lexicon::lexical_rules(&source, &mut assembler);
    assembler.report_undefined_calls();
    let is_damaged = ["if", "+++>"].iter().any(|keyword| assembler.resolver.report.is_excused(keyword));
    let can_solve = types.is_sound && assembler.resolver.report.faults() == faults && !is_damaged;
    let mut compiler = Compiler { assembler, store: Store::default(), can_solve };
    compiler.check_constraints(&types);

    let words_have_inequations = compiler.lexicon(&source, &lexical_rules, &mut grammar);
    compiler.start_symbols(&source, &mut grammar);
    let needs_solver = words_have_inequations
        || !types.dynamic.is_empty()
        || grammar.instances.iter().any(|start| start.structure.root_count() > 1);
    let rules = compiler.rules(&source, needs_solver, &mut grammar);
    compiler.assembler.report_undefined_calls();

    if compiler.report().faults() == 0 && source.section(Section::Entries).is_empty() {
        compiler.report().warn(start, "the grammar has no lexical entries (`word ---> Description`)");
    }

    let generator = generation::generator(&source, &rules.written, sources, &mut compiler.assembler);
    let program = rules.routines.map(|routines| Program::new(compiler.assembler, routines, sources, &mut grammar));
    (report.faults() == 0).then_some(Loaded { grammar, program, generator })
}

fn lists(signature: &Signature) -> Option<Lists> {
    let (list, cons, null) = (signature.find("list")?, signature.find(NON_EMPTY_LIST)?, signature.find(EMPTY_LIST)?);
    Some(Lists { list, cons, null, first: signature.find_feature(HEAD)?, rest: signature.find_feature(TAIL)? })
}

/// Records where something was written, and what it says.
fn define(grammar: &mut Grammar, location: Location, description: &Description) -> u32 {
    grammar.definitions.add(Definition {
        location,
        documentation: "",
        description: &description.instructions(location),
    })
}

/// Descriptions to be solved together, one for each root of the answer.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// What messages call it.
    pub title: &'a str,
    pub at: Location,
    pub descriptions: &'a [Description],
    pub runs_constraints: bool,
}

impl Question<'_> {
    /// A machine that is about to look for the first answer, and the answer's roots.
    fn pose<'m>(
        &self,
        code: &'m Code,
        routine: u32,
        signature: &'m Signature,
        store: &'m mut Store,
        budget: &'m Budget,
    ) -> (Machine<'m>, Vec<sortal_structures::Place>) {
        let mut machine = Machine::new(code, signature, store, budget);
        (machine.max_work, machine.runs_constraints) = (MAX_WORK, self.runs_constraints);
        let roots: Vec<_> = self.descriptions.iter().map(|_| machine.fresh(Type::TOP)).collect();
        machine.start(routine, &roots);
        (machine, roots)
    }
}

impl<'a> Compiler<'a> {
    pub fn new(assembler: Assembler<'a>) -> Self {
        Self { assembler, store: Store::default(), can_solve: true }
    }

    fn report(&mut self) -> &mut Report {
        self.assembler.resolver.report
    }

    /// `None` if the description is faulty, or nothing can be solved.
    pub fn description(&mut self, term: &crate::syntax::Term) -> Option<Description> {
        let faults = self.report().faults();
        let description = self.assembler.resolver.description(term);
        (self.report().faults() == faults && self.can_solve).then_some(description)
    }

    /// Every answer, or `None` after an error.
    fn answers(&mut self, question: Question<'_>) -> Option<Vec<Structure>> {
        let (signature, budget) = (self.assembler.resolver.signature, Budget::default());
        let Question { title, at, descriptions, .. } = question;
        let answers = self.assembler.query(title.to_owned(), at, descriptions, |code, routine| {
            let (mut machine, roots) = question.pose(code, routine, signature, &mut self.store, &budget);
            let mut answers = Vec::new();
            while machine.next_pause()?.is_some() {
                answers.extend(machine.extract(roots.clone()));
                if answers.len() > MAX_SOLUTIONS {
                    return Err(SearchError::limit(format!("{title} has more than {MAX_SOLUTIONS} solutions"), at));
                }
            }
            Ok(answers)
        });
        answers.map_err(|error| self.give_up(error, title, at)).ok()
    }

    /// Every answer to one description. Having none is an error.
    pub fn satisfiers(&mut self, title: &str, at: Location, description: &Description) -> Vec<Structure> {
        self.satisfy(title, at, description).unwrap_or_else(|failure| {
            self.report().add(failure.0);
            Vec::new()
        })
    }

    /// Says why a description that has no answer has none.
    pub fn refute(&mut self, title: &str, description: &Description) -> Diagnostic {
        let descriptions = std::slice::from_ref(description);
        let question = Question { title, at: description.at, descriptions, runs_constraints: true };
        self.explain(question, &format!("{title} is unsatisfiable")).0
    }

    fn satisfy(
        &mut self,
        title: &str,
        at: Location,
        sign: &Description,
    ) -> Result<Vec<Structure>, Box<(Diagnostic, Cause)>> {
        let question = Question { title, at, descriptions: std::slice::from_ref(sign), runs_constraints: true };
        match self.answers(question) {
            Some(answers) if answers.is_empty() => {
                Err(self.explain(question, &format!("{title} is unsatisfiable")).into())
            }
            answers => Ok(answers.unwrap_or_default()),
        }
    }

    /// What ran away once would do so for entry after entry, so nothing more is solved.
    fn give_up(&mut self, error: SearchError, title: &str, at: Location) {
        let mut diagnostic = Diagnostic::error(error.at, error.message);
        diagnostic.related.extend((error.at != at).then(|| (at, format!("while compiling {title}"))));
        self.report().add(diagnostic);
        self.can_solve = false;
    }

    fn start_symbols(&mut self, source: &Source, grammar: &mut Grammar) {
        for term in source.terms(Section::StartSymbols) {
            let Some(description) = self.description(&term.arguments()[0]) else { continue };
            let definitions = vec![define(grammar, term.at, &description)];
            for structure in self.satisfiers("the start symbol", term.at, &description) {
                let (name, status, definitions) = ("start_symbol".into(), "instance".into(), definitions.clone());
                grammar.roots.push(grammar.instances.len());
                grammar.instances.push(Instance { name, status, structure, definitions });
            }
        }
    }
}
