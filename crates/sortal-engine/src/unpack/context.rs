//! What a tree as a whole says about its words. The signs in a tree hold only what came from below.

use sortal_grammar::{Origin, RuleKind, Tree};
use sortal_structures::{Heap, Structure};

use crate::rules::Rules;

/// Applies all the phrase rules again on one heap, where each changes its daughters in place.
pub fn words_in_context(rules: &Rules, heap: &mut Heap, tree: &Tree) -> Option<Vec<Structure>> {
    heap.clear();
    let (mut words, mut built, mut waiting) = (Vec::new(), Vec::new(), vec![(tree, false)]);
    while let Some((tree, has_daughters)) = waiting.pop() {
        match tree.origin {
            Origin::Rule(rule) if has_daughters => {
                let daughters = built.split_off(built.len() - tree.daughters.len());
                built.push(heap.run(&rules.grammar.signature, &rules.tables.rules[rule].whole, &daughters).ok()?);
            }
            Origin::Rule(rule) if rules.grammar.rules[rule].kind == RuleKind::Phrase => {
                waiting.push((tree, true));
                waiting.extend(tree.daughters.iter().rev().map(|daughter| (&**daughter, false)));
            }
            _ => {
                let word = heap.load(&tree.structure);
                words.push(word);
                built.push(word);
            }
        }
    }
    words.iter().map(|&word| heap.extract(&rules.grammar.signature, &[word]).ok()).collect()
}
