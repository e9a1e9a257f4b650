//! From the words that the generator chose to the text of a sentence.

use sortal_grammar::Grammar;
use sortal_structures::{Heap, LocalStrings, Restrictor, Structure, Type};

use crate::token::intern;

/// The spellings of some signs, with spaces between them.
pub(crate) fn join<'a>(
    grammar: &Grammar,
    strings: &LocalStrings,
    words: impl Iterator<Item = &'a Structure>,
) -> String {
    let (signature, mut spellings) = (&*grammar.signature, Vec::new());
    let (Some(path), Some(lists)) = (&grammar.orthography, grammar.lists) else { return String::new() };
    for word in words {
        let list = word.root(0).path(signature, path);
        spellings.extend(list.and_then(|only| strings.text(signature, only.ty())));
        // A cyclic list would have no end.
        let cells = std::iter::successors(list, |cell| cell.get(signature, lists.rest)).take(word.cells().len());
        let members = cells.map_while(|cell| cell.get(signature, lists.first));
        spellings.extend(members.filter_map(|member| strings.text(signature, member.ty())));
    }
    spellings.join(" ")
}

/// A sign that has nothing but these spellings.
pub(crate) fn sign(
    grammar: &Grammar,
    heap: &mut Heap,
    strings: &mut LocalStrings,
    forms: &[String],
) -> Option<Structure> {
    let (signature, lists) = (&*grammar.signature, grammar.lists?);
    heap.clear();
    let root = heap.fresh(Type::TOP);
    let mut rest = heap.demand_path(signature, root, grammar.orthography.as_ref()?).ok()?;
    let is_list = signature.unify(heap.ty(rest), lists.cons).is_some();
    if let ([only], false) = (forms, is_list) {
        heap.constrain(signature, rest, intern(signature, strings, only)).ok()?;
        return Some(Structure::from_cells(heap.finish(signature, &[root], Restrictor::NONE)));
    }
    for form in forms {
        let first = heap.demand(signature, rest, lists.first).ok()?;
        heap.constrain(signature, first, intern(signature, strings, form)).ok()?;
        rest = heap.demand(signature, rest, lists.rest).ok()?;
    }
    heap.constrain(signature, rest, lists.null).ok()?;
    Some(Structure::from_cells(heap.finish(signature, &[root], Restrictor::NONE)))
}

/// What a grammar without post-generation mapping rules gets: a capital at the start, spaces for underscores, and no
/// space after a hyphen or before an apostrophe that begins a word.
pub(crate) fn tidy(words: &str) -> String {
    let (mut text, mut is_initial) = (String::with_capacity(words.len()), true);
    for (at, letter) in words.char_indices() {
        let is_before_clitic =
            || words[at + 1..].strip_prefix('\'').is_some_and(|rest| !rest.is_empty() && !rest.starts_with(' '));
        match letter {
            ' ' if words[..at].ends_with('-') || is_before_clitic() => {}
            '_' => text.push(' '),
            _ if is_initial && letter.is_alphanumeric() => {
                let mut capital = letter.to_uppercase();
                text.push(if capital.len() == 1 { capital.next().unwrap_or(letter) } else { letter });
                is_initial = false;
            }
            _ => text.push(letter),
        }
    }
    text
}
