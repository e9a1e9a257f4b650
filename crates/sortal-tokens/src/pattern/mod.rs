//! Regular expressions in the Perl dialect of Boost.Regex, which ACE uses.
//!
//! No library does this job:
//!
//! - Grammars use look-around and back-references, which `regex` lacks.
//! - A large grammar has several hundred patterns. `fancy-regex` would build each anew in every process, whereas a
//!   [`Program`] is kept in the image.
//! - Patterns must mean what they mean to Boost: `[][]`, `{{x}}`, `\l`, `[:punct:]` beyond ASCII. That takes a reader
//!   of our own in any case, and its tree also gives the [`Letters`] that save most searches.
//!
//! Unicode's classes and case folding come from `regex-syntax`.

mod brackets;
mod class;
mod letters;
mod program;
mod run;
mod syntax;

use std::ops::Range;

use smallvec::SmallVec;
use sortal_grammar::{Budget, Stop, compose};
use sortal_image::stored;

pub(crate) use letters::Letters;
use program::Program;
use run::Matcher;
use syntax::{Anchor, Node};

/// The longest pattern, in bytes.
const MAX_BYTES: usize = 1 << 16;
/// After a search of so few steps, reading the clock would be much of the cost.
const UNTIMED_STEPS: usize = 1000;

#[derive(Debug)]
pub struct Pattern {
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
        if written.len() > MAX_BYTES {
            return Err(format!("a regular expression is longer than {MAX_BYTES} bytes"));
        }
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
    pub(crate) fn may_match(&self, letters: Letters) -> bool {
        self.needs.iter().all(|needed| needed.meets(letters))
    }

    /// The first match that starts at `start` or later.
    pub fn find(&self, text: &str, start: usize, budget: &Budget) -> Result<Option<Groups>, Stop> {
        let mut matcher = Matcher::new(&self.program, text);
        let found = matcher
            .find(self.starts, start)
            .map_err(|passed| Stop::limit(format!("the regular expression `{}` {passed}", self.written)))?;
        if matcher.steps > UNTIMED_STEPS {
            budget.check()?;
        }
        Ok(found)
    }
}
