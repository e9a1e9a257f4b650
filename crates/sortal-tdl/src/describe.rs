//! Descriptions that a user types, against a finished grammar.

use sortal_grammar::{Grammar, fold_case};
use sortal_structures::{Failure, Heap, LocalStrings, Place, Structure, Type};

use crate::compile::{Code, Meanings, Replay, features_of_symbols, find_type, notation_name, undefined};
use crate::syntax::{LIST_TYPES, Op, Scanner, TermReader, Terms, with_depths};

/// The most general structure that satisfies a conjunction, such as `phrase & [ HEAD verb ]`.
///
/// At the top level, a name that is not a type's may be an instance's, an entry's or a rule's. Strings that the grammar
/// lacks are added to `strings`.
pub fn describe(grammar: &Grammar, text: &str, strings: &mut LocalStrings) -> Result<Structure, String> {
    let (signature, settings) = (&*grammar.signature, &grammar.settings);
    let terms = parse(text)?;
    let find = |name: &str| find_type(signature, name);
    let notations = LIST_TYPES.map(|notation| notation_name(notation, settings, |name| find(name).is_some()));
    let meanings = Meanings {
        types: notations.into_iter().chain(terms.types.iter().skip(notations.len())).map(find).collect(),
        features: features_of_symbols(&terms, settings, signature),
        strings: terms.strings.iter().map(|text| strings.intern(signature, text)).collect(),
    };
    let mut code = Code::default();
    code.append(&meanings, &terms, 0..terms.all.len() as u32, &[0], |_| false);

    let mut heap = Heap::default();
    let root = heap.fresh(Type::TOP);
    let depths: Vec<u32> = with_depths(&terms.all).map(|(_, depth)| depth).collect();
    for &term in &code.unknown {
        let op = terms.all[term as usize].op;
        let (name, error) = undefined(op, &terms, settings, signature);
        let may_be_named = depths[term as usize] == 0 && matches!(op, Op::Type(_));
        let Some(named) = may_be_named.then(|| load_named(grammar, &mut heap, &name)).flatten() else {
            return Err([Some(error.message), error.help].into_iter().flatten().collect::<Vec<_>>().join("; "));
        };
        heap.unify(signature, root, named).map_err(|_| format!("`{name}` clashes with what comes before it"))?;
    }

    let named = heap.extract(signature, &[root]).map_err(|failure| failure.to_string())?;
    heap.satisfy(signature, root, &code.instructions).map_err(|(position, failure)| {
        heap.clear();
        let root = heap.load(&named);
        let replay =
            (failure == Failure::Clash).then(|| Replay::of(&mut heap, signature, root, &code.instructions, position));
        replay.flatten().map_or_else(|| failure.to_string(), |replay| replay.message(signature, strings))
    })?;
    heap.extract(signature, &[root]).map_err(|failure| failure.to_string())
}

fn parse(text: &str) -> Result<Terms, String> {
    let mut terms = Terms::default();
    let mut scanner = Scanner::new(text);
    scanner.skip();
    let outcome = TermReader::new(&mut scanner, &mut terms).conjunction(false).and_then(|()| {
        scanner.eat(".");
        scanner.peek().map_or(Ok(()), |_| Err(scanner.expected("`&` or the end")))
    });
    outcome.map_err(|slip| format!("{}, at character {}", slip.message, text[..slip.offset].chars().count() + 1))?;
    Ok(terms)
}

fn load_named(grammar: &Grammar, heap: &mut Heap, name: &str) -> Option<Place> {
    let (name, lexicon) = (fold_case(name), &grammar.lexicon);
    if let Some(instance) = grammar.instances.iter().find(|instance| fold_case(&instance.name) == name) {
        Some(heap.load(&instance.structure))
    } else if let Some(rule) = grammar.find_rule(&name) {
        Some(heap.load(&grammar.rules[rule].structure))
    } else {
        let entry = lexicon.entries().find(|&entry| fold_case(lexicon.name(entry)) == name)?;
        lexicon.load(&grammar.signature, heap, entry).ok()
    }
}
