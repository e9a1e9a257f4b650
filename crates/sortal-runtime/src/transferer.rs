//! One MRS's way through a transfer grammar, under one budget.

use std::sync::Arc;

use sortal_grammar::Budget;
use sortal_mrs::{Found, Mrs};
use sortal_rewrite::Selection;
use sortal_structures::LocalStrings;

use crate::status::{Ending, guarded};
use crate::{Error, Grammar, Options, Status, Stream, WithOptions, many};

/// A transfer grammar with settings for rewriting MRSs.
#[derive(Debug, Clone)]
pub struct Transferer {
    pub grammar: Grammar,
    pub options: Options,
    selection: Option<Arc<Selection>>,
}

/// What became of one MRS.
#[derive(Debug, Clone)]
pub struct Transfer {
    pub input: String,
    /// `Transferred`, `Empty`, `Limit` or `Error`.
    pub status: Status,
    pub message: Option<String>,
    /// The input's properties and values that the grammar does not take.
    pub notes: Vec<String>,
    /// At least one if the status is `Transferred`, and otherwise none: a half-rewritten MRS is no result.
    pub results: Vec<Mrs>,
}

impl Transfer {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.input.len() + self.results.iter().map(bytes).sum::<usize>()
    }
}

fn bytes(mrs: &Mrs) -> usize {
    400 * mrs.predications.len() + 250 * mrs.variables.len()
}

impl Grammar {
    /// Whether its configuration says `transfer := yes`.
    pub fn is_transfer(&self) -> bool {
        self.compiled().stages.semantics.as_ref().is_some_and(|semantics| semantics.is_transfer)
    }

    /// An error, unless this is a transfer grammar.
    pub fn transferer(&self) -> Result<Transferer, Error> {
        if !self.is_transfer() {
            let help = "the configuration of a transfer grammar says `transfer := yes.`";
            return Err(Error::new("this is not a transfer grammar").with_help(help));
        }
        Ok(Transferer { grammar: self.clone(), options: Options::default(), selection: None })
    }
}

impl Transferer {
    /// Applies only the rules of these names, in the grammar's order. An error has the position of an unknown name.
    pub fn only_rules(self, names: &[&str]) -> Result<Self, (usize, String)> {
        let rules = self.grammar.compiled().stages.rewriting.as_ref().expect("a transfer grammar has them");
        Ok(Self { selection: Some(Arc::new(rules.select(self.grammar.model(), names)?)), ..self })
    }

    /// Rewrites one MRS, which is in the SimpleMRS format. Whatever goes wrong is told by [`Transfer::status`].
    pub fn transfer(&self, mrs: &str) -> Transfer {
        self.transfer_found(Found::whole(mrs))
    }

    /// The same for an MRS that has been read.
    pub fn transfer_found(&self, Found { text, mrs, .. }: Found) -> Transfer {
        let (mut notes, mut results, budget) = (Vec::new(), Vec::new(), self.options.budget());
        let Ending(status, message) = guarded(&self.grammar, Status::Transferred, &mut || match &mrs {
            Ok(mrs) => self.rewrite(mrs, &budget, &mut notes).map(|all| results = all),
            Err(_) if text.trim().is_empty() => Err(Ending(Status::Empty, None)),
            Err(error) => Err(Ending(Status::Error, Some(error.to_string()))),
        });
        Transfer { input: text, status, message, notes, results }
    }

    /// Rewrites MRSs on several threads, and yields the results in order.
    pub fn transfer_many(&self, inputs: Stream<String>) -> Stream<Transfer> {
        many(self.clone(), inputs, |transferer, mrs, _| transferer.transfer(mrs), Transfer::bytes)
    }

    fn rewrite(&self, mrs: &Mrs, budget: &Budget, notes: &mut Vec<String>) -> Result<Vec<Mrs>, Ending> {
        budget.spend(bytes(mrs))?;
        budget.check()?;
        let (signature, mut strings) = (&*self.grammar.model().signature, LocalStrings::default());
        let semantics = self.grammar.compiled().stages.semantics.as_ref().expect("a transfer grammar has them");
        let outcomes = self.grammar.with_stages(|stages| {
            let meaning;
            (meaning, *notes) = semantics.meaning_of(signature, &mut stages.heap, &mut strings, mrs)?;
            let mut rewriter = stages.rewriter(&strings, budget).expect("a transfer grammar has one");
            rewriter.transfer(meaning, self.selection.as_deref())
        })?;
        let write = |outcome| {
            let mrs = semantics.mrs_of(signature, &outcome, &strings);
            budget.spend(bytes(&mrs))?;
            budget.check()?;
            Ok(mrs)
        };
        outcomes.into_iter().take(self.options.best).map(write).collect()
    }
}

impl WithOptions for Transferer {
    fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }
}
