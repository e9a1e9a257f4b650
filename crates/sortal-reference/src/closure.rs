//! Definition 2.25: the closure operations *Cl*, *Eq* and *Ty*.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sortal_order::Order;
use sortal_structures::{GraphNode, Type};

use crate::abstraction::append;
use crate::concrete::value;
use crate::{Abstract, Path, Types};

/// Definitions 2.16 and 3.3: a pre-abstract structure that is a union of abstract ones.
///
/// It is stored as *blocks*, which are the classes of those structures. A path belongs to every block that it leads to.
/// Π is the paths that have a block, Θ(π) is the unification of the types of π's blocks, and two paths are related if
/// they have a block in common, or, after *Eq*, blocks of one class.
#[derive(Debug, Clone)]
pub struct PreAbstract {
    /// For each index, the blocks of its empty path.
    roots: Vec<Vec<usize>>,
    blocks: Vec<GraphNode>,
    /// Pairs of blocks that are known to have a path in common.
    overlaps: IndexSet<(usize, usize), FxBuildHasher>,
    /// For each block, the first block of its class.
    class: Vec<usize>,
}

/// A path at which Θ would be ⊤, with two of the inconsistent types.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inconsistency {
    pub path: Path,
    pub left: Type,
    pub right: Type,
}

impl PreAbstract {
    pub(crate) fn of(structure: &Abstract) -> Self {
        let graph = structure.graph();
        Self {
            roots: graph.roots.iter().map(|&root| vec![root]).collect(),
            blocks: graph.nodes.clone(),
            overlaps: IndexSet::default(),
            class: (0..graph.nodes.len()).collect(),
        }
    }

    /// Definitions 2.26 and 3.6: *C*, the union of `a` and `b`, with the roots of `b` at `indices` in turn.
    pub fn union(a: &Abstract, indices: &[usize], b: &Abstract) -> Self {
        let mut union = Self::of(a);
        let places: Vec<usize> = indices.iter().map(|&index| a.graph().roots[index]).collect();
        for (&index, root) in indices.iter().zip(union.overlay(&places, b)) {
            union.roots[index].push(root);
        }
        union
    }

    /// Adds the blocks of a structure whose roots overlap `places`, and returns those roots.
    pub(crate) fn overlay(&mut self, places: &[usize], structure: &Abstract) -> Vec<usize> {
        let roots = append(&mut self.blocks, structure);
        self.class.extend(self.class.len()..self.blocks.len());
        self.overlaps.extend(places.iter().copied().zip(roots.iter().copied()));
        roots
    }

    /// Definition 2.25: *Cl*. Blocks that overlap get each other's features, and their values then overlap too.
    pub fn cl(mut self) -> Self {
        let mut paths_were_added = true;
        while std::mem::take(&mut paths_were_added) {
            let mut next = 0;
            while let Some(&(a, b)) = self.overlaps.get_index(next) {
                paths_were_added |= self.fuse(a, b) | self.fuse(b, a);
                next += 1;
            }
        }
        self
    }

    /// Extends the paths of `to` by the features of `from`, and says whether any is new.
    fn fuse(&mut self, from: usize, to: usize) -> bool {
        let known = self.blocks[to].arcs.len();
        for arc in 0..self.blocks[from].arcs.len() {
            let (feature, there) = self.blocks[from].arcs[arc];
            match value(&self.blocks[to], feature) {
                Some(here) if here < there => _ = self.overlaps.insert((here, there)),
                // The call with `from` and `to` exchanged records the pair.
                Some(_) => {}
                None => self.blocks[to].arcs.push((feature, there)),
            }
        }
        self.blocks[to].arcs.order();
        self.blocks[to].arcs.len() > known
    }

    /// Definition 2.25: *Eq*. Blocks that a chain of overlaps connects make one class.
    pub fn eq(mut self) -> Self {
        self.class =
            crate::components::least_connected(self.blocks.len(), &Vec::from_iter(self.overlaps.iter().copied()));
        self
    }

    /// Definition 2.25: *Ty*, of a structure that *Cl* and *Eq* have closed. The error has the shortest path.
    pub fn ty(self, types: &Types) -> Result<Abstract, Inconsistency> {
        self.ty_noting_new_types(types).map(|(structure, _)| structure)
    }

    /// *Ty*, and the classes whose type is that of none of their blocks.
    pub(crate) fn ty_noting_new_types(mut self, types: &Types) -> Result<(Abstract, Vec<usize>), Inconsistency> {
        let before: Vec<Type> = self.blocks.iter().map(|block| block.ty).collect();
        let mut clashes = vec![None; before.len()];
        for (&class, &right) in self.class.iter().zip(&before) {
            let left = self.blocks[class].ty;
            match types.unify(left, right) {
                Some(unified) => self.blocks[class].ty = unified,
                None => _ = clashes[class].get_or_insert((left, right)),
            }
        }
        let mut is_new = vec![true; before.len()];
        for (&class, &ty) in self.class.iter().zip(&before) {
            is_new[class] &= self.blocks[class].ty != ty;
        }

        let roots: Vec<usize> = self.roots.iter().map(|blocks| blocks[0]).collect();
        let (structure, classes) = Abstract::reached(&self.blocks, &roots, |block| self.class[block]);
        match classes.iter().enumerate().find_map(|(number, &class)| Some((number, clashes[class]?))) {
            Some((number, (left, right))) => Err(Inconsistency { path: structure.first_path(number), left, right }),
            None => Ok((structure, (0..classes.len()).filter(|&number| is_new[classes[number]]).collect())),
        }
    }

    /// Definition 2.16: whether the path is in Π.
    pub fn has_path(&self, path: &Path) -> bool {
        !self.classes_at(path).is_empty()
    }

    /// Definition 2.16: ≈.
    pub fn relates(&self, a: &Path, b: &Path) -> bool {
        let of_b = self.classes_at(b);
        self.classes_at(a).iter().any(|class| of_b.contains(class))
    }

    fn classes_at(&self, path: &Path) -> Vec<usize> {
        let mut blocks = self.roots.get(path.index).cloned().unwrap_or_default();
        for &feature in &path.features {
            blocks = blocks.iter().filter_map(|&block| value(&self.blocks[block], feature)).collect();
        }
        blocks.iter().map(|&block| self.class[block]).collect()
    }
}
