//! Unpacking for generation.
//!
//! The chart's categories have the input in them, so they decide which trees there are. But a tree's whole sign is built
//! from the entries and rules as the grammar has them, so that its meaning is what the sentence says, and not what the
//! input put there.

use std::sync::Arc;

use sortal_grammar::{Lattice, Origin, Reading, Stop, Tree};
use sortal_structures::{Heap, LocalStrings, Place, Structure};

use super::{Search, accepted, probability};
use crate::forest::{Forest, StartSymbols};
use crate::rules::{Rules, Scratch};
use crate::store::Combiner;
use crate::words::respell;

/// A rule's whole sign. In parsing, words come with their spelling; here a spelling rule has to make it.
pub fn spelt_mother(
    rules: &Rules,
    heap: &mut Heap,
    strings: &mut LocalStrings,
    rule: usize,
    daughters: &[Arc<Tree>],
) -> Option<Structure> {
    let grammar = &*rules.grammar;
    let spell = |heap: &mut Heap, mother: Place, _: &[Place]| match daughters {
        [word] if grammar.rules[rule].affix.is_some() => {
            let Origin::Entry(entry) = word.first_leaf().origin else { return None };
            let daughter = (&*word.structure, grammar.lexicon.words(entry).len());
            // A word that no pattern fits is left for the speller, which drops its tree and can say why.
            respell(grammar, Some(strings), heap, rule, daughter, mother).map(drop)
        }
        _ => Some(()),
    };
    rules.mother(heap, rule, daughters.iter().map(|daughter| &*daughter.structure), spell)
}

/// Hands the trees to `each`, best first, until it answers `false`. Inflected forms are added to the `strings`.
pub fn realisations(
    forest: &Forest,
    combiner: Combiner<'_>,
    scratch: &mut Scratch,
    roots: &StartSymbols<'_>,
    strings: &mut LocalStrings,
    each: &mut dyn FnMut(Reading, &mut LocalStrings) -> bool,
) -> Result<(), Stop> {
    let no_tokens = Lattice::default();
    let mut search = Search::new(forest, combiner, &no_tokens);
    search.strings = Some(std::mem::take(strings));
    let mut run = || -> Result<(), Stop> {
        let total = search.start(forest.roots())?;
        while let Some(tree) = search.next(scratch)? {
            if let Some(root) = accepted(combiner, scratch, roots, &tree)?
                && !each(
                    Reading { probability: probability(&tree, total), tree, root },
                    search.strings.get_or_insert_default(),
                )
            {
                break;
            }
        }
        Ok(())
    };
    let ending = run();
    *strings = search.strings.unwrap_or_default();
    ending.map_err(|stop| stop.during("while unpacking"))
}
