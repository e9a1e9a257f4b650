//! Definitions 4.25 to 4.27: finite-range generalizing functions, and what they must tell apart.

use sortal_structures::{Feature, GraphNode};

use crate::{Abstract, Concrete, Item, Status, Types};

/// Definition 4.25: a function with a finite range whose result subsumes its argument.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Restrictor {
    /// Only classes with a path of at most this length are kept, which is why the range is finite.
    pub depth: usize,
    /// Paths through these are dropped.
    pub features: Vec<Feature>,
}

impl Restrictor {
    /// Definition 4.25: F(A).
    pub fn apply(&self, structure: &Abstract) -> Abstract {
        let mut graph = structure.graph().clone();
        let mut kept: Vec<_> = graph.nodes.iter().map(|node| GraphNode { ty: node.ty, arcs: Vec::new() }).collect();
        let mut level = graph.roots.clone();
        for _ in 0..self.depth.min(kept.len()) {
            for class in std::mem::take(&mut level) {
                let arcs = graph.nodes[class].arcs.drain(..).filter(|arc| !self.features.contains(&arc.0));
                kept[class].arcs.extend(arcs.inspect(|arc| level.push(arc.1)));
            }
        }
        graph.nodes = kept;
        Concrete(graph).abs()
    }
}

/// Definition 4.26, for one string: F tells apart any two complete items of one span. A grammar is strongly off-line
/// parsable if one F does so for every string.
pub fn separates_strongly(f: &Restrictor, items: &[&Item]) -> bool {
    rivals(items).all(|(a, b)| f.apply(a) != f.apply(b))
}

/// Definition 4.27, for one string: the same, but only where neither item subsumes the other.
pub fn separates_weakly(types: &Types, f: &Restrictor, items: &[&Item]) -> bool {
    rivals(items).all(|(a, b)| a.subsumes(types, b) || b.subsumes(types, a) || f.apply(a) != f.apply(b))
}

/// The pairs of different structures that derive the same words.
fn rivals<'a>(items: &[&'a Item]) -> impl Iterator<Item = (&'a Abstract, &'a Abstract)> {
    let pairs = items.iter().enumerate().flat_map(|(number, &a)| items[..number].iter().map(move |&b| (a, b)));
    pairs
        .filter(|(a, b)| a.status == Status::Complete && a.is_like(b) && a.structure != b.structure)
        .map(|(a, b)| (&a.structure, &b.structure))
}
