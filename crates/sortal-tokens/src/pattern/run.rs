//! The backtracking matcher.

use smallvec::SmallVec;

use super::class::lower;
use super::program::{Instruction, Operation, Program};
use super::{Groups, Letters};

/// The most steps of one search: some tens of milliseconds.
const MAX_STEPS: usize = 5_000_000;
/// The most choices that may be open at once.
const MAX_CHOICES: usize = 500_000;
const UNSET: usize = usize::MAX;
/// How many bytes of a back-reference count as one step.
const BYTES_PER_STEP: usize = 32;

#[derive(Debug, thiserror::Error)]
pub(super) enum Exhausted {
    #[error("takes more than {MAX_STEPS} steps")]
    Steps,
    #[error("has more than {MAX_CHOICES} choices open")]
    Choices,
}

/// What to do when a path fails.
#[derive(Clone, Copy)]
enum Retreat {
    Resume {
        next: u32,
        at: usize,
    },
    /// Resume one character before `at`, and so on back to `floor`.
    GiveBack {
        next: u32,
        at: usize,
        floor: usize,
    },
    Restore {
        register: u32,
        old: usize,
    },
}

pub(super) struct Matcher<'a> {
    program: &'a Program,
    text: &'a str,
    registers: SmallVec<[usize; 16]>,
    retreats: SmallVec<[Retreat; 32]>,
    pub steps: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(program: &'a Program, text: &'a str) -> Self {
        let registers = SmallVec::from_elem(UNSET, program.registers);
        Self { program, text, registers, retreats: SmallVec::new(), steps: 0 }
    }

    pub fn find(&mut self, starts: Option<Letters>, start: usize) -> Result<Option<Groups>, Exhausted> {
        let (program, text) = (self.program, self.text);
        let tries = if program.code[0].operation == Operation::Start { 1 } else { usize::MAX };
        let letters = text[start..].char_indices().map(|(offset, letter)| (start + offset, Some(letter)));
        for (at, letter) in letters.chain([(text.len(), None)]).take(tries) {
            if starts.is_none_or(|starts| letter.is_some_and(|letter| starts.may_have(letter)))
                && let Some(end) = self.run(0, at)?
            {
                (self.registers[0], self.registers[1]) = (at, end);
                return Ok(Some((0..=program.groups).map(|group| self.group(group).unwrap_or(0..0)).collect()));
            }
        }
        Ok(None)
    }

    fn group(&self, number: usize) -> Option<std::ops::Range<usize>> {
        let (start, end) = (self.registers[2 * number], self.registers[2 * number + 1]);
        (start <= end && end != UNSET).then_some(start..end)
    }

    /// Where a match from this instruction and position ends. It calls itself only as deep as enclosures nest.
    fn run(&mut self, mut next: u32, mut at: usize) -> Result<Option<usize>, Exhausted> {
        let (text, base) = (self.text, self.retreats.len());
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS || self.retreats.len() > MAX_CHOICES {
                return Err(if self.steps > MAX_STEPS { Exhausted::Steps } else { Exhausted::Choices });
            }
            let Instruction { operation, a, b, c } = self.program.code[next as usize];
            next += 1;
            let reached = match operation {
                Operation::Letter => {
                    text[at..].chars().next().filter(|&letter| letter as u32 == a).map(|letter| at + letter.len_utf8())
                }
                Operation::Run => self.take_run(a, b, c, next, at),
                Operation::Fork => {
                    self.retreats.push(Retreat::Resume { next: b, at });
                    next = a;
                    continue;
                }
                Operation::Jump => {
                    next = a;
                    continue;
                }
                Operation::Save => {
                    let old = std::mem::replace(&mut self.registers[a as usize], at);
                    self.retreats.push(Retreat::Restore { register: a, old });
                    continue;
                }
                Operation::LeaveIfIdle => {
                    next = if self.registers[a as usize] == at { b } else { next };
                    continue;
                }
                Operation::BackReference => {
                    let group = self.group(a as usize).map(|group| &text[group]);
                    self.steps += group.map_or(0, str::len) / BYTES_PER_STEP;
                    group.and_then(|group| after_copy(group, &text[at..], b == 1)).map(|rest| text.len() - rest.len())
                }
                Operation::Start => (at == 0).then_some(at),
                Operation::End => (at == text.len()).then_some(at),
                Operation::Boundary => {
                    let (before, after) = (text[..at].chars().next_back(), text[at..].chars().next());
                    let word = |letter: Option<char>| u32::from(letter.is_some_and(|own| self.program.has(b, own)));
                    // To Boost, `\B` never holds at an end of the text.
                    let is_possible = before.and(after).is_some() || word(before) != word(after);
                    (is_possible && a >> (2 * word(before) + word(after)) & 1 != 0).then_some(at)
                }
                Operation::Atomic | Operation::IfMatches | Operation::UnlessMatches => {
                    self.steps += at.min(b as usize);
                    let mut earlier = [at].into_iter().chain(text[..at].char_indices().rev().map(|(at, _)| at));
                    let end = earlier.nth(b as usize).map(|from| self.run(next, from)).transpose()?.flatten();
                    next = a;
                    match operation {
                        Operation::Atomic => end,
                        _ => (end.is_some() == (operation == Operation::IfMatches)).then_some(at),
                    }
                }
                Operation::Accept => {
                    // The choices are final, but a later failure must still undo the captures.
                    let own = self.retreats.drain(base..).filter(|retreat| matches!(retreat, Retreat::Restore { .. }));
                    let restores: SmallVec<[Retreat; 16]> = own.collect();
                    self.retreats.extend(restores);
                    return Ok(Some(at));
                }
            };
            match reached.map(|reached| (next, reached)).or_else(|| self.retreat(base)) {
                Some(state) => (next, at) = state,
                None => return Ok(None),
            }
        }
    }

    #[inline]
    fn take_run(&mut self, set: u32, least: u32, most: u32, next: u32, start: usize) -> Option<usize> {
        let (mut at, mut floor, mut count) = (start, start, 0);
        for letter in self.text[start..].chars().take(most as usize).take_while(|&letter| self.program.has(set, letter))
        {
            (at, count) = (at + letter.len_utf8(), count + 1);
            floor = if count <= least { at } else { floor };
        }
        self.steps += count as usize;
        if at > floor {
            self.retreats.push(Retreat::GiveBack { next, at, floor });
        }
        (count >= least).then_some(at)
    }

    /// The instruction and position of the latest open choice above `base`.
    #[inline]
    fn retreat(&mut self, base: usize) -> Option<(u32, usize)> {
        while self.retreats.len() > base {
            match self.retreats.pop()? {
                Retreat::Resume { next, at } => return Some((next, at)),
                Retreat::GiveBack { next, at, floor } => {
                    let at = at - self.text[..at].chars().next_back()?.len_utf8();
                    if at > floor {
                        self.retreats.push(Retreat::GiveBack { next, at, floor });
                    }
                    return Some((next, at));
                }
                Retreat::Restore { register, old } => self.registers[register as usize] = old,
            }
        }
        None
    }
}

fn after_copy<'t>(original: &str, text: &'t str, ignores_case: bool) -> Option<&'t str> {
    if !ignores_case {
        return text.strip_prefix(original);
    }
    original.chars().try_fold(text, |rest, wanted| rest.strip_prefix(|letter| lower(letter) == lower(wanted)))
}
