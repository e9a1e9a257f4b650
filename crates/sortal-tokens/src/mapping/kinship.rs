//! Words that lexical rules made of one entry hold the very same tokens, not copies of them.
//!
//! So a rule that wants one word's token native and another's generic chooses between entries, but leaves an entry and
//! its own forms alone. ACE behaves so because such signs share their unchanged nodes in memory.

use sortal_grammar::Tree;
use sortal_structures::probe::Paths;
use sortal_structures::{Feature, Heap, Restrictor, Signature, Structure};

use super::rule::Rule;
use crate::token::TokenLayout;

pub(super) struct Kinship<'a> {
    pub layout: &'a TokenLayout,
    pub words: &'a [&'a Tree],
}

/// Two slots of a rule, and the path at which their words have one token.
pub(super) type SharedToken = ([usize; 2], Vec<Feature>);

impl Kinship<'_> {
    /// The tokens that the rule asks about, and that two of the matched words have in common.
    pub fn shared_tokens(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        paths: &Paths,
        rule: &Rule,
        matched: &[usize],
    ) -> Vec<SharedToken> {
        let mut shared = Vec::new();
        for slots in (0..matched.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later])) {
            let [one, other] = slots.map(|slot| self.words[matched[slot]]);
            if one.first_leaf().id != other.first_leaf().id {
                continue;
            }
            let to_token = |path| self.layout.path_to_token(signature, one.structure.root(0), paths.get(path));
            for path in rule.slots[slots[0]].probe.paths().filter_map(to_token) {
                // A token that a lexical rule has changed is a copy.
                if part(signature, heap, one, &path) == part(signature, heap, other, &path) {
                    shared.push((slots, path));
                }
            }
        }
        shared
    }
}

fn part(signature: &Signature, heap: &mut Heap, word: &Tree, path: &[Feature]) -> Option<Structure> {
    heap.clear();
    let root = heap.load(&word.structure);
    let place = heap.get_path(signature, root, path)?;
    Some(Structure::from_cells(heap.finish(signature, &[place], Restrictor::NONE)))
}
