//! Random grammars, with empty, unary and long rules and an ambiguous lexicon.

use std::fmt::Write;

use fastrand::Rng;
use sortal_grammar::Formalism;
use sortal_structures::{Heap, Signature, Type};

use super::Description;
use super::signature::signature;
use crate::source::Source;

const WORDS: [&str; 3] = ["a", "b", "c"];

pub fn sentences(rng: &mut Rng) -> Vec<String> {
    let mut sentence = |length| Vec::from_iter((0..length).map(|_| WORDS[rng.usize(..WORDS.len())])).join(" ");
    [1, 2, 3, 3, 4, 5].map(&mut sentence).into()
}

/// Some random grammars cannot be read, as when a TDL rule is cyclic only once its mother holds its daughters.
pub fn grammar(formalism: Formalism, rng: &mut Rng) -> Source {
    let (types, loaded) = signature(formalism, rng);
    let signature = &*loaded.grammar.signature;
    let mut writer = Writer { signature, formalism, rng, heap: Heap::default() };
    if formalism == Formalism::Ale { writer.ale(types) } else { writer.tdl(types) }
}

struct Writer<'a> {
    signature: &'a Signature,
    formalism: Formalism,
    rng: &'a mut Rng,
    heap: Heap,
}

impl Writer<'_> {
    fn ale(&mut self, mut text: String) -> Source {
        if self.rng.bool() {
            writeln!(text, "start_symbol({}).", self.sign()).unwrap();
        }
        for _ in 0..[0, 0, 0, 1, 1, 2][self.rng.usize(..6)] {
            writeln!(text, "empty {}.", self.sign()).unwrap();
        }
        for (number, arity) in self.arities().into_iter().enumerate() {
            let parts = self.rule(arity);
            writeln!(text, "rule{number} rule {} ===> cat> {}.", parts[0], parts[1..].join(", cat> ")).unwrap();
        }
        for word in self.entries() {
            writeln!(text, "{word} ---> {}.", self.sign()).unwrap();
        }
        Source::ale(&text)
    }

    fn tdl(&mut self, mut text: String) -> Source {
        let (mut settings, mut spanning) = (String::new(), String::new());
        text += ":begin :instance :status rule.\n";
        for (number, arity) in self.arities().into_iter().enumerate() {
            let mut parts = self.rule(arity);
            if self.rng.bool() {
                parts[self.rng.usize(1..=arity)] += " & [ KEY-ARG + ]";
            }
            if self.rng.u8(..12) == 0 {
                write!(spanning, " rule{number}").unwrap();
            }
            self.look_at_granddaughters(&mut parts);
            writeln!(text, "rule{number} := {} & [ ARGS < {} > ].", parts[0], parts[1..].join(", ")).unwrap();
        }
        text += ":end :instance.\n:begin :instance :status lex-rule.\n";
        for number in 0..[0, 0, 1, 2][self.rng.usize(..4)] {
            let mut parts = self.rule(1);
            self.look_at_granddaughters(&mut parts);
            writeln!(text, "lexical{number} := {} & [ ARGS < {} > ].", parts[0], parts[1]).unwrap();
        }
        text += ":end :instance.\n:begin :instance :status lex-entry.\n";
        for (number, word) in self.entries().into_iter().enumerate() {
            let second = if number >= WORDS.len() && self.rng.u8(..6) == 0 { ", \"a\"" } else { "" };
            writeln!(text, "{word}{number} := {} & [ STEM < \"{word}\"{second} > ].", self.sign()).unwrap();
        }
        let roots = [self.sign(), self.sign()];
        write!(
            text,
            ":end :instance.\n:begin :instance.\nroot0 := {}.\nroot1 := {}.\n:end :instance.\n",
            roots[0], roots[1]
        )
        .unwrap();

        let features = ["F", "G", "H", "K", "P", "Q", "R"].into_iter();
        let restricted = features.filter(|name| self.signature.find_feature(name).is_some() && self.rng.u8(..4) == 0);
        let restrictor = Vec::from_iter(restricted).join(" ");
        let deleted = if self.rng.u8(..8) == 0 { "" } else { "ARGS" };
        for (key, value) in [
            ("parsing-roots", "root0 root1"),
            ("deleted-daughters", deleted),
            ("parsing-packing-restrictor", &restrictor),
            ("spanning-only-rules", spanning.trim()),
        ] {
            if !value.is_empty() {
                writeln!(settings, "{key} := {value}.").unwrap();
            }
        }
        Source::tdl(&settings, &text)
    }

    /// Draws on a copy of the generator, so that the rest of a seed's grammar does not depend on it.
    fn look_at_granddaughters(&self, parts: &mut [String]) {
        let mut rng = self.rng.clone().fork();
        if rng.u8(..10) == 0 {
            let wanted = ["< sign >", "< sign, sign >", "< sign1, ... >", "< sign, sign2, ... >"][rng.usize(..4)];
            write!(parts[rng.usize(1..parts.len())], " & [ ARGS {wanted} ]").unwrap();
        }
    }

    fn arities(&mut self) -> Vec<usize> {
        (0..self.rng.usize(2..=5)).map(|_| [1, 1, 2, 2, 2, 2, 2, 3, 3, 4][self.rng.usize(..10)]).collect()
    }

    /// Every word, and some of them again.
    fn entries(&mut self) -> Vec<&'static str> {
        let again = (0..self.rng.usize(1..=3)).map(|_| WORDS[self.rng.usize(..WORDS.len())]);
        WORDS.into_iter().chain(again).collect()
    }

    fn sign(&mut self) -> String {
        let mut description = Description::new(self.signature, vec![self.sign_type()]);
        for _ in 0..self.rng.usize(0..=3) {
            description.specify(0, self.rng, &mut self.heap);
        }
        if self.rng.u8(..4) == 0 {
            description.share(0, 0, self.rng, &mut self.heap);
        }
        description.text(self.formalism, 0)
    }

    /// The mother, then the daughters.
    fn rule(&mut self, arity: usize) -> Vec<String> {
        let mut description = Description::new(self.signature, (0..=arity).map(|_| self.sign_type()).collect());
        for _ in 0..self.rng.usize(0..=2) {
            description.share(0, self.rng.usize(1..=arity), self.rng, &mut self.heap);
        }
        description.grow(self.rng.usize(0..=arity + 2), self.rng, &mut self.heap);
        (0..=arity).map(|index| description.text(self.formalism, index)).collect()
    }

    /// Mostly a leaf or nearly one: where every mother fits every daughter, all grammars loop.
    fn sign_type(&mut self) -> Type {
        let signs = self.signature.types().filter(|&ty| self.signature.name(ty).starts_with("sign"));
        let signs = Vec::from_iter(signs);
        let [a, b] = [(); 2].map(|()| *self.rng.choice(&signs).unwrap());
        if self.signature.subtypes(a).count() <= self.signature.subtypes(b).count() { a } else { b }
    }
}
