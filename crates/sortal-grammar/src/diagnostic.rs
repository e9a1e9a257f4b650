//! Errors and warnings about a grammar's sources.

use bytemuck::{Pod, Zeroable};
use sortal_image::stored;

use crate::FileId;

/// Lines and columns count from one, and columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}
stored!(Location { file, line, column });

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Severity {
        Error,
        /// An error that ACE passes over. The grammar is built without the faulty part, for those who ask for that.
        Passable,
        Warning,
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Absent only when no file could be read at all.
    pub location: Option<Location>,
    pub message: String,
    /// Other places that bear on it, each with what it contributes.
    pub related: Vec<(Location, String)>,
    /// What to do about it.
    pub help: Option<String>,
}
stored!(Diagnostic { severity, location, message, related, help });

impl Diagnostic {
    pub fn error(location: impl Into<Option<Location>>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            location: location.into(),
            message: message.into(),
            related: vec![],
            help: None,
        }
    }

    pub fn warning(location: impl Into<Option<Location>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(location, message) }
    }

    pub fn with_related(mut self, location: Location, note: impl Into<String>) -> Self {
        self.related.push((location, note.into()));
        self
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help = help.into();
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity != Severity::Warning
    }

    /// Whether no grammar can be built.
    pub fn is_fatal(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Asks whether the writer meant the nearest of some names, if one is near enough.
pub fn suggest<'a>(written: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(written, names).map(|(_, name)| format!("did you mean `{name}`?"))
}

/// The nearest of some names, if one is near enough, with the number of slips that lead to it.
pub fn nearest<'a>(written: &str, names: impl IntoIterator<Item = &'a str>) -> Option<(usize, &'a str)> {
    /// A distance costs the product of two lengths.
    const LONGEST: usize = 100;
    let length = Some(written.chars().count()).filter(|&length| length <= LONGEST)?;
    let most = length.div_ceil(4).min(3);
    let close = names.into_iter().filter(|&name| name != written && name.len().abs_diff(written.len()) <= 2 * most);
    // A slip adds or removes at most two kinds of letter. Counting those is far quicker, and rules out most of a lexicon.
    let kinds = |name: &str| name.chars().fold(0_u64, |kinds, letter| kinds | 1 << (letter as u32 % 64));
    let own = kinds(written);
    let close = close.filter(|name| (kinds(name) ^ own).count_ones() as usize <= 2 * most);
    let (distance, name) = close.map(|name| (strsim::osa_distance(written, name), name)).min()?;
    (distance <= most && distance < length).then_some((distance, name))
}
