//! Finds what some of the remaining trees have and others lack.
//!
//! The trees are too many to look at. But the number that have a chain is the number of ways to complete the tree
//! around its top, times the number of ways to go on below its end, and one pass down the forest finds both.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_engine::{Derivation, Forest, NodeId};
use sortal_grammar::{Budget, Grammar, Limit, Tree};
use sortal_order::Order;
use sortal_tsdb::Decision;

use crate::chains::{Chain, Chains, JOINT, NO_CHAIN, Step};
use crate::count::{Count, Inside};

/// A question whose answer rules out some trees.
#[derive(Debug, Clone)]
pub struct Discriminant {
    /// The decision that says yes. It names a whole chain, or one rule or lexical type in it.
    pub yes: Decision,
    /// The decision that says no. FFTB takes any decision on a whole chain for a yes, so a chain has one only if some
    /// name in it stands for just the same trees.
    pub no: Option<Decision>,
    /// How many of the trees have it.
    pub count: Count,
}

/// How many trees have each chain over each span.
pub struct Tally<'g> {
    grammar: &'g Grammar,
    chains: Chains<'g>,
    counts: FxHashMap<(Range<usize>, Chain), Count>,
    total: Count,
}

/// For a node, each upper part of a chain that can lead to it, with the number of ways to complete the tree around it.
type Contexts = FxHashMap<NodeId, Vec<(Chain, Count)>>;

fn add(contexts: &mut Contexts, node: NodeId, chain: Chain, count: Count) {
    let known = contexts.entry(node).or_default();
    match known.iter_mut().find(|(own, _)| *own == chain) {
        Some((_, sum)) => *sum += count,
        None => known.push((chain, count)),
    }
}

impl<'g> Tally<'g> {
    fn new(grammar: &'g Grammar, total: Count) -> Self {
        Self { grammar, chains: Chains::new(grammar), counts: FxHashMap::default(), total }
    }

    pub fn of_trees(grammar: &'g Grammar, trees: &[&Tree]) -> Self {
        let mut tally = Self::new(grammar, trees.len().into());
        for tree in trees {
            for key in tally.chains.of_tree(tree) {
                *tally.counts.entry(key).or_default() += Count::ONE;
            }
        }
        tally
    }

    pub fn of_forest(grammar: &'g Grammar, forest: &Forest, inside: &Inside, budget: &Budget) -> Result<Self, Limit> {
        let (mut tally, mut contexts) = (Self::new(grammar, inside.total), Contexts::default());
        for &root in forest.roots() {
            tally.descend(forest, inside, root, &[(NO_CHAIN, Count::ONE)], &mut contexts);
        }
        for &node in inside.order.iter().rev() {
            budget.check()?;
            let own = contexts.remove(&node).unwrap_or_default();
            for packed in forest.packed(node) {
                own.iter().for_each(|&(chain, count)| add(&mut contexts, packed, chain, count));
            }
            tally.descend(forest, inside, node, &own, &mut contexts);
        }
        Ok(tally)
    }

    /// Hands a node's contexts down through its own derivations.
    fn descend(&mut self, forest: &Forest, inside: &Inside, node: NodeId, own: &[(Chain, Count)], all: &mut Contexts) {
        let (span, around) = (forest.span(node), own.iter().map(|&(_, count)| count).sum::<Count>());
        // A rule's branching derivations end their chains alike, so the contexts are gone through once for them all.
        let mut endings: Vec<(usize, Derivation<'_>, Count)> = Vec::new();
        for derivation in forest.derivations(node).filter(|_| !own.is_empty()) {
            let daughters = derivation.daughters();
            let without = |skipped: usize| -> Count {
                daughters.iter().enumerate().filter(|(at, _)| *at != skipped).map(|(_, &it)| inside.of(it)).product()
            };
            let (below, through) = (without(usize::MAX), daughters.iter().position(|&it| forest.span(it) == span));
            for (at, &daughter) in daughters.iter().enumerate().filter(|(at, _)| Some(*at) != through) {
                add(all, daughter, NO_CHAIN, around * without(at));
            }
            match (derivation, through) {
                (_, Some(at)) => {
                    for &(above, count) in own {
                        let chain = match self.chains.step(forest, node, above, derivation) {
                            Step::Continues(chain, _) => chain,
                            _ => NO_CHAIN,
                        };
                        add(all, daughters[at], chain, count * without(at));
                    }
                }
                (Derivation::Rule(rule, _), None) => match endings.iter_mut().find(|(known, ..)| *known == rule) {
                    Some((.., sum)) => *sum += below,
                    None => endings.push((rule, derivation, below)),
                },
                _ => endings.push((usize::MAX, derivation, below)),
            }
        }
        for (_, derivation, below) in endings {
            for &(above, count) in own {
                if let Step::Ends(chain) = self.chains.step(forest, node, above, derivation) {
                    *self.counts.entry((span.clone(), chain)).or_default() += count * below;
                }
            }
        }
    }

    /// Those that come nearest to halving the trees are first, since either answer to them settles much.
    pub fn discriminants(&self) -> Vec<Discriminant> {
        let labelled = |((span, chain), &count): (&(Range<usize>, Chain), &Count)| {
            ((span.start, span.end), self.chains.label(*chain), count)
        };
        let mut all: Vec<_> = self.counts.iter().map(labelled).collect();
        all.order_by_key(|&(span, label, _)| (span, label));
        // Entries of one lexical type give chains of one label.
        all.dedup_by(|(span, label, count), kept| {
            ((*span, *label) == (kept.0, kept.1)).then(|| kept.2 += *count).is_some()
        });
        let rules: FxHashSet<&str> = self.grammar.rules.iter().map(|rule| &*rule.name).collect();
        let mut found = Vec::new();
        for chains in all.chunk_by(|one, other| one.0 == other.0) {
            let (start, end) = chains[0].0;
            let decision = |state, kind, key: &str| Decision {
                state,
                kind,
                key: key.to_owned(),
                start: start as i64,
                end: end as i64,
                ..Decision::default()
            };
            let of_name =
                |state, name| decision(state, if rules.contains(name) { Decision::RULE } else { Decision::TYPE }, name);
            // For each name, the positions of the chains that have it.
            let mut holders = FxHashMap::<&str, Vec<usize>>::default();
            for (at, (_, label, _)) in chains.iter().enumerate() {
                for name in label.split(JOINT) {
                    let own = holders.entry(name).or_default();
                    own.extend((own.last() != Some(&at)).then_some(at));
                }
            }
            for &(_, label, count) in chains {
                let no =
                    label.split(JOINT).find(|name| holders[name].len() == 1).map(|name| of_name(Decision::NO, name));
                found.push(Discriminant { yes: decision(Decision::YES, Decision::CHAIN, label), no, count });
            }
            // Names that always stand together ask the same question.
            let mut shared: Vec<_> = holders.iter().filter(|(_, own)| own.len() > 1).collect();
            shared.order_by_key(|(name, _)| **name);
            let mut asked = FxHashSet::default();
            for (&name, own) in shared.into_iter().filter(|(_, own)| asked.insert(*own)) {
                let count = own.iter().map(|&at| chains[at].2).sum();
                found.push(Discriminant {
                    yes: of_name(Decision::YES, name),
                    no: Some(of_name(Decision::NO, name)),
                    count,
                });
            }
        }
        found.retain(|discriminant| discriminant.count != self.total);
        // Rounded, so that a share and its complement tie.
        let imbalance = |it: &Discriminant| ((it.count.size() / self.total.size() - 0.5).abs() * 1e12).round() as u64;
        found.order_by_key(|it| (imbalance(it), it.yes.start - it.yes.end));
        found
    }
}
