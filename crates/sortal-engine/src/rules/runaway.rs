//! What sets a looping rule going.
//!
//! The rule that loops is seldom at fault. Mostly it takes one item off a list, and some word or phrase has failed to say
//! where that list ends. So the sign at the foot of the loop is searched for an open list of which the rule wants an item.

use std::collections::VecDeque;

use sortal_grammar::{Grammar, Origin, Rule};
use sortal_structures::{Cursor, Feature};

/// A loop on an open list is given up once it has made a chain this long.
pub const RUNAWAY_CHAIN: u32 = 300;
/// The most nodes of a rule that are looked at. Those of its valence lie near the top.
const MAX_NODES: usize = 2000;

/// The end of a message that blames the sign which `source` made, if it leaves open a list that the rule takes from.
pub fn blame_open_list(grammar: &Grammar, rule: &Rule, source: Origin, sign: Cursor<'_>) -> Option<String> {
    let path = open_list(grammar, rule, sign)?;
    let names: Vec<_> = path.iter().map(|&feature| grammar.signature.feature_name(feature)).collect();
    let what = if matches!(source, Origin::Entry(_)) { "entry" } else { "rule" };
    Some(format!("; the {what} `{}` leaves the length of its list {} open", source.name(grammar), names.join(".")))
}

fn open_list(grammar: &Grammar, rule: &Rule, sign: Cursor<'_>) -> Option<Vec<Feature>> {
    let (signature, lists) = (&*grammar.signature, grammar.lists.filter(|_| rule.arity() == 1)?);
    let mut waiting = VecDeque::from([(rule.structure.root(1), sign, Vec::new())]);
    for _ in 0..MAX_NODES {
        let (wanted, found, path) = waiting.pop_front()?;
        if signature.subsumes(lists.cons, wanted.ty()) {
            let rests = std::iter::successors(Some(found), |cell| cell.get(signature, lists.rest));
            let end = rests.take(MAX_NODES).last()?.ty();
            if [lists.cons, lists.null].iter().all(|&kind| signature.unify(end, kind).is_some()) {
                return Some(path);
            }
        } else if wanted.is_expanded() || path.is_empty() {
            for &feature in signature.features(wanted.ty()).iter().filter(|it| !grammar.deleted_daughters.contains(it))
            {
                let values = wanted.get(signature, feature).zip(found.get(signature, feature));
                waiting.extend(values.map(|(wanted, found)| (wanted, found, [&path[..], &[feature]].concat())));
            }
        }
    }
    None
}
