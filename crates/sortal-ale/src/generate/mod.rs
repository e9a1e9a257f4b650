//! ALE's `gen`: the strings whose category unifies with a description.
//!
//! The search itself is code for the solver, which `compile::generation` writes. This module runs it, reads each answer
//! as a tree, and says why there is none.

mod describing;
mod tree;
mod why;

use std::sync::{Arc, OnceLock};

use sortal_grammar::{Budget, Diagnostic, Grammar, Stop, Tree};
use sortal_image::{Damaged, Reader, Stored, Writer, stored};
use sortal_structures::{Heap, Structure, Type};

use self::why::Inquiry;
use crate::compile::Compiler;
use crate::description::{Description, Form};
use crate::query;
use crate::report::{FileNames, Report};
use crate::resolve::Resolver;
use crate::solver::{Assembler, Code, Generating, Language, Machine, SearchError, Store};
use crate::syntax::NOWHERE;

/// The procedure that generates from its one argument.
pub const GENERATE: &str = "$generate";

/// Generates with the grammar that it was loaded with.
#[derive(Debug, Clone)]
pub struct Generator {
    /// Or why the grammar cannot generate.
    routines: Result<Routines, String>,
    /// The sign of each entry, built when it is first wanted.
    signs: OnceLock<Vec<Structure>>,
}

#[derive(Debug, Clone)]
pub struct Routines {
    pub code: Arc<Code>,
    /// The one clause of [`GENERATE`].
    pub generate: u32,
    /// Gives its second argument the meaning of its first.
    pub same_meaning: u32,
    /// The name of the predicate that relates a sign to its meaning.
    pub semantics: String,
    pub chain_length: u32,
    pub file_names: FileNames,
}
stored!(Routines { code, generate, same_meaning, semantics, chain_length, file_names });

/// One derivation. Several may have the same words.
#[derive(Debug, Clone)]
pub struct Realisation {
    pub words: Vec<String>,
    /// Its positions, and its entries' tokens, count `words`. Each sign is as the whole derivation has left it.
    pub tree: Arc<Tree>,
}

/// How a search ended that did not give up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    Generated,
    /// There is no result, for this reason.
    Nothing(String),
}

impl Stored for Generator {
    fn write(&self, out: &mut Writer) {
        out.put(&self.routines.clone().ok());
        out.put(&self.routines.clone().err().unwrap_or_default());
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        let (routines, cause): (Option<Routines>, String) = from.get()?;
        Ok(routines.map_or_else(|| Self::unable(cause), Self::new))
    }
}

impl Generator {
    pub(crate) fn new(routines: Routines) -> Self {
        Self { routines: Ok(routines), signs: OnceLock::new() }
    }

    pub(crate) fn unable(cause: String) -> Self {
        Self { routines: Err(cause), signs: OnceLock::new() }
    }

    /// Why the grammar cannot generate at all, if it cannot.
    pub fn obstacle(&self) -> Option<&str> {
        self.routines.as_ref().err().map(String::as_str)
    }

    /// Gives each result to `each` as soon as it is found, until that returns `false`. The order is ALE's, depth first.
    ///
    /// A malformed description is a [`Stop`] that is an error, and its message says where the slip is.
    pub fn generate(
        &self,
        grammar: &Grammar,
        text: &str,
        budget: &Budget,
        each: &mut dyn FnMut(Realisation) -> bool,
    ) -> Result<Ending, Stop> {
        let routines = match &self.routines {
            Ok(routines) => routines,
            Err(cause) => return Ok(Ending::Nothing(cause.clone())),
        };
        let (mut report, functions) = (Report::default(), query::functions(&routines.code));
        let variants = query::read(grammar, text, &mut report);
        let mut resolver = Resolver::new(&grammar.signature, &functions, &mut report);
        let variants = variants.iter().map(|variant| resolver.description(variant)).collect();
        let description = Description { form: Form::Any(variants), at: NOWHERE };
        if resolver.report.faults() != 0 {
            let error = report.finish().into_iter().find(Diagnostic::is_error);
            return Err(Stop {
                message: error.map(|error| query::point_at(text, &error)).unwrap_or_default(),
                is_error: true,
            });
        }
        let mut assembler = Assembler::extending((*routines.code).clone(), resolver);
        let start = assembler.routine("generation".into(), NOWHERE, 0, |assembler| {
            let goal = assembler.build(&description);
            assembler.call(Language::Library, GENERATE, &[goal], NOWHERE);
        });
        let signs = self.signs.get_or_init(|| signs(grammar));
        let (search, mut store) =
            (Search { grammar, routines, code: &assembler.code, signs, budget }, Store::default());
        let mut machine = search.machine(&mut store);
        machine.start(start, &[]);
        let mut has_result = false;
        while let Some(result) = search.next(&mut machine).map_err(|error| error.into_stop(&routines.file_names))? {
            has_result = true;
            if !each(result) {
                break;
            }
        }
        if has_result {
            return Ok(Ending::Generated);
        }
        let has_met_chain_bound = machine.generating.has_met_chain_bound;
        drop(machine);
        let reason = Inquiry { search, start, store }.reason(has_met_chain_bound);
        Ok(Ending::Nothing(reason.unwrap_or_else(|| {
            query::point_at(text, &Compiler::new(assembler).refute("the description", &description))
        })))
    }

    /// A description of the signs that mean what `sign` means, and that unify with the start symbol if one is given.
    /// Where the `semantics` predicate has several answers, it takes the first.
    pub fn description_of(
        &self,
        grammar: &Grammar,
        sign: &Structure,
        start_symbol: Option<&Structure>,
        budget: &Budget,
    ) -> Result<String, Stop> {
        let error = |message: String| Stop { message, is_error: true };
        let routines = self.routines.as_ref().map_err(|cause| error(cause.clone()))?;
        let mut store = Store::default();
        let mut machine = Machine::new(&routines.code, &grammar.signature, &mut store, budget);
        let anything = Structure::of_type(Type::TOP);
        let signs = [sign, start_symbol.unwrap_or(&anything)].map(|sign| machine.load(sign, 1));
        machine.start(routines.same_meaning, &signs);
        let answer = machine.next_pause().map_err(|error| error.into_stop(&routines.file_names))?;
        let goal = answer.and_then(|_| machine.extract(vec![signs[1]]));
        let goal = goal.ok_or_else(|| error(format!("`{}/2` gives this sign no meaning", routines.semantics)))?;
        describing::describe(grammar, &goal)
            .ok_or_else(|| Stop::limit("the meaning is too deep to write as a description"))
    }
}

fn signs(grammar: &Grammar) -> Vec<Structure> {
    let (signature, lexicon, mut heap) = (&*grammar.signature, &grammar.lexicon, Heap::default());
    let build = |entry| {
        lexicon.built(entry).unwrap_or_else(|| {
            heap.clear();
            let sign = lexicon.load(signature, &mut heap, entry).and_then(|sign| heap.extract(signature, &[sign]));
            sign.expect("an unsatisfiable entry is not in the lexicon")
        })
    };
    lexicon.entries().map(build).collect()
}

/// What every run for one description shares.
#[derive(Clone, Copy)]
struct Search<'a> {
    grammar: &'a Grammar,
    routines: &'a Routines,
    /// The routines' code, and the description's.
    code: &'a Code,
    signs: &'a [Structure],
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn machine<'m>(self, store: &'m mut Store) -> Machine<'m>
    where
        'a: 'm,
    {
        let mut machine = Machine::new(self.code, &self.grammar.signature, store, self.budget);
        let max_chain_length = self.routines.chain_length;
        machine.generating = Generating { signs: self.signs, max_chain_length, ..Generating::default() };
        machine
    }

    fn next(self, machine: &mut Machine<'_>) -> Result<Option<Realisation>, SearchError> {
        while machine.next_pause()?.is_some() {
            if let Some(result) = tree::realisation(self.grammar, machine)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }
}
