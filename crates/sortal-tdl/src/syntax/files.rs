//! Which files are read, and in what role.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, FileId, Location, MAX_INCLUDE_DEPTH, Severity, Sources};

use super::scanner::Scanner;
use super::statements::{Environment, FileReader};
use super::{COMMENTS, Group, IDIOMS, LABELS, Syntax, TYPES};
use crate::report::Report;

/// Files that each include the next one twice would otherwise take for ever.
const MAX_READINGS_OF_A_FILE: u32 = 32;

pub(super) struct Reader<'a> {
    pub sources: &'a mut Sources,
    pub report: &'a mut Report,
    pub syntax: Syntax,
    /// The files being read, outermost first.
    open: Vec<FileId>,
    readings: FxHashMap<FileId, u32>,
}

/// Reads a configuration and all the TDL that it names. Returns nothing if a missing part would make every later
/// message doubtful.
pub fn read(config: &Path, sources: &mut Sources, report: &mut Report) -> Option<Syntax> {
    let mut reader =
        Reader { sources, report, syntax: Syntax::default(), open: Vec::new(), readings: FxHashMap::default() };
    let file = reader.read_file(config, None, Environment::Config, Severity::Error)?;

    if reader.syntax.settings.word("grammar-top").is_none() && reader.syntax.group(TYPES).is_none() {
        let message = "the configuration does not name the grammar's files";
        let help = "a grammar is given by its `config.tdl`, which has a line like `grammar-top := \"grammar.tdl\".`";
        reader.report.add(Diagnostic::error(Location { file, line: 1, column: 1 }, message).with_help(help.to_owned()));
        return None;
    }
    reader.read_setting("grammar-top", Environment::Outside, Severity::Error);
    for (key, status) in [("idiom-rules", IDIOMS), ("parse-node-labels", LABELS)] {
        let group = reader.group(status);
        reader.read_setting(key, Environment::Group(group), Severity::Warning);
    }
    reader.read_rewrite_rules();
    (!reader.syntax.incomplete && !reader.report.is_full()).then_some(reader.syntax)
}

impl Reader<'_> {
    /// The position in `groups` of a status.
    pub fn group(&mut self, status: &str) -> usize {
        let groups = &mut self.syntax.groups;
        groups.iter().position(|group| group.status == status).unwrap_or_else(|| {
            groups.push(Group { status: status.to_owned(), ..Group::default() });
            groups.len() - 1
        })
    }

    fn read_rewrite_rules(&mut self) {
        if self.syntax.settings.flag("transfer") == Some(true) {
            let rules = self.syntax.groups.iter_mut().find(|group| group.status == "rule");
            rules.into_iter().for_each(|group| group.status = super::TRANSFER_RULES.to_owned());
        }
        let incomplete = self.syntax.incomplete;
        self.report.is_advisory = true;
        for (key, status) in super::OPTIONAL_RULES {
            let group = self.group(status);
            self.read_setting(key, Environment::Group(group), Severity::Warning);
        }
        (self.report.is_advisory, self.syntax.incomplete) = (false, incomplete);
    }

    fn read_setting(&mut self, key: &str, environment: Environment, if_missing: Severity) {
        let Some(setting) = self.syntax.settings.get(key).filter(|setting| !setting.values.is_empty()) else { return };
        let path = self.sources.beside(setting.location.file, &setting.values.join(" "));
        self.read_file(&path, Some(setting.location), environment, if_missing);
    }

    pub fn include(&mut self, name: &str, at: Location, environment: Environment) {
        let written = self.sources.beside(at.file, name);
        let mut extended = written.clone().into_os_string();
        extended.push(".tdl");
        let extended = PathBuf::from(extended);
        let mut exists = |path: &Path| !self.sources.read_commented(path, COMMENTS).is_err_and(|error| error.missing);
        let as_written = name.ends_with(".tdl")
            || name.ends_with(".mtr")
            || written.extension().is_some() && !exists(&extended) && exists(&written);
        self.read_file(if as_written { &written } else { &extended }, Some(at), environment, Severity::Error);
    }

    fn read_file(
        &mut self,
        path: &Path,
        named_at: Option<Location>,
        environment: Environment,
        if_missing: Severity,
    ) -> Option<FileId> {
        let file = match self.admit(path, named_at, if_missing) {
            Ok(file) => file,
            Err(diagnostic) => {
                self.report.add(*diagnostic);
                return None;
            }
        };
        let text = self.sources.file(file).text.clone();
        self.report.register(file, &text);
        self.open.push(file);
        FileReader::new(self, file, Scanner::new(&text), environment).read();
        self.open.pop();
        Some(file)
    }

    fn admit(
        &mut self,
        path: &Path,
        named_at: Option<Location>,
        if_missing: Severity,
    ) -> Result<FileId, Box<Diagnostic>> {
        let file = self.sources.read_commented(path, COMMENTS).map_err(|error| {
            let severity = if error.missing { if_missing } else { Severity::Error };
            self.syntax.incomplete |= severity == Severity::Error;
            Diagnostic { severity, ..error.diagnostic(named_at) }
        })?;
        let readings = self.readings.entry(file).or_default();
        *readings += 1;
        let name = self.sources.file(file).path.display();
        let refusal = if self.open.contains(&file) {
            return Err(Diagnostic::error(named_at, format!("{name} includes itself")).into());
        } else if self.open.len() > MAX_INCLUDE_DEPTH {
            format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep")
        } else if *readings > MAX_READINGS_OF_A_FILE {
            format!("{name} is included more than {MAX_READINGS_OF_A_FILE} times")
        } else {
            return Ok(file);
        };
        self.syntax.incomplete = true;
        Err(Diagnostic::error(named_at, refusal).into())
    }
}
