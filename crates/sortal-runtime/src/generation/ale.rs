//! Generation from a description, with an ALE grammar.

use std::sync::Arc;
use std::time::Instant;

use sortal_grammar::{Budget, Origin, Procedures, Reading, Stop, Tree};
use sortal_structures::{Heap, Structure};

use super::{Generation, Generator, Realisation};
use crate::Status;
use crate::status::{Ending, guarded};

impl Generator {
    pub(super) fn generate_from_description(&self, ale: &sortal_ale::Generator, input: &str) -> Generation {
        let (began, budget, mut results) = (Instant::now(), self.options.budget(), Vec::new());
        let Ending(status, message) =
            guarded(&self.grammar, Status::Generated, &mut || self.search_by_heads(ale, input, &budget, &mut results));
        let bytes = results.iter().map(|result| bytes(result.tree())).sum();
        Generation { results, time: began.elapsed(), bytes, ..Generation::without_results(input, status, message) }
    }

    fn search_by_heads(
        &self,
        ale: &sortal_ale::Generator,
        input: &str,
        budget: &Budget,
        results: &mut Vec<Realisation>,
    ) -> Result<(), Ending> {
        let (model, strings, mut stop) = (self.grammar.model(), Arc::new(self.start.strings.clone()), None);
        let procedures = self.grammar.compiled().program.as_ref().map(|program| program.procedures(model));
        let ending = ale.generate(model, input, budget, &mut |sortal_ale::Realisation { words, tree }| {
            let root = match self.start_symbol_for(&tree.structure, procedures.as_deref(), budget) {
                Ok(None) if !self.start.symbols.is_empty() => return true,
                Ok(root) => root,
                Err(early) => {
                    stop = Some(early);
                    return false;
                }
            };
            let spell = |entry: &Tree| words[entry.start..entry.end].to_vec();
            results.push(Realisation {
                sentence: words.join(" "),
                mrs: None,
                words: nodes(&tree).filter(|node| matches!(node.origin, Origin::Entry(_))).map(spell).collect(),
                found: Reading { tree, root, probability: 0.0 },
                grammar: self.grammar.clone(),
                start: self.start.clone(),
                strings: strings.clone(),
            });
            results.len() < self.options.best
        });
        let reason = match stop.map_or(ending, Err)? {
            sortal_ale::Ending::Nothing(reason) => reason,
            _ if results.is_empty() => "no result unifies with the start symbol".to_owned(),
            _ => return Ok(()),
        };
        Err(Ending(Status::NoResult, Some(reason)))
    }

    fn start_symbol_for(
        &self,
        sign: &Structure,
        procedures: Option<&dyn Procedures>,
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        for (position, (_, start)) in self.start.symbols.iter().enumerate() {
            let unifies = |heap: &mut Heap| {
                let [start, sign] = [start, sign].map(|structure| heap.load(structure));
                heap.unify(&self.grammar.model().signature, start, sign).is_ok()
            };
            if procedures.map_or_else(|| Ok(self.grammar.with_heap(unifies)), |own| own.accepts(start, sign, budget))? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}

/// Mothers before daughters, and from left to right.
fn nodes(tree: &Tree) -> impl Iterator<Item = &Tree> {
    let mut waiting = vec![tree];
    std::iter::from_fn(move || {
        waiting.pop().inspect(|node| waiting.extend(node.daughters.iter().rev().map(Arc::as_ref)))
    })
}

fn bytes(tree: &Tree) -> usize {
    nodes(tree).map(|node| size_of::<Tree>() + node.structure.bytes()).sum()
}
