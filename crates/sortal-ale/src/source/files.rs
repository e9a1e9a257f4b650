//! Reads a grammar's files, and obeys their directives.

use std::path::Path;

use sortal_grammar::{FileId, Location, MAX_INCLUDE_DEPTH, Setting, Sources};

use super::Source;
use crate::report::Report;
use crate::syntax::{COMMENTS, Clause, ClauseReader, Kind, Operators, Term};

/// Directives about ALE's own compiler, output and generator, or Prolog's. None changes a reading.
const HARMLESS: &str = "discontiguous multifile meta_predicate style_check set_prolog_flag prolog_flag encoding module \
    parse generate parse_and_gen lex_consult lex_compile adderrs noadderrs nosubtest chain_length interp nointerp \
    no_write_type no_write_feat write_type write_feat write_types write_feats write nl format true \
    compile_gram compile_logic compile_subsume";

const LOADING: &str = "consult reconsult compile include compile_gram compile_sig compile_sub_type compile_approp \
    compile_extensional compile_fun compile_cons compile_dcs compile_lex_rules compile_lex compile_rules compile_grammar";

struct Reader<'a> {
    sources: &'a mut Sources,
    report: &'a mut Report,
    operators: Operators,
    source: Source,
    /// The files being read, outermost first.
    open: Vec<FileId>,
    done: Vec<FileId>,
}

pub fn read(file: FileId, sources: &mut Sources, report: &mut Report) -> Source {
    let (operators, source, open, done) = Default::default();
    let mut reader = Reader { sources, report, operators, source, open, done };
    reader.file(file);
    reader.source
}

impl Reader<'_> {
    fn file(&mut self, file: FileId) {
        self.open.push(file);
        let text = self.sources.file(file).text.clone();
        let mut clauses = ClauseReader::new(&text, file);
        while let Some(clause) = clauses.clause(&self.operators, self.report) {
            match clause.term.parts() {
                Some(("end_of_file", [])) => break,
                Some((":-" | "?-", [goals])) => goals.conjuncts().iter().for_each(|goal| self.directive(goal, &clause)),
                _ => self.source.add(clause, self.report),
            }
        }
        self.done.extend(self.open.pop());
    }

    fn directive(&mut self, goal: &Term, clause: &Clause) {
        match goal.parts() {
            _ if goal.items().is_some() => self.load(goal, false),
            Some((name, [files])) if LOADING.split_whitespace().any(|loading| loading == name) => {
                self.load(files, false)
            }
            Some(("ensure_loaded" | "use_module" | "load_files", [files, ..])) => self.load(files, true),
            Some(("op", [priority, kind, names])) => one_or_many(names).iter().for_each(|name| {
                self.operator(priority, kind, name);
            }),
            Some(("lex_rule_depth", [depth])) => self.lexical_rule_depth(depth),
            Some(("ale_flag", [flag, _, depth])) if flag.as_atom() == Some("lexruledepth") => {
                self.lexical_rule_depth(depth)
            }
            // `pscompiling` chooses between parsing and generation.
            Some(("ale_flag", [flag, _, value]))
                if value.as_atom() == Some("off") || flag.as_atom() == Some("pscompiling") => {}
            Some(("dynamic", [predicates])) => {
                for predicate in predicates.subterms() {
                    if let Some(("/", [name, Term { kind: Kind::Integer(arity), .. }])) = predicate.parts() {
                        self.source.dynamic.extend(name.as_atom().map(|name| (name.into(), *arity as usize)));
                    }
                }
            }
            Some(("assert" | "assertz", [fact])) => {
                self.source.add(Clause { term: fact.clone(), variables: clause.variables.clone() }, self.report);
            }
            Some(("subtest", [])) => {
                self.report.warn(goal.at, "`subtest` is ignored: a reading that another subsumes is kept");
            }
            Some((name, _)) if HARMLESS.split_whitespace().any(|harmless| harmless == name) => {}
            Some((name, arguments)) => {
                self.report.warn(goal.at, format!("the directive `{name}/{}` is not run", arguments.len()));
            }
            None => self.report.error(goal.at, "a directive must be an atom or a term"),
        }
    }

    fn lexical_rule_depth(&mut self, depth: &Term) {
        match depth.kind {
            Kind::Integer(depth @ 0..) => self.source.lexical_rule_depth = depth.try_into().ok(),
            _ => self.report.error(depth.at, "the depth of lexical rules must be a whole number"),
        }
    }

    fn operator(&mut self, priority: &Term, kind: &Term, name: &Term) {
        let location = name.at;
        let values: Vec<String> = [priority, kind, name].iter().filter_map(|term| term.text()).collect();
        if let [priority, kind, name] = &values[..]
            && name != ","
            && priority.parse().is_ok_and(|priority| self.operators.define(priority, kind, name))
        {
            self.source.operators.push(Setting { key: crate::kept::OPERATOR.into(), values, location });
        } else {
            let help = "write `op(Priority, Kind, Name)`, with a priority up to 1200 and a kind such as `xfy`";
            self.report.error_with_help(priority.at, "this is not a valid operator", help);
        }
    }

    /// With `if_needed`, a file that is being read already is passed over, as `ensure_loaded` does.
    fn load(&mut self, files: &Term, if_needed: bool) {
        for file in one_or_many(files) {
            match file_name(file) {
                _ if file.name() == Some("library") && file.arguments().len() == 1 => {}
                // The file that starts a grammar often loads ALE itself.
                Some(name) if Path::new(&name).file_stem().is_some_and(|stem| stem == "ale" || stem == "ale_swi") => {}
                Some(name) => self.load_file(&name, file.at, if_needed),
                None => self.report.error(file.at, "a file's name must be an atom"),
            }
        }
    }

    fn load_file(&mut self, name: &str, at: Location, if_needed: bool) {
        let mut names = [format!("{name}.pl"), name.to_owned()];
        if Path::new(name).extension().is_some() {
            names.reverse();
        }
        let [likely, other] = names.map(|name| self.sources.beside(at.file, &name));
        let mut file = self.sources.read_commented(&likely, COMMENTS);
        if file.as_ref().is_err_and(|error| error.missing) {
            let second = self.sources.read_commented(&other, COMMENTS);
            if !second.as_ref().is_err_and(|error| error.missing) {
                file = second;
            }
        }
        match file {
            Err(error) => {
                self.report.add(error.diagnostic(at));
                self.source.is_incomplete = true;
            }
            Ok(file) if self.done.contains(&file) || if_needed && self.open.contains(&file) => {}
            Ok(file) if self.open.contains(&file) => self.report.error(at, format!("the file `{name}` loads itself")),
            Ok(_) if self.open.len() > MAX_INCLUDE_DEPTH => {
                self.report.error(at, format!("files load each other more than {MAX_INCLUDE_DEPTH} deep"));
            }
            Ok(file) => self.file(file),
        }
    }
}

fn one_or_many(term: &Term) -> &[Term] {
    term.items().unwrap_or(std::slice::from_ref(term))
}

/// An atom, or atoms with `/` between them.
fn file_name(term: &Term) -> Option<String> {
    match term.parts()? {
        ("/", [folder, name]) => Some(format!("{}/{}", file_name(folder)?, file_name(name)?)),
        _ => term.text(),
    }
}
