//! Reads the notes of a search that has succeeded as a tree.

use std::sync::Arc;

use sortal_grammar::{Grammar, Origin, Tree};
use sortal_structures::Place;

use super::Realisation;
use crate::solver::{Machine, Note, SearchError};
use crate::syntax::NOWHERE;

/// Whatever prints or drops a tree recurses on it.
const MAX_DEPTH: usize = 2500;

/// A node whose position is not known yet, since a head is found before the sisters on its left.
struct Draft {
    origin: Origin,
    sign: Place,
    daughters: Vec<usize>,
}

/// `None` if an inequation turns out to be broken.
pub fn realisation(grammar: &Grammar, machine: &mut Machine<'_>) -> Result<Option<Realisation>, SearchError> {
    let (drafts, root) = drafts(machine.notes());
    let (mut words, mut finished) = (Vec::new(), Vec::new());
    // The drafts above the one in hand, each with its first position and the number of its daughters that are done.
    let (mut above, mut id) = (vec![(&drafts[root], 0, 0)], 0);
    while let Some((draft, start, done)) = above.pop() {
        if above.len() >= MAX_DEPTH {
            return Err(SearchError::limit(format!("a tree is more than {MAX_DEPTH} nodes deep"), NOWHERE));
        } else if let Some(&daughter) = draft.daughters.get(done) {
            above.extend([(draft, start, done + 1), (&drafts[daughter], words.len(), 0)]);
            continue;
        }
        let Some(sign) = machine.extract(vec![draft.sign]) else { return Ok(None) };
        machine.keep(2 * size_of::<Tree>())?;
        let mut tokens = Vec::new();
        if let Origin::Entry(entry) = draft.origin {
            words.extend(grammar.lexicon.words(entry).map(str::to_owned));
            tokens.extend(start..words.len());
        }
        id += 1;
        let (origin, structure, daughters) = (draft.origin, Arc::new(sign), finished.split_off(finished.len() - done));
        finished.push(Arc::new(Tree { id, origin, start, end: words.len(), score: 0.0, structure, daughters, tokens }));
    }
    Ok(finished.pop().map(|tree| Realisation { words, tree }))
}

/// Every node, and the position of the root.
fn drafts(notes: &[Note]) -> (Vec<Draft>, usize) {
    let mut drafts: Vec<Draft> = Vec::new();
    // The phrases that have no mother yet; and each open rule, with the number of those that are not its daughters.
    let (mut phrases, mut open) = (Vec::new(), Vec::new());
    for &note in notes {
        match note {
            Note::Word(entry, sign) => {
                phrases.push(drafts.len());
                drafts.push(Draft { origin: Origin::Entry(entry), sign, daughters: Vec::new() });
            }
            Note::Open(rule, sign) => {
                open.push((drafts.len(), phrases.len()));
                drafts.push(Draft { origin: Origin::Rule(rule as usize), sign, daughters: Vec::new() });
            }
            Note::PlaceHead => {
                let (_, others) = open.last_mut().expect("a head is placed within a rule");
                *others -= 1;
                phrases[*others..].rotate_left(1);
            }
            Note::Close => {
                let (mother, others) = open.pop().expect("a rule is opened before it is closed");
                drafts[mother].daughters = phrases.split_off(others);
                phrases.push(mother);
            }
        }
    }
    (drafts, phrases[0])
}
