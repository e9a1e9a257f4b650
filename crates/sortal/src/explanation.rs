//! Why there is no parse.

use std::fmt;

use crate::Status;

/// Why a sentence has no parse, or why a rule does not apply. It displays as a report with the likeliest cause first;
/// the alternate form, `{:#}`, is coloured for a terminal.
#[derive(Debug, Clone)]
pub struct Explanation(pub(crate) sortal_explain::Explanation);

impl Explanation {
    /// How the parse of the sentence ended.
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// The nearest sentences that do parse, the likeliest first.
    pub fn repairs(&self) -> impl Iterator<Item = &str> {
        self.0.report().causes.iter().flat_map(|cause| &cause.repairs).map(|repair| repair.sentence.as_str())
    }

    /// The report as one line of JSON. Later releases may add keys.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
