//! What becomes of a statement with a syntax error, when the grammar is to load all the same.
//!
//! Dropping every faulty statement would load grammars that ACE refuses, and give other readings than ACE for those
//! that it loads. ACE gathers whole lines until one ends in a period outside any list or string, and only then looks
//! inside. So the extent that the statement has for ACE is found first, and that decides what is left out.

use std::ops::Range;

use sortal_grammar::is_space;

use super::affixes::sees_affix;
use super::scanner::{Scanner, Slip};
use super::statements::{Environment, FileReader};
use crate::settings::is_read_by_ace;

/// A statement as ACE takes it.
struct Extent {
    /// Absent if the file ends first.
    end: Option<usize>,
    operator: Option<usize>,
}

impl Extent {
    fn of(mut scanner: Scanner) -> Self {
        let (mut open_lists, mut operator) = (0, None);
        while let Some(byte) = scanner.peek() {
            let at = scanner.at;
            if scanner.sees_operator() {
                operator = operator.or(Some(at));
                scanner.at += 2;
            } else if byte == b'"' || byte == b'^' {
                let quote = if scanner.sees("\"\"\"") { "\"\"\"" } else { "\"" };
                let (opening, closing) = if byte == b'^' { ("^", "$") } else { (quote, quote) };
                if scanner.delimited(opening, closing).is_none() {
                    break;
                }
            } else {
                open_lists += i32::from(byte == b'<') - i32::from(byte == b'>');
                scanner.next_letter();
            }
            let end = scanner.at;
            scanner.skip();
            if byte == b'.' && open_lists == 0 && (scanner.peek().is_none() || scanner.since(end).contains('\n')) {
                return Self { end: Some(end), operator };
            }
        }
        Self { end: None, operator }
    }
}

impl FileReader<'_, '_, '_> {
    /// Reports a slip in the statement at `start`, and moves on.
    pub fn pass_over(&mut self, start: usize, slip: Slip) {
        let (mut statement, offset) = (self.scanner.clone(), slip.offset);
        statement.at = start;
        let error = self.error(slip);
        if !self.reader.report.is_lenient() || statement.sees("%(") || sees_affix(&statement) {
            self.reader.report.add_doubtful(error);
            return self.recover(start);
        }
        let length = start + statement.rest().len();
        if statement.sees("%") || statement.sees(":") && !statement.sees_operator() {
            statement.skip_line();
            self.scanner.at = self.scanner.at.max(statement.at);
            self.reader.report.pass_over(error, "this directive has no effect");
            return;
        }
        let (resume_at, instead) = match Extent::of(statement.clone()) {
            Extent { end: None, .. } => (length, "this statement and the rest of the file are left out, as in ACE"),
            Extent { end: Some(end), operator } => match operator.filter(|&at| at > start && self.is_read_by_ace()) {
                None => (end, "this statement is left out"),
                Some(operator) if offset < operator => {
                    self.reader
                        .report
                        .pass_over(error, "the definition is named by what stands before its operator on that line");
                    return self.define_oddly(&statement, start..operator, end);
                }
                Some(_) => {
                    self.reader.report.add(error);
                    return self.recover(start);
                }
            },
        };
        self.reader.report.pass_over(error, instead);
        self.scanner.at = resume_at;
    }

    fn is_read_by_ace(&self) -> bool {
        match self.environment() {
            _ if !self.is_active() => false,
            Environment::Group(group) => is_read_by_ace(&self.reader.syntax.groups[group].status),
            Environment::Config => true,
            Environment::Outside => false,
        }
    }

    /// Reads a definition that has stray words before its operator. ACE takes them all for its name.
    fn define_oddly(&mut self, statement: &Scanner, head: Range<usize>, end: usize) {
        let text = statement.rest()[..head.len()].trim_end_matches(is_space);
        if let Some(line_end) = text.rfind('\n') {
            self.scanner.at = head.start + line_end;
        } else if self.environment() == Environment::Config {
            self.scanner.at = end;
        } else {
            self.scanner.at = head.end;
            let is_addendum = self.scanner.sees(":+");
            self.scanner.at += 2;
            self.scanner.skip();
            // A derivation must be able to hold the name.
            let name = text.replace(|letter| is_space(letter) || "()\"".contains(letter), "_");
            if let Err(slip) = self.define(self.position(head.start), &name, is_addendum) {
                self.reader.report.add(self.error(slip));
                self.recover(head.start);
            }
        }
    }
}
