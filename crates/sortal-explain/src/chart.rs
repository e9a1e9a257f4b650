//! A sentence's words and constituents, whether or not it parses.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use sortal_engine::{Inspector, Request, Stop, Words};
use sortal_grammar::{Budget, Token, Tree};
use sortal_order::Order;
use sortal_runtime::{Parser, Sentence};

/// The search for misses looks at about this many constituents, shared out among the spans.
const ITEMS: usize = 2400;
const ITEMS_PER_SPAN: Range<usize> = 4..80;

/// The words of a sentence, from which its constituents are built again on demand.
#[derive(Debug)]
pub struct Chart {
    /// What the constituents refer to.
    pub sentence: Arc<Sentence>,
    pub(crate) words: Words,
    /// The words before lexical filtering.
    pub(crate) unfiltered: Vec<Arc<Tree>>,
}

pub fn is_punctuation(token: &Token) -> bool {
    !token.form.contains(char::is_alphanumeric)
}

impl Chart {
    /// Looks up the words of a sentence that has been tokenized.
    pub fn new(parser: &Parser, sentence: &Sentence, budget: &Budget) -> Result<Self, Stop> {
        let (grammar, lattice) = (sentence.grammar.clone(), sentence.lattice.clone());
        let mut strings = (*sentence.strings).clone();
        let mut words = grammar.with_engine(|engine| engine.words(&lattice, &mut strings, budget))?;
        let sentence = Arc::new(Sentence::new(grammar, lattice, strings));
        let unfiltered = words.items.iter().map(|word| word.tree.clone()).collect();
        parser.filter_words(&sentence, &mut words, budget).map_err(Stop::limit)?;
        Ok(Self { sentence, words, unfiltered })
    }

    /// The last vertex.
    pub fn length(&self) -> usize {
        self.sentence.lattice.length
    }

    /// The text between each vertex and the next.
    pub fn words(&self) -> Vec<String> {
        (0..self.length()).map(|vertex| self.sentence.text(vertex..vertex + 1)).collect()
    }

    /// A span and the punctuation after it. A grammar may attach that to the last word, before it builds any phrase.
    pub(crate) fn with_marks(&self, mut span: Range<usize>) -> Range<usize> {
        let tokens = &self.sentence.lattice.tokens;
        while let Some(mark) = tokens.iter().find(|token| token.start == span.end && is_punctuation(token)) {
            span.end = mark.end;
        }
        span
    }

    fn inspect<R>(&self, budget: &Budget, look: impl FnOnce(&mut Inspector<'_, '_>) -> R) -> Result<R, Stop> {
        self.sentence.grammar.with_engine(|engine| engine.inspect(&self.sentence.lattice, &self.words, budget, look))
    }

    fn sizes_in(&self, inspector: &Inspector<'_, '_>) -> Vec<(Range<usize>, usize)> {
        let spans = (0..=self.length()).flat_map(|start| (start..=self.length()).map(move |end| start..end));
        spans.map(|span| (span.clone(), inspector.size(span))).filter(|&(_, size)| size > 0).collect()
    }

    /// Each span that may have constituents, with roughly how many.
    pub fn sizes(&self, budget: &Budget) -> Result<Vec<(Range<usize>, usize)>, Stop> {
        self.inspect(budget, |inspector| self.sizes_in(inspector))
    }

    /// The best constituents over a span.
    pub fn trees(&self, span: Range<usize>, most: usize, budget: &Budget) -> Result<Vec<Arc<Tree>>, Stop> {
        self.inspect(budget, |inspector| inspector.trees(span, most))?
    }

    /// The best readings that these words have in place of the sentence's own, and what cut the search short.
    pub(crate) fn readings(
        &self,
        parser: &Parser,
        words: &Words,
        most: usize,
        budget: &Budget,
    ) -> (Vec<Arc<Tree>>, Option<Stop>) {
        let (roots, mut trees) = (Vec::from_iter(parser.roots()), Vec::new());
        let request = Request { roots: &roots, ..Request::default() };
        let summary = parser.grammar.with_engine(|engine| {
            engine.parse(&self.sentence.lattice, words, &request, budget, |reading| {
                trees.push(reading.tree);
                trees.len() < most
            })
        });
        (trees, summary.stop)
    }

    pub(crate) fn items(&self, budget: &Budget) -> Result<Items, Stop> {
        self.inspect(budget, |inspector| {
            let sizes = self.sizes_in(inspector);
            let most = (ITEMS / sizes.len().max(1)).clamp(ITEMS_PER_SPAN.start, ITEMS_PER_SPAN.end);
            let mut trees = Vec::new();
            for (span, _) in sizes {
                // The reading that a word needs is often not among its best few.
                trees.extend(inspector.trees(span.clone(), if span.len() == 1 { ITEMS_PER_SPAN.end } else { most })?);
            }
            Ok(Items::new(trees, self.length()))
        })?
    }

    /// The tokens at which the words fail to lead on to the end of the sentence.
    pub(crate) fn gaps(&self) -> Vec<usize> {
        let mut covered = vec![false; self.length()];
        self.words.items.iter().for_each(|word| covered[word.tree.start..word.tree.end].fill(true));
        let tokens = &self.sentence.lattice.tokens;
        let is_gap = |&token: &usize| !covered[tokens[token].start] && !self.words.unknown.contains(&token);
        let mut gaps: Vec<usize> = self.sentence.shortest_tokens(0..self.length()).filter(is_gap).collect();
        gaps.extend(&self.words.unknown);
        gaps.order_by_key(|&token| tokens[token].start);
        gaps.dedup_by_key(|&mut token| tokens[token].start);
        gaps
    }
}

/// Constituents from all over the chart.
pub struct Items {
    /// By span, and the best of each span first.
    pub trees: Vec<Arc<Tree>>,
    pub spans: BTreeMap<(usize, usize), Range<usize>>,
    pub length: usize,
    /// For each vertex, the fewest constituents that reach it from the start, with the last of them.
    before: Vec<Option<(usize, usize)>>,
    /// For each vertex, the fewest that lead from it to the end.
    after: Vec<Option<usize>>,
}

impl Items {
    fn new(trees: Vec<Arc<Tree>>, length: usize) -> Self {
        let mut spans = BTreeMap::new();
        for (at, tree) in trees.iter().enumerate() {
            spans.entry((tree.start, tree.end)).or_insert(at..at).end = at + 1;
        }
        let (mut before, mut after) = (vec![None; length + 1], vec![None; length + 1]);
        (before[0], after[length]) = (Some((0, 0)), Some(0));
        for (&(start, end), trees) in &spans {
            let count = before[start].map(|(count, _)| count + 1);
            if let Some(count) = count.filter(|&count| before[end].is_none_or(|(best, _)| count < best)) {
                before[end] = Some((count, trees.start));
            }
        }
        for &(start, end) in spans.keys().rev() {
            after[start] = after[start].into_iter().chain(after[end].map(|count| count + 1)).min();
        }
        Self { trees, spans, length, before, after }
    }

    /// The positions of the constituents that start and end within these bounds.
    pub fn within(&self, starts: Range<usize>, ends: Range<usize>) -> impl Iterator<Item = usize> {
        let spans = self.spans.range((starts.start, 0)..(starts.end.max(starts.start), 0));
        spans.filter(move |((_, end), _)| ends.contains(end)).flat_map(|(_, trees)| trees.clone())
    }

    /// The constituents over a span, the best first.
    pub fn over(&self, span: Range<usize>) -> &[Arc<Tree>] {
        self.spans.get(&(span.start, span.end)).map_or(&[], |trees| &self.trees[trees.clone()])
    }

    /// The fewest constituents that cover the sentence.
    pub fn cover(&self) -> Vec<Arc<Tree>> {
        let last_before = |vertex: usize| self.before[vertex].filter(|_| vertex > 0).map(|(_, tree)| &self.trees[tree]);
        let mut cover: Vec<_> =
            std::iter::successors(last_before(self.length), |tree| last_before(tree.start)).cloned().collect();
        cover.reverse();
        cover
    }

    /// How many constituents would cover the sentence, if there were one over the span.
    pub fn pieces_with(&self, span: Range<usize>) -> Option<usize> {
        Some(self.before[span.start]?.0 + 1 + self.after[span.end]?)
    }
}
