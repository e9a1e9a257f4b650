//! Cuts a forest down to the trees that agree with some decisions.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sortal_engine::{Derivation, Forest, NodeId};
use sortal_grammar::{Budget, Grammar, Limit};
use sortal_text::is_same_name;
use sortal_tsdb::Decision;

use crate::chains::{Chain, Chains, JOINT, Step};

/// Whether a chain is what the decision speaks of, whatever its answer.
pub fn describes(decision: &Decision, label: &str) -> bool {
    match decision.kind {
        Decision::CHAIN => is_same_name(&decision.key, label),
        _ => label.split(JOINT).any(|name| is_same_name(&decision.key, name)),
    }
}

struct Filter<'a> {
    forest: &'a Forest,
    chains: Chains<'a>,
    by_span: FxHashMap<Range<usize>, Vec<&'a Decision>>,
    /// The spans that a yes has made constituents.
    required: Vec<Range<usize>>,
    verdicts: FxHashMap<(Range<usize>, Chain), bool>,
}

/// `length` is that of the sentence.
pub fn apply(
    grammar: &Grammar,
    forest: &Forest,
    length: usize,
    decisions: &[Decision],
    budget: &Budget,
) -> Result<Forest, Limit> {
    let (by_span, required, verdicts) = Default::default();
    let mut filter = Filter { forest, chains: Chains::new(grammar), by_span, required, verdicts };
    for (decision, answer) in decisions.iter().filter_map(|decision| Some((decision, decision.answer()?))) {
        let is_span = 0 <= decision.start && decision.start < decision.end && decision.end <= length as i64;
        if is_span {
            let span = decision.start as usize..decision.end as usize;
            filter.required.extend(Some(span.clone()).filter(|_| answer));
            filter.by_span.entry(span).or_default().push(decision);
        } else if answer {
            return forest.select(&mut |_, _, _, _| false, budget);
        }
    }
    forest.select(&mut |node, above, derivation, states| filter.admits(node, above, derivation, states), budget)
}

impl Filter<'_> {
    /// A node's state is the part of its chain that lies above it, but only over a span that has decisions.
    fn admits(&mut self, node: NodeId, above: Chain, derivation: Derivation<'_>, states: &mut [Chain]) -> bool {
        let span = self.forest.span(node);
        let mut is_decided_here = false;
        if let Some(decisions) = self.by_span.get(&span) {
            match self.chains.step(self.forest, node, above, derivation) {
                Step::Continues(chain, position) => states[position] = chain,
                Step::Ends(chain) => {
                    let label = self.chains.label(chain);
                    let agrees = || decisions.iter().all(|it| it.answer() == Some(describes(it, label)));
                    is_decided_here = *self.verdicts.entry((span.clone(), chain)).or_insert_with(agrees);
                    if !is_decided_here {
                        return false;
                    }
                }
                Step::Outside => {}
            }
        }
        // A required span that is not handed down whole to some daughter is crossed, or lies inside a word.
        let lies_in = |inner: &Range<usize>, outer: &Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
        let mut inside = self.required.iter().filter(|&it| lies_in(it, &span) && !(is_decided_here && *it == span));
        inside.all(|it| derivation.daughters().iter().any(|&daughter| lies_in(it, &self.forest.span(daughter))))
    }
}
