//! Unpacking for generation, where a tree has to pass two tests.
//!
//! Its whole sign is built from the entries and rules as the grammar has them, so that its meaning is what the sentence
//! says, and not what the input put there. But then nothing holds it to the input, and packing may have let through a
//! tree whose parts are about different things. So its own categories, which have the input in them, must combine too.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Lattice, Origin, Reading, Stop, Tree};
use sortal_structures::{Heap, LocalStrings, Place, Structure};

use super::{Search, accepted, probability};
use crate::forest::{Forest, StartSymbols};
use crate::rules::Scratch;
use crate::store::{CategoryId, Combiner};
use crate::words::respell;

pub struct Realiser {
    /// For each tree's id, the category that the chart would have given it without packing.
    categories: FxHashMap<u32, CategoryId>,
    strings: LocalStrings,
}

impl Realiser {
    pub fn note(&mut self, tree: u32, category: CategoryId) {
        self.categories.insert(tree, category);
    }

    /// The sign of the tree with this id and rule. The chart has made the category `mother` of the `hosts`.
    pub fn mother(
        &mut self,
        combiner: Combiner<'_>,
        scratch: &mut Scratch,
        (id, number): (u32, u32),
        daughters: &[Arc<Tree>],
        (mother, hosts): (CategoryId, impl Iterator<Item = CategoryId>),
    ) -> Option<Structure> {
        let own: SmallVec<[CategoryId; 2]> = daughters.iter().map(|daughter| self.categories[&daughter.id]).collect();
        let category = if hosts.eq(own.iter().copied()) { mother } else { combiner.apply(scratch, number, &own)? };
        self.note(id, category);

        let (grammar, (rule, _)) = (&*combiner.rules.grammar, combiner.store.rule(number));
        let spell = |heap: &mut Heap, mother: Place, _: &[Place]| match daughters {
            [word] if grammar.rules[rule].affix.is_some() => {
                let Origin::Entry(entry) = word.first_leaf().origin else { return None };
                let word = (&*word.structure, grammar.lexicon.words(entry).len());
                respell(grammar, Some(&mut self.strings), heap, rule, word, mother)
            }
            _ => Some(()),
        };
        combiner.rules.mother(&mut scratch.heap, rule, daughters.iter().map(|daughter| &*daughter.structure), spell)
    }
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
    search.realiser = Some(Realiser { categories: FxHashMap::default(), strings: std::mem::take(strings) });
    let mut run = || -> Result<(), Stop> {
        let total = search.start(forest.roots())?;
        while let Some(tree) = search.next(scratch)? {
            let Some(realiser) = &mut search.realiser else { unreachable!("it was put there above") };
            let own = combiner.store.get(realiser.categories[&tree.id]);
            if roots.accept(scratch, &own.cells, &own.vector)?.is_some()
                && let Some(root) = accepted(combiner, scratch, roots, &tree)?
                && !each(Reading { probability: probability(&tree, total), tree, root }, &mut realiser.strings)
            {
                break;
            }
        }
        Ok(())
    };
    let ending = run();
    *strings = search.realiser.take().map(|realiser| realiser.strings).unwrap_or_default();
    ending.map_err(|stop| stop.during("while unpacking"))
}
