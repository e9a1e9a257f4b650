//! Goes through a script and the Lisp files that it loads, and notes the files, variables and functions that they name.

use std::cell::Cell;

use sortal_grammar::{Diagnostic, Encoding, FileId, Location, Severity, Sources, suggest};
use sortal_tdl::{COMMENTS, IDIOMS, LABELS, Position, Report, Scanner};

use crate::calls::{ASSIGNMENTS, PATH_NOTATION_READERS, READERS, is_harmless, lists, may_load, option};
use crate::lisp::{Form, Reader};
use crate::script::{Load, Script};
use crate::values::{Atom, Value, texts, within};
use crate::variables::{self, Variable};

/// What `#+` takes to be true: the parts of a full LKB, and no particular Lisp.
const FEATURES: [&str; 9] = ["lkb", "mrs", "mt", "tsdb", "ics", "preprocessor", "xml", "chart-mapping", "common-lisp"];
const MAX_LISP_DEPTH: usize = 8;
const MAX_LOADS: usize = 1000;
/// The bytes of the files that are read and of the values that are made, in all.
const MAX_WORK: usize = 50 << 20;

struct OpenFile {
    file: FileId,
    folder: String,
    /// The form in hand.
    location: Location,
}

pub(super) struct Loader<'a> {
    sources: &'a mut Sources,
    report: &'a mut Report,
    script: Script,
    pub features: Vec<String>,
    /// Outermost first.
    open: Vec<OpenFile>,
    /// What `let` has bound, outermost first.
    locals: Vec<(String, Option<Value>)>,
    missing: Vec<Diagnostic>,
    work: Cell<usize>,
    /// After it, every other message would be doubtful.
    has_failed: bool,
}

impl Loader<'_> {
    /// Fills in a script, and gives an error for each Lisp file that it needs and lacks.
    pub fn complete(script: Script, sources: &mut Sources, report: &mut Report) -> Option<(Script, Vec<Diagnostic>)> {
        let (open, locals, missing, work, has_failed) = Default::default();
        let features = FEATURES.map(str::to_owned).into();
        let mut loader = Loader { sources, report, script, features, open, locals, missing, work, has_failed };
        loader.read(loader.script.start.file, String::new());
        (!loader.has_failed).then_some((loader.script, loader.missing))
    }

    pub fn folder(&self) -> &str {
        self.open.last().map_or("", |open| &open.folder)
    }

    pub fn variable(&self, name: &str) -> Option<Value> {
        let local = self.locals.iter().rfind(|local| local.0 == name).map(|local| local.1.clone());
        let global = || self.script.variables.get(name).map(|variable| variable.value.clone());
        local.or_else(global).unwrap_or_else(|| variables::default(name))
    }

    /// False once the script has cost too much.
    pub fn spend(&self, work: usize) -> bool {
        self.work.set(self.work.get() + work + self.locals.len());
        self.work.get() <= MAX_WORK
    }

    fn locate(&self, offset: usize) -> Location {
        self.report.locate(Position { file: self.open[self.open.len() - 1].file, offset: offset as u32 })
    }

    fn fail(&mut self, error: Diagnostic) {
        self.report.add(error);
        self.has_failed = true;
    }

    fn read(&mut self, file: FileId, folder: String) {
        let text = self.sources.file(file).text.clone();
        self.report.register(file, &text);
        self.spend(text.len() + 1000);
        self.open.push(OpenFile { file, folder, location: self.script.start });
        let (mut scanner, depth) = (Scanner::new(&text), self.open.len() - 1);
        while !self.has_failed {
            match (Reader { scanner: &mut scanner, features: &self.features }).next() {
                Ok(None) => break,
                Ok(Some(form)) => {
                    self.open[depth].location = self.locate(form.offset);
                    self.follow(&form);
                }
                Err(slip) => self.fail(Diagnostic::error(self.locate(slip.offset), slip.message)),
            }
        }
        self.open.pop();
    }

    fn follow_all(&mut self, forms: &[Form]) {
        forms.iter().for_each(|form| self.follow(form));
    }

    fn follow(&mut self, form: &Form) {
        if self.has_failed || form.list().is_none_or(<[_]>::is_empty) {
            return;
        }
        let at = self.locate(form.offset);
        let is_understood = form.call().and_then(|call| self.understand(call, at)).is_some();
        if !self.has_failed && (!self.spend(1) || self.script.loads.len() > MAX_LOADS) {
            let message = format!("the script reads more than {MAX_LOADS} files, or {} MB of Lisp", MAX_WORK >> 20);
            self.fail(Diagnostic::error(at, message));
        } else if !is_understood && !is_harmless(form) {
            let operator = form.call().map_or("…", |call| call.0);
            let known = READERS.iter().flat_map(|row| row.1.split(' ')).chain(["lkb-load-lisp", "defparameter"]);
            let help = suggest(operator, known).filter(|help| !help.contains(&format!("`{operator}`")));
            let message = format!("Sortal runs no Lisp, so it skips `({operator} …)`; this could change the readings");
            self.report.add(Diagnostic::warning(at, message).with_help(help));
        }
    }

    fn understand(&mut self, (operator, arguments): (&str, &[Form]), at: Location) -> Option<()> {
        if let Some((status, _)) = READERS.iter().find(|row| lists(row.1, operator)) {
            let holds_labels = arguments.get(1).and_then(Form::symbol) == Some(":nodes");
            return self.load_tdl(arguments.first()?, if holds_labels { LABELS } else { status }, at);
        }
        let assigned = match (operator, arguments) {
            ("let" | "let*", [bindings, ..]) => std::slice::from_ref(bindings),
            _ if lists(ASSIGNMENTS, operator) => arguments,
            _ => &[],
        };
        if assigned.iter().any(may_load) {
            return None;
        }
        match (operator, arguments) {
            ("progn" | "time" | "ignore-errors", body) | ("eval-when" | "with-package", [_, body @ ..]) => {
                self.follow_all(body)
            }
            ("when" | "unless", [test, body @ ..]) => {
                let is_taken = self.value(test)?.is_empty() == (operator == "unless");
                self.follow_all(if is_taken { body } else { &[] });
            }
            ("if", [test, branches @ ..]) => {
                branches.get(usize::from(self.value(test)?.is_empty())).into_iter().for_each(|it| self.follow(it));
            }
            ("let" | "let*", [bindings, body @ ..]) => {
                let outer = self.locals.len();
                for binding in bindings.list()? {
                    let (name, initial) = binding.call().unwrap_or((binding.symbol().unwrap_or_default(), &[]));
                    self.locals.push((name.to_owned(), initial.first().map_or(Some(Vec::new()), |it| self.value(it))));
                }
                self.follow_all(body);
                self.locals.truncate(outer);
            }
            ("setf" | "setq", pairs) => {
                pairs.chunks(2).try_for_each(|pair| self.set(&pair[0], self.value(pair.get(1)?), at))?
            }
            ("defparameter" | "def-lkb-parameter" | "defconstant", [name, value, ..]) => {
                self.set(name, self.value(value), at)?
            }
            ("defvar", [name, value, ..]) if self.variable(name.symbol()?).is_none() => {
                self.set(name, self.value(value), at)?
            }
            ("defvar", _) => {}
            ("push" | "pushnew", [item, name, ..]) => {
                self.set(name, self.value(item).zip(self.value(name)).map(|(item, list)| [item, list].concat()), at)?;
            }
            ("defun", [name, parameters, body @ ..]) => {
                self.script.functions.define(name.symbol()?, parameters, body, at)
            }
            ("lkb-load-lisp" | "load-lkb-preferences", [folder, name, more @ ..]) => {
                let is_optional = operator != "lkb-load-lisp" || more.first().is_some_and(|it| it.list().is_none());
                let path = self.path_within(folder, name)?;
                self.load_lisp(&path, is_optional, at);
            }
            ("load", [path, ..]) => self.load_lisp(&self.value(path)?.first()?.text(), false, at),
            ("grammar-encoding" | "set-coding-system", [name]) => {
                let name =
                    self.value(name).and_then(|it| Some(it.first()?.text())).or(name.symbol().map(str::to_owned))?;
                self.sources.assume_encoding(Encoding::named(name.trim_start_matches(':'))?);
            }
            ("read-cached-sublex-if-available", [name, files]) => {
                let has_tokens = self.script.loads.iter().any(|load| load.status == "token-mapping-rule");
                let is_generic = has_tokens && self.value(name)? == self.variable("*generics-sublexicon*")?;
                self.load_tdl(files, if is_generic { "generic-lex-entry" } else { "lex-entry" }, at)?;
            }
            ("read-transfer-rules", [files, options @ ..]) => match option(options, ":task") {
                Some(":trigger") => self.load_tdl(files, "trigger-rule", at)?,
                Some(":idiom") => self.load_tdl(files, IDIOMS, at)?,
                Some(":paraphrase") => {}
                _ => return None,
            },
            ("load-irregular-spellings", [files]) => {
                self.script.files.retain(|file| file.0 != "irregular-forms");
                self.note_files("irregular-forms", files)?;
            }
            ("read-repp" | "read-preprocessor", [file]) => self.note_files("preprocessor", file)?,
            ("read-vpm", [file, name]) if name.symbol() == Some(":semi") => {
                self.note_files("variable-property-mapping", file)?
            }
            ("read-vpm", _) => {}
            ("read-semi", [file, ..]) => self.note_files("semantic-interface-2016", file)?,
            ("read-model", [file]) => self.note_files("maxent-model", file)?,
            _ if lists(PATH_NOTATION_READERS, operator) => {
                let message = "this grammar is written in the LKB's older path notation, and Sortal reads only TDL";
                self.report.replace_all(Diagnostic::error(at, message));
                self.has_failed = true;
            }
            _ => return None,
        }
        Some(())
    }

    fn set(&mut self, name: &Form, value: Option<Value>, location: Location) -> Option<()> {
        let name = name.symbol()?;
        if name == "*features*" {
            self.features = texts(&value?).iter().map(|name| name.trim_start_matches(':').to_owned()).collect();
        } else if let Some(local) = self.locals.iter_mut().rfind(|local| local.0 == name) {
            local.1 = value;
        } else {
            self.script.variables.insert(name.to_owned(), Variable { value, location });
        }
        Some(())
    }

    fn path_within(&self, folder: &Form, name: &Form) -> Option<String> {
        let [folder, name] = [folder, name].map(|part| Some(texts(&self.value(part)?).concat()));
        Some(within(&folder?, &name?)[0].text())
    }

    fn load_tdl(&mut self, files: &Form, status: &'static str, location: Location) -> Option<()> {
        let names = texts(&self.value(files)?);
        self.script.loads.extend(names.into_iter().map(|name| Load { name, status, location }));
        Some(())
    }

    fn note_files(&mut self, key: &'static str, files: &Form) -> Option<()> {
        let (names, location) = (self.value(files)?, self.open[0].location);
        self.script.files.extend(names.iter().map(Atom::text).map(|name| (key, name, location)));
        Some(())
    }

    fn load_lisp(&mut self, name: &str, is_optional: bool, at: Location) {
        match self.sources.read_commented(&self.sources.beside(self.script.start.file, name), COMMENTS) {
            Err(error) if error.missing => self.missing.extend((!is_optional).then(|| error.diagnostic(at))),
            Err(error) => self.fail(Diagnostic { severity: Severity::Error, ..error.diagnostic(at) }),
            Ok(file) if self.open.iter().any(|open| open.file == file) => {
                self.fail(Diagnostic::error(at, format!("`{name}` loads itself")));
            }
            Ok(_) if self.open.len() >= MAX_LISP_DEPTH => {
                self.fail(Diagnostic::error(
                    at,
                    format!("Lisp files load one another more than {MAX_LISP_DEPTH} deep"),
                ));
            }
            Ok(file) => self.read(file, name.rsplit_once('/').map_or("", |split| split.0).to_owned()),
        }
    }
}
