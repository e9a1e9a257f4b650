//! Selective unpacking: the readings of a forest, best first, building none that is not asked for.
//!
//! [`scores`] finds, for each part of the forest in each context, the best score that it can have. [`search`] then
//! follows those bounds down, and unifies whole signs only along the way to the next reading.

mod scores;
mod search;
mod stack;

use sortal_grammar::{Lattice, Reading};
use sortal_structures::{Cell, Cursor, Structure};

use crate::Stop;
use crate::apply::Combiner;
use crate::chart::Chart;
use crate::engine::Scratch;
use crate::quick::{Side, Vector};
pub use search::Search;

/// The start symbols.
struct Roots<'a> {
    combiner: Combiner<'a>,
    structures: &'a [&'a Structure],
    vectors: Vec<Vector>,
}

impl Roots<'_> {
    /// `None` if all reject the sign. Otherwise the first that accepts it, if there are any.
    fn accept(&self, scratch: &mut Scratch, sign: &[Cell], vector: &Vector) -> Result<Option<Option<usize>>, Stop> {
        let (shared, heap) = (self.combiner.shared, &mut scratch.heap);
        for (position, root) in self.structures.iter().enumerate().filter(|(at, _)| self.vectors[*at].admits(vector)) {
            let accepts = match &shared.procedures {
                Some(procedures) => procedures
                    .accepts(root, &Structure::from_cells(sign), self.combiner.budget)
                    .map_err(|message| Stop { message })?,
                None => {
                    heap.clear();
                    let (sign, root) = (heap.load_cells(sign), heap.load(root));
                    heap.unify(&shared.grammar.signature, sign, root).is_ok()
                }
            };
            if accepts {
                return Ok(Some(Some(position)));
            }
        }
        Ok(self.structures.is_empty().then_some(None))
    }
}

pub fn readings(
    chart: &Chart<'_>,
    scratch: &mut Scratch,
    lattice: &Lattice,
    roots: &[&Structure],
    infinite: &mut bool,
    each: &mut impl FnMut(Reading) -> bool,
) -> Result<(), Stop> {
    let shared = chart.combiner.shared;
    let vectors = roots.iter().map(|root| shared.vector(&mut scratch.answers, root.root(0), Side::Slot)).collect();
    let roots = Roots { combiner: chart.combiner, structures: roots, vectors };
    let mut tops = Vec::new();
    for node in chart.nodes(0..lattice.length) {
        let category = chart.span_of(node).forest.category(node.index);
        if roots.accept(scratch, &category.cells, &category.vector)?.is_some() {
            tops.push(node);
        }
    }

    *infinite = chart.is_infinite(&tops);
    let mut search = Search::new(chart, lattice);
    let total = search.start(&tops)?;
    while let Some(tree) = search.next(scratch)? {
        let cells = tree.structure.cells();
        let vector = shared.vector(&mut scratch.answers, Cursor::of_cells(cells), Side::Sign);
        if let Some(root) = roots.accept(scratch, cells, &vector)? {
            let probability = f64::from(tree.score).exp() / total;
            if !each(Reading { tree, root, probability: if probability.is_finite() { probability } else { 0.0 } }) {
                break;
            }
        }
    }
    Ok(())
}
