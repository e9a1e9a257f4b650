//! Regular expressions in the Perl dialect of Boost.Regex, which ACE uses.
//!
//! A large grammar has several hundred, with look-around and back-references. The Rust libraries that run those
//! either cannot bound backtracking or must build each pattern anew in every process, which takes longer than parsing
//! a sentence. So a pattern compiles to a small program that is kept in the image.

mod class;
mod letters;
mod program;
mod run;
mod syntax;

use std::ops::Range;

use smallvec::SmallVec;
use sortal_grammar::compose;
use sortal_image::stored;

pub(crate) use letters::Letters;
use program::Program;
use syntax::{Anchor, Node};

use crate::Halt;

#[derive(Debug)]
pub(crate) struct Pattern {
    written: String,
    program: Program,
    /// A match has a character of each of these sets.
    needs: Vec<Letters>,
    /// The characters that a match can start with, unless it can be empty.
    starts: Option<Letters>,
}
stored!(Pattern { written, program, needs, starts });

/// The byte ranges of a match and of each of its groups. A group that took no part is empty.
pub(crate) type Groups = SmallVec<[Range<usize>; 6]>;

impl Pattern {
    /// With `whole`, the pattern must match all of a string.
    pub fn new(written: &str, whole: bool) -> Result<Self, String> {
        // Text is composed before it is matched.
        let written = compose(written).into_owned();
        let fault = |cause| format!("`{written}` is not a regular expression: {cause}");
        let (mut node, groups) = syntax::parse(&written).map_err(fault)?;
        if whole {
            node = Node::Sequence(vec![Node::Anchor(Anchor::Start), node, Node::Anchor(Anchor::End)]);
        }
        let program = Program::compile(&node, groups).map_err(fault)?;
        Ok(Self { program, needs: letters::needed(&node), starts: letters::starting(&node), written })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn group_count(&self) -> usize {
        self.program.groups
    }

    /// False only if the pattern cannot match text that has just these letters.
    #[inline]
    pub fn may_match(&self, letters: Letters) -> bool {
        self.needs.iter().all(|needed| needed.meets(letters))
    }

    /// The first match that starts at `start` or later.
    pub fn find(&self, text: &str, start: usize) -> Result<Option<Groups>, Halt> {
        run::find(&self.program, self.starts, text, start)
            .map_err(|_| Halt::TooLarge(format!("the regular expression `{}` backtracks too much", self.written)))
    }
}
