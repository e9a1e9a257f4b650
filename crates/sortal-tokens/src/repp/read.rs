//! Reads `.rpp` files.

use std::path::Path;

use rustc_hash::FxHashMap;
use sortal_grammar::{Comments, FileId, Location, StageCompiler, Text, compose};

use super::rewrite::Piece;
use super::{Group, Repp, Step};
use crate::pattern::Pattern;

/// A `;` may be part of a rule, so all of a file must decode.
const NO_COMMENTS: Option<Comments> = None;

struct Reader<'a, 'g> {
    compiler: &'a mut StageCompiler<'g>,
    groups: Vec<Group>,
    numbers: FxHashMap<String, usize>,
    /// The files being read, outermost first.
    open_files: Vec<FileId>,
    /// Calls of numbered groups, which must be defined somewhere in their module.
    calls: Vec<(Location, usize)>,
    delimiter: Option<Pattern>,
}

impl Repp {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let main = compiler.read_setting("preprocessor", NO_COMMENTS)?;
        let modules = compiler.grammar.settings.get("preprocessor-modules");
        let (groups, numbers, open_files, calls) = Default::default();
        let mut reader = Reader { compiler, groups, numbers, open_files, calls, delimiter: None };
        let root = reader.group("");
        reader.read(&main, "", root);
        for (from, name) in modules.iter().flat_map(|set| set.values.iter().map(|name| (set.location, name))) {
            let Some(text) = reader.compiler.read(from, name, NO_COMMENTS) else { continue };
            let file_name = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
            let module = file_name.split('.').next().unwrap_or_default();
            let group = reader.group(module);
            reader.read(&text, module, group);
        }
        for &(location, called) in &reader.calls {
            if !reader.groups[called].iterates {
                reader.compiler.warn(location, format!("the group `{}` is never defined", reader.groups[called].name));
            }
        }
        let delimiter = reader.delimiter.or_else(|| {
            let location = Location { file: main.file, line: 1, column: 1 };
            reader.compiler.warn(location, "no `:` line gives the tokenization pattern, so white space serves");
            Pattern::new(r"\s+", false).ok()
        })?;
        Some(Self { groups: reader.groups, delimiter })
    }
}

impl Reader<'_, '_> {
    /// A module that is called but not in the configuration stays empty.
    fn group(&mut self, name: &str) -> usize {
        *self.numbers.entry(compose(name).into_owned()).or_insert_with_key(|name| {
            self.groups.push(Group { name: name.clone(), ..Group::default() });
            self.groups.len() - 1
        })
    }

    fn read(&mut self, text: &Text, module: &str, outermost: usize) {
        self.open_files.push(text.file);
        let mut open_groups: Vec<(Location, usize)> = Vec::new();
        for (location, line) in text.lines() {
            let mut letters = line.chars();
            let Some(operator) = letters.next() else { continue };
            let (operand, rest) = letters.as_str().split_once('\t').unzip();
            let operand = operand.unwrap_or(letters.as_str());
            let name = operand.trim();
            let current = open_groups.last().map_or(outermost, |open| open.1);
            let mut step = None;
            match operator {
                ';' | '@' => {}
                ':' if module.is_empty() => self.delimiter = self.pattern(location, delimiter(operand)),
                ':' => self.delimiter = self.delimiter.take().or_else(|| self.pattern(location, delimiter(operand))),
                '!' => step = self.rewrite(location, operand, rest),
                '=' => step = Some(Step { pattern: self.pattern(location, operand), ..Step::default() }),
                '<' => {
                    if let Some(included) = self.compiler.include(location, name, NO_COMMENTS, &self.open_files) {
                        self.read(&included, module, current);
                    }
                }
                '>' => {
                    let is_numbered = name.bytes().all(|byte| byte.is_ascii_digit());
                    let called = if is_numbered { self.group(&format!("{module}#{name}")) } else { self.group(name) };
                    self.calls.extend(is_numbered.then_some((location, called)));
                    step = Some(Step { call: Some(called), ..Step::default() });
                }
                '#' if name.is_empty() => {
                    if open_groups.pop().is_none() {
                        self.compiler.error(location, "this `#` closes no group");
                    }
                }
                '#' if name.bytes().all(|byte| byte.is_ascii_digit()) => {
                    let group = self.group(&format!("{module}#{name}"));
                    self.groups[group].iterates = true;
                    open_groups.push((location, group));
                }
                '#' => self.compiler.error(location, format!("a group is named by a number, not `{name}`")),
                _ if line.trim().is_empty() => {}
                _ => self.compiler.warn(location, format!("`{operator}` is no REPP operator, so the line is ignored")),
            }
            self.groups[current].steps.extend(step);
        }
        for (location, _) in open_groups {
            self.compiler.error(location, "this group is never closed by a line with `#` alone");
        }
        self.open_files.pop();
    }

    fn pattern(&mut self, location: Location, written: &str) -> Option<Pattern> {
        Pattern::new(written, false).map_err(|message| self.compiler.error(location, message)).ok()
    }

    fn rewrite(&mut self, location: Location, pattern: &str, replacement: Option<&str>) -> Option<Step> {
        let Some(replacement) = replacement else {
            self.compiler.error(location, "a `!` rule needs a tab between its pattern and its replacement");
            return None;
        };
        let pattern = self.pattern(location, pattern)?;
        let (mut pieces, mut text) = (Vec::new(), String::new());
        let replacement = compose(replacement.trim_start_matches('\t'));
        let mut letters = replacement.chars();
        while let Some(letter) = letters.next() {
            let escaped = if letter == '\\' { letters.next() } else { None };
            match escaped.and_then(|digit| digit.to_digit(10)).map(|number| number as usize) {
                Some(number) if number > pattern.group_count() => {
                    self.compiler
                        .warn(location, format!("the pattern has no group {number}, so `\\{number}` is empty"));
                }
                Some(number) => pieces.push(Piece { text: std::mem::take(&mut text), group: Some(number) }),
                None if escaped == Some('t') => text.push('\t'),
                None => text.push(escaped.unwrap_or(letter)),
            }
        }
        pieces.push(Piece { text, group: None });
        Some(Step { pattern: Some(pattern), replacement: Some(pieces), call: None })
    }
}

/// Spaces at the end of a line are part of its pattern, but after a class or a repetition they are an accident.
fn delimiter(written: &str) -> &str {
    Some(written.trim_end()).filter(|trimmed| trimmed.ends_with([']', '+'])).unwrap_or(written)
}
