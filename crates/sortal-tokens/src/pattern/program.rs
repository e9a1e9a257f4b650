//! Compiles a regular expression for the backtracking matcher.

use bytemuck::{Pod, Zeroable};
use regex_syntax::hir::ClassUnicode;
use sortal_image::{Table, stored};

use super::class;
use super::syntax::{Anchor, Enclosure, Node};

/// Counted repetitions of groups are written out, up to this size.
const MAX_INSTRUCTIONS: usize = 20_000;
/// How many ranges of a class count as one instruction.
const RANGES_PER_INSTRUCTION: usize = 16;

stored! {
    /// What an instruction does with its operands `a`, `b` and `c`.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(super) enum Operation {
        /// Take the character `a`.
        Letter,
        /// Take as many characters of set `a` as possible, from `b` to `c` of them.
        Run,
        /// Go to `a`, and on failure to `b`.
        Fork,
        Jump,
        /// Keep the position in register `a`.
        Save,
        /// Go to `b` if the position is that in register `a`: a round of a loop took nothing.
        LeaveIfIdle,
        /// Take what group `a` took, in any case if `b` is 1.
        BackReference,
        Start,
        End,
        /// Bit `2 × before + after` of `a` says whether to go on, given which neighbours are in the set `b`.
        Boundary,
        /// Match what follows, `b` characters back, up to its `Accept`; then go to `a` from where it ended.
        Atomic,
        /// Likewise, but go on from here.
        IfMatches,
        UnlessMatches,
        Accept,
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub a: u32,
    pub b: u32,
    pub c: u32,
}
stored!(Instruction { operation, a, b, c });

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Set {
    ascii: [u32; 4],
    /// The part of `Program::ranges` that holds the other characters.
    first_range: u32,
    end_range: u32,
}

#[derive(Debug, Default)]
pub(super) struct Program {
    pub code: Vec<Instruction>,
    sets: Table<Set>,
    ranges: Table<[u32; 2]>,
    pub groups: usize,
    /// Two for the match and for each group, then one for each loop.
    pub registers: usize,
}
stored!(Program { code, sets, ranges, groups, registers });

impl Program {
    pub fn compile(node: &Node, groups: usize) -> Result<Self, String> {
        let mut program = Self { groups, registers: 2 * groups + 2, ..Self::default() };
        program.node(node)?;
        program.emit(Operation::Accept, [0; 3]);
        Ok(program)
    }

    #[inline]
    pub fn has(&self, set: u32, letter: char) -> bool {
        let (set, code) = (&self.sets[set as usize], letter as u32);
        if letter.is_ascii() {
            return set.ascii[code as usize / 32] >> (code % 32) & 1 != 0;
        }
        let ranges = &self.ranges[set.first_range as usize..set.end_range as usize];
        ranges.get(ranges.partition_point(|range| range[1] < code)).is_some_and(|range| range[0] <= code)
    }

    fn here(&self) -> u32 {
        self.code.len() as u32
    }

    fn emit(&mut self, operation: Operation, [a, b, c]: [u32; 3]) -> usize {
        self.code.push(Instruction { operation, a, b, c });
        self.code.len() - 1
    }

    fn run(&mut self, class: &ClassUnicode, least: u32, most: u32) {
        let set = self.add_set(class);
        self.emit(Operation::Run, [set, least, most]);
    }

    /// The set of word characters, which all boundaries share.
    fn word_set(&mut self) -> u32 {
        let boundary = self.code.iter().find(|instruction| instruction.operation == Operation::Boundary);
        let shared = boundary.map(|boundary| boundary.b);
        shared.unwrap_or_else(|| self.add_set(&class::named("word", false).expect("it is a class")))
    }

    fn add_set(&mut self, class: &ClassUnicode) -> u32 {
        let mut set = Set { first_range: self.ranges.len() as u32, ..Set::zeroed() };
        for code in class.iter().flat_map(|range| range.start() as usize..(range.end() as usize + 1).min(128)) {
            set.ascii[code / 32] |= 1 << (code % 32);
        }
        let others = class.iter().filter(|range| !range.end().is_ascii());
        self.ranges.edit(|ranges| ranges.extend(others.map(|range| [range.start() as u32, range.end() as u32])));
        self.sets.push(Set { end_range: self.ranges.len() as u32, ..set });
        self.sets.len() as u32 - 1
    }

    fn node(&mut self, node: &Node) -> Result<(), String> {
        if self.code.len() + self.ranges.len() / RANGES_PER_INSTRUCTION > MAX_INSTRUCTIONS {
            return Err(format!("it needs more than {MAX_INSTRUCTIONS} instructions"));
        }
        match node {
            Node::Class(class) => match class.ranges() {
                [only] if only.len() == 1 => _ = self.emit(Operation::Letter, [only.start() as u32, 0, 0]),
                _ => self.run(class, 1, 1),
            },
            Node::Sequence(items) => items.iter().try_for_each(|item| self.node(item))?,
            Node::Choice(choices) => self.choice(choices)?,
            Node::Repeat { body, least, most, is_greedy } => match &**body {
                Node::Class(class) if *is_greedy => self.run(class, *least, most.unwrap_or(u32::MAX)),
                body => self.repeat(body, *least, *most, *is_greedy)?,
            },
            Node::Capture(group, body) => {
                self.emit(Operation::Save, [2 * *group as u32, 0, 0]);
                self.node(body)?;
                self.emit(Operation::Save, [2 * *group as u32 + 1, 0, 0]);
            }
            Node::Enclosed(enclosure, body) => self.enclosed(*enclosure, body)?,
            Node::BackReference { group, ignores_case } => {
                self.emit(Operation::BackReference, [*group as u32, u32::from(*ignores_case), 0]);
            }
            Node::Anchor(anchor) => {
                let (operation, neighbours) = match anchor {
                    Anchor::Start => (Operation::Start, 0),
                    Anchor::End => (Operation::End, 0),
                    Anchor::WordBoundary => (Operation::Boundary, 0b0110),
                    Anchor::NoWordBoundary => (Operation::Boundary, 0b1001),
                    Anchor::WordStart => (Operation::Boundary, 0b0010),
                    Anchor::WordEnd => (Operation::Boundary, 0b0100),
                };
                let set = if operation == Operation::Boundary { self.word_set() } else { 0 };
                self.emit(operation, [neighbours, set, 0]);
            }
        }
        Ok(())
    }

    fn choice(&mut self, choices: &[Node]) -> Result<(), String> {
        let Some((last, earlier)) = choices.split_last() else { return Ok(()) };
        let mut exits = Vec::new();
        for choice in earlier {
            let fork = self.emit(Operation::Fork, [self.here() + 1, 0, 0]);
            self.node(choice)?;
            exits.push(self.emit(Operation::Jump, [0; 3]));
            self.code[fork].b = self.here();
        }
        self.node(last)?;
        exits.into_iter().for_each(|exit| self.code[exit].a = self.here());
        Ok(())
    }

    fn repeat(&mut self, body: &Node, least: u32, most: Option<u32>, is_greedy: bool) -> Result<(), String> {
        let mut forks = Vec::new();
        for round in 0..most.unwrap_or(least) {
            // Even a round that needs no fork takes an instruction, so that the size limit ends any count.
            let operation = if round < least { Operation::Jump } else { Operation::Fork };
            let fork = self.emit(operation, [self.here() + 1, 0, 0]);
            forks.extend((round >= least).then_some(fork));
            self.node(body)?;
        }
        if most.is_none() {
            let (fork, register) = (self.emit(Operation::Fork, [self.here() + 1, 0, 0]), self.registers as u32);
            self.registers += 1;
            self.emit(Operation::Save, [register, 0, 0]);
            self.node(body)?;
            self.emit(Operation::LeaveIfIdle, [register, self.here() + 2, 0]);
            self.emit(Operation::Jump, [fork as u32, 0, 0]);
            forks.push(fork);
        }
        let exit = self.here();
        for fork in forks {
            let Instruction { a, b, .. } = &mut self.code[fork];
            (*a, *b) = if is_greedy { (*a, exit) } else { (exit, *a) };
        }
        Ok(())
    }

    fn enclosed(&mut self, enclosure: Enclosure, body: &Node) -> Result<(), String> {
        let back = || width(body).ok_or("a look-behind must have a fixed length");
        let (operation, back) = match enclosure {
            Enclosure::Atomic => (Operation::Atomic, 0),
            Enclosure::Ahead => (Operation::IfMatches, 0),
            Enclosure::NotAhead => (Operation::UnlessMatches, 0),
            Enclosure::Behind => (Operation::IfMatches, back()?),
            Enclosure::NotBehind => (Operation::UnlessMatches, back()?),
        };
        let start = self.emit(operation, [0, back, 0]);
        self.node(body)?;
        self.emit(Operation::Accept, [0; 3]);
        self.code[start].a = self.here();
        Ok(())
    }
}

/// How many characters every match has, if that is one number.
fn width(node: &Node) -> Option<u32> {
    match node {
        Node::Class(_) => Some(1),
        Node::Sequence(items) => items.iter().try_fold(0u32, |sum, item| sum.checked_add(width(item)?)),
        Node::Choice(choices) => choices.iter().map(width).reduce(|a, b| a.filter(|_| a == b))?,
        Node::Repeat { body, least, most, .. } => width(body)?.checked_mul(most.filter(|most| most == least)?),
        Node::Capture(_, body) | Node::Enclosed(Enclosure::Atomic, body) => width(body),
        Node::BackReference { .. } => None,
        Node::Enclosed(..) | Node::Anchor(_) => Some(0),
    }
}
