//! Reads a grammar's files, and obeys their directives.

use std::path::Path;

use sortal_grammar::{Diagnostic, FileId, Location, MAX_INCLUDE_DEPTH, Setting, Sources, suggest};

use super::Source;
use crate::report::Report;
use crate::syntax::{COMMENTS, Clause, ClauseReader, Kind, Operators, Term};

/// Directives about ALE's own compiler and output, or Prolog's. None changes a result.
const HARMLESS: &str = "discontiguous/1 multifile/1 meta_predicate/1 style_check/1 module/2 parse/0 generate/0 \
    parse_and_gen/0 lex_consult/0 lex_compile/0 adderrs/0 noadderrs/0 nosubtest/0 interp/0 nointerp/0 write_type/1 \
    write_feat/1 write_types/0 write_feats/0 write/1 write/2 nl/0 nl/1 format/1 format/2 format/3 true/0 \
    compile_gram/0 compile_logic/0 compile_subsume/0";
/// The flags of `ale_flag/3` that Sortal has off.
const FLAGS_THAT_ARE_OFF: [&str; 6] = ["subtypecover", "subtest", "adderrs", "interp", "debug", "residue"];
/// The flags of `set_prolog_flag/2` that change how a grammar is read or run, with Sortal's value for each.
const PROLOG_FLAGS: [(&str, &str); 5] = [
    ("double_quotes", "codes"),
    ("character_escapes", "true"),
    ("occurs_check", "false"),
    ("unknown", "error"),
    ("allow_variable_name_as_functor", "false"),
];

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
                Some(("end_of_file", [])) => {
                    if clauses.clause(&self.operators, &mut Report::default()).is_some() {
                        self.report.warn(clause.term.at, "the clauses after `end_of_file` are not read");
                    }
                    break;
                }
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
            Some(("chain_length", [length])) => self.chain_length(length),
            Some(("ale_flag", [flag, _, depth])) if flag.as_atom() == Some("lexruledepth") => {
                self.lexical_rule_depth(depth)
            }
            Some(("ale_flag", [flag, _, value])) => self.ale_flag(flag, value),
            Some(("set_prolog_flag", [flag, value]) | ("prolog_flag", [flag, _, value])) => {
                self.prolog_flag(flag, value)
            }
            Some(("encoding", [_])) if goal.at.line <= 2 => {}
            Some(("encoding", [_])) => self.report.warn(goal.at, "`encoding` counts only on a file's first two lines"),
            Some(("dynamic", [predicates])) => self.dynamic(predicates),
            Some(("assert" | "assertz", [fact])) => {
                self.source.add(Clause { term: fact.clone(), variables: clause.variables.clone() }, self.report);
            }
            Some(("subtest", [])) => {
                self.report.warn(goal.at, "`subtest` is ignored: a reading that another subsumes is kept");
            }
            Some((name, arguments))
                if HARMLESS.split_whitespace().any(|known| known == format!("{name}/{}", arguments.len())) => {}
            Some((name, arguments)) => {
                let ignored = format!("the directive `{name}/{}` is not run", arguments.len());
                let known =
                    LOADING.split_whitespace().chain(["ensure_loaded", "lex_rule_depth", "chain_length", "dynamic"]);
                self.report.add(Diagnostic::warning(goal.at, ignored).with_help(suggest(name, known)));
            }
            None => self.report.error(goal.at, "a directive must be an atom or a term"),
        }
    }

    fn ale_flag(&mut self, flag: &Term, value: &Term) {
        let name = flag.as_atom().unwrap_or_default();
        // `pscompiling` chooses between parsing and generation.
        if name != "pscompiling" && !(FLAGS_THAT_ARE_OFF.contains(&name) && value.as_atom() == Some("off")) {
            let help = suggest(name, FLAGS_THAT_ARE_OFF.into_iter().chain(["lexruledepth", "pscompiling"]));
            self.report.add(
                Diagnostic::warning(flag.at, format!("this value of the flag `{name}` is ignored")).with_help(help),
            );
        }
    }

    fn prolog_flag(&mut self, flag: &Term, value: &Term) {
        let fixed = PROLOG_FLAGS.into_iter().find(|fixed| flag.as_atom() == Some(fixed.0));
        if let Some((name, own)) = fixed.filter(|fixed| value.as_atom() != Some(fixed.1)) {
            self.report.warn(value.at, format!("the flag `{name}` cannot be changed, and stays `{own}`"));
        }
    }

    fn dynamic(&mut self, predicates: &Term) {
        for predicate in predicates.conjuncts().iter().flat_map(one_or_many) {
            let unqualified = if let Some((":", [_module, inner])) = predicate.parts() { inner } else { predicate };
            match unqualified.parts() {
                Some(("/", [Term { kind: Kind::Atom(name), .. }, Term { kind: Kind::Integer(arity @ 0..), .. }])) => {
                    self.source.dynamic.push((name.clone(), *arity as usize));
                }
                _ => self.report.warn(predicate.at, "this is not `name/arity`, so `dynamic` ignores it"),
            }
        }
    }

    fn lexical_rule_depth(&mut self, depth: &Term) {
        if !set_bound(&mut self.source.lexical_rule_depth, depth, "lex_rule_depth", self.report) {
            self.report.error(depth.at, "the depth of lexical rules must be a whole number");
        }
    }

    fn chain_length(&mut self, length: &Term) {
        if !set_bound(&mut self.source.chain_length, length, "chain_length", self.report) {
            self.report.warn(length.at, "the length of a chain must be a whole number, so this is ignored");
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

/// Says whether the value is a whole number.
fn set_bound(bound: &mut Option<(u32, Location)>, value: &Term, name: &str, report: &mut Report) -> bool {
    let Kind::Integer(number @ 0..) = value.kind else { return false };
    let number = number.try_into().unwrap_or(u32::MAX);
    if let Some((earlier, at)) = bound.replace((number, value.at)).filter(|earlier| earlier.0 != number) {
        let message = format!("`{name}` is set again, so it is {number} for the whole grammar");
        report.add(Diagnostic::warning(value.at, message).with_related(at, format!("it was {earlier} here")));
    }
    true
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
