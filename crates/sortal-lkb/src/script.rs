//! What a script names: the files of the grammar, and its variables and functions.

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, FileId, Location, Severity, Sources};
use sortal_tdl::{COMMENTS, LABELS, Report, TYPES};

use crate::Conventions;
use crate::functions::Functions;
use crate::loader::Loader;
use crate::variables::{self, Variable};

pub struct Load {
    /// From the script's folder.
    pub name: String,
    pub status: &'static str,
    pub location: Location,
}

pub struct Script {
    pub loads: Vec<Load>,
    pub conventions: Conventions,
    pub(super) start: Location,
    pub(super) variables: FxHashMap<String, Variable>,
    /// The files that are not TDL, each with the key that would name it and a place in the script itself.
    pub(super) files: Vec<(&'static str, String, Location)>,
    pub(super) functions: Functions,
}

impl Script {
    pub fn read(file: FileId, sources: &mut Sources, report: &mut Report) -> Option<Self> {
        let start = Location { file, line: 1, column: 1 };
        let (loads, conventions, variables, files, functions) = Default::default();
        let script = Self { loads, conventions, start, variables, files, functions };
        let (mut script, missing) = Loader::complete(script, sources, report)?;
        if script.loads.iter().all(|load| load.status != TYPES) {
            let help = "a grammar is given by its `script`, which calls `read-tdl-type-files-aux`";
            report.add(Diagnostic::error(start, "this Lisp file loads no types").with_help(help.to_owned()));
            return None;
        }
        script.leave_out_missing(missing, sources, report)?;
        variables::report_unsupported(&script.variables, report);
        script.conventions = script.functions.conventions(report);
        script.conventions.ignored = script.words("*parse-ignore-rules*");
        Some(script)
    }

    /// The LKB offers to go on without a missing file. That is safe where the file decides no reading, and where there
    /// are only types, as in a first exercise.
    fn leave_out_missing(
        &mut self,
        mut vital: Vec<Diagnostic>,
        sources: &mut Sources,
        report: &mut Report,
    ) -> Option<()> {
        let (mut spare, mut lacks_types) = (Vec::new(), false);
        self.loads.retain(|load| {
            match sources.read_commented(&sources.beside(self.start.file, &load.name), COMMENTS) {
                Err(error) if error.missing => {
                    lacks_types |= load.status == TYPES;
                    let is_spare = [LABELS, "trigger-rule"].contains(&load.status);
                    if is_spare { &mut spare } else { &mut vital }.push(error.diagnostic(load.location));
                    false
                }
                _ => true,
            }
        });
        if !lacks_types && self.loads.iter().all(|load| load.status == TYPES) {
            spare.append(&mut vital);
        }
        for error in spare {
            let message = format!("{}; the grammar goes without it", error.message);
            report.add(Diagnostic { severity: Severity::Warning, message, ..error });
        }
        let refused =
            vital.into_iter().filter(|error| !report.pass_over(error.clone(), "the file is left out")).count();
        (refused == 0).then_some(())
    }
}
