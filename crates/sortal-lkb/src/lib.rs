//! Internal to Sortal: no stable interface.
//!
//! Reads a TDL grammar that is given by an LKB script.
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

use std::path::Path;
use std::rc::Rc;

use sortal_grammar::{Diagnostic, FileId, Grammar, Location, Sources};
use sortal_tdl::{COMMENTS, Reader, Report, Scanner, Syntax};

use crate::rules::Conventions;
use crate::script::Script;

/// Like [`sortal_tdl::load`]. `None` if the file is no script.
pub fn load(path: &Path, sources: &mut Sources) -> Option<(Option<Grammar>, Vec<Diagnostic>)> {
    let file = sources.read_commented(path, COMMENTS).ok().filter(|&file| is_script(&sources.file(file).text))?;
    Some(sortal_tdl::load_by(&|sources, report| read(file, sources, report), sources))
}

fn read(file: FileId, sources: &mut Sources, report: &mut Report) -> Option<Syntax> {
    let script = Script::read(file, sources, report)?;
    let mut reader = Reader::new(sources, report);
    reader.syntax.lkb = Some(Rc::new(script.conventions.clone()));
    for load in &script.loads {
        reader.read_definitions(&reader.sources.beside(file, &load.name), load.location, load.status);
        if let Some(at) = reader.syntax.first_default {
            reader.report.replace_all(refuse_defaults(reader.report.locate(at)));
            return None;
        }
    }
    let mut syntax = reader.finish()?;
    script.configure(&mut syntax, report);
    Some(syntax)
}

/// Whether a text starts as Lisp does. No configuration can.
pub fn is_script(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    scanner.skip();
    ["(", "#+", "#-"].iter().any(|start| scanner.sees(start))
}

fn refuse_defaults(at: Location) -> Diagnostic {
    let help = "only the LKB has default unification; to use the grammar here, remove each default, and state its \
                value on the subtypes and entries that keep it";
    Diagnostic::error(at, "this grammar has default values (`/l`), which Sortal does not support")
        .with_help(help.to_owned())
}
