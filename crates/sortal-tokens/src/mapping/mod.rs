//! Chart mapping (Adolphs et al. 2008): ordered rules that rewrite a lattice of tokens, or delete from one of words.

mod chart;
mod kinship;
mod position;
mod rule;
mod search;
mod template;
mod verdicts;

use std::borrow::Cow;

use sortal_grammar::{Budget, Lattice, Stop, Token, Tree};
use sortal_image::stored;
use sortal_structures::probe::Paths;
use sortal_structures::{Heap, LocalStrings, Signature};

use chart::Chart;
use kinship::Kinship;
use rule::Rule;
use search::Mapper;
pub(crate) use verdicts::Verdicts;

use crate::pattern::Pattern;
use crate::token::TokenLayout;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Tokens,
    Words,
}

#[derive(Debug, Default)]
pub(crate) struct RuleSet {
    rules: Vec<Rule>,
    /// The distinct regular expressions of all the rules.
    patterns: Vec<Pattern>,
    /// The paths of their probes and tests.
    paths: Paths,
}
stored!(RuleSet { rules, patterns, paths });

pub(crate) struct Scratch<'a> {
    pub signature: &'a Signature,
    pub heap: &'a mut Heap,
    pub verdicts: &'a mut Verdicts,
    pub budget: &'a Budget,
}

impl RuleSet {
    pub fn map_tokens(
        &self,
        scratch: Scratch<'_>,
        layout: &TokenLayout,
        input: &Lattice,
        strings: &mut LocalStrings,
    ) -> Result<Lattice, Stop> {
        let signature = scratch.signature;
        let mut chart = Chart::new(input.length);
        for token in &input.tokens {
            let structure = token.structure.as_ref().ok_or_else(|| Stop::error("a token has no structure"))?;
            chart.add(token.start, token.end, Cow::Borrowed(structure));
        }
        let mut mapper = Mapper::new(self, scratch, chart, Cow::Owned(std::mem::take(strings)));
        let outcome = mapper.run();
        let (mut chart, heap) = (mapper.chart, mapper.scratch.heap);
        *strings = mapper.strings.into_owned();
        outcome?;

        let (numbers, length) = chart.vertex_numbers()?;
        let last_id = input.tokens.iter().map(|token| token.id).max().unwrap_or(0);
        let mut tokens = Vec::with_capacity(chart.live.len());
        for (number, edge) in chart.edges.into_iter().enumerate() {
            let Some(structure) = edge.structure else { continue };
            // Few tokens last, so only those are checked.
            if heap.check_cycles(signature, structure.cells()).is_err() {
                return Err(Stop::error("token mapping made a cyclic token"));
            }
            let token = match input.tokens.get(number) {
                Some(token) => token.clone(),
                None => Token {
                    id: last_id.wrapping_add((number - input.tokens.len()) as u32 + 1),
                    ..layout
                        .read(signature, strings, structure.into_owned())
                        .ok_or_else(|| Stop::error("token mapping made a token whose form is not a string"))?
                },
            };
            tokens.push(Token { start: numbers[edge.from], end: numbers[edge.to], ..token });
        }
        Ok(Lattice { tokens, length })
    }

    pub fn filter_words(
        &self,
        scratch: Scratch<'_>,
        layout: Option<&TokenLayout>,
        length: usize,
        words: &[&Tree],
        strings: &LocalStrings,
    ) -> Result<Vec<bool>, Stop> {
        if self.rules.is_empty() {
            return Ok(vec![true; words.len()]);
        }
        let mut chart = Chart::new(length);
        for word in words {
            chart.add(word.start, word.end, Cow::Borrowed(&word.structure));
        }
        let mut mapper = Mapper::new(self, scratch, chart, Cow::Borrowed(strings));
        mapper.kinship = layout.map(|layout| Kinship { layout, words });
        mapper.run()?;
        Ok(mapper.chart.edges.iter().map(|edge| edge.structure.is_some()).collect())
    }
}
