//! The start symbols, which say what may stand at the top of a reading.

use sortal_grammar::Stop;
use sortal_structures::{Cell, Structure};

use crate::rules::Scratch;
use crate::rules::quick::{Role, Vector};
use crate::store::Combiner;

pub struct StartSymbols<'a> {
    combiner: Combiner<'a>,
    structures: &'a [&'a Structure],
    vectors: Vec<Vector>,
}

impl<'a> StartSymbols<'a> {
    pub fn new(combiner: Combiner<'a>, scratch: &mut Scratch, structures: &'a [&'a Structure]) -> Self {
        let vector = |root: &&Structure| combiner.rules.vector(&mut scratch.answers, root.root(0), Role::Slot);
        Self { combiner, structures, vectors: structures.iter().map(vector).collect() }
    }

    /// `None` if all reject the sign. Otherwise the first that accepts it, if there are any.
    pub fn accept(&self, scratch: &mut Scratch, sign: &[Cell], vector: &Vector) -> Result<Option<Option<usize>>, Stop> {
        let (rules, heap) = (self.combiner.rules, &mut scratch.heap);
        for (position, root) in self.structures.iter().enumerate().filter(|(at, _)| self.vectors[*at].admits(vector)) {
            let accepts = match &rules.procedures {
                Some(procedures) => procedures.accepts(root, &Structure::from_cells(sign), self.combiner.budget)?,
                None => {
                    heap.clear();
                    let (sign, root) = (heap.load_cells(sign), heap.load(root));
                    heap.unify(&rules.grammar.signature, sign, root).is_ok()
                }
            };
            if accepts {
                return Ok(Some(Some(position)));
            }
        }
        Ok(self.structures.is_empty().then_some(None))
    }
}
