//! The chart, for explanations and for the workbench.

use std::ops::Range;
use std::sync::Arc;

use sortal_grammar::{Lattice, Tree};

use crate::Stop;
use crate::chart::Chart;
use crate::engine::Scratch;
use crate::unpack::Search;

/// A finished chart. Spans run between vertices of the lattice.
pub struct Inspector<'c, 's> {
    chart: &'c Chart<'s>,
    scratch: &'c mut Scratch,
    search: Search<'c, 's>,
}

impl<'c, 's> Inspector<'c, 's> {
    pub(crate) fn new(chart: &'c Chart<'s>, scratch: &'c mut Scratch, lattice: &'c Lattice) -> Self {
        Self { chart, scratch, search: Search::new(chart, lattice) }
    }

    /// Roughly how many different constituents the span has. If this is zero, it has none.
    pub fn size(&self, span: Range<usize>) -> usize {
        self.chart.nodes(span).len()
    }

    /// Up to `most` constituents over the span, with whole signs, best first.
    ///
    /// Of the trees that share a category and a top rule, only the best is given. Ids are distinct across calls, and
    /// the same tree keeps its id.
    pub fn trees(&mut self, span: Range<usize>, most: usize) -> Result<Vec<Arc<Tree>>, Stop> {
        let nodes: Vec<_> = self.chart.nodes(span).collect();
        self.search
            .representatives(self.scratch, &nodes, most)
            .map_err(|limit| Stop::from(limit).during("while unpacking"))
    }
}
