//! Finds where a reading's list of relations breaks off.
//!
//! A rule joins its daughters' lists by tying the end of each to the start of the next. An entry that leaves its list
//! open has no such end, so all that follows it is lost. The reading still stands, and its MRS looks sound.

use sortal_grammar::{Grammar, Origin, Tree};
use sortal_structures::{Feature, Heap, Structure};

use crate::Semantics;

impl Semantics {
    /// Says which entry or rule has cost a reading some of its relations or handle constraints, if any has.
    pub fn broken_list(&self, grammar: &Grammar, heap: &mut Heap, tree: &Tree) -> Option<String> {
        let signature = &*grammar.signature;
        let paths = self.geometry.lists().map(|list| [&self.path[..], list].concat());
        let lists: Vec<_> = paths.map(|path| List { grammar, path }).collect();
        let list = lists.iter().find(|list| list.is_open(heap, &tree.structure) && list.loses_members(tree))?;
        let mut culprit = tree;
        while let Some(daughter) = culprit.daughters.iter().find(|daughter| list.is_open(heap, &daughter.structure)) {
            culprit = daughter;
        }
        let name =
            list.path.iter().rev().map(|&feature| signature.feature_name(feature)).find(|&name| name != "LIST")?;
        let kind = if matches!(culprit.origin, Origin::Entry(_)) { "entry" } else { "rule" };
        let culprit = culprit.origin.name(grammar);
        Some(format!(
            "`{name}` breaks off in the {kind} `{culprit}`, which leaves the list open, so the MRS lacks what follows"
        ))
    }
}

struct List<'a> {
    grammar: &'a Grammar,
    /// From a sign to the list's first cell.
    path: Vec<Feature>,
}

impl List<'_> {
    /// Whether it ends neither in an empty list nor, as a difference list does, in a node that its owner points to.
    fn is_open(&self, heap: &mut Heap, sign: &Structure) -> bool {
        let (signature, Some(lists), Some((&own, to_owner))) =
            (&*self.grammar.signature, self.grammar.lists, self.path.split_last())
        else {
            return false;
        };
        heap.clear();
        let root = heap.load(sign);
        let Some(owner) = heap.get_path(signature, root, to_owner) else { return false };
        let Some(mut end) = heap.get(signature, owner, own) else { return false };
        for _ in 0..sign.cells().len() {
            let Some(rest) = heap.get(signature, end, lists.rest) else { break };
            end = rest;
        }
        let mut others = signature.features(heap.ty(owner)).iter().filter(|&&feature| feature != own);
        !signature.subsumes(lists.null, heap.ty(end))
            && !others.any(|&feature| {
                heap.get(signature, owner, feature).is_some_and(|last| heap.resolve(last) == heap.resolve(end))
            })
    }

    fn length(&self, sign: &Structure) -> usize {
        let (signature, first) = (&*self.grammar.signature, sign.root(0).path(&self.grammar.signature, &self.path));
        let cells = std::iter::successors(first, |cell| cell.get(signature, self.grammar.lists?.rest));
        cells.take(sign.cells().len()).count().saturating_sub(1)
    }

    /// Whether some phrase has a shorter list than its daughters have together.
    fn loses_members(&self, tree: &Tree) -> bool {
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            if self.length(&tree.structure)
                < tree.daughters.iter().map(|daughter| self.length(&daughter.structure)).sum()
            {
                return true;
            }
            pending.extend(tree.daughters.iter().map(|daughter| &**daughter));
        }
        false
    }
}
