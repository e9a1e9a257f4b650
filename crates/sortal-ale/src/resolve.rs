//! From terms to descriptions.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Location, suggest};
use sortal_structures::{Feature, Signature};

use crate::description::{Description, Form};
use crate::encoding::{Encoding, is_hidden};
use crate::report::Report;
use crate::syntax::{Kind, LIST, NIL, Term};

/// The names that ALE's list notation stands for.
pub const EMPTY_LIST: &str = "e_list";
pub const NON_EMPTY_LIST: &str = "ne_list";
pub const HEAD: &str = "hd";
pub const TAIL: &str = "tl";

/// The name and arity of each function.
pub type Functions = FxHashSet<(Rc<str>, usize)>;

pub struct Resolver<'a> {
    pub signature: &'a Signature,
    pub encoding: Option<Encoding>,
    pub report: &'a mut Report,
    functions: &'a Functions,
    /// Variables that were not written are numbered downwards.
    next_variable: u32,
}

impl<'a> Resolver<'a> {
    pub fn new(signature: &'a Signature, functions: &'a Functions, report: &'a mut Report) -> Self {
        Self { signature, encoding: Encoding::of(signature), report, functions, next_variable: u32::MAX }
    }

    pub fn new_variable(&mut self) -> u32 {
        self.next_variable -= 1;
        self.next_variable
    }

    /// A faulty part is reported, and describes anything.
    pub fn description(&mut self, term: &Term) -> Description {
        Description { form: self.form(term).unwrap_or(Form::All(Vec::new())), at: term.at }
    }

    fn descriptions(&mut self, terms: &[Term]) -> Vec<Description> {
        terms.iter().map(|term| self.description(term)).collect()
    }

    fn form(&mut self, term: &Term) -> Option<Form> {
        let at = term.at;
        if let Kind::Variable(number) = term.kind {
            return Some(Form::Variable(number));
        }
        Some(match term.parts() {
            Some((",", parts @ [_, _, ..])) => Form::All(self.descriptions(parts)),
            Some((";", parts @ [_, _, ..])) => Form::Any(self.descriptions(parts)),
            Some((":", [feature, value])) => {
                let (feature, value) = (self.feature(feature), self.description(value));
                Description::under(vec![feature?], value, at).form
            }
            Some((LIST, parts @ [_, _, ..])) => {
                let parts = self.descriptions(parts);
                let features = self.signature.find_feature(HEAD).zip(self.signature.find_feature(TAIL));
                let (head, tail) = features.or_else(|| self.lacks_lists(at))?;
                Form::List(head, tail, parts)
            }
            Some((NIL, [])) => Form::Is(self.signature.find(EMPTY_LIST).or_else(|| self.lacks_lists(at))?),
            Some(("==", [left, right])) => {
                let shared = Description { form: Form::Variable(self.new_variable()), at };
                let (left, right) = (self.path(left), self.path(right));
                Form::All([left?, right?].map(|path| Description::under(path, shared.clone(), at)).into())
            }
            Some(("=\\=", [other])) => Form::Differs(self.description(other).into()),
            Some(("a_", [value])) if self.encoding.is_some() => self.encoding?.atom(self.signature, value).form,
            Some((name, arguments)) if self.is_function(name, arguments.len()) => {
                Form::Function(name.into(), self.descriptions(arguments))
            }
            _ => match term.text().and_then(|name| self.signature.find(&name)) {
                Some(ty) => Form::Is(ty),
                None => return self.report_undefined(term),
            },
        })
    }

    fn is_function(&self, name: &str, arity: usize) -> bool {
        !self.functions.is_empty() && self.functions.contains(&(name.into(), arity))
    }

    fn path(&mut self, term: &Term) -> Option<Vec<Feature>> {
        let Some(features) = term.items() else {
            self.report.error(term.at, "each side of `==` must be a list of features");
            return None;
        };
        features.iter().map(|feature| self.feature(feature)).collect::<Vec<_>>().into_iter().collect()
    }

    fn feature(&mut self, term: &Term) -> Option<Feature> {
        let Some(name) = term.text() else {
            self.report.error(term.at, "what stands before `:` must be a feature, which begins with a small letter");
            return None;
        };
        let signature = self.signature;
        signature.find_feature(&name).or_else(|| {
            let known = (0..signature.feature_count() as u32).map(|feature| signature.feature_name(Feature(feature)));
            let unknown = Diagnostic::error(term.at, format!("no type introduces the feature `{name}`"));
            self.report.undefined(unknown, &name, known.filter(|name| !is_hidden(name)));
            None
        })
    }

    pub fn lacks_lists<T>(&mut self, at: Location) -> Option<T> {
        let help = format!(
            "declare `list sub [{EMPTY_LIST},{NON_EMPTY_LIST}].` and `{NON_EMPTY_LIST} intro [{HEAD}:bot,{TAIL}:list].`"
        );
        let diagnostic = Diagnostic::error(at, "a list needs types and features that are not declared").with_help(help);
        self.report.undefined(diagnostic, EMPTY_LIST, std::iter::empty());
        None
    }

    fn report_undefined<T>(&mut self, term: &Term) -> Option<T> {
        let signature = self.signature;
        let name = term.text().or(term.name().map(String::from)).unwrap_or_default();
        let error = |message: String| Diagnostic::error(term.at, message);
        match (&*name, term.arguments().len()) {
            ("a_", 1) => self.report.error(term.at, "this grammar has no `a_` atoms"),
            (_, 0) => {
                let known = signature.types().map(|ty| signature.name(ty)).filter(|name| !is_hidden(name));
                self.report.undefined(error(format!("the type `{name}` is not declared")), &name, known);
            }
            ("goal", 2) => self.report.error_with_help(
                term.at,
                "`goal` stands inside a description",
                "write `type cons (Description) goal Goal`",
            ),
            (_, arity) if !name.starts_with(char::is_alphabetic) => {
                let help = match term.arguments()[0].name() {
                    Some("a_") => "put the term after `a_` in brackets",
                    _ => "is a bracket or a comma missing?",
                };
                self.report.error_with_help(term.at, format!("`{name}/{arity}` is not a description"), help);
            }
            (_, arity) => {
                let mut unknown = error(format!("the function `{name}/{arity}` is not defined"));
                unknown.help = suggest(&name, self.functions.iter().map(|function| &*function.0))
                    .or_else(|| Some(format!("if it is a macro, write `@ {name}(…)`")));
                self.report.undefined(unknown, &name, std::iter::empty());
            }
        }
        None
    }
}
