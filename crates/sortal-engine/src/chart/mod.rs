//! The chart: for each span of the input, short ones first, a packed forest of categories.
//!
//! A span depends only on shorter ones, and is built whole by one thread, so the chart is the same however many help.

mod binary;
mod closure;
mod forest;
mod index;
mod packing;
mod stepwise;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashSet;
use sortal_grammar::Limit;

pub use forest::{Forest, Made, NodeId};
pub use index::RuleIndex;

use crate::apply::Combiner;
use crate::engine::Scratch;
use crate::{Stop, Words};
use closure::Builder;

/// Starting threads costs more than they save on a shorter input.
const MIN_LENGTH_FOR_THREADS: usize = 4;

/// How the chart treats rules that feed each other over one span. Each mode gives way to the next if they seem to loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// Coarse categories and all kinds of packing. A loop here may be none between whole signs.
    Fast,
    /// Only equal categories pack, and a derivation that contains its own category is dropped.
    Careful,
    /// The paper's subsumption filter: a rule's result is dropped if the span has a more general one.
    MostGeneral,
}

#[derive(Debug, Clone)]
pub enum Halt {
    /// Start again with finer categories, or in the next [`Mode`].
    Retry,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Stop::from(limit).during("while building the chart").into()
    }
}

/// A finished span.
pub struct Span<'s> {
    pub start: usize,
    pub end: usize,
    pub forest: Forest<'s>,
    /// The nodes that longer spans build on.
    offers: binary::Offers<'s>,
    partials: Vec<stepwise::Partial<'s>>,
    /// The nodes that stand for results of a loop which were dropped.
    looping: Vec<u32>,
}

pub struct Chart<'s> {
    pub combiner: Combiner<'s>,
    pub words: &'s Words,
    mode: Mode,
    length: usize,
    /// For each start, the positions of the words there.
    words_from: Vec<Vec<u32>>,
    /// By length, then by start. `None` if nothing is there, or if the chart has halted.
    spans: Vec<OnceLock<Option<Box<Span<'s>>>>>,
    next: AtomicUsize,
    halt: OnceLock<Halt>,
}

/// Releases the threads that wait for a span, even if building it panics.
struct Finish<'a, 's>(&'a OnceLock<Option<Box<Span<'s>>>>, Option<Box<Span<'s>>>);

impl Drop for Finish<'_, '_> {
    fn drop(&mut self) {
        self.0.get_or_init(|| self.1.take());
    }
}

impl<'s> Chart<'s> {
    pub fn build(
        combiner: Combiner<'s>,
        mode: Mode,
        length: usize,
        words: &'s Words,
        scratches: &mut [Scratch],
    ) -> Result<Self, Halt> {
        let count = (length + 1).saturating_mul(length + 2) / 2;
        u32::try_from(count).or(Err(Limit::Memory))?;
        combiner.budget.spend(count * size_of::<OnceLock<Option<Box<Span<'_>>>>>())?;
        let mut words_from = vec![Vec::new(); length + 1];
        words.items.iter().zip(0..).for_each(|(word, position)| words_from[word.tree.start].push(position));
        let spans = std::iter::repeat_with(OnceLock::new).take(count).collect();
        let mut chart =
            Self { combiner, words, mode, length, words_from, spans, next: 0.into(), halt: OnceLock::new() };

        let (own, others) = scratches.split_first_mut().expect("a worker has its own scratch");
        std::thread::scope(|scope| {
            for scratch in others.iter_mut().filter(|_| length >= MIN_LENGTH_FOR_THREADS) {
                // Without the thread, the others do its share.
                std::thread::Builder::new().spawn_scoped(scope, || chart.work(scratch)).ok();
            }
            chart.work(own);
        });
        chart.halt.take().map_or(Ok(chart), Err)
    }

    fn work(&self, scratch: &mut Scratch) {
        let mut builder = Builder::new(self, scratch);
        let mut width = 0;
        while self.halt.get().is_none() {
            let number = self.next.fetch_add(1, Relaxed);
            let Some(place) = self.spans.get(number) else { return };
            let mut finish = Finish(place, None);
            while width < self.length && self.number(0, width + 1) as usize <= number {
                width += 1;
            }
            let start = number - self.number(0, width) as usize;
            match builder.build(start, start + width) {
                Ok(span) => finish.1 = span,
                Err(halt) => drop(self.halt.set(halt)),
            }
        }
    }

    #[inline]
    fn number(&self, start: usize, end: usize) -> u32 {
        let width = end - start;
        (width * (2 * self.length + 3 - width) / 2 + start) as u32
    }

    /// Waits until the span is built.
    #[inline]
    fn between(&self, start: usize, end: usize) -> Option<&Span<'s>> {
        self.spans[self.number(start, end) as usize].wait().as_deref()
    }

    #[inline]
    pub fn span_of(&self, node: NodeId) -> &Span<'s> {
        self.spans[node.span as usize].wait().as_deref().expect("a node's span is not empty")
    }

    /// Every node over a span, packed or not.
    pub fn nodes(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        let exists = range.start <= range.end && range.end <= self.length;
        let found = exists.then(|| self.between(range.start, range.end)).flatten();
        let (span, count) = found.map_or((0, 0), |span| (self.number(span.start, span.end), span.forest.len()));
        (0..count).map(move |index| NodeId { span, index })
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.spans.iter().filter_map(|span| span.get()?.as_ref()).map(|span| span.forest.len() as usize).sum()
    }

    /// Whether a loop was cut short somewhere under these nodes.
    pub fn is_infinite(&self, tops: &[NodeId]) -> bool {
        let spans = self.spans.iter().filter_map(|span| span.get()?.as_ref());
        let looping: FxHashSet<NodeId> = spans
            .flat_map(|span| {
                span.looping.iter().map(|&index| NodeId { span: self.number(span.start, span.end), index })
            })
            .collect();
        if looping.is_empty() {
            return false;
        }
        let (mut seen, mut waiting) = (FxHashSet::from_iter(tops.iter().copied()), tops.to_vec());
        while let Some(node) = waiting.pop() {
            if looping.contains(&node) {
                return true;
            }
            for (_, daughters) in self.span_of(node).forest.derivations(node.index) {
                waiting.extend(daughters.iter().filter(|&&daughter| seen.insert(daughter)));
            }
        }
        false
    }
}
