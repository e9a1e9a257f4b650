//! What a parse did, for grammar writers.

use std::ops::AddAssign;
use std::time::Duration;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct RuleStatistics {
    /// Sets of daughters that passed the quick check.
    pub attempts: u64,
    /// Attempts that did not unify.
    pub failures: u64,
    /// Edges built, packed ones included.
    pub edges: u64,
    /// Edges packed into another.
    pub packed: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Statistics {
    pub chart_time: Duration,
    /// This includes the time that the caller spends on each reading.
    pub unpacking_time: Duration,
    /// Edges left after packing.
    pub passive_edges: u64,
    /// Rules with some daughters matched.
    pub active_edges: u64,
    /// Rules run on daughters. An attempt whose answer is remembered runs none.
    pub unifications: u64,
    /// Structures copied out after a unification.
    pub copies: u64,
    pub subsumption_tests: u64,
    /// Subtrees that the forest offered, but whose whole signs did not unify.
    pub unpacking_failures: u64,
    /// In the order of the grammar's rules. Empty unless asked for.
    pub rules: Vec<RuleStatistics>,
}

impl AddAssign<&Self> for Statistics {
    fn add_assign(&mut self, other: &Self) {
        self.chart_time += other.chart_time;
        self.unpacking_time += other.unpacking_time;
        self.passive_edges += other.passive_edges;
        self.active_edges += other.active_edges;
        self.unifications += other.unifications;
        self.copies += other.copies;
        self.subsumption_tests += other.subsumption_tests;
        self.unpacking_failures += other.unpacking_failures;
        self.rules.resize(self.rules.len().max(other.rules.len()), RuleStatistics::default());
        for (own, other) in self.rules.iter_mut().zip(&other.rules) {
            own.attempts += other.attempts;
            own.failures += other.failures;
            own.edges += other.edges;
            own.packed += other.packed;
        }
    }
}
