//! Why a stage stopped.

use sortal_grammar::Limit;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// The sentence's budget is spent.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A fixed limit of the stage was passed.
    #[error("{0}")]
    TooLarge(String),
    /// The input, or what a rule made of it, is ill-formed.
    #[error("{0}")]
    Faulty(String),
}
