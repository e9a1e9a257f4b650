//! Walking a forest, and cutting it down to the trees that pass a test.
//!
//! A node is shared by trees that pass and trees that do not, so it cannot simply be struck out. The test is an
//! automaton that runs from the top down, and the new forest has a copy of a node for each state that reaches it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use sortal_grammar::{Budget, Limit};

use super::{Derivation, Forest};
use crate::chart::{ChartCell, Made, NodeId};

/// Says whether a node in a state may have a derivation, and sets the states of its daughters, which start as zero.
pub type Selector<'a> = dyn FnMut(NodeId, u32, Derivation<'_>, &mut [u32]) -> bool + 'a;

type Visit = (NodeId, u32);
type Ways = Vec<(Made, SmallVec<[Visit; 2]>)>;

impl Forest {
    /// The nodes under the roots, each after its daughters and after the nodes that are packed into it.
    pub fn bottom_up(&self) -> Vec<NodeId> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<(NodeId, bool)> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_finished)) = waiting.pop() {
            if is_finished {
                order.push(node);
            } else if seen.insert(node) {
                waiting.push((node, true));
                let below = self.ways(node).flat_map(|(_, daughters)| daughters);
                waiting.extend(below.filter(|daughter| !seen.contains(daughter)).map(|&daughter| (daughter, false)));
            }
        }
        order
    }

    /// The forest of those trees in which `admits` passes every derivation. The top of a tree is in state zero.
    pub fn select(&self, admits: &mut Selector<'_>, budget: &Budget) -> Result<Self, Limit> {
        let mut cells: Vec<Option<Box<ChartCell>>> = self.cells.iter().map(|_| None).collect();
        let mut copies = FxHashMap::<Visit, Option<NodeId>>::default();
        let mut waiting: Vec<(Visit, Option<Ways>)> = self.roots.iter().map(|&root| ((root, 0), None)).collect();
        while let Some((visit, ways)) = waiting.pop() {
            if let Some(ways) = ways {
                budget.spend(ChartCell::NODE_BYTES + ways.len() * ChartCell::DERIVATION_BYTES)?;
                copies.insert(visit, self.copy(visit.0, &ways, &copies, &mut cells));
            } else if !copies.contains_key(&visit) {
                budget.check()?;
                let (ways, place) = (self.admitted(visit, admits), waiting.len());
                waiting.push((visit, None));
                let below = ways.iter().flat_map(|(_, daughters)| daughters);
                waiting.extend(below.filter(|below| !copies.contains_key(below)).map(|&below| (below, None)));
                waiting[place].1 = Some(ways);
            }
        }
        let mut forest = Self::new(self.store.clone(), self.restriction, cells, self.words.clone(), self.length);
        let roots = self.roots.iter().zip(&self.symbols).filter_map(|(&root, &it)| Some((copies[&(root, 0)]?, it)));
        (forest.roots, forest.symbols) = roots.filter(|&(root, _)| forest.derivations(root).next().is_some()).unzip();
        Ok(forest)
    }

    fn admitted(&self, (node, state): Visit, admits: &mut Selector<'_>) -> Ways {
        let admit = |(made, daughters): (Made, &[NodeId])| {
            let mut states: SmallVec<[u32; 2]> = smallvec![0; daughters.len()];
            match self.derivation(made, daughters) {
                None => states[0] = state,
                Some(derivation) if admits(node, state, derivation, &mut states) => {}
                Some(_) => return None,
            }
            Some((made, daughters.iter().copied().zip(states).collect()))
        };
        self.ways(node).filter_map(admit).collect()
    }

    /// Adds a node with those of the ways whose daughters all have copies, if there are any.
    fn copy(
        &self,
        node: NodeId,
        ways: &Ways,
        copies: &FxHashMap<Visit, Option<NodeId>>,
        cells: &mut [Option<Box<ChartCell>>],
    ) -> Option<NodeId> {
        let (old, mut copy) = (self.cell(node), None);
        for (made, daughters) in ways {
            let daughters: Option<SmallVec<[NodeId; 2]>> = daughters.iter().map(|visit| copies[visit]).collect();
            let Some(daughters) = daughters else { continue };
            let cell = cells[node.cell as usize].get_or_insert_default();
            (cell.number, cell.span) = (old.number, old.span.clone());
            let index = *copy.get_or_insert_with(|| cell.add_node(old.category(node.index)));
            cell.add_derivation(index, *made, &daughters);
        }
        copy.map(|index| old.id(index))
    }
}
