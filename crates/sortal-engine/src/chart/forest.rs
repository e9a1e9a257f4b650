//! The nodes over one span of the input, each with its derivations.

use smallvec::SmallVec;

use crate::store::Category;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId {
    /// The span's number in the chart.
    pub span: u32,
    pub index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Made {
    /// A position among the sentence's words.
    Word(u32),
    Rule(u32),
    /// The one daughter is packed here: all its derivations are this node's too.
    Packed,
}

#[derive(Debug, Clone, Copy)]
struct Derivation {
    made: Made,
    first_daughter: u32,
    daughter_count: u32,
    next: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
struct Node<'s> {
    /// Subsumes the sign of each derivation.
    category: &'s Category,
    first_derivation: Option<u32>,
    last_derivation: Option<u32>,
}

/// No node is among its own descendants.
#[derive(Debug, Default)]
pub struct Forest<'s> {
    nodes: Vec<Node<'s>>,
    derivations: Vec<Derivation>,
    daughters: Vec<NodeId>,
}

impl<'s> Forest<'s> {
    pub const NODE_BYTES: usize = size_of::<Node<'_>>();
    pub const DERIVATION_BYTES: usize = size_of::<Derivation>() + 2 * size_of::<NodeId>();

    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn add_node(&mut self, category: &'s Category) -> u32 {
        self.nodes.push(Node { category, first_derivation: None, last_derivation: None });
        self.len() - 1
    }

    pub fn add_derivation(&mut self, node: u32, made: Made, daughters: &[NodeId]) {
        let (node, number) = (&mut self.nodes[node as usize], Some(self.derivations.len() as u32));
        match std::mem::replace(&mut node.last_derivation, number) {
            Some(last) => self.derivations[last as usize].next = number,
            None => node.first_derivation = number,
        }
        let (first_daughter, daughter_count) = (self.daughters.len() as u32, daughters.len() as u32);
        self.derivations.push(Derivation { made, first_daughter, daughter_count, next: None });
        self.daughters.extend_from_slice(daughters);
    }

    #[inline]
    pub fn category(&self, node: u32) -> &'s Category {
        self.nodes[node as usize].category
    }

    pub fn derivations(&self, node: u32) -> impl Iterator<Item = (Made, &[NodeId])> {
        let next = |&number: &u32| self.derivations[number as usize].next;
        std::iter::successors(self.nodes[node as usize].first_derivation, next).map(|number| {
            let derivation = self.derivations[number as usize];
            (
                derivation.made,
                &self.daughters[derivation.first_daughter as usize..][..derivation.daughter_count as usize],
            )
        })
    }

    /// Whether `target`, a node of this span, is one of `from` or a descendant of one.
    pub fn reaches(&self, from: &[NodeId], target: NodeId) -> bool {
        let mut seen: SmallVec<[u32; 32]> = SmallVec::new();
        let see = |seen: &mut SmallVec<[u32; 32]>, nodes: &[NodeId]| {
            for node in nodes.iter().filter(|node| node.span == target.span) {
                if !seen.contains(&node.index) {
                    seen.push(node.index);
                }
            }
        };
        see(&mut seen, from);
        let mut next = 0;
        while let Some(&node) = seen.get(next) {
            if node == target.index {
                return true;
            }
            self.derivations(node).for_each(|(_, daughters)| see(&mut seen, daughters));
            next += 1;
        }
        false
    }
}
