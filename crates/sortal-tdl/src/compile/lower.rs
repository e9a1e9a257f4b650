//! Terms to instructions.

use std::ops::Range;

use sortal_grammar::{Diagnostic, Lists, Settings, feature_name, suggest};
use sortal_structures::{Feature, Instruction, Signature, Step, Type};

use super::notation_name;
use crate::syntax::{LIST_FEATURES, LIST_TYPES, Op, Terms, misuse};

/// What each symbol of some [`Terms`] stands for.
pub struct Meanings {
    pub types: Vec<Option<Type>>,
    pub features: Vec<Option<Feature>>,
    pub strings: Vec<Type>,
}

impl Meanings {
    pub fn lists(&self) -> Option<Lists> {
        let (types, features) = (&self.types, &self.features);
        Some(Lists { list: types[0]?, cons: types[1]?, null: types[2]?, first: features[0]?, rest: features[1]? })
    }
}

/// The pieces of one item, as one description.
#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// For each instruction, the position of its term.
    pub origins: Vec<u32>,
    /// The positions of the terms whose names mean nothing.
    pub unknown: Vec<u32>,
    piece_ends: Vec<usize>,
    tag_count: u32,
}

impl Code {
    pub fn clear(&mut self) {
        self.instructions.clear();
        self.origins.clear();
        self.unknown.clear();
        self.piece_ends.clear();
        self.tag_count = 0;
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[Instruction]> {
        self.piece_ends.iter().scan(0, |start, &end| Some(&self.instructions[std::mem::replace(start, end)..end]))
    }

    /// Adds a piece, whose tags are its own. A feature that is unknown or dropped takes its value with it.
    pub fn append(
        &mut self,
        meanings: &Meanings,
        terms: &Terms,
        piece: Range<u32>,
        line_starts: &[u32],
        is_dropped: impl Fn(u32) -> bool,
    ) {
        let first_tag = self.tag_count;
        let (mut line, mut stated_line) = (0, 0);
        // How many of the features that lead here are left out.
        let mut hidden = 0;
        for origin in piece {
            let term = terms.all[origin as usize];
            let step = match term.op {
                Op::Type(symbol) => meanings.types[symbol as usize].map(Step::Is),
                Op::String(symbol) => Some(Step::Is(meanings.strings[symbol as usize])),
                Op::Enter(symbol) => meanings.features[symbol as usize].map(Step::Enter),
                Op::Tag(tag) => {
                    self.tag_count = self.tag_count.max(first_tag + tag + 1);
                    Some(Step::Tag(first_tag + tag))
                }
                Op::Leave(count) => {
                    if count > hidden {
                        self.push(Step::Leave(count - hidden), origin);
                    }
                    hidden = hidden.saturating_sub(count);
                    continue;
                }
            };
            if step.is_none() {
                self.unknown.push(origin);
            }
            let Some(step) = step.filter(|_| hidden == 0 && !is_dropped(origin)) else {
                hidden += u32::from(matches!(term.op, Op::Enter(_)));
                continue;
            };
            if line == 0 {
                line = line_starts.partition_point(|&start| start <= term.offset);
            }
            while line_starts.get(line).is_some_and(|&start| start <= term.offset) {
                line += 1;
            }
            if std::mem::replace(&mut stated_line, line) != line {
                self.push(Step::Line(line as u32), origin);
            }
            self.push(step, origin);
        }
        self.piece_ends.push(self.instructions.len());
    }

    #[inline]
    fn push(&mut self, step: Step, origin: u32) {
        self.instructions.push(step.into());
        self.origins.push(origin);
    }
}

/// The name in a term that means nothing, and an error about it that has no location yet.
pub fn undefined(op: Op, terms: &Terms, settings: &Settings, signature: &Signature) -> (String, Diagnostic) {
    let (kind, notations, names, symbol) = match op {
        Op::Enter(symbol) => ("feature", LIST_FEATURES, &terms.features, symbol),
        Op::Type(symbol) => ("type", LIST_TYPES, &terms.types, symbol),
        _ => unreachable!("only types and features can be undefined"),
    };
    if let Some(&notation) = notations.get(symbol as usize) {
        let name = notation_name(notation, settings, |_| false);
        let error = Diagnostic::error(None, format!("a list needs the {kind} `{name}`, which is not defined"));
        let help = match crate::settings::variable_of(notation.0).filter(|_| settings.is_lkb()) {
            Some(variable) => format!("define it, or set `{variable}` in `globals.lsp`"),
            None => format!("define it, or set `{}` in the configuration", notation.0),
        };
        return (name.to_owned(), error.with_help(help));
    }
    let name = names.get(symbol);
    let help = if let Some(hint) = name.chars().find_map(misuse) {
        Some(hint)
    } else if matches!(op, Op::Enter(_)) {
        let features = (0..signature.feature_count() as u32).map(|number| signature.feature_name(Feature(number)));
        suggest(&feature_name(name), features)
            .or_else(|| Some("a type introduces a feature by having it at its top level".into()))
    } else {
        let declared = signature.types().filter(|&ty| !signature.is_added(ty));
        suggest(&name.to_lowercase(), declared.map(|ty| signature.name(ty)))
    };
    (name.to_owned(), Diagnostic::error(None, format!("the {kind} `{name}` is not defined")).with_help(help))
}
