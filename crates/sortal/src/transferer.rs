//! From meanings to meanings.

use sortal_runtime::WithOptions;

use crate::Status;
use crate::parser::owned;
use crate::settings::limits_and_threads;

/// A transfer grammar with settings for rewriting MRSs. Make one with
/// [`Grammar::transferer`](crate::Grammar::transferer).
#[derive(Debug, Clone)]
pub struct Transferer(pub(crate) sortal_runtime::Transferer);

impl Transferer {
    /// Gives only the first `count` results, and at least one.
    pub fn best(self, count: usize) -> Self {
        Self(self.0.best(count))
    }

    limits_and_threads!();

    /// Rewrites one MRS, which is in SimpleMRS or MRS JSON. Whatever goes wrong is told by [`Transfer::status`].
    pub fn transfer(&self, mrs: &str) -> Transfer {
        Transfer::new(self.0.transfer(mrs))
    }

    /// Rewrites MRSs on several threads, and yields the results in order. It reads only a little ahead.
    pub fn transfer_many<I>(&self, inputs: I) -> impl Iterator<Item = Transfer> + Send + use<I>
    where
        I: IntoIterator<Item: AsRef<str> + Send + 'static, IntoIter: Send + 'static>,
    {
        self.0.transfer_many(owned(inputs)).map(Transfer::new)
    }
}

/// The result for one MRS.
#[derive(Debug, Clone)]
pub struct Transfer {
    input: String,
    status: Status,
    message: Option<String>,
    notes: Vec<String>,
    results: Vec<String>,
}

impl Transfer {
    fn new(sortal_runtime::Transfer { input, status, message, notes, results, .. }: sortal_runtime::Transfer) -> Self {
        Self { input, status, message, notes, results: results.iter().map(ToString::to_string).collect() }
    }

    /// The MRS, as it was given.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// [`Status::Transferred`], [`Status::Empty`], [`Status::Limit`] or [`Status::Error`].
    pub fn status(&self) -> Status {
        self.status
    }

    /// The limit that was reached, or the error.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The input's properties and values that the grammar does not take.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The rewritten MRSs, in the SimpleMRS format. There are none after a limit or an error.
    pub fn results(&self) -> &[String] {
        &self.results
    }
}
