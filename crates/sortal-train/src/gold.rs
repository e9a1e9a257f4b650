//! The tree that an annotator chose.

use std::ops::Range;

use sortal_grammar::{Grammar, Origin, Tree};

use crate::cache::Outcome;

/// Trees are read and matched by recursion, which this keeps within any thread's stack.
const MAX_DEPTH: usize = 500;

#[derive(Debug)]
pub struct GoldTree<'a> {
    /// In lower case.
    pub name: &'a str,
    pub span: Range<usize>,
    pub daughters: Vec<GoldTree<'a>>,
}

impl<'a> GoldTree<'a> {
    pub fn read(mut skeleton: &'a str) -> Outcome<Self> {
        let fault = || format!("its derivation cannot be read, or is more than {MAX_DEPTH} nodes deep");
        Self::node(&mut skeleton, 0).filter(|_| skeleton.is_empty()).ok_or_else(fault)
    }

    /// The name of an ALE entry may hold spaces and brackets, so a name ends where a span follows.
    fn node(text: &mut &'a str, depth: usize) -> Option<Self> {
        let inside = text.strip_prefix('(').filter(|_| depth < MAX_DEPTH)?;
        let (name, span, rest) = inside.match_indices(' ').find_map(|(at, _)| {
            let (start, rest) = inside[at + 1..].split_once(' ')?;
            let (end, rest) = rest.split_at(rest.find([' ', ')'])?);
            let span = start.parse().ok()?..end.parse().ok()?;
            (rest.starts_with(')') || rest.starts_with(" (")).then_some((&inside[..at], span, rest))
        })?;
        let mut daughters = Vec::new();
        *text = rest;
        while let Some(rest) = text.strip_prefix(' ') {
            *text = rest;
            daughters.push(Self::node(text, depth + 1)?);
        }
        *text = text.strip_prefix(')')?;
        Some(Self { name, span, daughters })
    }

    pub fn is_named(&self, grammar: &Grammar, origin: Origin) -> bool {
        let name = origin.name(grammar);
        name.eq_ignore_ascii_case(self.name) || !name.is_ascii() && name.to_lowercase() == self.name
    }

    pub fn is_word(&self, grammar: &Grammar, word: &Tree) -> bool {
        self.span == (word.start..word.end)
            && self.is_named(grammar, word.origin)
            && self.daughters.len() == word.daughters.len()
            && self.daughters.iter().zip(&word.daughters).all(|(own, other)| own.is_word(grammar, other))
    }
}
