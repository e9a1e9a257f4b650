//! ALE's clauses are Prolog's, so they may have bodies: `(Word ---> noun) :- member(Word, [cat,dog])`.

use sortal_grammar::{Budget, Diagnostic, Location};
use sortal_structures::{Signature, Type};

use super::MAX_WORK;
use crate::report::Report;
use crate::resolve::{Functions, Resolver};
use crate::solver::{Assembler, Code, Language, Machine, SearchError, Store};
use crate::source::{Section, Source};
use crate::syntax::Clause;
use crate::types::Types;

const MAX_CLAUSES: usize = 100_000;

/// Replaces each clause that has a body by its head, once for each answer. The heads may declare types, so the bodies
/// run under a signature of their own, which has only terms.
pub fn generate(source: &mut Source, start: Location, report: &mut Report) -> Option<()> {
    let Some(prolog) = source.split_generators() else { return Some(()) };
    let (functions, faults) = (Functions::default(), report.faults());
    let types = Types::new(&prolog, &functions, start, report)?;
    let mut assembler = Assembler::new(Resolver::new(&types.signature, &functions, report), &[]);
    assembler.procedures(&prolog);
    let assemble = |clause: &crate::syntax::Term| {
        assembler.routine("this clause".into(), clause.at, 1, |assembler| {
            let [head, body] = clause.arguments() else { return };
            assembler.opaque_goal(body, Language::Prolog);
            let head = assembler.argument(Language::Prolog, head);
            assembler.describe(&head, 0);
        })
    };
    let routines: Vec<u32> = prolog.terms(Section::Generators).map(assemble).collect();
    assembler.report_undefined_calls();
    let (code, mut store) = (assembler.code, Store::default());
    if report.faults() != faults {
        return None;
    }
    let heads = routines.iter().map(|&routine| heads(&code, routine, &types.signature, &mut store));
    let heads = heads.collect::<Result<_, _>>().map_err(|error| report.add(Diagnostic::error(error.at, error.message)));
    let heads: Vec<Vec<Clause>> = heads.ok()?;
    for (clause, _) in prolog.terms(Section::Generators).zip(&heads).filter(|(_, heads)| heads.is_empty()) {
        report.warn(clause.at, "the goal after `:-` has no answer, so this clause defines nothing");
    }
    source.insert_generated(heads);
    Some(())
}

fn heads(code: &Code, routine: u32, signature: &Signature, store: &mut Store) -> Result<Vec<Clause>, SearchError> {
    let (at, budget) = (code.routines[routine as usize].at, Budget::default());
    let mut machine = Machine::new(code, signature, store, &budget);
    machine.max_work = MAX_WORK;
    let head = machine.fresh(Type::TOP);
    machine.start(routine, &[head]);
    let mut clauses = Vec::new();
    while machine.next_pause()?.is_some() {
        if clauses.len() == MAX_CLAUSES {
            return Err(SearchError::limit(format!("this clause has more than {MAX_CLAUSES} answers"), at));
        }
        let ([term], variables) = machine.read([head])?;
        clauses.push(Clause { term: term.placed(at), variables: vec!["_".into(); variables.len()] });
    }
    Ok(clauses)
}
