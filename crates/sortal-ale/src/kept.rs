//! What a compiled grammar keeps of its source, in its settings, to read descriptions and to print signs.

use sortal_grammar::{Grammar, Location, Setting, Settings};
use sortal_structures::Type;

use crate::report::Report;
use crate::source::{Macros, Section, Source};
use crate::syntax::{ClauseReader, NOWHERE, Operators, write};
use crate::types::Types;

pub const OPERATOR: &str = "op";
const MACROS: &str = "macros";
const EXTENSIONAL: &str = "ext";

pub fn settings(source: &Source, types: &Types, location: Location) -> Settings {
    let standard = Operators::default();
    let macros = source.terms(Section::Macros).map(|definition| write(definition, &standard, 1200) + " .\n").collect();
    let extensional = types.extensional.iter().map(|&ty| types.signature.name(ty).to_owned()).collect();
    let lists = [(MACROS, macros), (EXTENSIONAL, extensional)];
    let lists = lists.map(|(key, values)| Setting { key: key.into(), values, location });
    Settings(source.operators.iter().cloned().chain(lists).collect())
}

pub fn operators(grammar: &Grammar) -> Operators {
    let mut operators = Operators::default();
    for setting in grammar.settings.0.iter().filter(|setting| setting.key == OPERATOR) {
        if let [priority, kind, name] = &setting.values[..] {
            operators.define(priority.parse().unwrap_or_default(), kind, name);
        }
    }
    operators
}

pub fn macros(grammar: &Grammar) -> Macros {
    let (text, standard) = (grammar.settings.values(MACROS).concat(), Operators::default());
    let mut reader = ClauseReader::new(&text, NOWHERE.file);
    Macros::new(std::iter::from_fn(|| reader.clause(&standard, &mut Report::default())).collect())
}

pub fn extensional(grammar: &Grammar) -> Vec<Type> {
    grammar.settings.values(EXTENSIONAL).iter().filter_map(|name| grammar.signature.find(name)).collect()
}
