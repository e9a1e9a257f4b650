//! Descriptions: conjunctions of types, strings, tags, matrices and lists.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use sortal_grammar::compose;
use sortal_order::Order;

use super::scanner::{Parsed, Scanner, Slip, unescape};
use super::{Op, Term, Terms, with_depths};

/// Brackets within brackets. The reader recurses on them, so this also bounds its stack.
const MAX_NESTING: usize = 200;

// Positions in `LIST_TYPES` and `LIST_FEATURES`.
const LIST: Op = Op::Type(0);
const CONS: Op = Op::Type(1);
const NULL: Op = Op::Type(2);
const DIFFERENCE_LIST: Op = Op::Type(3);
const ENTER_FIRST: Op = Op::Enter(0);
const ENTER_REST: Op = Op::Enter(1);
const ENTER_LIST: Op = Op::Enter(2);
const ENTER_LAST: Op = Op::Enter(3);

struct Tag {
    number: u32,
    first_offset: usize,
    repeated: bool,
}

/// Reads one description, and appends its terms to the others.
pub struct TermReader<'a, 'r> {
    pub scanner: &'r mut Scanner<'a>,
    terms: &'r mut Terms,
    start: usize,
    tags: FxHashMap<Cow<'a, str>, Tag>,
    tag_count: u32,
    /// Where each open bracket is.
    brackets: Vec<usize>,
    /// Where the last term ended, before any spacing.
    pub term_end: usize,
    /// What deserves a warning, each with its kind.
    pub remarks: Vec<(&'static str, Slip)>,
    /// If present, stray text after a string is taken into it, as in ACE, and the slip is noted here.
    pub overruns: Option<Vec<Slip>>,
    /// Whether to read the LKB's dialect, in which `/` starts a default value and a quoted symbol keeps its case.
    pub is_lkb: bool,
    /// Where a default value ended the reading.
    pub default: Option<usize>,
}

impl<'a, 'r> TermReader<'a, 'r> {
    pub fn new(scanner: &'r mut Scanner<'a>, terms: &'r mut Terms) -> Self {
        let (start, term_end) = (terms.all.len(), scanner.at);
        Self {
            scanner,
            terms,
            start,
            tags: FxHashMap::default(),
            tag_count: 0,
            brackets: Vec::new(),
            term_end,
            remarks: Vec::new(),
            overruns: None,
            is_lkb: false,
            default: None,
        }
    }

    /// Notes the tags that join nothing.
    pub fn remark_on_tags(&mut self) {
        let mut lone: Vec<_> =
            self.tags.iter().filter(|(_, tag)| !tag.repeated).map(|(name, tag)| (tag.first_offset, name)).collect();
        lone.order();
        self.remarks.extend(lone.into_iter().map(|(offset, name)| {
            ("lone tag", Slip { offset, message: format!("the coreference `#{name}` is used only once") })
        }));
    }

    /// Returns to the root after a syntax error, so that what was read can still be used.
    pub fn abandon(&mut self) {
        // The word before a slip is often no type at all, but a path that has lost its bracket.
        if self.terms.all.len() > self.start {
            self.terms.all.pop_if(|term| matches!(term.op, Op::Type(_)));
        }
        self.push(Op::Leave(0), self.term_end);
        let depth = with_depths(&self.terms.all[self.start..]).last().map_or(0, |(_, depth)| depth);
        self.leave(depth);
    }

    #[inline]
    fn push(&mut self, op: Op, offset: usize) {
        self.terms.all.push(Term { op, offset: offset as u32 });
    }

    fn leave(&mut self, count: u32) {
        match self.terms.all[self.start..].last_mut() {
            _ if count == 0 => {}
            Some(Term { op: Op::Leave(earlier), .. }) => *earlier += count,
            _ => self.push(Op::Leave(count), self.term_end),
        }
    }

    pub fn conjunction(&mut self, in_list: bool) -> Parsed<()> {
        self.term(in_list)?;
        while self.scanner.eat("&") {
            self.term(in_list)?;
        }
        Ok(())
    }

    /// Reads a term and the spacing after it.
    pub fn term(&mut self, in_list: bool) -> Parsed<()> {
        let start = self.scanner.at;
        self.refuse_default()?;
        match self.scanner.peek() {
            Some(b'[') => self.bracketed("[", "]", Self::matrix)?,
            Some(b'<') if self.scanner.sees("<!") => self.bracketed("<!", "!>", Self::difference_list)?,
            Some(b'<') => self.bracketed("<", ">", |reader| reader.list(None))?,
            Some(b'#') => self.tag()?,
            Some(b'"') => {
                let text = self.scanner.string()?;
                let text = self.overrun(start, in_list).unwrap_or(text);
                self.string(&text, start);
            }
            Some(b'^') => {
                let Some(pattern) = self.scanner.delimited("^", "$").filter(|pattern| !pattern.contains('\n')) else {
                    self.scanner.at = start;
                    return Err(self.scanner.slip("this regular expression has no closing `$`"));
                };
                self.string(&format!("\u{1}^{pattern}$"), start);
            }
            Some(b'\'') if self.is_lkb => {
                let text = &self.scanner.name()[1..];
                self.string(&unescape(text), start);
            }
            Some(b'\'') => {
                let text = self.scanner.name()[1..].to_uppercase();
                let message = format!("a quoted symbol is deprecated; write the string \"{text}\"");
                self.remarks.push(("quoted symbol", Slip { offset: start, message }));
                self.string(&unescape(&text), start);
            }
            _ => self.type_name(in_list)?,
        }
        self.term_end = self.scanner.at;
        self.scanner.skip();
        self.refuse_default()
    }

    /// A default is `/`, then its persistence, then its value. The `/` may touch the name before it.
    fn refuse_default(&mut self) -> Parsed<()> {
        if !self.is_lkb {
            return Ok(());
        }
        let name = self.scanner.clone().name();
        let slash = name.find('/').filter(|&at| at == 0 || name[at..].eq_ignore_ascii_case("/l"));
        self.default = slash.map(|at| self.scanner.at + at);
        self.default.map_or(Ok(()), |offset| Err(Slip { offset, message: "a default value".into() }))
    }

    /// The string at `start` with the stray text after it, up to where a value can end.
    fn overrun(&mut self, start: usize, in_list: bool) -> Option<Cow<'a, str>> {
        let (overruns, mut ahead) = (self.overruns.as_mut()?, self.scanner.clone());
        ahead.skip();
        let slip = ahead.expected(if in_list { "`,`, `&` or `>`" } else { "`,`, `&` or `]`" });
        let (mut depth, mut end) = (0, None);
        loop {
            match ahead.peek()? {
                b',' | b'&' | b']' | b'>' if depth == 0 => break,
                b'.' if depth == 0 && in_list => break,
                b'!' if depth == 0 && ahead.sees("!>") => break,
                b':' if ahead.sees_operator() => return None,
                b'"' => drop(ahead.delimited("\"", "\"")?),
                byte => {
                    depth += i32::from(b"[<".contains(&byte)) - i32::from(b"]>".contains(&byte));
                    ahead.next_letter();
                }
            }
            end = Some(ahead.at);
            ahead.skip();
        }
        self.scanner.at = end?;
        overruns.push(slip);
        let text = self.scanner.since(start + 1);
        Some(text.strip_suffix('"').unwrap_or(text).split_whitespace().collect::<Vec<_>>().join(" ").into())
    }

    fn string(&mut self, text: &str, offset: usize) {
        let symbol = self.terms.strings.intern(text);
        self.push(Op::String(symbol), offset);
    }

    fn type_name(&mut self, in_list: bool) -> Parsed<()> {
        let start = self.scanner.at;
        if self.scanner.name().is_empty() {
            return Err(self.scanner.expected("a type, a string, a tag, `[` or `<`"));
        }
        if self.scanner.sees("\"") && !self.brackets.is_empty() {
            return Err(Slip { offset: start, message: "this string has no opening `\"`".into() });
        }
        // ACE lets a type's name hold periods, except in a list, where one starts the tail.
        while !in_list && self.scanner.sees(".") {
            let mut ahead = self.scanner.clone();
            ahead.at += 1;
            let continues = !ahead.sees(":") && !ahead.name().is_empty();
            let end = ahead.at;
            ahead.skip();
            if !continues || ahead.sees_operator() {
                break;
            }
            self.scanner.at = end;
        }
        let symbol = self.terms.types.intern(self.scanner.since(start));
        self.push(Op::Type(symbol), start);
        Ok(())
    }

    fn tag(&mut self) -> Parsed<()> {
        let first_offset = self.scanner.at;
        self.scanner.at += 1;
        let name = self.scanner.name();
        if name.is_empty() {
            return Err(Slip { offset: first_offset, message: "expected the name of a tag right after `#`".into() });
        }
        let new = Tag { number: self.tag_count, first_offset, repeated: false };
        let number = self.tags.entry(compose(name)).and_modify(|tag| tag.repeated = true).or_insert(new).number;
        self.tag_count = self.tag_count.max(number + 1);
        self.push(Op::Tag(number), first_offset);
        Ok(())
    }

    fn bracketed(&mut self, opening: &str, closing: &str, inside: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        if self.brackets.len() == MAX_NESTING {
            return Err(self.scanner.slip(format!("brackets are nested more than {MAX_NESTING} deep")));
        }
        let offset = self.scanner.at;
        self.brackets.push(offset);
        self.scanner.eat(opening);
        inside(self)?;
        if !self.scanner.sees(closing) {
            let has_ended = self.scanner.peek().is_none() || self.scanner.sees(".") || self.scanner.sees_statement();
            return Err(match has_ended {
                true => Slip { offset, message: format!("this `{opening}` has no closing `{closing}`") },
                false => self.scanner.expected(&format!("`,`, `&` or `{closing}`")),
            });
        }
        self.brackets.pop();
        self.scanner.at += closing.len();
        Ok(())
    }

    fn matrix(&mut self) -> Parsed<()> {
        loop {
            // ACE passes over stray commas.
            while self.scanner.eat(",") {}
            if self.scanner.sees("]") {
                return Ok(());
            }
            let depth = self.path()?;
            self.conjunction(false)?;
            self.leave(depth);
            if !self.scanner.sees(",") {
                return Ok(());
            }
        }
    }

    fn path(&mut self) -> Parsed<u32> {
        let mut depth = 0;
        loop {
            let start = self.scanner.at;
            let name = if self.scanner.sees("#") { "" } else { self.scanner.name() };
            if name.is_empty() {
                return Err(self.scanner.expected("a feature"));
            }
            self.scanner.skip();
            if matches!(self.scanner.peek(), Some(b',' | b']')) {
                return Err(Slip { offset: start, message: format!("the feature `{name}` has no value") });
            }
            let symbol = self.terms.features.intern(name);
            self.push(Op::Enter(symbol), start);
            depth += 1;
            if !self.scanner.eat(".") {
                return Ok(depth);
            }
        }
    }

    fn difference_list(&mut self) -> Parsed<()> {
        let (opening, last) = (self.scanner.at, self.tag_count);
        self.tag_count += 1;
        self.push(DIFFERENCE_LIST, self.brackets[self.brackets.len() - 1]);
        self.push(ENTER_LIST, opening);
        self.list(Some(last))?;
        self.leave(1);
        self.push(ENTER_LAST, self.scanner.at);
        self.push(Op::Tag(last), self.scanner.at);
        self.leave(1);
        Ok(())
    }

    /// The elements of a list. That of a difference list stays open, and its end gets the tag `last`.
    fn list(&mut self, last: Option<u32>) -> Parsed<()> {
        let closing = if last.is_some() { "!>" } else { ">" };
        let proper_end = if last.is_some() { LIST } else { NULL };
        let mut here = self.brackets[self.brackets.len() - 1];
        let mut length = 0;
        let end = loop {
            if self.scanner.eat("...") {
                break Some(LIST);
            } else if self.scanner.sees(closing) && length == 0 {
                break Some(proper_end);
            } else if self.scanner.sees(closing) {
                let slip = self.scanner.slip("after a last comma the list goes on; remove it, or write `...`");
                self.remarks.push(("last comma", slip));
                break Some(CONS);
            }
            self.push(CONS, here);
            self.push(ENTER_FIRST, self.scanner.at);
            self.conjunction(true)?;
            self.leave(1);
            here = self.scanner.at;
            self.push(ENTER_REST, here);
            length += 1;
            if self.scanner.eat(",") || self.scanner.sees("...") {
                continue;
            }
            let mut tail = self.scanner.clone();
            if !tail.eat(".") || tail.peek().is_none() || tail.sees_statement() {
                break Some(proper_end);
            }
            *self.scanner = tail;
            self.conjunction(true)?;
            break None;
        };
        for op in end.into_iter().chain(last.map(Op::Tag)) {
            self.push(op, here);
        }
        self.leave(length);
        Ok(())
    }
}
