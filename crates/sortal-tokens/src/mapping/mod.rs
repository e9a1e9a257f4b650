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
use sortal_structures::{Feature, Heap, LocalStrings, Signature, Structure, Type};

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
    /// The words of a generated sentence.
    Spellings,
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
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Whether the rules would do the same to signs that had nothing but their values at a path.
    pub fn reads_only(&self, signature: &Signature, heap: &mut Heap, path: &[Feature]) -> bool {
        let mut reads_only = |rule: &Rule| {
            heap.clear();
            let (first, mut whole, mut bare) = (heap.load(&rule.structure), Vec::new(), Vec::new());
            for slot in 0..rule.structure.root_count() {
                let (own, sign) = (heap.demand_path(signature, first.root(slot), path).ok()?, heap.fresh(Type::TOP));
                let value = heap.demand_path(signature, sign, path).ok()?;
                heap.unify(signature, value, own).ok()?;
                whole.push(if slot < rule.slots.len() { first.root(slot) } else { own });
                bare.push(if slot < rule.slots.len() { sign } else { own });
            }
            let [whole, bare] = [whole, bare].map(|roots| heap.extract(signature, &roots).ok());
            let mut tests = rule.slots.iter().flat_map(|slot| &slot.tests);
            Some(
                heap.subsumes(signature, &whole?, &bare?) && tests.all(|test| self.paths.get(test.0).starts_with(path)),
            )
        };
        self.rules.iter().all(|rule| reads_only(rule) == Some(true))
    }

    /// What the rules make of a row of words, from left to right.
    pub fn map_row<'a>(
        &'a self,
        scratch: Scratch<'a>,
        words: &[&'a Structure],
        strings: &mut LocalStrings,
    ) -> Result<Vec<Cow<'a, Structure>>, Stop> {
        let mut chart = Chart::new(words.len());
        words.iter().enumerate().for_each(|(at, &word)| chart.add(at, at + 1, Cow::Borrowed(word)));
        let mut mapper = Mapper::new(self, scratch, chart, Cow::Owned(std::mem::take(strings)));
        let outcome = mapper.run();
        *strings = mapper.strings.into_owned();
        outcome?;
        let (mut chart, mut row, mut vertex) = (mapper.chart, Vec::new(), 0);
        while vertex != chart.end {
            let &[edge] = chart.leaving(vertex) else {
                return Err(Stop::error("the post-generation mapping rules leave no single row of words"));
            };
            vertex = chart.edges[edge].to;
            row.extend(chart.remove(edge));
        }
        Ok(row)
    }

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
