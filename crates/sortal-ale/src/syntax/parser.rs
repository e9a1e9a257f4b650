//! Reads clauses by operator precedence, and goes on after a slip.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, FileId, Location, suggest};

use super::lexer::{Lexeme, Lexer, Token};
use super::operators::Operator;
use super::{Kind, LIST, MAX_DEPTH, NIL, Operators, Term};
use crate::report::Report;

const HIGHEST: u16 = 1200;

#[derive(Debug, Clone)]
pub struct Clause {
    pub term: Term,
    /// The name of each variable, by its number.
    pub variables: Vec<Rc<str>>,
}

pub struct ClauseReader<'a> {
    lexer: Lexer<'a>,
    /// What remains up to the next full stop, or the end of the text, which is the last of them.
    tokens: VecDeque<Token>,
}

struct Parser<'a> {
    tokens: &'a VecDeque<Token>,
    next: usize,
    operators: &'a Operators,
    variables: Vec<Rc<str>>,
    numbers: FxHashMap<Rc<str>, u32>,
    depth: usize,
    /// The depth of the deepest part of the term in hand.
    deepest: usize,
    /// Among arguments and items, commas and bars are separators.
    among_arguments: bool,
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

impl<'a> ClauseReader<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        Self { lexer: Lexer::new(text, file), tokens: VecDeque::new() }
    }

    /// The next clause that can be read.
    pub fn clause(&mut self, operators: &Operators, report: &mut Report) -> Option<Clause> {
        loop {
            // What follows a missing full stop is perhaps only the rest of the clause before.
            let is_remainder = !self.tokens.is_empty();
            while !self.tokens.back().is_some_and(|last| matches!(last.lexeme, Lexeme::FullStop | Lexeme::EndOfText)) {
                self.tokens.push_back(self.lexer.token());
            }
            if self.tokens[0].lexeme == Lexeme::EndOfText {
                return None;
            }
            let mut parser = Parser::new(&self.tokens, operators);
            let parsed = parser.term(HIGHEST, None).and_then(|term| parser.finish(term, report));
            let (used, variables) = (parser.next, parser.variables);
            match parsed {
                Ok(term) => {
                    self.tokens.drain(..used);
                    if !(is_remainder && matches!(term.name(), Some("," | ";" | ":" | ">" | "@" | "===>"))) {
                        return Some(Clause { term, variables });
                    }
                }
                Err(slip) => {
                    report.add(*slip);
                    report.excuse(self.tokens.drain(..).filter_map(|token| match token.lexeme {
                        Lexeme::Atom(name) | Lexeme::Quoted(name) => Some(name),
                        _ => None,
                    }));
                }
            }
        }
    }
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a VecDeque<Token>, operators: &'a Operators) -> Self {
        let (variables, numbers) = Default::default();
        Self { tokens, next: 0, operators, variables, numbers, depth: 0, deepest: 0, among_arguments: false }
    }

    fn peek(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.peek(0).lexeme == Lexeme::Mark(mark);
        self.next += usize::from(found);
        found
    }

    /// Whether a token is followed at once by a round bracket, which makes it a functor.
    fn is_functor(&self, ahead: usize) -> bool {
        let after = self.peek(ahead + 1);
        after.lexeme == Lexeme::Mark('(') && after.at == self.peek(ahead).end
    }

    fn finish(&mut self, term: Term, report: &mut Report) -> Parsed<Term> {
        let (token, last) = (self.peek(0), self.tokens[self.next - 1].end);
        let on_new_line = token.at.line > last.line && self.begins_term(0);
        if token.lexeme == Lexeme::FullStop {
            self.next += 1;
        } else if token.lexeme == Lexeme::EndOfText {
            report.error(last, "a full stop is missing at the end of this clause");
        } else if on_new_line {
            let missing = Diagnostic::error(last, "a full stop, or a comma, is missing here");
            report.add(missing.with_related(token.at, "this cannot continue the line before"));
        } else {
            return Err(self.unexpected("an operator or a full stop"));
        }
        Ok(term)
    }

    fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let token = self.peek(0);
        let found = match &token.lexeme {
            Lexeme::Faulty(message) => return Diagnostic::error(token.at, message).into(),
            Lexeme::Atom(name) if self.infix(0).is_some() => {
                let help = "is a full stop missing before this, or a pair of brackets?".to_owned();
                let message = format!("the operator `{name}` cannot follow the operators before it");
                return Diagnostic::error(token.at, message).with_help(help).into();
            }
            Lexeme::Atom(name) | Lexeme::Quoted(name) | Lexeme::Variable(name) => format!("`{name}`"),
            Lexeme::Mark(mark) => format!("`{mark}`"),
            Lexeme::Integer(_) | Lexeme::Float(_) => "a number".into(),
            Lexeme::Codes(_) => "a string".into(),
            Lexeme::FullStop => "a full stop".into(),
            Lexeme::EndOfText => "the end of the text".into(),
        };
        let help = match &token.lexeme {
            Lexeme::Atom(name) if name.ends_with('>') => suggest(name, ["--->", "===>", "+++>", "**>"]),
            _ => None,
        };
        let glued = matches!(&token.lexeme, Lexeme::Atom(name) if name.len() > 1 && name.starts_with([':', '>']));
        let help = help.or_else(|| glued.then(|| "put a space between two operators".to_owned()));
        Diagnostic::error(token.at, format!("expected {expected}, but found {found}")).with_help(help).into()
    }

    fn infix(&self, ahead: usize) -> Option<(&'a str, Operator)> {
        let name = match &self.peek(ahead).lexeme {
            Lexeme::Mark(',') if !self.among_arguments => ",",
            Lexeme::Mark('|') if !self.among_arguments => ";",
            Lexeme::Atom(name) => name,
            Lexeme::Quoted(name) if &**name != "," => name,
            _ => return None,
        };
        Some((name, self.operators.roles(name).infix?))
    }

    /// Whether a token is better read as the start of a term than as an infix operator.
    fn begins_term(&self, ahead: usize) -> bool {
        match &self.peek(ahead).lexeme {
            Lexeme::Mark(mark) => "([{".contains(*mark),
            Lexeme::FullStop | Lexeme::EndOfText | Lexeme::Faulty(_) => false,
            Lexeme::Atom(name) if self.infix(ahead).is_some() => {
                if !name.starts_with(char::is_alphabetic) {
                    return ["-", "+", "=\\="].contains(&&**name);
                }
                // In `@ mod(X)` and `a_ is,` the operator is an operand.
                self.is_functor(ahead) || ahead == 0 && !self.begins_term(1)
            }
            _ => true,
        }
    }

    /// A term of at most this priority. Within a chain, the chain's own operator ends it.
    fn term(&mut self, highest: u16, chain: Option<&str>) -> Parsed<Term> {
        let (start, outer_deepest) = (self.peek(0).at, std::mem::take(&mut self.deepest));
        self.depth += 1;
        self.reach(self.depth, start)?;
        let (mut left, mut priority) = self.operand(highest)?;
        loop {
            let fits = |operator: &Operator| operator.priority <= highest && priority <= operator.left;
            let (mut operands, left_deepest) = (Vec::new(), self.deepest);
            let (name, operator) = match (self.infix(0), &self.peek(0).lexeme) {
                (Some((name, operator)), _) if fits(&operator) && chain != Some(name) => {
                    let chain = Some(name).filter(|name| [",", ";"].contains(name));
                    while operands.is_empty() || chain.is_some() && self.infix(0).map(|next| next.0) == chain {
                        self.next += 1;
                        operands.push(self.term(operator.right, chain)?);
                    }
                    (name, operator)
                }
                (None, Lexeme::Atom(name)) => {
                    let Some(operator) = self.operators.roles(name).postfix.filter(fits) else { break };
                    self.next += 1;
                    (&**name, operator)
                }
                _ => break,
            };
            operands.insert(0, left);
            (left, priority) = (Term::compound(name, operands, start), operator.priority);
            self.reach(left_deepest + 1, start)?;
        }
        (self.depth, self.deepest) = (self.depth - 1, self.deepest.max(outer_deepest));
        Ok(left)
    }

    fn reach(&mut self, depth: usize, at: Location) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_DEPTH {
            return Err(Diagnostic::error(at, format!("terms are nested more than {MAX_DEPTH} deep")).into());
        }
        Ok(())
    }

    fn operand(&mut self, highest: u16) -> Parsed<(Term, u16)> {
        let (token, is_functor) = (self.peek(0), self.is_functor(0));
        let at = token.at;
        self.next += 1;
        let kind = match &token.lexeme {
            Lexeme::Integer(value) => Kind::Integer(*value),
            Lexeme::Float(value) => Kind::Float(*value),
            Lexeme::Variable(name) => self.variable(name),
            Lexeme::Codes(text) => Term::list(text.chars().map(|letter| Term::integer(letter as i64, at)), at).kind,
            Lexeme::Mark(open @ ('(' | '[' | '{')) => return Ok((self.bracketed(*open, at, None)?, 0)),
            Lexeme::Atom(name) | Lexeme::Quoted(name) if is_functor => {
                self.next += 1;
                self.bracketed('(', token.end, Some(name))?.kind
            }
            Lexeme::Atom(name) => return self.prefixed(name, token, highest),
            Lexeme::Quoted(name) => Kind::Atom(name.clone()),
            _ => {
                self.next -= 1;
                return Err(self.unexpected("a term"));
            }
        };
        Ok((Term { kind, at }, 0))
    }

    /// An atom, a negative number, or a prefix operator with its operand.
    fn prefixed(&mut self, name: &Rc<str>, token: &Token, highest: u16) -> Parsed<(Term, u16)> {
        let at = token.at;
        let negative = match self.peek(0).lexeme {
            _ if &**name != "-" || self.peek(0).at != token.end => None,
            Lexeme::Integer(value) => Some(Kind::Integer(-value)),
            Lexeme::Float(value) => Some(Kind::Float(-value)),
            _ => None,
        };
        if let Some(kind) = negative {
            self.next += 1;
            return Ok((Term { kind, at }, 0));
        }
        // Words such as `lex` and `gen` are operators, but in `gen-X` the operator is the minus.
        let is_sign = matches!(&self.peek(0).lexeme, Lexeme::Atom(next) if ["-", "+"].contains(&&**next));
        let is_left_operand = is_sign && name.starts_with(char::is_alphabetic) && &**name != "a_";
        match self.operators.roles(name).prefix {
            Some(operator) if self.begins_term(0) && !is_left_operand => {
                let operand = self.term(operator.right.min(highest), None)?;
                Ok((Term::compound(name.clone(), vec![operand], at), operator.priority.min(highest)))
            }
            _ => Ok((Term { kind: Kind::Atom(name.clone()), at }, 0)),
        }
    }

    fn variable(&mut self, name: &Rc<str>) -> Kind {
        let next = self.variables.len() as u32;
        let number = if &**name == "_" { next } else { *self.numbers.entry(name.clone()).or_insert(next) };
        if number == next {
            self.variables.push(name.clone());
        }
        Kind::Variable(number)
    }

    /// What follows an opening bracket, up to the closing one.
    fn bracketed(&mut self, open: char, at: Location, functor: Option<&Rc<str>>) -> Parsed<Term> {
        let (close, empty) = match open {
            '[' => (']', NIL),
            '{' => ('}', "{}"),
            _ => (')', ""),
        };
        if open != '(' && self.eat(close) {
            return Ok(Term::atom(empty, at));
        }
        let outer = std::mem::replace(&mut self.among_arguments, open == '[' || functor.is_some());
        let mut terms = vec![self.term(HIGHEST, None)?];
        while self.eat(',') {
            terms.push(self.term(HIGHEST, None)?);
        }
        if open == '[' {
            terms.push(if self.eat('|') { self.term(HIGHEST, None)? } else { Term::atom(NIL, at) });
        }
        if !self.eat(close) {
            let slip = self.unexpected(&format!("a comma or `{close}`"));
            return Err(slip.with_related(at, format!("this `{open}` is still open")).into());
        }
        self.among_arguments = outer;
        Ok(match (open, functor) {
            (_, Some(name)) => Term::compound(name.clone(), terms, at),
            ('[', _) => Term::compound(LIST, terms, at),
            ('{', _) => Term::compound(empty, terms, at),
            _ => terms.remove(0),
        })
    }
}
