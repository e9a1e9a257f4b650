//! What the grammar's sources say, piece by piece: who mentions a name, and what they write most about.

use std::collections::HashMap;

use sortal_grammar::{Definition, EntryId, Grammar};
use sortal_order::Order;
use sortal_structures::{Step, Type};

use super::names::Kind;

/// The pieces of source that define one thing. A feature is defined where it is introduced.
pub fn definitions(model: &Grammar, kind: Kind, number: usize) -> Vec<Definition<'_>> {
    let numbers: &[u32] = match kind {
        Kind::Rule => &model.rules[number].definitions,
        Kind::Type => model.type_definitions.get(number),
        Kind::Instance => &model.instances[number].definitions,
        Kind::Feature | Kind::Predicate => &[],
        Kind::Entry => {
            let (lexicon, entry) = (&model.lexicon, EntryId(number as u32));
            let (location, documentation) = (lexicon.location(entry), lexicon.documentation(entry));
            return vec![Definition {
                location,
                documentation,
                description: lexicon.description(entry).unwrap_or(&[]),
            }];
        }
    };
    numbers.iter().map(|&number| model.definitions.get(number)).collect()
}

/// Visits each piece of the things of these kinds, with the kind and the number of what it defines.
pub fn each_piece<'a>(model: &'a Grammar, kinds: &[Kind], visit: &mut dyn FnMut(Kind, usize, Definition<'a>)) {
    for &kind in kinds {
        for number in 0..kind.count(model) {
            definitions(model, kind, number).into_iter().for_each(|piece| visit(kind, number, piece));
        }
    }
}

/// The first line on which a piece takes the step.
pub fn line_with(piece: &Definition<'_>, wanted: Step) -> Option<u32> {
    let mut line = piece.location.line;
    for instruction in piece.description {
        match instruction.step() {
            Step::Line(next) => line = next,
            step if step == wanted => return Some(line),
            _ => {}
        }
    }
    None
}

/// The strings and types that are written as values of `PRED`, or that are the predicate of an entry.
pub fn predicates(model: &Grammar) -> Vec<Type> {
    let lexicon = &model.lexicon;
    let mut found: Vec<Type> = lexicon.entries().filter_map(|entry| Some(lexicon.first_relation(entry)?.0)).collect();
    let feature = model.signature.find_feature("PRED");
    each_piece(model, &Kind::WRITTEN, &mut |_, _, piece| {
        let mut is_inside = false;
        for instruction in piece.description {
            match instruction.step() {
                Step::Enter(entered) => is_inside = Some(entered) == feature,
                Step::Leave(_) => is_inside = false,
                Step::Is(ty) if is_inside => found.push(ty),
                _ => {}
            }
        }
    });
    found.order();
    found.dedup();
    found
}

/// For each feature, how often the types and the rules say something about a feature inside its value.
pub fn attention(model: &Grammar) -> HashMap<String, usize> {
    let (signature, mut path) = (&model.signature, Vec::<usize>::new());
    let mut counts = vec![0; signature.feature_count()];
    each_piece(model, &[Kind::Type, Kind::Rule], &mut |_, _, piece| {
        path.clear();
        for instruction in piece.description {
            match instruction.step() {
                Step::Enter(feature) => {
                    path.last().into_iter().for_each(|&outer| counts[outer] += 1);
                    path.push(feature.0 as usize);
                }
                Step::Leave(count) => path.truncate(path.len().saturating_sub(count as usize)),
                _ => {}
            }
        }
    });
    let name = |number| Kind::Feature.name(model, number).to_owned();
    counts.into_iter().enumerate().map(|(number, count)| (name(number), count)).collect()
}
