//! Grammars that are given by an LKB script.
//!
//! A script is a Lisp program, and running it would need a Lisp and would trust its writer. But nearly all scripts only
//! name files, set variables, and define a few functions in one of a few usual ways. So `lisp` reads the forms as data,
//! `loader` goes through them, and `settings` says the same in the keys of a configuration. Whatever is not understood,
//! and could change the readings, gets a warning.

mod calls;
mod conditions;
mod functions;
mod lisp;
mod loader;
mod rules;
mod script;
mod semantics;
mod settings;
mod tokenizer;
mod values;
mod variables;

use sortal_grammar::{Blocking, Diagnostic, Grammar, Lists, Location};
use sortal_structures::{Structure, Type};

pub use rules::Conventions;
pub use script::Script;
pub use variables::variable_of;

use crate::report::Report;
use crate::syntax::Scanner;

/// Whether a text starts as Lisp does. No configuration can.
pub fn is_script(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    scanner.skip();
    ["(", "#+", "#-"].iter().any(|start| scanner.sees(start))
}

pub fn refuse_defaults(at: Location) -> Diagnostic {
    let help = "only the LKB has default unification; to use the grammar here, remove each default, and state its \
                value on the subtypes and entries that keep it";
    Diagnostic::error(at, "this grammar has default values (`/l`), which Sortal does not support")
        .with_help(help.to_owned())
}

/// Does what needs the compiled types and rules.
pub fn finish(grammar: &mut Grammar, report: &mut Report) {
    let is_on = |key| grammar.settings.flag(key) == Some(true);
    grammar.blocking = match (is_on("*most-specific-only-p*"), is_on("*irregular-forms-only-p*")) {
        (true, _) => Blocking::ByLaterPatterns,
        (false, true) => Blocking::ByIrregulars,
        (false, false) => Blocking::Nothing,
    };
    grammar.closes_orthography = false;
    // The LKB's notation for a list names no type for its cells, which get theirs from their features.
    grammar.lists = grammar.lists.map(|lists| {
        let cons = grammar.signature.introducer(lists.first);
        let of_rest = Structure::of_type(cons).type_at(&grammar.signature, &[lists.rest]);
        Lists { cons, list: of_rest.filter(|_| lists.list == Type::TOP).unwrap_or(lists.list), ..lists }
    });
    semantics::name_sorts(grammar);
    rules::report_uncalled(grammar, report);
    rules::report_lexical_rules_for_phrases(grammar, report);
}
