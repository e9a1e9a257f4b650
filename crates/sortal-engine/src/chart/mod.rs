//! The chart: every way in which rules can cover a part of the input, as packed categories.
//!
//! There can be exponentially many trees, so the chart never builds one. It has a *cell* for each part of the input
//! that something covers. A cell has a node for each category, and a node lists its derivations: a word, or a rule with
//! the nodes of its daughters.
//!
//! What happens inside a cell does not depend on what the cell covers: [`builder`] adds nodes and watches for loops,
//! and [`packing`] puts nodes under more general ones. A kind of chart only says which cells there are, and which feed
//! which. [`spans`] does so for a sentence, and [`relations`] for a meaning.

mod binary;
mod builder;
mod cell;
mod packing;
pub mod relations;
pub mod spans;

use sortal_grammar::{Limit, Stop};

pub use cell::{ChartCell, Made, NodeId};

use crate::rules::Restriction;

/// How carefully a chart is built. Each attempt gives way to the next if rules seem to loop in a cell. Only whole signs
/// show whether a loop is real, so only they may cut one short.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    /// The smallest categories, generalised wherever that opens them to no further rule. Many trees of its forest fail,
    /// but few of the best ones do. It also gives way if too many fail.
    Bold,
    /// The same, but only categories that nearly agree are generalised.
    Fast,
    /// The same, but in all save the largest cells they must agree in their whole vectors.
    Fine,
    /// Like `Fast`, but categories leave out only what the grammar says they may.
    Cautious,
    /// Whole signs. Only equal ones pack, and a derivation that contains its own sign is dropped.
    WholeSigns,
    /// Also the paper's subsumption filter: a rule's result is dropped if its cell has a more general one.
    MostGeneral,
}

impl Attempt {
    pub fn next(self) -> Self {
        match self {
            Self::Bold => Self::Fast,
            Self::Fast | Self::Fine => Self::Cautious,
            Self::Cautious => Self::WholeSigns,
            Self::WholeSigns | Self::MostGeneral => Self::MostGeneral,
        }
    }

    pub fn restriction(self) -> Restriction {
        match self {
            Self::Bold | Self::Fast | Self::Fine => Restriction::Learnt,
            Self::Cautious => Restriction::Declared,
            Self::WholeSigns | Self::MostGeneral => Restriction::None,
        }
    }

    fn cuts_loops(self) -> bool {
        matches!(self, Self::WholeSigns | Self::MostGeneral)
    }
}

/// Why an attempt did not finish.
#[derive(Debug, Clone)]
pub enum Interruption {
    /// The next [`Attempt`] may.
    Retry,
    Stop(Stop),
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Limit> for Interruption {
    fn from(limit: Limit) -> Self {
        Stop::from(limit).during("while building the chart").into()
    }
}
