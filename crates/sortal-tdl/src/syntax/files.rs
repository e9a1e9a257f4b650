//! Which files are read, and in what role.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Diagnostic, FileId, Location, MAX_INCLUDE_DEPTH, Severity, SourceError, Sources};

use super::scanner::Scanner;
use super::statements::{Environment, FileReader};
use super::{COMMENTS, Group, IDIOMS, LABELS, Syntax, TYPES};
use crate::report::Report;
use crate::settings;

/// The settings that name a file of instances, each with their status and what follows if the file is missing.
const INSTANCE_FILES: [(&str, &str, &str); 2] = [
    ("idiom-rules", IDIOMS, "no reading with an idiom passes"),
    ("parse-node-labels", LABELS, "its labels are not used"),
];
/// Files that each include the next one twice would otherwise take for ever.
const MAX_READINGS_OF_A_FILE: u32 = 32;

pub struct Reader<'a> {
    pub sources: &'a mut Sources,
    pub report: &'a mut Report,
    pub syntax: Syntax,
    /// The files being read, outermost first.
    open: Vec<FileId>,
    readings: FxHashMap<FileId, u32>,
    roles: FxHashSet<(FileId, Environment)>,
    /// The settings that were made for some processors only.
    pub conditional: FxHashSet<Location>,
}

/// How much a grammar needs a file.
#[derive(Clone, Copy)]
enum Need {
    Vital,
    /// ACE goes on without it.
    Included,
    /// With what follows if it is missing.
    Optional(&'static str),
}

/// Reads a configuration and all the TDL that it names.
pub fn read(config: &Path, sources: &mut Sources, report: &mut Report) -> Option<Syntax> {
    let mut reader = Reader::new(sources, report);
    let file = reader.read_file(config, None, Environment::Config, Need::Vital)?;
    reader.check_is_configuration(file)?;
    reader.read_setting("grammar-top", Environment::Outside, Need::Vital);
    for (key, status, consequence) in INSTANCE_FILES {
        let group = reader.group(status);
        reader.read_setting(key, Environment::Group(group), Need::Optional(consequence));
    }
    reader.read_rewrite_rules();
    let mut syntax = reader.finish()?;
    settings::complete(&mut syntax, report);
    Some(syntax)
}

impl<'a> Reader<'a> {
    pub fn new(sources: &'a mut Sources, report: &'a mut Report) -> Self {
        let (syntax, open, readings, roles, conditional) = Default::default();
        Self { sources, report, syntax, open, readings, roles, conditional }
    }

    /// The position in `groups` of a status.
    pub(super) fn group(&mut self, status: &str) -> usize {
        let groups = &mut self.syntax.groups;
        groups.iter().position(|group| group.status == status).unwrap_or_else(|| {
            groups.push(Group { status: status.to_owned(), ..Group::default() });
            groups.len() - 1
        })
    }

    /// Reads a file whose definitions all have one status, as a script loads it.
    pub fn read_definitions(&mut self, path: &Path, named_at: Location, status: &str) {
        let environment = Environment::Group(self.group(status));
        let is_optional = super::OPTIONAL_RULES.iter().any(|rules| rules.1 == status);
        let before = is_optional.then(|| (self.syntax.incomplete, self.syntax.skipped.clone()));
        self.report.is_advisory = is_optional;
        self.read_file(path, Some(named_at), environment, Need::Vital);
        self.report.is_advisory = false;
        if let Some(before) = before {
            (self.syntax.incomplete, self.syntax.skipped) = before;
        }
    }

    /// Nothing if a missing part would make every later message doubtful.
    pub fn finish(self) -> Option<Syntax> {
        (!self.syntax.incomplete && !self.report.is_full()).then_some(self.syntax)
    }

    fn read_rewrite_rules(&mut self) {
        if self.syntax.settings.flag("transfer") == Some(true) {
            let rules = self.syntax.groups.iter_mut().find(|group| group.status == "rule");
            rules.into_iter().for_each(|group| group.status = super::TRANSFER_RULES.to_owned());
        }
        // What these files lack or skip must not hide a fault of the grammar proper.
        let before = (self.syntax.incomplete, self.syntax.skipped.clone());
        self.report.is_advisory = true;
        for (key, status) in super::OPTIONAL_RULES {
            let group = self.group(status);
            self.read_setting(key, Environment::Group(group), Need::Optional("its rules are not used"));
        }
        self.report.is_advisory = false;
        (self.syntax.incomplete, self.syntax.skipped) = before;
    }

    /// Refuses a file that is some other part of a grammar.
    fn check_is_configuration(&mut self, file: FileId) -> Option<()> {
        let (syntax, start) = (&self.syntax, Location { file, line: 1, column: 1 });
        let (has_settings, has_types) = (!syntax.settings.0.is_empty(), syntax.group(TYPES).is_some());
        let message = match has_types {
            true if !has_settings && !syntax.items("lex-entry").is_empty() => {
                "this is a grammar's top TDL file, and not its configuration"
            }
            false if syntax.settings.word("grammar-top").is_none() => {
                "the configuration does not name the grammar's files"
            }
            _ => return Some(()),
        };
        let is_there =
            |name: &&str| self.sources.read(&self.sources.beside(file, name)).is_ok_and(|other| other != file);
        let help = match ["config.tdl", "ace/config.tdl"].into_iter().find(is_there) {
            Some(name) => format!("give `{name}`, from the same folder, in place of this file"),
            None => {
                "a grammar is given by its `config.tdl`, which has a line like `grammar-top := \"grammar.tdl\".`".into()
            }
        };
        let error = Diagnostic::error(start, message).with_help(help);
        // If the file holds definitions, the complaints about them as settings would only mislead.
        if has_settings || self.report.has_errors() && !has_types {
            self.report.add(error);
        } else {
            self.report.replace_all(error);
        }
        None
    }

    fn read_setting(&mut self, key: &str, environment: Environment, need: Need) {
        let Some(setting) = self.syntax.settings.get(key).filter(|setting| !setting.values.is_empty()) else { return };
        let path = self.sources.beside(setting.location.file, &setting.values.join(" "));
        // A grammar may include its labels, and name them in its configuration too.
        let file = self.sources.read_commented(&path, COMMENTS);
        if !file.is_ok_and(|file| self.roles.contains(&(file, environment))) {
            self.read_file(&path, Some(setting.location), environment, need);
        }
    }

    pub(super) fn include(&mut self, name: &str, at: Location, environment: Environment) {
        let written = self.sources.beside(at.file, name);
        let mut extended = written.clone().into_os_string();
        extended.push(".tdl");
        let extended = PathBuf::from(extended);
        let mut exists = |path: &Path| !self.sources.read_commented(path, COMMENTS).is_err_and(|error| error.missing);
        let as_written = name.ends_with(".tdl")
            || name.ends_with(".mtr")
            || written.extension().is_some() && !exists(&extended) && exists(&written);
        self.read_file(if as_written { &written } else { &extended }, Some(at), environment, Need::Included);
    }

    fn read_file(
        &mut self,
        path: &Path,
        named_at: Option<Location>,
        environment: Environment,
        need: Need,
    ) -> Option<FileId> {
        let file = self.sources.read_commented(path, COMMENTS);
        let file = file.map_err(|error| self.report_unreadable(&error, named_at, need)).ok()?;
        self.admit(file, named_at)?;
        let text = self.sources.file(file).text.clone();
        self.report.register(file, &text);
        self.roles.insert((file, environment));
        self.open.push(file);
        FileReader::new(self, file, Scanner::new(&text), environment).read();
        self.open.pop();
        Some(file)
    }

    fn report_unreadable(&mut self, error: &SourceError, named_at: Option<Location>, need: Need) {
        let is_absent = error.location.is_none();
        match (need, named_at) {
            (Need::Optional(consequence), Some(at)) if error.missing => {
                self.report.add(error.of_optional(at, consequence))
            }
            (Need::Included | Need::Optional(_), _) if is_absent => {
                self.syntax.incomplete |= !self.report.pass_over(error.diagnostic(named_at), "the file is left out");
            }
            _ => {
                self.syntax.incomplete = true;
                self.report.add(Diagnostic { severity: Severity::Error, ..error.diagnostic(named_at) });
            }
        }
    }

    fn admit(&mut self, file: FileId, named_at: Option<Location>) -> Option<()> {
        let readings = self.readings.entry(file).or_default();
        *readings += 1;
        let name = self.sources.file(file).path.display();
        let refusal = if self.open.contains(&file) {
            self.report.add(Diagnostic::error(named_at, format!("{name} includes itself")));
            return None;
        } else if self.open.len() > MAX_INCLUDE_DEPTH {
            format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep")
        } else if *readings > MAX_READINGS_OF_A_FILE {
            format!("{name} is included more than {MAX_READINGS_OF_A_FILE} times")
        } else {
            return Some(());
        };
        self.syntax.incomplete = true;
        self.report.add(Diagnostic::error(named_at, refusal));
        None
    }
}
