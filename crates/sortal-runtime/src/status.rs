//! How the work on one input ended.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sortal_grammar::{Limit, Stop};

use crate::Grammar;

/// How a parse ended. It displays as in the JSON of `sortal parse`: `no-parse`, for example.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There are readings, and all that were asked for were found.
    Parsed,
    /// The grammar rejects the sentence.
    NoParse,
    /// The lexicon does not cover the sentence.
    UnknownWords,
    /// There are no tokens.
    Empty,
    /// The parser gave up. There may be readings, but there may be others too, and better ones.
    Limit,
    /// The input is malformed, or a stage failed on it.
    Error,
    /// There are sentences for the meaning, and all that were asked for were found.
    Generated,
    /// The grammar has no sentence for the meaning.
    NoResult,
    /// The transfer rules have done their work on an MRS.
    Transferred,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Parsed => "parsed",
            Self::NoParse => "no-parse",
            Self::UnknownWords => "unknown-words",
            Self::Empty => "empty",
            Self::Limit => "limit",
            Self::Error => "error",
            Self::Generated => "generated",
            Self::NoResult => "no-result",
            Self::Transferred => "transferred",
        })
    }
}

/// How the work ended, with a message if there is more to say.
pub struct Ending(pub Status, pub Option<String>);

impl From<Limit> for Ending {
    fn from(limit: Limit) -> Self {
        Self(Status::Limit, Some(limit.to_string()))
    }
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        Self(if stop.is_error { Status::Error } else { Status::Limit }, Some(stop.message))
    }
}

/// Runs the work on one input. Even a panic is only that input's error, so it never costs the next one its answer.
pub fn guarded(grammar: &Grammar, success: Status, work: &mut dyn FnMut() -> Result<(), Ending>) -> Ending {
    let changed = || {
        grammar.check_image().err().map(|error| Ending(Status::Error, Some(error.diagnostics()[0].message().into())))
    };
    if let Some(ending) = changed() {
        return ending;
    }
    let ending = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => Ending(success, None),
        Ok(Err(ending)) => ending,
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Ending(Status::Error, Some(format!("a bug in Sortal: {}", cause.unwrap_or("it panicked"))))
        }
    };
    // What the workers have grown to would otherwise come on top of the next input's memory.
    if ending.0 == Status::Limit {
        grammar.free_scratch();
    }
    changed().unwrap_or(ending)
}
