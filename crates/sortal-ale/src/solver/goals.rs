//! Compiles goals and clauses, and checks that what they call exists.
//!
//! ALE has definite clauses over descriptions, and hooks into Prolog over terms. Two interpreters would have to
//! backtrack into each other, so both become the same steps, and differ only in how an argument is read. Every kind of
//! control is a choice, a mark and a cut back to that mark.

use sortal_grammar::{Diagnostic, Location};

use super::builtins::BUILTINS;
use super::{Assembler, Language, Op, Register};
use crate::description::Description;
use crate::report::Report;
use crate::source::{Section, Source, lacks};
use crate::syntax::{ClauseReader, NOWHERE, Operators, Term};
use crate::types::Constraint;

pub struct Call {
    /// Absent for a call from a rule, an entry or a constraint.
    pub caller: Option<u32>,
    pub procedure: u32,
    pub at: Location,
}

/// The built-in predicates that are written in Prolog.
pub fn library() -> Vec<Term> {
    let (operators, mut report) = (Operators::default(), Report::default());
    let mut reader = ClauseReader::new(include_str!("library.pl"), NOWHERE.file);
    let clauses = std::iter::from_fn(|| reader.clause(&operators, &mut report)).map(|clause| clause.term).collect();
    debug_assert_eq!(report.finish(), []);
    clauses
}

fn head_and_body(clause: &Term) -> (&Term, Option<&Term>) {
    match clause.parts() {
        Some((":-", [head, body])) => (head, Some(body)),
        _ => (clause, None),
    }
}

impl Assembler<'_> {
    /// Compiles a grammar's functions, definite clauses and Prolog.
    pub fn procedures(&mut self, source: &Source) {
        if self.resolver.encoding.is_some() {
            for &(name, arity, builtin) in BUILTINS {
                let head = Term::compound(name, vec![Term::integer(0, NOWHERE); arity], NOWHERE);
                self.add_clause(Language::Library, &head, |assembler| {
                    _ = assembler.emit(Op::Builtin { builtin }, NOWHERE)
                });
            }
            self.prolog(Language::Library, &library().iter().collect::<Vec<_>>(), &[]);
            self.prolog(Language::Prolog, &source.terms(Section::Prolog).collect::<Vec<_>>(), &source.dynamic);
        }
        for clause in source.terms(Section::Relations) {
            self.clause(Language::Relation, &clause.arguments()[0], clause.arguments().get(1));
        }
        for clause in source.terms(Section::Functions) {
            let [head, result] = clause.arguments() else { continue };
            self.add_clause(Language::Function, head, |assembler| {
                assembler.head(Language::Function, head);
                let result = assembler.resolver.description(result);
                assembler.describe(&result, head.arguments().len() as Register);
            });
        }
    }

    fn prolog(&mut self, language: Language, clauses: &[&Term], dynamic: &[(std::rc::Rc<str>, usize)]) {
        for (name, arity) in dynamic {
            let procedure = self.procedure(language, name, *arity);
            self.code.procedures[procedure as usize].may_be_empty = true;
        }
        // A call must know whether the grammar has its own version of a library predicate.
        for (name, arguments) in clauses.iter().filter_map(|clause| head_and_body(clause).0.parts()) {
            self.procedure(language, name, arguments.len());
        }
        for (head, body) in clauses.iter().map(|clause| head_and_body(clause)) {
            self.clause(language, head, body);
        }
    }

    fn clause(&mut self, language: Language, head: &Term, body: Option<&Term>) {
        self.add_clause(language, head, |assembler| {
            assembler.head(language, head);
            body.into_iter().for_each(|body| assembler.goal(body, language, 0));
        });
    }

    fn add_clause(&mut self, language: Language, head: &Term, body: impl FnOnce(&mut Self)) {
        let Some((name, arguments)) = head.parts().filter(|_| language != Language::Relation || !head.is_chain())
        else {
            return self.resolver.report.error(head.at, "a clause must begin with one name and its arguments");
        };
        let arity = arguments.len() + usize::from(language == Language::Function);
        let procedure = self.procedure(language, name, arity);
        self.caller = Some(procedure);
        let routine = self.routine(format!("`{name}/{}`", arguments.len()), head.at, arity, body);
        self.code.procedures[procedure as usize].clauses.push(routine);
        self.caller = None;
    }

    fn head(&mut self, language: Language, head: &Term) {
        for (argument, node) in head.arguments().iter().zip(0..) {
            let description = self.argument(language, argument);
            self.describe(&description, node);
        }
        if matches!(language, Language::Relation | Language::Function) {
            self.emit(Op::CheckInequations {}, head.at);
        }
    }

    pub fn constraints(&mut self, constraints: &[Constraint]) {
        let signature = self.resolver.signature;
        for Constraint { ty, description, goal, at } in constraints {
            let title = format!("the constraint on `{}`", signature.name(*ty));
            let routine = self.routine(title, *at, 1, |assembler| {
                assembler.describe(description, 0);
                goal.iter().for_each(|goal| assembler.opaque_goal(goal, Language::Relation));
            });
            self.code.constraints.resize(signature.type_count(), Vec::new());
            signature.subtypes(*ty).for_each(|subtype| self.code.constraints[subtype.index()].push((*ty, routine)));
        }
    }

    pub fn argument(&mut self, language: Language, term: &Term) -> Description {
        match (language, self.resolver.encoding) {
            (Language::Prolog | Language::Library, Some(encoding)) => encoding.describe(self.resolver.signature, term),
            _ => self.resolver.description(term),
        }
    }

    fn arguments(&mut self, language: Language, terms: &[Term]) -> Vec<Register> {
        let build = |term| {
            let description = self.argument(language, term);
            self.build(&description)
        };
        terms.iter().map(build).collect()
    }

    /// A goal whose cuts reach no further than itself.
    pub fn opaque_goal(&mut self, goal: &Term, language: Language) {
        let mark = self.mark(goal.at);
        self.goal(goal, language, mark);
    }

    /// `cut` is the mark that a cut goes back to.
    fn goal(&mut self, goal: &Term, language: Language, cut: u32) {
        let (at, is_prolog) = (goal.at, language != Language::Relation);
        match goal.parts() {
            Some(("true", [])) => {}
            Some(("fail", [])) => _ = self.emit(Op::Fail {}, at),
            Some(("!", [])) => _ = self.emit(Op::Cut { mark: cut }, at),
            Some((",", goals @ [_, _, ..])) => goals.iter().for_each(|goal| self.goal(goal, language, cut)),
            Some((";", branches @ [_, _, ..])) => self.branches(branches, language, cut),
            Some(("->", [_, _])) => self.branches(std::slice::from_ref(goal), language, cut),
            Some(("\\+", [negated])) => self.negation(at, |assembler| assembler.opaque_goal(negated, language)),
            Some((operator @ ("=@" | "=="), sides @ [_, _])) if is_prolog == (operator == "==") => {
                let sides = self.arguments(language, sides);
                self.emit(Op::CheckInequations {}, at);
                self.emit(Op::Identical { a: sides[0], b: sides[1] }, at);
            }
            Some(("prolog", [hook])) if !is_prolog => self.goal(hook, Language::Prolog, cut),
            Some((":", [_module, goal])) if is_prolog => self.goal(goal, language, cut),
            Some(("when", [condition, _])) if !is_prolog && is_co_routine(condition) => {
                self.resolver.report.add(lacks(at, "co-routining (`when/2`)"));
            }
            Some((name, arguments)) => {
                let arguments = self.arguments(language, arguments);
                let is_defined = |language| self.procedures.contains_key(&(language, name.into(), arguments.len()));
                let from_library =
                    language == Language::Prolog && !is_defined(language) && is_defined(Language::Library);
                self.call(if from_library { Language::Library } else { language }, name, &arguments, at);
            }
            None if is_prolog => self.goal(&Term::compound("call", vec![goal.clone()], at), language, cut),
            None => {
                self.resolver.report.error(at, "a goal must be a name with its arguments, not a variable or a number")
            }
        }
    }

    /// A disjunction, in which `Condition -> Goal` rules out the branches after it.
    fn branches(&mut self, branches: &[Term], language: Language, cut: u32) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others.iter().chain([last]) {
            let at = branch.at;
            let guarded =
                branch.parts().filter(|parts| matches!(parts, ("->", [_, _]))).map(|parts| (parts.1, self.mark(at)));
            let choice = (!std::ptr::eq(branch, last)).then(|| self.emit(Op::Try { to: 0 }, at));
            if let Some(([condition, _], mark)) = guarded {
                self.opaque_goal(condition, language);
                self.emit(Op::Cut { mark }, at);
            }
            self.goal(guarded.map_or(branch, |(parts, _)| &parts[1]), language, cut);
            if let Some(choice) = choice {
                exits.push(self.emit(Op::Jump { to: 0 }, at));
                self.land(choice);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// Reports calls of what has no clauses. Prolog that no rule can reach, such as a test harness, may call anything.
    pub fn report_undefined_calls(&mut self) {
        let procedures = &self.code.procedures;
        let mut callees = vec![Vec::new(); procedures.len()];
        let mut waiting = Vec::new();
        for call in &self.calls {
            call.caller.map_or(&mut waiting, |caller| &mut callees[caller as usize]).push(call.procedure as usize);
        }
        let mut is_reached = vec![false; procedures.len()];
        while let Some(procedure) = waiting.pop() {
            is_reached[procedure] = true;
            waiting.append(&mut callees[procedure]);
        }
        for call in &self.calls {
            let callee = &procedures[call.procedure as usize];
            let (name, is_relation) = (&callee.name, callee.language == Language::Relation);
            let matters = is_relation || call.caller.is_none_or(|caller| is_reached[caller as usize]);
            if !callee.clauses.is_empty() || callee.may_be_empty || !matters {
                continue;
            }
            let mut undefined = match call.caller {
                // ALE runs such a grammar for as long as the call is not made.
                Some(_) if is_relation => Diagnostic::warning(call.at, callee.undefined()),
                _ => Diagnostic::error(call.at, callee.undefined()),
            };
            let defined = procedures.iter().filter(|other| !other.clauses.is_empty() && !other.name.starts_with('$'));
            let kin = defined.filter(|other| {
                other.language != Language::Function && (other.language == Language::Relation) == is_relation
            });
            undefined.help =
                kin.clone().find(|other| other.name == *name).map(|other| format!("there is `{name}/{}`", other.arity));
            self.resolver.report.undefined(undefined, name, kin.map(|other| other.name.as_str()));
        }
    }
}

/// TRALE's conditions are built from `Variable = Description`.
fn is_co_routine(condition: &Term) -> bool {
    condition.subterms().any(|part| matches!(part.parts(), Some(("=", [_, _]))))
}
