//! What `--show` can name.

use clap::ValueEnum;
use sortal_mrs::GraphKind;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    Tree,
    Derivation,
    Mrs,
    Dmrs,
    Eds,
    Structure,
}

impl Part {
    pub fn named(name: &str) -> Result<Self, String> {
        Self::from_str(name, false)
    }

    pub(crate) fn graph(self) -> Option<GraphKind> {
        match self {
            Self::Dmrs => Some(GraphKind::Dmrs),
            Self::Eds => Some(GraphKind::Eds),
            _ => None,
        }
    }
}
