//! Reads a regular expression into a tree.

use regex_syntax::hir::ClassUnicode;

use super::class;

const MAX_NESTING: usize = 100;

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
    BackReference { group: usize, ignores_case: bool },
    Anchor(Anchor),
}

/// The tree, and how many groups capture.
pub(super) fn parse(pattern: &str) -> Result<(Node, usize), String> {
    let mut parser = Parser { rest: pattern, groups: 0, names: Vec::new(), flags: Flags::default(), depth: 0 };
    let node = parser.choice()?;
    if parser.rest.is_empty() { Ok((node, parser.groups)) } else { Err("a `)` closes no group".into()) }
}

/// A sentence is one line, so the flags `s` and `m` do not matter.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub ignores_case: bool,
    ignores_spaces: bool,
}

pub(super) struct Parser<'a> {
    pub rest: &'a str,
    pub flags: Flags,
    groups: usize,
    names: Vec<(&'a str, usize)>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn accept(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn letter(&mut self) -> Result<char, String> {
        let letter = self.rest.chars().next().ok_or("it ends inside a class or an escape")?;
        self.rest = &self.rest[letter.len_utf8()..];
        Ok(letter)
    }

    pub(super) fn until(&mut self, end: &str) -> Result<&'a str, String> {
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
        self.skip_comments()?;
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let body = if self.accept(r"\Q") {
                let quoted = self.until(r"\E").unwrap_or_else(|_| std::mem::take(&mut self.rest));
                items.extend(quoted.chars().map(|letter| self.literal(letter)));
                // A count repeats only the last letter.
                items.pop().unwrap_or(Node::Sequence(Vec::new()))
            } else {
                self.atom()?
            };
            self.skip_comments()?;
            items.push(match self.count()? {
                None => body,
                Some((least, most)) => {
                    let is_greedy = !self.accept("?");
                    let repeat = Node::Repeat { body: body.into(), least, most, is_greedy };
                    if self.accept("+") { Node::Enclosed(Enclosure::Atomic, repeat.into()) } else { repeat }
                }
            });
            self.skip_comments()?;
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Node::Sequence(items) })
    }

    fn skip_comments(&mut self) -> Result<(), String> {
        loop {
            if self.flags.ignores_spaces {
                self.rest = Some(self.rest.trim_start()).filter(|rest| !rest.starts_with('#')).unwrap_or_default();
            }
            if !self.accept("(?#") {
                return Ok(());
            }
            self.until(")")?;
        }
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
            '[' if self.accept("[:<:]]") => Ok(Node::Anchor(Anchor::WordStart)),
            '[' if self.accept("[:>:]]") => Ok(Node::Anchor(Anchor::WordEnd)),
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
        let of_letter = if self.flags.ignores_case { class::in_any_case } else { class::range };
        Node::Class(of_letter(letter, letter))
    }

    fn group(&mut self) -> Result<Node, String> {
        use Enclosure::{Ahead, Atomic, Behind, NotAhead, NotBehind};
        let openings = [("?>", Atomic), ("?=", Ahead), ("?!", NotAhead), ("?<=", Behind), ("?<!", NotBehind)];
        let enclosure = openings.into_iter().find(|(opening, _)| self.accept(opening));
        let outer = self.flags;
        if let Some((_, enclosure)) = enclosure {
            return Ok(Node::Enclosed(enclosure, self.body(outer)?.into()));
        }
        let naming = [("?<", ">"), ("?P<", ">"), ("?'", "'")].into_iter().find(|(opening, _)| self.accept(opening));
        if let Some((_, closing)) = naming {
            let name = self.until(closing)?;
            self.names.push((name, self.groups + 1));
        } else if self.accept("?") {
            let mut turns_on = true;
            loop {
                match self.letter()? {
                    'i' => self.flags.ignores_case = turns_on,
                    'x' => self.flags.ignores_spaces = turns_on,
                    's' | 'm' => {}
                    '-' => turns_on = false,
                    ':' => return self.body(outer),
                    ')' => return Ok(Node::Sequence(Vec::new())),
                    other => return Err(format!("`(?{other}` is not supported")),
                }
            }
        }
        self.groups += 1;
        Ok(Node::Capture(self.groups, self.body(outer)?.into()))
    }

    /// The rest of a group, after which the flags go back to the `outer` ones.
    fn body(&mut self, outer: Flags) -> Result<Node, String> {
        if self.depth == MAX_NESTING {
            return Err(format!("its groups nest more than {MAX_NESTING} deep"));
        }
        self.depth += 1;
        let body = self.choice()?;
        (self.depth, self.flags) = (self.depth - 1, outer);
        if self.accept(")") { Ok(body) } else { Err("a `(` is never closed".into()) }
    }

    fn escape(&mut self) -> Result<Node, String> {
        if let Some((class, is_negated)) = self.escaped_class("dDhHlLsSuUvVwW")? {
            return Ok(Node::Class(class::negated_if(is_negated, class)));
        }
        Ok(match self.letter()? {
            'A' | '`' => Node::Anchor(Anchor::Start),
            'z' | 'Z' | '\'' => Node::Anchor(Anchor::End),
            'b' => Node::Anchor(Anchor::WordBoundary),
            'B' => Node::Anchor(Anchor::NoWordBoundary),
            '<' => Node::Anchor(Anchor::WordStart),
            '>' => Node::Anchor(Anchor::WordEnd),
            digit @ '1'..='9' => self.back_reference(&digit.to_string())?,
            'g' | 'k' => {
                let brackets =
                    [("{", "}"), ("<", ">"), ("'", "'")].into_iter().find(|(opening, _)| self.accept(opening));
                let name = match brackets {
                    Some((_, closing)) => self.until(closing)?.to_owned(),
                    None => format!("{}{}", if self.accept("-") { "-" } else { "" }, self.letter()?),
                };
                self.back_reference(&name)?
            }
            letter @ ('C' | 'G' | 'K' | 'N' | 'R' | 'X') => {
                return Err(format!("`\\{letter}` is not supported"));
            }
            letter => self.escaped_letter(letter).map(|letter| self.literal(letter))?,
        })
    }

    /// To a group by its number, by its name, or by how far back it is.
    fn back_reference(&self, name: &str) -> Result<Node, String> {
        let group = match name.parse::<isize>() {
            Ok(back @ ..0) => (self.groups + 1).checked_add_signed(back),
            Ok(number) => Some(number.unsigned_abs()),
            Err(_) => self.names.iter().find(|(own, _)| *own == name).map(|&(_, group)| group),
        };
        let group = group.filter(|group| (1..=self.groups).contains(group));
        let group = group.ok_or_else(|| format!("`\\{name}` comes before its group"))?;
        Ok(Node::BackReference { group, ignores_case: self.flags.ignores_case })
    }
}
