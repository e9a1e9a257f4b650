//! The Regular Expression Pre-Processor: rewrites a sentence, then splits it into tokens.

mod aligned;
mod read;
mod rewrite;

use sortal_grammar::{Budget, Stop, Token};
use sortal_image::stored;

pub(crate) use aligned::{Aligned, restore_spelling};
use rewrite::Piece;

use crate::pattern::Pattern;

/// How often a group may run beyond once for each byte of the text.
const SPARE_ROUNDS: usize = 100;
/// How deep groups and modules may call one another.
const MAX_CALL_DEPTH: usize = 64;

#[derive(Debug)]
pub(crate) struct Repp {
    /// The first is the main module.
    groups: Vec<Group>,
    delimiter: Pattern,
}
stored!(Repp { groups, delimiter });

/// A module, which runs once, or a numbered group, which runs until it changes nothing.
#[derive(Debug, Default)]
struct Group {
    name: String,
    iterates: bool,
    steps: Vec<Step>,
}
stored!(Group { name, iterates, steps });

/// A rewrite has a pattern and a replacement, a mask has a pattern alone, and a call has only a group.
#[derive(Debug, Default)]
struct Step {
    pattern: Option<Pattern>,
    replacement: Option<Vec<Piece>>,
    call: Option<usize>,
}
stored!(Step { pattern, replacement, call });

impl Repp {
    pub fn tokenize(&self, mut text: Aligned, budget: &Budget) -> Result<Vec<Token>, Stop> {
        self.run(&self.groups[0], &mut text, 0, budget)?;
        let (mut tokens, mut start, mut next) = (Vec::new(), 0, Some(0));
        while let Some(from) = next {
            let Some(groups) = self.delimiter.find(text.as_str(), from, budget)? else { break };
            text.push_token(&mut tokens, start..groups[0].start);
            (start, next) = (groups[0].end, text.resume_after(&groups[0]));
        }
        text.push_token(&mut tokens, start..text.as_str().len());
        Ok(tokens)
    }

    /// Returns whether the text changed.
    fn run(&self, group: &Group, text: &mut Aligned, depth: usize, budget: &Budget) -> Result<bool, Stop> {
        if depth > MAX_CALL_DEPTH {
            return Err(Stop::limit(format!("REPP calls nest more than {MAX_CALL_DEPTH} deep at `{}`", group.name)));
        }
        let rounds = text.as_str().len() + SPARE_ROUNDS;
        for round in 0..rounds {
            budget.check()?;
            let mut changed = false;
            for step in &group.steps {
                match (&step.pattern, &step.replacement, step.call) {
                    (Some(pattern), ..) if !pattern.may_match(text.letters()) => {}
                    (Some(pattern), Some(replacement), _) => changed |= text.rewrite(pattern, replacement, budget)?,
                    (Some(pattern), None, _) => text.mask(pattern, budget)?,
                    (None, _, Some(called)) => changed |= self.run(&self.groups[called], text, depth + 1, budget)?,
                    (None, _, None) => {}
                }
            }
            if !changed || !group.iterates {
                return Ok(changed || round > 0);
            }
        }
        Err(Stop::limit(format!("the REPP group `{}` still rewrites after {rounds} rounds", group.name)))
    }
}

/// Tokenizes for a grammar that has no REPP.
pub(crate) fn split_at_spaces(text: &Aligned) -> Vec<Token> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    for (at, space) in text.as_str().match_indices(char::is_whitespace).chain([(text.as_str().len(), "")]) {
        text.push_token(&mut tokens, start..at);
        start = at + space.len();
    }
    tokens
}
