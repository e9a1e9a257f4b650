//! The chart, for explanations and for the workbench.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sortal_grammar::{Lattice, Stop, Tree};

use crate::forest::Forest;
use crate::rules::{Scratch, Tables};
use crate::store::Combiner;
use crate::unpack::Search;

/// A finished chart. Spans run between vertices of the lattice.
pub struct Inspector<'c, 's> {
    forest: &'c Forest,
    scratch: &'c mut Scratch,
    search: Search<'c, 's>,
}

impl<'c, 's> Inspector<'c, 's> {
    pub(crate) fn new(
        forest: &'c Forest,
        combiner: Combiner<'s>,
        scratch: &'c mut Scratch,
        lattice: &'c Lattice,
    ) -> Self {
        Self { forest, scratch, search: Search::new(forest, combiner, lattice) }
    }

    /// Roughly how many different constituents the span has. If this is zero, it has none.
    pub fn size(&self, span: Range<usize>) -> usize {
        self.forest.nodes(span).len()
    }

    /// Up to `most` constituents over the span, with whole signs, best first.
    ///
    /// Of the trees that share a category and a top rule, only the best is given. Ids are distinct across calls, and
    /// the same tree keeps its id.
    pub fn trees(&mut self, span: Range<usize>, most: usize) -> Result<Vec<Arc<Tree>>, Stop> {
        let nodes = self.forest.nodes(span);
        self.search
            .representatives(self.scratch, &nodes, most)
            .map_err(|limit| Stop::from(limit).during("while unpacking"))
    }
}

impl Tables {
    /// How many of the ranking model's features name each rule, lexical type and quoted word. Whatever its weights, a
    /// model has many features for what was common in its treebank.
    pub fn mentions(&self) -> FxHashMap<&str, u32> {
        self.model.mentions()
    }
}
