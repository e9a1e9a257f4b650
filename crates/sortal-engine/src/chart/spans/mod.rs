//! The chart of a sentence: a cell for each span, short ones first.
//!
//! An agenda would make the result depend on the order in which threads take their tasks. Here a span depends only on
//! shorter ones, and is built whole by one thread, so the chart is the same however many threads help.

mod stepwise;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use sortal_grammar::Limit;

use super::binary::PassiveEdges;
use super::builder::CellBuilder;
use super::{Attempt, ChartCell, Interruption, Made};
use crate::rules::Scratch;
use crate::store::Combiner;
use crate::words::Words;
use stepwise::Partial;

/// Starting threads costs more than they save on a shorter input.
const MIN_LENGTH_FOR_THREADS: usize = 4;

/// A finished span.
struct Span<'s> {
    cell: ChartCell,
    passives: PassiveEdges<'s>,
    partials: Vec<Partial<'s>>,
}

struct SpanChart<'s> {
    combiner: Combiner<'s>,
    words: &'s Words,
    attempt: Attempt,
    length: usize,
    /// For each start, the positions of the words there.
    words_from: Vec<Vec<u32>>,
    /// By length, then by start. `None` if nothing is there, or if the chart was interrupted.
    spans: Vec<OnceLock<Option<Box<Span<'s>>>>>,
    /// For each vertex, the far ends of the finished spans that hold something and start there, and of those that end
    /// there, nearest first. In a sparse chart, to try every vertex as a middle would take cubic time.
    far_ends: Vec<[Mutex<Vec<u32>>; 2]>,
    next: AtomicUsize,
    interruption: OnceLock<Interruption>,
}

/// Releases the threads that wait for a span, even if building it panics.
struct Finish<'a, 's>(&'a OnceLock<Option<Box<Span<'s>>>>, Option<Box<Span<'s>>>);

impl Drop for Finish<'_, '_> {
    fn drop(&mut self) {
        self.0.get_or_init(|| self.1.take());
    }
}

/// The number of the cell for a span, in a sentence of this length.
#[inline]
pub fn cell_number(length: usize, span: Range<usize>) -> u32 {
    (span.len() * (2 * length + 3 - span.len()) / 2 + span.start) as u32
}

/// The cells of a sentence, by their numbers, built on as many threads as there are scratches.
pub fn build<'s>(
    combiner: Combiner<'s>,
    attempt: Attempt,
    length: usize,
    words: &'s Words,
    scratches: &mut [Scratch],
) -> Result<Vec<Option<Box<ChartCell>>>, Interruption> {
    let count = (length + 1).saturating_mul(length + 2) / 2;
    u32::try_from(count).or(Err(Limit::Memory))?;
    combiner.budget.spend(count * size_of::<OnceLock<Option<Box<Span<'_>>>>>())?;
    let mut words_from = vec![Vec::new(); length + 1];
    words.items.iter().zip(0..).for_each(|(word, position)| words_from[word.tree.start].push(position));
    let spans = std::iter::repeat_with(OnceLock::new).take(count).collect();
    let far_ends = std::iter::repeat_with(Default::default).take(length + 1).collect();
    let (next, interruption) = Default::default();
    let mut chart = SpanChart { combiner, words, attempt, length, words_from, spans, far_ends, next, interruption };

    let (own, others) = scratches.split_first_mut().expect("a worker has its own scratch");
    std::thread::scope(|scope| {
        for scratch in others.iter_mut().filter(|_| length >= MIN_LENGTH_FOR_THREADS) {
            // Without the thread, the others do its share.
            std::thread::Builder::new().spawn_scoped(scope, || chart.work(scratch)).ok();
        }
        chart.work(own);
    });
    match chart.interruption.take() {
        Some(interruption) => Err(interruption),
        None => Ok(chart.spans.into_iter().map(|span| Some(Box::new(span.into_inner()??.cell))).collect()),
    }
}

impl<'s> SpanChart<'s> {
    fn work(&self, scratch: &mut Scratch) {
        let mut nodes = CellBuilder::new(self.combiner, scratch, self.attempt, &self.interruption);
        nodes.words = &self.words.items;
        let mut builder = SpanBuilder { chart: self, nodes, partials: Vec::new(), middles: Vec::new() };
        let first_of_width = |width| cell_number(self.length, 0..width) as usize;
        let mut width = 0;
        while self.interruption.get().is_none() {
            let number = self.next.fetch_add(1, Relaxed);
            let Some(place) = self.spans.get(number) else { return };
            let mut finish = Finish(place, None);
            while width < self.length && first_of_width(width + 1) <= number {
                width += 1;
            }
            let start = number - first_of_width(width);
            match builder.build(start, start + width) {
                Ok(None) => {}
                Ok(span) => {
                    if width > 0 {
                        self.far_ends(start, 0).push((start + width) as u32);
                        self.far_ends(start + width, 1).push(start as u32);
                    }
                    finish.1 = span;
                }
                Err(interruption) => drop(self.interruption.set(interruption)),
            }
        }
    }

    fn far_ends(&self, vertex: usize, side: usize) -> MutexGuard<'_, Vec<u32>> {
        self.far_ends[vertex][side].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until all spans inside this one are built, and lists the vertices where two of them may meet, in order.
    fn find_middles(&self, start: usize, end: usize, middles: &mut Vec<u32>) {
        middles.clear();
        if end - start > 1 {
            // Each of these has waited for those inside it.
            _ = (self.between(start, end - 1), self.between(start + 1, end));
            let (lefts, rights) = (self.far_ends(start, 0), self.far_ends(end, 1));
            if lefts.len() <= rights.len() { middles.extend(lefts.iter()) } else { middles.extend(rights.iter().rev()) }
        }
    }

    /// Waits until the span is built.
    #[inline]
    fn between(&self, start: usize, end: usize) -> Option<&Span<'s>> {
        self.spans[cell_number(self.length, start..end) as usize].wait().as_deref()
    }
}

/// One thread's means of building spans, one after another.
struct SpanBuilder<'c, 's> {
    chart: &'c SpanChart<'s>,
    nodes: CellBuilder<'c, 's>,
    partials: Vec<Partial<'s>>,
    middles: Vec<u32>,
}

impl<'s> SpanBuilder<'_, 's> {
    fn build(&mut self, start: usize, end: usize) -> Result<Option<Box<Span<'s>>>, Interruption> {
        let chart = self.chart;
        self.nodes.begin(cell_number(chart.length, start..end), start..end)?;
        for &word in &chart.words_from[start] {
            let tree = &chart.words.items[word as usize].tree;
            if tree.end == end {
                let category = chart.combiner.word(self.nodes.scratch, &tree.structure, tree.origin);
                self.nodes.add(category, Made::Word(word), &[])?;
            }
        }
        chart.find_middles(start, end, &mut self.middles);
        for next in 0..self.middles.len() {
            let middle = self.middles[next] as usize;
            if let (Some(left), Some(right)) = (chart.between(start, middle), chart.between(middle, end)) {
                self.combine(left, right)?;
                self.extend_partials(left, right)?;
            }
        }
        if start == end {
            self.start_rules()?;
        }
        self.close()?;

        if self.nodes.cell.len() == 0 && self.partials.is_empty() {
            return Ok(None);
        }
        let edges = self.nodes.passive_edges(self.is_spanning())?;
        self.nodes.scratch.statistics.passive_edges += edges.len() as u64;
        let (binary, at_end) = (&chart.combiner.rules.index.binary, [start == 0, end == chart.length]);
        let may_take = |at: usize, side: usize| !at_end[1 - side] && (at_end[side] || !binary[at].is_confined);
        let passives = PassiveEdges::new(&self.nodes, edges, binary, may_take);
        self.nodes.charge(size_of::<Span<'_>>() + passives.bytes());
        Ok(Some(Box::new(Span { cell: self.nodes.finish(), passives, partials: std::mem::take(&mut self.partials) })))
    }

    fn combine(&mut self, left: &Span<'s>, right: &Span<'s>) -> Result<(), Interruption> {
        let (binary, sides) = (&self.chart.combiner.rules.index.binary, [&left.passives, &right.passives]);
        for (at, rule) in PassiveEdges::common_rules(sides).map(|at| (at, &binary[at])) {
            if !rule.is_confined || self.is_spanning() {
                PassiveEdges::pairs(&mut self.nodes, (at, rule), sides, |nodes, daughters, categories| {
                    let mother = nodes.combiner.binary(nodes.scratch, rule.number, categories);
                    nodes.attempted(rule.number, mother, &daughters)
                })?;
            }
        }
        Ok(())
    }

    /// Adds all that rules make of the span's nodes in place.
    fn close(&mut self) -> Result<(), Interruption> {
        self.nodes.pack_first_nodes()?;
        let mut next_partial = 0;
        loop {
            if next_partial < self.partials.len() {
                self.close_partial(next_partial, self.nodes.hosts.visited())?;
                next_partial += 1;
            } else if let Some(host) = self.nodes.next_host()? {
                self.nodes.apply_unary_rules(host, self.is_spanning())?;
                self.close_node(host, next_partial)?;
            } else {
                return Ok(());
            }
        }
    }

    fn is_spanning(&self) -> bool {
        self.nodes.cell.span == (0..self.chart.length)
    }
}
