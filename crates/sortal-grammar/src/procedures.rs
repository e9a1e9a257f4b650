//! How an engine runs rules that do more than unify.

use sortal_structures::Structure;

use crate::{Budget, Stop};

/// One way in which a rule goes on.
#[derive(Debug, Clone)]
pub enum Advance {
    /// The rule wants another daughter. Only the [`Procedures`] that made the state can read it.
    Wants(Structure),
    /// The rule is complete. The first root is the mother; any others are the procedures' own, and travel with it.
    Mother(Structure),
}

/// Runs every rule of a grammar that has goals, disjunctions or the like, taking daughters from left to right.
///
/// Answers must depend on the arguments alone, for an engine remembers them. Each is a reading of its own, equal or
/// not.
pub trait Procedures: Send + Sync {
    /// Runs a rule up to its first daughter.
    fn start(&self, rule: usize, budget: &Budget) -> Result<Vec<Advance>, Stop>;

    /// Gives a waiting rule its next daughter, and runs it up to the one after.
    fn advance(
        &self,
        rule: usize,
        state: &Structure,
        daughter: &Structure,
        budget: &Budget,
    ) -> Result<Vec<Advance>, Stop>;

    /// Whether a sign unifies with a start symbol.
    fn accepts(&self, start: &Structure, sign: &Structure, budget: &Budget) -> Result<bool, Stop>;
}
