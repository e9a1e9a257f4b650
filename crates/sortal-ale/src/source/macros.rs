//! Expands macros.
//!
//! Putting arguments in place of parameters is not enough. ALE unifies a call with a macro's head as Prolog terms, so a
//! head can bind the caller's variables, and a call that matches several definitions gives a clause for each. So a clause
//! is expanded once for each series of choices, and again while a head has bound a variable that was already passed.

use rustc_hash::FxHashMap;
use sortal_grammar::Diagnostic;

use crate::report::Report;
use crate::syntax::{Clause, Kind, MAX_DEPTH, Term};

/// The terms that one clause may grow to, over all its variants.
const MAX_TERMS: usize = 1_000_000;

pub struct Macros(FxHashMap<String, Vec<Clause>>);

/// The expansion has passed a limit.
struct Endless;

struct Expansion<'a> {
    macros: &'a Macros,
    report: &'a mut Report,
    bindings: Vec<Option<Term>>,
    /// The variables bound so far, in order.
    bound: Vec<usize>,
    /// For each call that several definitions match: the one taken in this variant, and how many there are.
    choices: Vec<(usize, usize)>,
    choices_made: usize,
    /// A macro's head has bound a variable that may be in what is expanded already.
    needs_another_pass: bool,
    terms: usize,
    latest_call: Option<Term>,
}

impl Macros {
    /// From clauses of the form `Head macro Body`.
    pub fn new(clauses: Vec<Clause>) -> Self {
        let mut macros: FxHashMap<String, Vec<Clause>> = FxHashMap::default();
        for clause in clauses {
            macros.entry(head(&clause).name().unwrap_or_default().to_owned()).or_default().push(clause);
        }
        Self(macros)
    }

    pub fn warn_of_redefinitions(&self, report: &mut Report) {
        for (name, definitions) in &self.0 {
            let mut first_of_arity = FxHashMap::default();
            let is_variable = |argument: &Term| matches!(argument.kind, Kind::Variable(_));
            for head in definitions.iter().map(head).filter(|head| head.arguments().iter().all(is_variable)) {
                let first = *first_of_arity.entry(head.arguments().len()).or_insert(head.at);
                if first != head.at {
                    let message = format!("the macro `{name}` is defined again, so each use gives a reading for each");
                    report.add(Diagnostic::warning(head.at, message).with_related(first, "the first definition"));
                }
            }
        }
    }

    /// The variants of a clause, free of macros. There are none if a macro is faulty.
    pub fn expand(&self, clause: &Clause, report: &mut Report) -> Vec<Term> {
        if !clause.term.subterms().any(|term| term.name() == Some("@")) {
            return vec![clause.term.clone()];
        }
        let faults = report.faults();
        let (bindings, bound, choices, choices_made, needs_another_pass, terms, latest_call) = Default::default();
        let mut expansion = Expansion {
            macros: self,
            report,
            bindings,
            bound,
            choices,
            choices_made,
            needs_another_pass,
            terms,
            latest_call,
        };
        let variants = expansion.variants(clause).unwrap_or_else(|Endless| {
            let call = expansion.latest_call.as_ref().unwrap_or(&clause.term);
            let limit = match expansion.terms > MAX_TERMS {
                true => format!("to more than {MAX_TERMS} terms"),
                false => format!("more than {MAX_DEPTH} levels deep"),
            };
            let message = format!("the macro `{}` expands {limit}", call.name().unwrap_or_default());
            expansion.report.error_with_help(call.at, message, "a macro cannot call itself; a function (`+++>`) can");
            Vec::new()
        });
        if report.faults() == faults { variants } else { Vec::new() }
    }
}

fn head(definition: &Clause) -> &Term {
    &definition.term.arguments()[0]
}

impl Expansion<'_> {
    fn variants(&mut self, clause: &Clause) -> Result<Vec<Term>, Endless> {
        let mut variants = Vec::new();
        loop {
            (self.bindings, self.choices_made) = (vec![None; clause.variables.len()], 0);
            self.bound.clear();
            let mut variant = self.expand(&clause.term, true, 0)?;
            while std::mem::take(&mut self.needs_another_pass) {
                variant = self.expand(&variant, true, 0)?;
            }
            variants.push(variant);
            while self.choices.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
            match self.choices.last_mut() {
                Some((taken, _)) => *taken += 1,
                None => return Ok(variants),
            }
        }
    }

    /// A term with its variable's binding in its place. Each visit counts against the limits.
    fn visit(&mut self, term: &Term, depth: usize) -> Result<Term, Endless> {
        let mut term = term;
        self.terms += 1;
        while let Kind::Variable(number) = term.kind
            && let Some(value) = &self.bindings[number as usize]
        {
            term = value;
        }
        if depth > MAX_DEPTH || self.terms > MAX_TERMS { Err(Endless) } else { Ok(term.clone()) }
    }

    /// Inside a Prolog term, `@` is not a call.
    fn expand(&mut self, term: &Term, has_calls: bool, depth: usize) -> Result<Term, Endless> {
        let term = self.visit(term, depth)?;
        let Kind::Compound(name, arguments) = &term.kind else { return Ok(term) };
        if let ("@", [call], true) = (&**name, &arguments[..], has_calls) {
            let call = self.visit(call, depth)?;
            return self.body(&call)?.map_or(Ok(call), |body| self.expand(&body, true, depth + 1));
        }
        let has_calls = has_calls && !matches!((&**name, arguments.len()), ("a_" | "prolog", 1));
        let mut expanded = Vec::with_capacity(arguments.len());
        for argument in arguments.iter() {
            expanded.push(self.expand(argument, has_calls, depth + 1)?);
        }
        Ok(Term::compound(name.clone(), expanded, term.at))
    }

    /// The body that this variant takes for a call, with the head's variables bound.
    fn body(&mut self, call: &Term) -> Result<Option<Term>, Endless> {
        self.latest_call = Some(call.clone());
        let (offset, bound) = (self.bindings.len(), self.bound.len());
        let mut matching = Vec::new();
        for definition in call.name().and_then(|name| self.macros.0.get(name)).into_iter().flatten() {
            if self.bind_head(definition, call)? {
                matching.push(definition);
            }
            self.bound.drain(bound..).for_each(|variable| self.bindings[variable] = None);
            self.bindings.truncate(offset);
        }
        let mut taken = 0;
        if matching.len() > 1 {
            if self.choices_made == self.choices.len() {
                self.choices.push((0, matching.len()));
            }
            taken = self.choices[self.choices_made].0;
            self.choices_made += 1;
        }
        let Some(definition) = matching.get(taken) else {
            self.report_unmatched(call);
            return Ok(None);
        };
        self.bind_head(definition, call)?;
        self.needs_another_pass |= self.bound[bound..].iter().any(|&variable| variable < offset);
        Ok(Some(definition.term.arguments()[1].renumbered(offset as u32)))
    }

    fn bind_head(&mut self, definition: &Clause, call: &Term) -> Result<bool, Endless> {
        let offset = self.bindings.len();
        self.bindings.resize(offset + definition.variables.len(), None);
        self.unify(&head(definition).renumbered(offset as u32), call, 0)
    }

    fn unify(&mut self, a: &Term, b: &Term, depth: usize) -> Result<bool, Endless> {
        let (a, b) = (self.visit(a, depth)?, self.visit(b, depth)?);
        let (variable, value) = match (&a.kind, &b.kind) {
            (Kind::Variable(x), Kind::Variable(y)) if x == y => return Ok(true),
            (&Kind::Variable(x), &Kind::Variable(y)) if x < y => (y, a),
            (&Kind::Variable(variable), _) => (variable, b),
            (_, &Kind::Variable(variable)) => (variable, a),
            (Kind::Compound(name, left), Kind::Compound(other, right)) if name == other => {
                if left.len() != right.len() && !(a.is_chain() && b.is_chain()) {
                    return Ok(false);
                }
                let last = left.len().min(right.len()) - 1;
                for (left, right) in left.iter().zip(right.iter()).take(last) {
                    if !self.unify(left, right, depth + 1)? {
                        return Ok(false);
                    }
                }
                let rest = |links: &[Term]| Term::chain(name, links[last..].to_vec(), links[last].at);
                return self.unify(&rest(left), &rest(right), depth + 1);
            }
            _ => return Ok(a.text().is_some() && a.text() == b.text() && a.name() == b.name()),
        };
        self.bindings[variable as usize] = Some(value);
        self.bound.push(variable as usize);
        Ok(true)
    }

    fn report_unmatched(&mut self, call: &Term) {
        let Some((name, arguments)) = call.parts() else {
            return self.report.error(call.at, "`@` must be followed by the name of a macro");
        };
        let diagnostic = match self.macros.0.get(name).map(|definitions| head(&definitions[0])) {
            None => Diagnostic::error(call.at, format!("the macro `{name}` is not defined")),
            Some(head) => {
                let (wanted, given) = (head.arguments().len(), arguments.len());
                let message = match wanted {
                    _ if wanted == given => format!("no definition of the macro `{name}` matches these arguments"),
                    1 => format!("the macro `{name}` takes 1 argument, but is given {given}"),
                    _ => format!("the macro `{name}` takes {wanted} arguments, but is given {given}"),
                };
                let help = (given > wanted).then(|| "an argument that holds a comma needs brackets".to_owned());
                return self
                    .report
                    .add(Diagnostic::error(call.at, message).with_related(head.at, "its definition").with_help(help));
            }
        };
        self.report.undefined(diagnostic, name, self.macros.0.keys().map(String::as_str));
    }
}
