//! The statements of one file: its definitions, and recovery after a slip.
//!
//! One run should report every slip, and none that only follows from another. Skipping to the next period fails,
//! because periods also stand in paths and the missing period is often the slip. So reading resumes at the next line
//! that starts a statement. The words in between are remembered, and a later use of one is not called undefined.

use smallvec::SmallVec;
use sortal_grammar::{Diagnostic, FileId, fold_case, is_space};

use super::directives::Block;
use super::files::Reader;
use super::scanner::{Parsed, Scanner, Slip, unescape};
use super::{Item, Piece, TermReader, WrittenAffix, affixes};
use crate::report::Position;

/// What a definition means where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Environment {
    Config,
    /// A position in [`Syntax::groups`](super::Syntax::groups).
    Group(usize),
    Outside,
}

pub(super) struct FileReader<'a, 'r, 's> {
    pub reader: &'r mut Reader<'s>,
    pub scanner: Scanner<'a>,
    file: FileId,
    inherited: Environment,
    pub blocks: Vec<Block>,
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
                self.pass_over(start, slip);
            }
            self.scanner.skip();
        }
        if let Some(offset) = self.scanner.unclosed_comment {
            self.warn("unclosed", offset, "this comment has no closing `|#`, so it hides the rest of the file");
        }
        if let Some(affix) = self.affix.take() {
            self.reader.report.warn("affix", affix.at, "no rule follows this affix, so it is ignored");
        }
        self.close_blocks();
    }

    pub fn position(&self, offset: usize) -> Position {
        Position { file: self.file, offset: offset as u32 }
    }

    pub fn warn(&mut self, kind: &'static str, offset: usize, message: impl Into<String>) {
        self.reader.report.warn(kind, self.position(offset), message);
    }

    pub fn error(&self, slip: Slip) -> Diagnostic {
        Diagnostic::error(self.reader.report.locate(self.position(slip.offset)), slip.message)
    }

    pub fn environment(&self) -> Environment {
        self.blocks.last().map_or(self.inherited, |block| block.environment)
    }

    /// False in a section for another processor.
    pub fn is_active(&self) -> bool {
        self.blocks.last().is_none_or(|block| block.active)
    }

    /// Moves on to the next line that starts a statement, past the faulty one at `start`.
    pub fn recover(&mut self, start: usize) {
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
            if self.reader.syntax.lkb.is_none() {
                self.warn("subtype operator", operator, "`:<` is deprecated; write `:=`");
            }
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
        self.define(at, name, is_addendum)
    }

    /// Reads what follows the operator.
    pub fn define(&mut self, at: Position, name: &str, is_addendum: bool) -> Parsed<()> {
        let first_term = self.reader.syntax.terms.all.len() as u32;
        let mut documentation = Vec::new();
        let mut terms = TermReader::new(&mut self.scanner, &mut self.reader.syntax.terms);
        terms.is_lkb = self.reader.syntax.lkb.is_some();
        terms.overruns = self.reader.report.is_lenient().then(Vec::new);
        let outcome = body(&mut terms, self.file, &mut documentation, &mut self.affix);
        match outcome {
            Ok(_) => terms.remark_on_tags(),
            Err(_) => terms.abandon(),
        }
        let (end, overruns, default) = (terms.term_end, terms.overruns.take(), terms.default);
        for (kind, remark) in terms.remarks {
            self.warn(kind, remark.offset, remark.message);
        }
        self.reader.syntax.first_default = self.reader.syntax.first_default.or(default.map(|at| self.position(at)));
        let unended = || Slip { offset: end, message: format!("expected `.` to end the definition of `{name}`") };
        match (&outcome, overruns) {
            (Ok(true), overruns) => overruns.into_iter().flatten().for_each(|slip| {
                self.reader.report.pass_over(self.error(slip), "the text up to the next `,` is part of the string");
            }),
            (Ok(false), None) => self.reader.report.add_doubtful(self.error(unended())),
            (Err(_), None) => {}
            // A lenient reading keeps nothing of a faulty definition.
            (_, Some(_)) => {
                self.affix = None;
                return Err(outcome.err().unwrap_or_else(unended));
            }
        }

        let terms = first_term..self.reader.syntax.terms.all.len() as u32;
        let piece = Piece { at, terms, documentation: documentation.join("\n").into(), broken: outcome.is_err() };
        let affix = self.affix.take();
        for (at, ..) in affix.iter().flat_map(|affix| &affix.patterns).filter(|pattern| affixes::has_space(&pattern.2))
        {
            self.reader.report.warn(
                "affix",
                *at,
                "this pattern has more than two parts; write `\\ ` if a space is meant",
            );
        }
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

/// Old grammars end some definitions with `, status: NAME`, which means nothing to the LKB.
fn sees_status(scanner: &Scanner) -> bool {
    let mut ahead = scanner.clone();
    ahead.eat(",") && ahead.eat("status") && ahead.sees(":") && !ahead.sees_operator()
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
        } else if terms.is_lkb && sees_status(scanner) {
            scanner.take_while(|letter| letter != '.');
        } else if scanner.eat(".") {
            return Ok(true);
        } else if scanner.peek().is_none() || scanner.sees_statement() {
            return Ok(false);
        } else {
            return Err(scanner.expected("`&` or `.`"));
        }
    }
}
