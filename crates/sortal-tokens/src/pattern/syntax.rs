//! Reads a regular expression into a tree.

use regex_syntax::hir::ClassUnicode;

use super::class;

const MAX_NESTING: usize = 100;
/// What these letters mean after a backslash.
const CONTROLS: [(char, char); 8] =
    [('0', '\0'), ('a', '\x07'), ('e', '\x1B'), ('f', '\x0C'), ('n', '\n'), ('r', '\r'), ('t', '\t'), ('v', '\x0B')];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    End,
    WordBoundary,
    NoWordBoundary,
    WordStart,
    WordEnd,
}

/// A group that is matched on its own, and never backtracked into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Enclosure {
    Atomic,
    Ahead,
    NotAhead,
    Behind,
    NotBehind,
}

#[derive(Debug)]
pub(super) enum Node {
    Class(ClassUnicode),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat { body: Box<Node>, least: u32, most: Option<u32>, is_greedy: bool },
    Capture(usize, Box<Node>),
    Enclosed(Enclosure, Box<Node>),
    BackReference(usize),
    Anchor(Anchor),
}

/// The tree, and how many groups capture.
pub(super) fn parse(pattern: &str) -> Result<(Node, usize), String> {
    let mut parser = Parser { rest: pattern, groups: 0, ignores_case: false, depth: 0 };
    let node = parser.choice()?;
    if parser.rest.is_empty() { Ok((node, parser.groups)) } else { Err("a `)` closes no group".into()) }
}

struct Parser<'a> {
    rest: &'a str,
    groups: usize,
    ignores_case: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn accept(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn letter(&mut self) -> Result<char, String> {
        let letter = self.rest.chars().next().ok_or("it ends inside a class or an escape")?;
        self.rest = &self.rest[letter.len_utf8()..];
        Ok(letter)
    }

    fn until(&mut self, end: &str) -> Result<&'a str, String> {
        let inside;
        (inside, self.rest) = self.rest.split_once(end).ok_or_else(|| format!("a `{end}` is missing"))?;
        Ok(inside)
    }

    fn choice(&mut self) -> Result<Node, String> {
        let mut choices = vec![self.sequence()?];
        while self.accept("|") {
            choices.push(self.sequence()?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Node::Choice(choices) })
    }

    fn sequence(&mut self) -> Result<Node, String> {
        let mut items = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let body = self.atom()?;
            items.push(match self.count()? {
                None => body,
                Some((least, most)) => {
                    let is_greedy = !self.accept("?");
                    let repeat = Node::Repeat { body: body.into(), least, most, is_greedy };
                    if self.accept("+") { Node::Enclosed(Enclosure::Atomic, repeat.into()) } else { repeat }
                }
            });
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Node::Sequence(items) })
    }

    /// A `{` that starts no count is an ordinary character.
    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>, String> {
        let signs = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, count)) = signs.into_iter().find(|(sign, _)| self.accept(sign)) {
            return Ok(Some(count));
        }
        let Some((inside, rest)) = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            return Ok(None);
        };
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let count = match (least.trim().parse(), most.trim().parse()) {
            (Ok(least), Ok(most)) if most < least => return Err(format!("`{{{inside}}}` counts backwards")),
            (Ok(least), Ok(most)) => (least, Some(most)),
            (Ok(least), _) if most.trim().is_empty() => (least, None),
            _ => return Ok(None),
        };
        self.rest = rest;
        Ok(Some(count))
    }

    fn atom(&mut self) -> Result<Node, String> {
        match self.letter()? {
            '(' => self.group(),
            '[' => self.class().map(Node::Class),
            '\\' => self.escape(),
            '.' => Ok(Node::Class(class::range('\0', char::MAX))),
            '^' => Ok(Node::Anchor(Anchor::Start)),
            '$' => Ok(Node::Anchor(Anchor::End)),
            sign @ ('*' | '+' | '?') => Err(format!("a `{sign}` has nothing to repeat")),
            letter => Ok(self.literal(letter)),
        }
    }

    fn literal(&self, letter: char) -> Node {
        Node::Class(self.in_any_case(class::range(letter, letter)))
    }

    fn in_any_case(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.ignores_case {
            class.case_fold_simple();
        }
        class
    }

    fn group(&mut self) -> Result<Node, String> {
        use Enclosure::{Ahead, Atomic, Behind, NotAhead, NotBehind};
        let openings = [("?>", Atomic), ("?=", Ahead), ("?!", NotAhead), ("?<=", Behind), ("?<!", NotBehind)];
        let enclosure = openings.into_iter().find(|(opening, _)| self.accept(opening));
        let ignored_case = self.ignores_case;
        if let Some((_, enclosure)) = enclosure {
            return Ok(Node::Enclosed(enclosure, self.body(ignored_case)?.into()));
        }
        if self.accept("?#") {
            return self.until(")").map(|_| Node::Sequence(Vec::new()));
        }
        if self.accept("?<") || self.accept("?P<") {
            self.until(">")?;
        } else if self.accept("?") {
            // A sentence is one line, so of the flags only `i` matters.
            let mut turns_on = true;
            loop {
                match self.letter()? {
                    'i' => self.ignores_case = turns_on,
                    's' | 'm' => {}
                    '-' => turns_on = false,
                    ':' => return self.body(ignored_case),
                    ')' => return Ok(Node::Sequence(Vec::new())),
                    other => return Err(format!("`(?{other}` is not supported")),
                }
            }
        }
        self.groups += 1;
        Ok(Node::Capture(self.groups, self.body(ignored_case)?.into()))
    }

    /// The rest of a group, after which the flag goes back to `ignored_case`.
    fn body(&mut self, ignored_case: bool) -> Result<Node, String> {
        if self.depth == MAX_NESTING {
            return Err(format!("its groups nest more than {MAX_NESTING} deep"));
        }
        self.depth += 1;
        let body = self.choice()?;
        (self.depth, self.ignores_case) = (self.depth - 1, ignored_case);
        if self.accept(")") { Ok(body) } else { Err("a `(` is never closed".into()) }
    }

    fn escape(&mut self) -> Result<Node, String> {
        if let Some(class) = self.escaped_class()? {
            return Ok(Node::Class(class));
        }
        Ok(match self.letter()? {
            'A' | '`' => Node::Anchor(Anchor::Start),
            'z' | 'Z' | '\'' => Node::Anchor(Anchor::End),
            'b' => Node::Anchor(Anchor::WordBoundary),
            'B' => Node::Anchor(Anchor::NoWordBoundary),
            '<' => Node::Anchor(Anchor::WordStart),
            '>' => Node::Anchor(Anchor::WordEnd),
            'Q' => {
                let quoted = self.until(r"\E").unwrap_or_else(|_| std::mem::take(&mut self.rest));
                Node::Sequence(quoted.chars().map(|letter| self.literal(letter)).collect())
            }
            digit @ '1'..='9' => match digit as usize - '0' as usize {
                group if group <= self.groups => Node::BackReference(group),
                group => return Err(format!("`\\{group}` comes before its group")),
            },
            letter @ ('C' | 'G' | 'K' | 'N' | 'R' | 'X' | 'g' | 'k') => {
                return Err(format!("`\\{letter}` is not supported"));
            }
            letter => self.escaped_letter(letter).map(|letter| self.literal(letter))?,
        })
    }

    /// What follows a backslash, if it is a class.
    fn escaped_class(&mut self) -> Result<Option<ClassUnicode>, String> {
        let is_negated = self.accept("P");
        if is_negated || self.accept("p") {
            let name = if self.accept("{") { self.until("}")?.to_owned() } else { self.letter()?.to_string() };
            let mut class = class::property(&name).ok_or_else(|| format!("there is no property `{name}`"))?;
            if is_negated {
                class.negate();
            }
            return Ok(Some(class));
        }
        Ok(self.rest.chars().next().and_then(class::escaped).inspect(|_| self.rest = &self.rest[1..]))
    }

    fn escaped_letter(&mut self, letter: char) -> Result<char, String> {
        let (digits, radix) = match letter {
            'x' if self.accept("{") => (self.until("}")?, 16),
            'x' => (self.digits(2, 16), 16),
            '0' if self.rest.starts_with(|next: char| next.is_digit(8)) => (self.digits(3, 8), 8),
            'c' => return self.letter().map(|letter| char::from(letter as u8 % 32)),
            _ => return Ok(CONTROLS.iter().find(|control| control.0 == letter).map_or(letter, |control| control.1)),
        };
        let code = u32::from_str_radix(digits, radix).ok();
        code.and_then(char::from_u32).ok_or_else(|| format!("`\\{letter}{digits}` is no character code"))
    }

    fn digits(&mut self, most: usize, radix: u32) -> &'a str {
        let count = self.rest.chars().take(most).take_while(|letter| letter.is_digit(radix)).count();
        let digits;
        (digits, self.rest) = self.rest.split_at(count);
        digits
    }

    /// The rest of a bracketed class. A `]` at its start, and a `[` anywhere, stand for themselves.
    fn class(&mut self) -> Result<ClassUnicode, String> {
        let is_negated = self.accept("^");
        let (mut class, mut is_first) = (ClassUnicode::empty(), true);
        while std::mem::take(&mut is_first) || !self.accept("]") {
            let name = self.rest.strip_prefix("[:").and_then(|rest| rest.split_once(":]"));
            if let Some((name, rest)) = name.filter(|(name, _)| name.bytes().all(|byte| byte.is_ascii_alphabetic())) {
                class.union(&class::named(name).ok_or_else(|| format!("there is no class `[:{name}:]`"))?);
                self.rest = rest;
                continue;
            }
            let is_escaped = self.accept("\\");
            if let Some(members) = if is_escaped { self.escaped_class()? } else { None } {
                class.union(&members);
                continue;
            }
            let first = self.member(is_escaped)?;
            let mut last = first;
            if !self.rest.starts_with("-]") && self.accept("-") {
                let is_escaped = self.accept("\\");
                last = self.member(is_escaped)?;
            }
            if last < first {
                return Err(format!("the range `{first}-{last}` runs backwards"));
            }
            class.union(&class::range(first, last));
        }
        class = self.in_any_case(class);
        if is_negated {
            class.negate();
        }
        Ok(class)
    }

    fn member(&mut self, is_escaped: bool) -> Result<char, String> {
        let letter = self.letter()?;
        if is_escaped { self.escaped_letter(letter) } else { Ok(letter) }
    }
}
