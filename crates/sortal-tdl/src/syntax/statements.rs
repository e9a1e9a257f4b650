//! The statements of one file: directives and definitions, and recovery after a slip.
//!
//! One run should report every slip, and none that only follows from another. Skipping to the next period fails,
//! because periods also stand in paths and the missing period is often the slip. So reading resumes at the next line
//! that starts a statement. The words in between are remembered, and a later use of one is not called undefined.

use smallvec::SmallVec;
use sortal_grammar::{Diagnostic, FileId, fold_case, is_space, suggest};

use super::files::Reader;
use super::scanner::{DIRECTIVES, Parsed, Scanner, Slip, unescape};
use super::{Item, Piece, TYPES, TermReader, WrittenAffix, affixes};
use crate::report::Position;

/// The processors whose sections of a configuration we read.
const OUR_NAMES: [&str; 2] = ["sortal", "ace"];

/// What a definition means where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Environment {
    Config,
    /// A position in [`Syntax::groups`](super::Syntax::groups).
    Group(usize),
    Outside,
}

/// An open `:begin` or `:if`.
struct Block {
    offset: usize,
    environment: Environment,
    active: bool,
    /// For an `:if`, whether no later branch can be taken.
    settled: Option<bool>,
}

pub(super) struct FileReader<'a, 'r, 's> {
    pub reader: &'r mut Reader<'s>,
    pub scanner: Scanner<'a>,
    file: FileId,
    inherited: Environment,
    blocks: Vec<Block>,
    /// ACE lets an affix stand before its rule, as well as inside.
    affix: Option<Box<WrittenAffix>>,
}

impl<'a, 'r, 's> FileReader<'a, 'r, 's> {
    pub fn new(reader: &'r mut Reader<'s>, file: FileId, scanner: Scanner<'a>, inherited: Environment) -> Self {
        Self { reader, scanner, file, inherited, blocks: Vec::new(), affix: None }
    }

    pub fn read(mut self) {
        self.scanner.skip();
        while self.scanner.peek().is_some() {
            if self.reader.report.is_full() {
                return;
            }
            let start = self.scanner.at;
            if let Err(slip) = self.statement() {
                self.reader.report.error(self.position(slip.offset), slip.message);
                self.recover(start);
            }
            self.scanner.skip();
        }
        if let Some(offset) = self.scanner.unclosed_comment {
            self.warn("unclosed", offset, "this comment has no closing `|#`, so it hides the rest of the file");
        }
        for block in std::mem::take(&mut self.blocks) {
            let closing = if block.settled.is_some() { ":endif" } else { ":end" };
            self.warn("unclosed", block.offset, format!("this block has no `{closing}`, so it ends with the file"));
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        Position { file: self.file, offset: offset as u32 }
    }

    pub fn warn(&mut self, kind: &'static str, offset: usize, message: impl Into<String>) {
        self.reader.report.warn(kind, self.position(offset), message);
    }

    fn environment(&self) -> Environment {
        self.blocks.last().map_or(self.inherited, |block| block.environment)
    }

    /// False in a section for another processor.
    pub fn is_active(&self) -> bool {
        self.blocks.last().is_none_or(|block| block.active)
    }

    /// Moves on to the next line that starts a statement, past the faulty one at `start`.
    fn recover(&mut self, start: usize) {
        // The slip may have been noticed only at the operator of the next definition.
        let read = self.scanner.since(start);
        let line_start = read.rfind('\n').map(|end| start + end);
        let slip = self.scanner.at;
        self.scanner.at = line_start.unwrap_or(slip);
        while self.scanner.peek().is_some() {
            let from = self.scanner.at;
            self.scanner.skip_line();
            for word in self.scanner.since(from).split(|letter| is_space(letter) || "[]<>,.&".contains(letter)) {
                self.reader.syntax.skipped.intern(&fold_case(word));
            }
            self.scanner.skip();
            if self.scanner.sees_statement() {
                return;
            }
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        match self.scanner.peek() {
            Some(b':') if !self.scanner.sees_operator() => self.directive(),
            Some(b'.') if !self.scanner.sees_statement() => {
                self.warn("period", self.scanner.at, "this `.` ends nothing, and is ignored");
                self.scanner.take_while(|letter| letter == '.');
                Ok(())
            }
            Some(b'%') if self.scanner.sees("%(") => self.letter_set(),
            Some(b'%') if affixes::sees_affix(&self.scanner) => {
                self.affix = Some(affixes::affix(&mut self.scanner, self.file)?);
                Ok(())
            }
            _ if self.environment() == Environment::Config => self.setting(),
            _ => self.definition(),
        }
    }

    fn letter_set(&mut self) -> Parsed<()> {
        let start = self.scanner.at;
        let (name, letters) = affixes::letter_set(&mut self.scanner)?;
        let earlier = self.reader.syntax.letter_sets.insert(name, letters);
        if earlier.is_some_and(|earlier| earlier != self.reader.syntax.letter_sets[&name]) {
            self.warn("redefinition", start, format!("`{}{}` is defined again, and this replaces it", name.0, name.1));
        }
        Ok(())
    }

    fn directive(&mut self) -> Parsed<()> {
        let offset = self.scanner.at;
        let keyword = self.scanner.name().to_ascii_lowercase();
        self.scanner.skip();
        if keyword == ":include" {
            return self.include(offset);
        }
        if let Some(meant) = suggest(&keyword, DIRECTIVES).filter(|_| !DIRECTIVES.contains(&keyword.as_str())) {
            self.reader.syntax.incomplete = true;
            return Err(Slip { offset, message: format!("the directive `{keyword}` is unknown; {meant}") });
        }
        let arguments = self.scanner.take_while(|letter| !".;\n".contains(letter)).to_ascii_lowercase();
        let words: Vec<&str> = arguments.split(is_space).filter(|word| !word.is_empty()).collect();
        let (environment, active) = (self.environment(), self.is_active());
        let settled = self.blocks.last().map(|block| block.settled);
        let slip = |message: &str| Err(Slip { offset, message: message.to_owned() });
        match (keyword.as_str(), settled) {
            (":begin", _) => {
                let (environment, wanted) = match words[..] {
                    [":type"] => (Environment::Group(self.reader.group(TYPES)), true),
                    [":instance"] => (Environment::Group(self.reader.group("instance")), true),
                    [":instance", ":status", status] => (Environment::Group(self.reader.group(status)), true),
                    [":config"] => (Environment::Config, true),
                    [":config", ..] => (Environment::Config, holds(&words[1..].concat())),
                    _ => {
                        self.reader.syntax.incomplete = true;
                        self.blocks.push(Block { offset, environment, active: false, settled: None });
                        return slip(
                            "expected `:type`, `:instance`, `:instance :status NAME` or `:config` after `:begin`",
                        );
                    }
                };
                self.blocks.push(Block { offset, environment, active: active && wanted, settled: None });
            }
            (":if", _) => {
                let wanted = holds(&words.concat());
                self.blocks.push(Block {
                    offset,
                    environment,
                    active: active && wanted,
                    settled: Some(wanted || !active),
                });
            }
            (":elif" | ":else", Some(Some(settled))) => {
                let active = !settled && (keyword == ":else" || holds(&words.concat()));
                let last = self.blocks.len() - 1;
                self.blocks[last] = Block { offset, environment, active, settled: Some(settled || active) };
            }
            (":end", Some(None)) | (":endif", Some(Some(_))) => drop(self.blocks.pop()),
            (":end", _) => self.warn("unopened", offset, "this `:end` has no `:begin`"),
            (":elif" | ":else" | ":endif", _) => return slip(&format!("this `{keyword}` has no `:if`")),
            _ => self.warn("directive", offset, format!("the directive `{keyword}` is unknown, and is ignored")),
        }
        self.period()
    }

    fn period(&mut self) -> Parsed<()> {
        let end = self.scanner.at;
        self.scanner.skip();
        if self.scanner.eat(".") {
            Ok(())
        } else {
            Err(Slip { offset: end, message: "expected `.` to end the directive".into() })
        }
    }

    fn include(&mut self, offset: usize) -> Parsed<()> {
        let name = match self.scanner.sees("\"") {
            true => self.scanner.string(),
            false => Err(self.scanner.expected("a file name in quotation marks")),
        };
        let name = name.inspect_err(|_| self.reader.syntax.incomplete = true)?;
        if self.is_active() {
            let at = self.reader.report.locate(self.position(offset));
            self.reader.include(&name, at, self.environment());
        }
        self.period()
    }

    /// The name and the operator that start a definition or a setting. True for an addendum.
    pub fn head(&mut self) -> Parsed<(&'a str, bool)> {
        let start = self.scanner.at;
        if self.scanner.clone().name().is_empty() && !self.scanner.sees_statement() {
            return Err(self.scanner.expected("a definition"));
        }
        let name = self.scanner.defined_name();
        self.scanner.skip();
        let operator = self.scanner.at;
        if self.scanner.eat(":<") {
            self.warn("subtype operator", operator, "`:<` is deprecated; write `:=`");
        } else if self.scanner.eat(":+") {
            return Ok((name, true));
        } else if !self.scanner.eat(":=") {
            let slip = self.scanner.expected(&format!("`:=` or `:+` after `{name}`"));
            self.scanner.at = start;
            return Err(slip);
        }
        Ok((name, false))
    }

    fn definition(&mut self) -> Parsed<()> {
        let at = self.position(self.scanner.at);
        let (name, is_addendum) = self.head()?;
        let first_term = self.reader.syntax.terms.all.len() as u32;
        let mut documentation = Vec::new();
        let mut terms = TermReader::new(&mut self.scanner, &mut self.reader.syntax.terms);
        let outcome = body(&mut terms, self.file, &mut documentation, &mut self.affix);
        match outcome {
            Ok(_) => terms.remark_on_tags(),
            Err(_) => terms.abandon(),
        }
        let end = terms.term_end;
        for (kind, remark) in terms.remarks {
            self.warn(kind, remark.offset, remark.message);
        }
        if matches!(outcome, Ok(false)) {
            self.reader.report.error(self.position(end), format!("expected `.` to end the definition of `{name}`"));
        }

        let terms = first_term..self.reader.syntax.terms.all.len() as u32;
        let piece = Piece { at, terms, documentation: documentation.join("\n").into(), broken: outcome.is_err() };
        let affix = self.affix.take();
        match self.environment() {
            _ if !self.is_active() => {}
            Environment::Group(group) => self.declare(group, name, is_addendum, piece, affix),
            _ => self.warn(
                "outside",
                at.offset as usize,
                format!("`{name}` is outside any `:begin` block, and is ignored"),
            ),
        }
        outcome.map(drop)
    }

    fn declare(&mut self, group: usize, name: &str, is_addendum: bool, piece: Piece, affix: Option<Box<WrittenAffix>>) {
        let Reader { syntax, report, .. } = self.reader;
        let group = &mut syntax.groups[group];
        let number = group.keys.intern(&fold_case(name)) as usize;
        if number == group.items.len() {
            group.items.push(Item { name: name.into(), pieces: SmallVec::new(), defined: false, affix: None });
        }
        let item = &mut group.items[number];
        if is_addendum {
            item.affix = item.affix.take().or(affix);
            return item.pieces.push(piece);
        }
        if item.defined {
            let message = format!("`{name}` is defined again, and this replaces it");
            let warning = Diagnostic::warning(report.locate(piece.at), message);
            report.add_like("redefinition", warning.with_related(report.locate(item.at()), "the earlier definition"));
            item.pieces.clear();
        }
        item.pieces.insert(0, piece);
        (item.defined, item.affix) = (true, affix);
    }
}

/// Reads what follows a definition's operator. False if it is complete but for its period.
fn body(
    terms: &mut TermReader,
    file: FileId,
    documentation: &mut Vec<String>,
    affix: &mut Option<Box<WrittenAffix>>,
) -> Parsed<bool> {
    let mut wants_term = true;
    loop {
        let scanner = &mut *terms.scanner;
        if scanner.sees("\"") {
            // The old style of docstring has single quotation marks, and may stand as a term.
            let mark = if scanner.sees("\"\"\"") { "\"\"\"" } else { "\"" };
            let text = scanner
                .delimited(mark, mark)
                .ok_or_else(|| scanner.slip(format!("this docstring has no closing `{mark}`")))?;
            documentation.push(unescape(text.trim()));
            terms.term_end = scanner.at;
            scanner.skip();
            wants_term &= !scanner.sees(".") && !scanner.sees("&");
        } else if affixes::sees_affix(scanner) {
            *affix = Some(affixes::affix(scanner, file)?);
        } else if wants_term {
            terms.term(false)?;
            wants_term = false;
        } else if scanner.eat("&") {
            wants_term = true;
        } else if scanner.eat(".") {
            return Ok(true);
        } else if scanner.peek().is_none() || scanner.sees_statement() {
            return Ok(false);
        } else {
            return Err(scanner.expected("`&` or `.`"));
        }
    }
}

/// Whether a condition, such as `ace|lkb` or `!lkb`, is true of us.
fn holds(condition: &str) -> bool {
    let is_true = |name: &str| OUR_NAMES.contains(&name.trim_start_matches('!')) != name.starts_with('!');
    condition.split('|').any(|choice| choice.split('&').all(is_true))
}
