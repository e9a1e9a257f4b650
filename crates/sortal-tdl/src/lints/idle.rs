//! Rules that can never apply, because nothing in the grammar can be one of their daughters.
//!
//! Trying each daughter against each mother is not enough, since a rule that only feeds itself, or is fed only by idle
//! rules, would pass. So the rules that can apply are grown from the lexicon, and a mother is offered only once all her
//! daughters have been met.

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Grammar, Rule, RuleKind};
use sortal_structures::{Feature, Heap, Restrictor, Step, Structure};

use crate::report::Report;

/// Warns of each rule with a daughter that unifies with no entry, and with the mother of no rule that can apply.
///
/// This is not part of [`load`](crate::load), because one such rule has it try the whole lexicon.
pub fn idle_rules(grammar: &Grammar) -> Vec<Diagnostic> {
    let signature = &*grammar.signature;
    let mut heap = Heap::default();
    // The parser drops these from a mother, and spells an inflected word anew.
    let spelling = grammar.orthography.iter().filter_map(|path| path.last());
    let forgotten: Vec<Feature> = grammar.deleted_daughters.iter().chain(spelling).copied().collect();
    let restrictor = Restrictor::new(signature, &forgotten);
    let alone = |heap: &mut Heap, rule: &Rule, root: usize| {
        heap.clear();
        let place = heap.load(&rule.structure).root(root);
        Structure::from_cells(heap.finish(signature, &[place], &restrictor))
    };
    let mut unmet: Vec<Vec<(usize, Structure)>> = grammar
        .rules
        .iter()
        .map(|rule| (1..=rule.arity()).map(|root| (root, alone(&mut heap, rule, root))).collect())
        .collect();

    let mut entries = unlike_entries(grammar);
    let mut live = Vec::new();
    loop {
        // Mothers are few and general, so they go first and spare most entries their turn.
        let (sign, is_word) = if let Some(number) = live.pop() {
            let rule: &Rule = &grammar.rules[number];
            (alone(&mut heap, rule, 0), rule.kind == RuleKind::Lexical)
        } else if let Some(entry) = entries.next() {
            heap.clear();
            let Ok(root) = grammar.lexicon.load(signature, &mut heap, entry) else { continue };
            (Structure::from_cells(heap.finish(signature, &[root], &restrictor)), true)
        } else {
            break;
        };
        for (number, daughters) in unmet.iter_mut().enumerate().filter(|(_, daughters)| !daughters.is_empty()) {
            if is_word || grammar.rules[number].kind == RuleKind::Phrase {
                daughters.retain(|(_, daughter)| {
                    heap.clear();
                    let (wanted, offered) = (heap.load(daughter), heap.load(&sign));
                    heap.unify(signature, wanted, offered).is_err()
                });
                live.extend(daughters.is_empty().then_some(number));
            }
        }
        if live.is_empty() && unmet.iter().all(Vec::is_empty) {
            break;
        }
    }

    let mut report = Report::default();
    for (rule, (position, _)) in
        grammar.rules.iter().zip(&unmet).filter_map(|(rule, unmet)| Some((rule, unmet.first()?)))
    {
        let daughter = if rule.arity() == 1 { "its daughter".to_owned() } else { format!("its daughter {position}") };
        let message = format!("the rule `{}` can never apply: no word or phrase unifies with {daughter}", rule.name);
        report.add_like("idle", Diagnostic::warning(grammar.definitions.get(rule.definitions[0]).location, message));
    }
    report.finish()
}

/// The entries, less those that differ from an earlier one only in strings that no type or rule mentions.
fn unlike_entries(grammar: &Grammar) -> impl Iterator<Item = sortal_grammar::EntryId> {
    let signature = &grammar.signature;
    let of_types = grammar.type_definitions.iter().flatten();
    let definitions = of_types.chain(grammar.rules.iter().flat_map(|rule| &rule.definitions));
    let mentioned: FxHashSet<_> = definitions.flat_map(|&number| grammar.definitions.get(number).description).collect();
    let mut seen = FxHashSet::default();
    grammar.lexicon.entries().filter(move |&entry| {
        let matters = |instruction: &&sortal_structures::Instruction| match instruction.step() {
            Step::Line(_) => false,
            Step::Is(ty) => !signature.is_string(ty) || mentioned.contains(instruction),
            _ => true,
        };
        grammar
            .lexicon
            .description(entry)
            .is_none_or(|description| seen.insert(description.iter().filter(matters).collect::<Vec<_>>()))
    })
}
