//! Rules, derivation and termination.

use std::fmt;

use sortal_reference::Rules;
use sortal_runtime::{plain_error, with_start_symbols};

use super::{Abstract, Theory};
use crate::Error;

/// Definition 4.3.
#[derive(Debug, Clone)]
pub struct Rule {
    name: String,
    structure: Abstract,
}

impl Rule {
    /// Its name in the grammar.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The daughters and then the mother, which the paper calls body and head.
    pub fn structure(&self) -> &Abstract {
        &self.structure
    }
}

/// The outcome of a search for a derivation. The question is undecidable, so a search has a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// There is one.
    Found,
    /// There is none.
    Exhausted,
    /// There is none within the bound.
    CutOff,
}

impl Search {
    pub(super) fn of(result: Result<sortal_reference::Search, sortal_reference::NoFixPoint>) -> Result<Self, Error> {
        Ok(match result.map_err(|stop| plain_error(stop.to_string()))? {
            sortal_reference::Search::Found => Self::Found,
            sortal_reference::Search::Exhausted => Self::Exhausted,
            sortal_reference::Search::CutOff => Self::CutOff,
        })
    }
}

/// What could be proved of a grammar's computations. It displays as in the JSON of `sortal check`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Definition 4.26: each terminates even without the filter, and has finitely many readings.
    Strong,
    /// Definition 4.27 and theorem 4.28: each terminates with the filter.
    Weak,
    /// Nothing.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Strong => "strong",
            Self::Weak => "weak",
            Self::Unknown => "unknown",
        })
    }
}

/// Section 4.3.4: whether a grammar is off-line parsable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Termination {
    verdict: Verdict,
    cycles: Vec<Vec<String>>,
}

impl Termination {
    /// The verdict, which may say less than is true, and never more.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The names of each group of rules that may go on feeding one another over the same words.
    pub fn cycles(&self) -> &[Vec<String>] {
        &self.cycles
    }
}

/// Section 4. These fail for an ALE grammar whose rules do more than unify.
impl Theory {
    pub(super) fn reference_rules(&self) -> Result<&Rules, Error> {
        let make = || {
            Ok(with_start_symbols(
                &self.grammar().reference_rules()?,
                self.0.parser.start.symbols.iter().map(|symbol| &symbol.1),
            ))
        };
        self.0.rules.get_or_init(make).as_ref().map_err(Error::clone)
    }

    /// Definition 4.4: the rules.
    pub fn rules(&self) -> Result<Vec<Rule>, Error> {
        let rules = self.reference_rules()?.rules.iter();
        Ok(rules.map(|rule| Rule { name: rule.name.clone(), structure: self.wrap(rule.structure.clone()) }).collect())
    }

    /// Definition 4.4: the start symbol. A grammar may have several, or none, and then any structure will do.
    pub fn start_symbols(&self) -> Result<Vec<Abstract>, Error> {
        Ok(self.reference_rules()?.start.iter().map(|start| self.wrap(start.clone())).collect())
    }

    /// Definition 4.5: A → B.
    pub fn strongly_derives(&self, a: &Abstract, b: &Abstract) -> Result<bool, Error> {
        self.types_with(&a.theory);
        self.types_with(&b.theory);
        Ok(self.reference_rules()?.strongly_derives(&a.inner, &b.inner))
    }

    /// Definition 4.10: A ⇝ B, in at most `steps` steps.
    pub fn derives(&self, a: &Abstract, b: &Abstract, steps: usize) -> Result<Search, Error> {
        self.types_with(&a.theory);
        self.types_with(&b.theory);
        Search::of(self.reference_rules()?.derives(&a.inner, &b.inner, steps, &self.0.parser.options.budget()))
    }
}

impl Theory {
    /// Section 4.3.4. If the rules do more than unify, the verdict is [`Verdict::Unknown`] and no cycle is named.
    pub fn termination(&self) -> Termination {
        let Ok(rules) = self.reference_rules() else {
            return Termination { verdict: Verdict::Unknown, cycles: Vec::new() };
        };
        let found = sortal_reference::termination(self.grammar().model(), rules);
        let names = |cycle: &Vec<usize>| cycle.iter().map(|&rule| rules.rules[rule].name.clone()).collect();
        let verdict = match found.verdict {
            sortal_reference::Verdict::Strong => Verdict::Strong,
            sortal_reference::Verdict::Weak => Verdict::Weak,
            sortal_reference::Verdict::Unknown => Verdict::Unknown,
        };
        Termination { verdict, cycles: found.cycles.iter().map(names).collect() }
    }
}
