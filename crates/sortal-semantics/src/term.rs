//! What fills a role of a [`Meaning`](crate::Meaning): a variable with its properties, or a constant.

use std::hash::Hash;

use bytemuck::{Pod, Zeroable};
use compact_str::CompactString;
use rustc_hash::FxHashMap;
use sortal_order::Order;
use sortal_structures::{Feature, Heap, Place, Signature, Type};

/// A variable shows no more properties than this, where no VPM chooses them.
const MAX_PROPERTIES: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    pub ty: Type,
    /// Where its branches begin and end.
    pub branches: [u32; 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Branch {
    pub feature: Feature,
    pub node: u32,
}

/// The nodes of a [`Term`], wherever they are kept.
#[derive(Debug, Clone, Copy)]
pub struct Shape<'a> {
    pub nodes: &'a [Node],
    pub branches: &'a [Branch],
}

impl<'a> Shape<'a> {
    #[inline]
    pub fn ty(self, node: u32) -> Type {
        self.nodes[node as usize].ty
    }

    #[inline]
    pub fn branches(self, node: u32) -> &'a [Branch] {
        let [start, end] = self.nodes[node as usize].branches;
        &self.branches[start as usize..end as usize]
    }

    #[inline]
    pub fn get(self, node: u32, feature: Feature) -> Option<u32> {
        self.branches(node).iter().find(|branch| branch.feature == feature).map(|branch| branch.node)
    }
}

/// A small feature structure with every node spelled out, the root first. It need not be well typed, because a rewrite
/// rule may overwrite a node's type and leave its features.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Term {
    pub nodes: Vec<Node>,
    pub branches: Vec<Branch>,
    /// What the input called it, or else nothing.
    pub name: CompactString,
    /// The input did not mention it, but the type of a relation has such a role.
    pub is_implied: bool,
}

/// Returns a node's type, and lists its features with their values.
type Visit<'a, K> = &'a mut dyn FnMut(K, &mut Vec<(Feature, K)>) -> Type;

impl Term {
    /// Copies a graph. With the copy comes each node's number.
    pub fn copy<K: Copy + Eq + Hash>(roots: &[K], visit: Visit<'_, K>) -> (Self, FxHashMap<K, u32>) {
        let (mut term, mut values) = (Self::default(), Vec::new());
        let (mut order, mut numbers) = (Vec::with_capacity(16), FxHashMap::default());
        let mut number = |order: &mut Vec<K>, key| {
            *numbers.entry(key).or_insert_with(|| {
                order.push(key);
                order.len() as u32 - 1
            })
        };
        roots.iter().for_each(|&root| _ = number(&mut order, root));
        while let Some(&key) = order.get(term.nodes.len()) {
            let (ty, start) = (visit(key, &mut values), term.branches.len() as u32);
            values.order_by_key(|&(feature, _)| feature);
            term.branches
                .extend(values.drain(..).map(|(feature, key)| Branch { feature, node: number(&mut order, key) }));
            term.nodes.push(Node { ty, branches: [start, term.branches.len() as u32] });
        }
        (term, numbers)
    }

    pub fn atom(ty: Type) -> Self {
        Self { nodes: vec![Node { ty, branches: [0, 0] }], ..Self::default() }
    }

    /// All that is under a node of a heap, less one feature.
    pub fn read(signature: &Signature, heap: &mut Heap, root: Place, without: Option<Feature>) -> Self {
        let root = heap.expand(signature, root).unwrap_or(root);
        let mut visit = |place, values: &mut Vec<_>| {
            for &feature in signature.features(heap.ty(place)).iter().filter(|&&feature| Some(feature) != without) {
                let value = heap.get(signature, place, feature).and_then(|value| heap.expand(signature, value).ok());
                values.extend(value.map(|value| (feature, value)));
            }
            heap.ty(place)
        };
        Self::copy(&[root], &mut visit).0
    }

    /// Builds it on a heap, as far as it is well typed.
    pub fn load(&self, signature: &Signature, heap: &mut Heap) -> Place {
        let places: Vec<Place> = self.nodes.iter().map(|node| heap.fresh(node.ty)).collect();
        for (node, &place) in (0..).zip(&places) {
            for branch in self.shape().branches(node) {
                let value = places[branch.node as usize];
                let slot = heap.get(signature, place, branch.feature).or_else(|| {
                    signature.unify(heap.ty(place), signature.introducer(branch.feature))?;
                    heap.demand(signature, place, branch.feature).ok()
                });
                if let Some(slot) = slot.filter(|&slot| signature.unify(heap.ty(slot), heap.ty(value)).is_some()) {
                    heap.unify(signature, slot, value).ok();
                }
            }
        }
        places[0]
    }

    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        Shape { nodes: &self.nodes, branches: &self.branches }
    }

    #[inline]
    pub fn ty(&self) -> Type {
        self.nodes[0].ty
    }

    /// The value at a path, if it has no features of its own.
    pub(crate) fn property(&self, path: &[Feature]) -> Option<Type> {
        let shape = self.shape();
        let node = path.iter().try_fold(0, |node, &feature| shape.get(node, feature))?;
        shape.branches(node).is_empty().then(|| shape.ty(node))
    }

    /// Every path to a value that has no features, with dots between its features.
    pub(crate) fn properties(&self, signature: &Signature) -> Vec<(CompactString, Type)> {
        let (shape, mut properties, mut waiting) = (self.shape(), Vec::new(), vec![(CompactString::default(), 0, 0)]);
        while let Some((path, node, depth)) = waiting.pop().filter(|_| properties.len() < MAX_PROPERTIES) {
            // Only a cycle makes a path longer than there are nodes.
            if shape.branches(node).is_empty() || depth == self.nodes.len() {
                properties.extend((depth > 0).then(|| (path, shape.ty(node))));
                continue;
            }
            for branch in shape.branches(node).iter().rev() {
                let longer = path.clone() + if depth == 0 { "" } else { "." } + signature.feature_name(branch.feature);
                waiting.push((longer, branch.node, depth + 1));
            }
        }
        properties
    }
}
