//! Builds routines, and compiles descriptions.
//!
//! A description with disjunctions or functions has many solutions, and multiplying them out can take exponential room.
//! So it becomes steps that change a node in place, with a choice wherever it branches. A rule that waits for a
//! daughter is stored in the chart, and storing all its nodes would keep alike states apart. So the assembler notes
//! where each variable is first and last used, and a waiting rule keeps only those that it still needs.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sortal_grammar::Location;
use sortal_order::Order;
use sortal_structures::Type;

use super::code::{Procedure, Routine, Stage};
use super::goals::Call;
use super::{Code, Language, Op};
use crate::description::{Description, Form};
use crate::encoding::HIDDEN;
use crate::resolve::{EMPTY_LIST, NON_EMPTY_LIST, Resolver};
use crate::syntax::NOWHERE;

pub type Register = u32;

pub struct Assembler<'a> {
    pub code: Code,
    pub resolver: Resolver<'a>,
    pub(super) procedures: FxHashMap<(Language, Rc<str>, usize), u32>,
    pub(super) calls: Vec<Call>,
    /// The procedure that the routine in hand is a clause of.
    pub(super) caller: Option<u32>,
    /// The routine in hand.
    draft: Routine,
    variables: FxHashMap<u32, Variable>,
}

/// A variable's register, and the first and last steps that use it.
struct Variable {
    register: Register,
    first: u32,
    last: u32,
}

impl<'a> Assembler<'a> {
    pub fn new(resolver: Resolver<'a>, extensional: &[Type]) -> Self {
        let signature = resolver.signature;
        let mut extensional = extensional.to_vec();
        extensional.extend(HIDDEN.iter().filter_map(|hidden| signature.find(hidden.0)));
        extensional.order();
        let lists = signature.find(EMPTY_LIST).zip(signature.find(NON_EMPTY_LIST));
        Self::extending(Code { extensional, encoding: resolver.encoding, lists, ..Code::default() }, resolver)
    }

    pub fn extending(code: Code, resolver: Resolver<'a>) -> Self {
        let key =
            |procedure: &Procedure| (procedure.language, procedure.name.as_str().into(), procedure.arity as usize);
        let procedures = code.procedures.iter().map(key).zip(0..).collect();
        let (calls, caller, variables) = Default::default();
        Self { code, resolver, procedures, calls, caller, draft: draft(String::new(), NOWHERE, 0, 0), variables }
    }

    /// Makes a routine of what `body` emits, and returns its number.
    pub fn routine(&mut self, title: String, at: Location, arity: usize, body: impl FnOnce(&mut Self)) -> u32 {
        let stages = self.code.stages.len();
        self.draft = draft(title, at, self.here(), arity as u32);
        self.variables.clear();
        body(self);
        self.emit(Op::Return {}, at);
        for stage in &mut self.code.stages[stages..] {
            let live = self.variables.values().filter(|used| used.first < stage.resume && stage.resume <= used.last);
            stage.kept.extend(live.map(|variable| (variable.register, variable.register)));
            stage.kept.order();
        }
        self.code.routines.push(self.draft.clone());
        self.code.routines.len() as u32 - 1
    }

    /// A routine that makes each argument satisfy a description, and is gone once `use_it` returns.
    pub fn query<T>(
        &mut self,
        title: String,
        at: Location,
        descriptions: &[Description],
        use_it: impl FnOnce(&Code, u32) -> T,
    ) -> T {
        let (start, arguments) = (self.code.ops.len(), self.code.arguments.len());
        let routine = self.routine(title, at, descriptions.len(), |assembler| {
            descriptions.iter().zip(0..).for_each(|(description, node)| assembler.describe(description, node));
        });
        let result = use_it(&self.code, routine);
        self.code.routines.pop();
        self.code.ops.truncate(start);
        self.code.places.truncate(start);
        self.code.arguments.truncate(arguments);
        result
    }

    pub fn here(&self) -> u32 {
        self.code.ops.len() as u32
    }

    /// Adds a step, and returns its position.
    pub fn emit(&mut self, op: Op, at: Location) -> u32 {
        self.code.ops.push(op);
        self.code.places.push(at);
        self.here() - 1
    }

    /// Makes an earlier step lead to the next one that is emitted.
    pub fn land(&mut self, step: u32) {
        let here = self.here();
        if let Op::Try { to } | Op::Jump { to } | Op::JumpIfEmpty { to, .. } = &mut self.code.ops[step as usize] {
            *to = here;
        }
    }

    pub fn register(&mut self) -> Register {
        self.draft.registers += 1;
        self.draft.registers - 1
    }

    /// A register with a new node in it.
    pub fn fresh(&mut self, at: Location) -> Register {
        let node = self.register();
        self.emit(Op::Fresh { node }, at);
        node
    }

    /// Notes how many choices are open here.
    pub fn mark(&mut self, at: Location) -> u32 {
        let mark = self.counter();
        self.emit(Op::Mark { mark }, at);
        mark
    }

    /// A mark that starts at zero.
    pub fn counter(&mut self) -> u32 {
        self.draft.marks += 1;
        self.draft.marks - 1
    }

    fn variable(&mut self, number: u32) -> Register {
        // The step that reads the register may come after those of a whole description, but never after a `Wait`.
        let (here, next) = (self.here(), self.draft.registers);
        let variable = self.variables.entry(number).or_insert(Variable { register: next, first: here, last: here });
        variable.last = here;
        let register = variable.register;
        if register == next {
            self.draft.registers += 1;
            self.draft.variables.push(register);
        }
        register
    }

    /// Waits for a daughter, and returns its register. `carried` moves one more node across the wait.
    pub fn wait(&mut self, carried: Option<(Register, Register)>, at: Location) -> Register {
        let (daughter, routine) = (self.register(), self.code.routines.len() as u32);
        let resume = self.emit(Op::Wait { stage: self.code.stages.len() as u32 }, at) + 1;
        self.code.stages.push(Stage { routine, resume, daughter, kept: carried.into_iter().collect() });
        daughter
    }

    /// Tries each of `branches` in turn.
    pub fn alternatives<T>(&mut self, branches: &[T], at: Location, mut emit: impl FnMut(&mut Self, &T)) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let choice = self.emit(Op::Try { to: 0 }, at);
            emit(self, branch);
            exits.push(self.emit(Op::Jump { to: 0 }, at));
            self.land(choice);
        }
        emit(self, last);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// Succeeds, and changes nothing, if what `body` emits fails.
    pub fn negation(&mut self, at: Location, body: impl FnOnce(&mut Self)) {
        let (mark, choice) = (self.mark(at), self.emit(Op::Try { to: 0 }, at));
        body(self);
        self.emit(Op::Cut { mark }, at);
        self.emit(Op::Fail {}, at);
        self.land(choice);
    }

    pub fn get(&mut self, node: Register, feature: sortal_structures::Feature, at: Location) -> Register {
        let value = self.register();
        self.emit(Op::Get { node, feature, value }, at);
        value
    }

    /// Makes a node satisfy a description.
    pub fn describe(&mut self, description: &Description, mut node: Register) {
        let at = description.at;
        match &description.form {
            &Form::Is(ty) => _ = self.emit(Op::Is { node, ty }, at),
            &Form::Variable(number) => {
                let variable = self.variable(number);
                self.emit(Op::Unify { a: node, b: variable }, at);
            }
            Form::Along(path, parts) => {
                self.describe(&parts[0], node);
                for part in &parts[1..] {
                    node = path.iter().fold(node, |node, &feature| self.get(node, feature, at));
                    self.describe(part, node);
                }
            }
            &Form::List(head, tail, ref parts) => {
                let last = parts.len() - 1;
                for item in &parts[..last] {
                    let value = self.get(node, head, item.at);
                    self.describe(item, value);
                    node = self.get(node, tail, item.at);
                }
                self.describe(&parts[last], node);
            }
            Form::All(parts) => parts.iter().for_each(|part| self.describe(part, node)),
            Form::Any(parts) => self.alternatives(parts, at, |assembler, part| assembler.describe(part, node)),
            Form::Differs(other) => {
                let other = self.build(other);
                self.emit(Op::Differ { a: node, b: other }, at);
            }
            Form::Function(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.build(argument)).chain([node]).collect();
                self.call(Language::Function, name, &arguments, at);
            }
        }
    }

    /// A node that satisfies a description. If that names a variable, it is the variable's node, as in ALE: a new node
    /// would run its type's constraints a second time.
    pub fn build(&mut self, description: &Description) -> Register {
        let node = match root_variable(description) {
            Some(number) => self.variable(number),
            None => self.fresh(description.at),
        };
        if !matches!(description.form, Form::Variable(_)) {
            self.describe(description, node);
        }
        node
    }

    pub fn procedure(&mut self, language: Language, name: &str, arity: usize) -> u32 {
        *self.procedures.entry((language, name.into(), arity)).or_insert_with(|| {
            let (name, arity) = (name.to_owned(), arity as u32);
            self.code.procedures.push(Procedure { language, name, arity, clauses: Vec::new(), may_be_empty: false });
            self.code.procedures.len() as u32 - 1
        })
    }

    pub fn call(&mut self, language: Language, name: &str, arguments: &[Register], at: Location) {
        let procedure = self.procedure(language, name, arguments.len());
        self.calls.push(Call { caller: self.caller, procedure, at });
        self.emit(Op::Call { procedure, arguments: self.code.arguments.len() as u32 }, at);
        self.code.arguments.extend(arguments);
    }
}

fn draft(title: String, at: Location, start: u32, arity: u32) -> Routine {
    Routine { title, at, start, arity, registers: arity, marks: 1, variables: Vec::new() }
}

fn root_variable(description: &Description) -> Option<u32> {
    match &description.form {
        Form::Variable(number) => Some(*number),
        Form::All(parts) => parts.iter().find_map(root_variable),
        _ => None,
    }
}
