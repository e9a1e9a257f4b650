//! What can be wrong with a suite or a profile.

use std::fmt::Display;
use std::path::Path;

/// It names the file, the line if there is one, and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn reading(path: &Path, cause: impl Display) -> Self {
        Self(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn comparing(path: &Path, cause: impl Display) -> Self {
        let cure = "restore the table, or judge the sentences by their marks with --no-compare";
        Self(format!("cannot compare with {}: {cause}; {cure}", path.display()))
    }

    pub(crate) fn saving(path: &Path, cause: impl Display) -> Self {
        Self(format!("cannot save the profile {}: {cause}", path.display()))
    }

    pub(crate) fn at(path: &Path, line: usize, cause: impl Display) -> Self {
        Self(format!("{}:{line}: {cause}", path.display()))
    }
}
