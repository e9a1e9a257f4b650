//! Puts a miss into the grammar writer's terms.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sortal_grammar::{Formalism, Location, Origin, Tree};
use sortal_runtime::{Positions, Sentence};
use sortal_structures::{Feature, Structure, Type};

use crate::Inquiry;
use crate::blame::Derivation;
use crate::report::{Cause, Conflict, Constituent, Kind, Provenance, Side, Source, Stretch};
use crate::trial::{DaughterClash, Frame, Miss, Obstacle, Trial, distinct};

const MAX_OTHER_ROOTS: usize = 8;
const MAX_QUOTED_WORDS: usize = 7;

/// Words from the sentence, without the middle of a long stretch.
pub fn abridged(text: &str) -> String {
    let (words, kept) = (text.split(' ').collect::<Vec<_>>(), MAX_QUOTED_WORDS / 2);
    if words.len() <= MAX_QUOTED_WORDS {
        return text.to_owned();
    }
    format!("{} … {}", words[..kept].join(" "), words[words.len() - kept..].join(" "))
}

pub fn bracketed(constituents: &[Constituent]) -> String {
    let one = |Constituent { label, stretch, .. }: &Constituent| {
        let parts = [label.clone(), abridged(&stretch.text)];
        format!("[{}]", parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "))
    };
    constituents.iter().map(one).collect::<Vec<_>>().join(" ")
}

pub fn stretch(sentence: &Sentence, span: Range<usize>) -> Stretch {
    Stretch { start: span.start, end: span.end, text: sentence.text(span) }
}

pub fn constituent(sentence: &Sentence, tree: &Tree) -> Constituent {
    let grammar = sentence.grammar.model();
    let (stretch, mut label) = (stretch(sentence, tree.start..tree.end), sentence.label(tree));
    // An ALE entry is named by its word, so its type says more.
    if grammar.formalism == Formalism::Ale && label == stretch.text {
        label = sentence.strings.written(&grammar.signature, tree.structure.root(0).ty());
    }
    Constituent { stretch, label, name: tree.origin.name(grammar).to_owned() }
}

impl<'a> Inquiry<'a> {
    pub fn stretch(&self, span: Range<usize>) -> Stretch {
        stretch(&self.chart.sentence, span)
    }

    pub fn constituent(&self, tree: &Tree) -> Constituent {
        constituent(&self.chart.sentence, tree)
    }

    pub fn source(&self, location: Location, definition: &str) -> Source {
        let mut positions = Positions::new(self.parser.grammar.compiled().sources());
        let position = positions.of(location);
        let (file, text) = (position.file().display().to_string(), positions.line(location).trim().to_owned());
        Source { file, line: position.line(), text, definition: definition.to_owned() }
    }

    /// A path as far as the grammar's writer knows it: an ALE atom has no parts.
    pub fn path(&self, path: &[Feature]) -> Vec<String> {
        let names = path.iter().map(|&feature| self.signature().feature_name(feature));
        names.take_while(|name| !self.parser.grammar.is_hidden(name)).map(str::to_owned).collect()
    }

    /// A type that completion added goes by its parents, which the writer knows.
    pub fn type_name(&self, ty: Type) -> String {
        self.chart.sentence.strings.written(self.signature(), ty).replace('\u{1}', "")
    }

    /// The whole ALE atom in which a clash lies.
    fn atom(&mut self, sign: &Structure, path: &[Feature]) -> Option<String> {
        let (signature, known) = (self.signature(), self.path(path).len());
        self.heap.clear();
        let root = self.heap.load(sign);
        let place = self.heap.get_path(signature, root, &path[..known])?;
        let graph = self.heap.graph(signature, &[place]);
        let (nodes, _) = self.parser.grammar.name_nodes(&graph, &self.chart.sentence.strings);
        nodes.first().map(|node| node.type_name().to_owned())
    }

    pub fn plain_cause(&self, kind: Kind, span: Range<usize>, message: String) -> Cause {
        let (daughters, clashes, other_roots, suggestions) = Default::default();
        let (stretch, rule, source, miss) = (self.stretch(span), None, None, None);
        Cause {
            kind,
            message,
            stretch,
            rule,
            source,
            daughters,
            clashes,
            other_roots,
            decisive: false,
            suggestions,
            repairs: Vec::new(),
            miss,
        }
    }

    pub fn cause(&mut self, miss: Miss) -> Cause {
        let trial = &miss.trial;
        let daughters: Vec<Constituent> = trial.daughters.iter().map(|tree| self.constituent(tree)).collect();
        let (kind, message) = self.headline(&miss, &bracketed(&daughters));
        let derivation = self.derivation(trial);
        let name = trial.frame.name(self.parser);
        Cause {
            rule: Some(name.to_owned()),
            source: derivation.contributors[0].location.map(|location| self.source(location, name)),
            clashes: distinct(&miss.faults).map(|fault| self.conflict(&miss, Some(&derivation), fault)).collect(),
            other_roots: if kind == Kind::Root { self.other_roots(trial) } else { Vec::new() },
            daughters,
            decisive: miss.reading.is_some(),
            miss: Some(miss.clone()),
            ..self.plain_cause(kind, trial.span(), message)
        }
    }

    fn headline(&self, miss: &Miss, daughters: &str) -> (Kind, String) {
        let (frame, name) = (miss.trial.frame, miss.trial.frame.name(self.parser));
        let verb = if miss.trial.daughters.len() == 1 { "apply to" } else { "join" };
        match (miss.obstacle, frame) {
            (Obstacle::None, Frame::Root(_)) => (Kind::Applies, format!("the root `{name}` accepts {daughters}")),
            (Obstacle::None, _) => {
                let mother: Vec<_> = miss.product.iter().map(|tree| self.constituent(tree)).collect();
                (Kind::Applies, format!("`{name}` makes {} of {daughters}", bracketed(&mother)))
            }
            (Obstacle::Cycle, _) => (Kind::Cycle, format!("`{name}` cannot {verb} {daughters}: the result is cyclic")),
            (Obstacle::Order, _) => {
                let in_place: Vec<_> = miss.trial.in_place().iter().map(|tree| self.constituent(tree)).collect();
                let cause = match miss.trial.is_unbroken() {
                    true => "it takes them in the other order",
                    false => "other words stand between them",
                };
                (Kind::Order, format!("`{name}` cannot join {}: {cause}", bracketed(&in_place)))
            }
            (Obstacle::Granddaughters, _) => {
                let cause = "it asks for a daughter that is itself built in another way";
                (Kind::Rule, format!("`{name}` cannot {verb} {daughters}: {cause}"))
            }
            (Obstacle::Goal, _) => {
                (Kind::Goal, format!("`{name}` cannot {verb} {daughters}: a goal, a constraint or an inequation fails"))
            }
            (Obstacle::Clashes, Frame::Root(_)) => (Kind::Root, format!("the root `{name}` rejects {daughters}")),
            _ if frame.is_lexical(self.parser) => {
                let stem = std::iter::successors(miss.trial.daughters.first(), |tree| tree.daughters.first());
                let mut stages: Vec<String> = stem
                    .map(|tree| match tree.origin {
                        Origin::Entry(_) => format!("the entry `{}`", tree.origin.name(self.grammar)),
                        Origin::Rule(_) => format!("`{}`", tree.origin.name(self.grammar)),
                    })
                    .collect();
                stages.reverse();
                let text = self.chart.sentence.text(miss.trial.span());
                (Kind::Affix, format!("in “{text}”, `{name}` cannot apply to {}", stages.join(" + ")))
            }
            _ => (Kind::Rule, format!("`{name}` cannot {verb} {daughters}")),
        }
    }

    fn other_roots(&mut self, trial: &Trial) -> Vec<Conflict> {
        // One root may be several structures.
        let (parser, mut names) = (self.parser, FxHashSet::from_iter([trial.frame.name(self.parser)]));
        let others = (0..parser.roots().count()).map(Frame::Root).filter(|frame| names.insert(frame.name(parser)));
        let first_clash = |frame| {
            let miss = self.assess(Trial { frame, ..trial.clone() }, 1);
            Some(self.conflict(&miss, None, miss.faults.first()?))
        };
        others.take(MAX_OTHER_ROOTS).filter_map(first_clash).collect()
    }

    fn conflict(&mut self, miss: &Miss, derivation: Option<&Derivation<'a>>, fault: &DaughterClash) -> Conflict {
        let (trial, clash, signature) = (&miss.trial, &fault.clash, self.signature());
        let mut side = |ty: Type, is_found: bool| {
            let is_atom = self.grammar.formalism == Formalism::Ale
                && (signature.is_string(ty) || self.parser.grammar.is_hidden(signature.name(ty)));
            let sign = match is_found {
                _ if !is_atom => None,
                true => Some((*trial.daughters[fault.daughter].structure).clone()),
                false => miss.wanted(self.parser, self.heap, fault.daughter),
            };
            let type_name = sign.and_then(|sign| self.atom(&sign, &clash.path)).unwrap_or_else(|| self.type_name(ty));
            let gloss = self.grammar.lists.and_then(|lists| {
                let glosses = [(lists.null, "an empty list"), (lists.cons, "a list that is not empty")];
                glosses.into_iter().find(|&(kind, _)| signature.subsumes(kind, ty)).map(|(_, gloss)| gloss)
            });
            let origins = derivation.map(|derivation| self.origins(derivation, fault, is_found)).unwrap_or_default();
            Side { type_name, gloss, origins }
        };
        let (wanted, found) = (side(clash.left, false), side(clash.right, true));
        let rule = trial.frame.name(self.parser).to_owned();
        Conflict { rule, daughter: fault.daughter + 1, path: self.path(&clash.path), wanted, found }
    }

    fn origins(&self, derivation: &Derivation<'a>, fault: &DaughterClash, is_found: bool) -> Vec<Provenance> {
        let contributors = &derivation.contributors;
        let origin = |location, definition, contributor: Option<usize>| {
            let contributor = contributor.map(|number| &contributors[number]);
            let in_daughter = contributor.filter(|contributor| contributor.daughter.is_some());
            Provenance {
                source: self.source(location, definition),
                through: contributor.map(|contributor| contributor.name.to_owned()),
                words: in_daughter.map(|contributor| self.chart.sentence.text(contributor.span.clone())),
            }
        };
        let mentions = self.blame(derivation, fault, is_found).into_iter();
        let mut origins: Vec<_> =
            mentions.map(|found| origin(found.location, found.definition, found.contributor)).collect();
        if origins.is_empty() {
            // No one line can be named, as when a goal or a lexical rule of ALE's builds the value.
            let top =
                contributors.iter().position(|contributor| contributor.daughter == is_found.then_some(fault.daughter));
            origins.extend(
                top.and_then(|top| Some(origin(contributors[top].location?, contributors[top].name, Some(top)))),
            );
        }
        origins
    }
}
