//! Packs a cell's nodes into more general ones.
//!
//! Few categories are equal, but many differ only in details that no later rule will look at, and each would be
//! combined with every neighbour. So a node is packed into a *host* that subsumes it, or two near ones under their
//! generalisation, and rules apply to hosts alone (Oepen and Carroll 2000). Unpacking finds the trees that the details
//! rule out.

use smallvec::SmallVec;
use sortal_order::Order;

use super::builder::CellBuilder;
use super::{Attempt, Interruption, Made};
use crate::rules::Restriction;
use crate::rules::quick::Vector;
use crate::store::Category;

/// Categories are generalised if their quick-check vectors differ in no more bits than this.
const MAX_DISTANCE: u32 = 5;
/// The same in a [bold](Attempt::Bold) attempt. Beyond this, what the generalisations let in costs more than they save.
const MAX_BOLD_DISTANCE: u32 = 20;
/// A smaller cell costs little, and keeps its precision even in a bold attempt.
const MIN_BOLD_NODES: u32 = 16;
/// In a [fine](Attempt::Fine) attempt, a smaller cell generalises only categories whose vectors are equal.
const MIN_FINE_NODES: u32 = 100;
/// So many of the nearest hosts are tried in a bold attempt.
const BOLD_TRIES: usize = 3;
/// Once this many hosts have one vector, the next such category is generalised whatever that loses. Otherwise each
/// would be tested against all the others.
const CROWD: usize = 2;

/// The nodes that are packed into no other.
#[derive(Debug, Default)]
pub struct Hosts {
    pub nodes: Vec<u32>,
    vectors: Vec<Vector>,
    /// How many of them rules have been applied to.
    visited: usize,
    /// The first node that is neither a host nor packed yet.
    undecided: u32,
}

impl Hosts {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.vectors.clear();
        (self.visited, self.undecided) = (0, 0);
    }

    /// How many [`CellBuilder::next_host`] has given.
    pub fn visited(&self) -> usize {
        self.visited
    }

    fn push(&mut self, node: u32, category: &Category) {
        self.nodes.push(node);
        self.vectors.push(category.vector);
    }

    fn remove(&mut self, position: u32) -> u32 {
        self.vectors.swap_remove(position as usize);
        self.nodes.swap_remove(position as usize)
    }
}

impl<'s> CellBuilder<'_, 's> {
    fn packs_by_subsumption(&self) -> bool {
        let options = self.combiner.rules.options;
        // A host may lose sight of a variable that the nodes in it would keep, and the generator's filter goes by that.
        !self.attempt.cuts_loops() && !self.combiner.rules.generates() && options.packing && options.subsumption_packing
    }

    /// Leaves in `found` the positions of the hosts that may subsume the category, or be subsumed by it.
    fn find_comparable(&mut self, category: &Category) -> Result<(), Interruption> {
        self.found.clear();
        self.combiner.rules.scanner.comparable(&category.vector, &self.hosts.vectors, &mut self.found);
        self.tick()
    }

    fn host(&self, position: u32) -> (u32, &'s Category) {
        let node = self.hosts.nodes[position as usize];
        (node, self.category(node))
    }

    /// The position of a host, among those `found`, that subsumes the category and passes the test.
    fn more_general(
        &mut self,
        category: &Category,
        test: impl Fn(&Self, u32) -> bool,
    ) -> Result<Option<u32>, Interruption> {
        for at in 0..self.found.len() {
            let (host, general) = self.host(self.found[at]);
            self.tick()?;
            if self.combiner.subsumes(self.scratch, general, category) && test(self, host) {
                return Ok(Some(self.found[at]));
            }
        }
        Ok(None)
    }

    /// Takes out the hosts, among those `found`, that the category subsumes.
    fn take_more_specific(&mut self, category: &Category) -> Vec<u32> {
        let mut taken = Vec::new();
        while let Some(position) = self.found.pop() {
            let (_, specific) = self.host(position);
            if self.combiner.subsumes(self.scratch, category, specific) {
                taken.push(self.hosts.remove(position));
            }
        }
        taken
    }

    fn pack_into(&mut self, host: u32, member: u32) {
        self.cell.add_derivation(host, Made::Packed, &[self.cell.id(member)]);
        self.count_packed(member);
    }

    pub fn more_general_node(&mut self, category: &Category) -> Result<Option<u32>, Interruption> {
        let signature = &*self.combiner.rules.grammar.signature;
        for node in 0..self.cell.len() {
            self.tick()?;
            let general = self.category(node);
            if !self.cell.is_partial(node)
                && general.maker == category.maker
                && self.scratch.heap.subsumes_cells(signature, &general.cells, &category.cells)
            {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// The next node to apply rules to. New nodes that some host subsumes are packed on the way.
    pub fn next_host(&mut self) -> Result<Option<u32>, Interruption> {
        while self.hosts.visited == self.hosts.nodes.len() && self.hosts.undecided < self.cell.len() {
            self.pack(self.hosts.undecided)?;
            self.hosts.undecided += 1;
        }
        let host = self.hosts.nodes.get(self.hosts.visited).copied();
        self.hosts.visited += usize::from(host.is_some());
        Ok(host)
    }

    /// Packs a node into a host that is not among its descendants, or else makes it a host.
    fn pack(&mut self, node: u32) -> Result<(), Interruption> {
        let category = self.category(node);
        if self.cell.is_partial(node) {
            return Ok(());
        } else if self.packs_by_subsumption() {
            self.find_comparable(category)?;
            let unrelated =
                |builder: &Self, host| !builder.cell.reaches(&[builder.cell.id(node)], builder.cell.id(host));
            if let Some(position) = self.more_general(category, unrelated)? {
                self.pack_into(self.host(position).0, node);
                return Ok(());
            }
        }
        self.hosts.push(node, category);
        Ok(())
    }

    /// Packs the nodes so far. Nothing is built on them yet, so a host can still give way.
    pub fn pack_first_nodes(&mut self) -> Result<(), Interruption> {
        if self.packs_by_subsumption() {
            self.join_all(&Vec::from_iter(self.cell.ids().map(|node| node.index)))?;
            self.hosts.undecided = self.cell.len();
        }
        Ok(())
    }

    /// The passive edges: the nodes that larger cells build on. The hosts are packed once more, unless
    /// the cell covers everything.
    pub fn passive_edges(&mut self, is_largest: bool) -> Result<Vec<u32>, Interruption> {
        let hosts = std::mem::take(&mut self.hosts.nodes);
        self.hosts.clear();
        if !self.packs_by_subsumption() || is_largest {
            return Ok(hosts);
        }
        self.join_all(&hosts)?;
        Ok(self.hosts.nodes.clone())
    }

    /// Those with the fewest bits come first, for they are the likeliest to subsume the others.
    fn join_all(&mut self, nodes: &[u32]) -> Result<(), Interruption> {
        let first_group = self.cell.len();
        let mut nodes: Vec<(u32, u32)> = nodes.iter().map(|&node| (self.category(node).vector.count(), node)).collect();
        nodes.order();
        nodes.into_iter().try_for_each(|(_, node)| self.join(node, first_group))
    }

    /// Makes a node a host, or puts it in a group with some hosts. A group is a node that only holds others, and is
    /// numbered from `first_group`. Its members stay as they are, since rules may have applied to them.
    fn join(&mut self, node: u32, first_group: u32) -> Result<(), Interruption> {
        let (mut category, mut members) = (self.category(node), SmallVec::<[u32; 4]>::from_elem(node, 1));
        self.find_comparable(category)?;

        if let Some(position) = self.more_general(category, |_, _| true)? {
            category = self.host(position).1;
            members.insert(0, self.hosts.remove(position));
        } else {
            members.extend(self.take_more_specific(category));
            if let Some((position, general)) = self.near_neighbour(category) {
                category = general;
                members.insert(0, self.hosts.remove(position));
            }
        }
        let is_reusable =
            members.len() == 1 || members[0] >= first_group && self.category(members[0]).id == category.id;
        let group = if is_reusable { members.remove(0) } else { self.add_group(category) };
        members.into_iter().for_each(|member| self.pack_into(group, member));
        self.hosts.push(group, category);
        Ok(())
    }

    /// The position of a host that the quick check can hardly tell from the category, and what subsumes them both.
    fn near_neighbour(&mut self, category: &Category) -> Option<(u32, &'s Category)> {
        let combiner = self.combiner;
        let options = combiner.rules.options;
        if !(options.generalisation_packing && options.quick_check && combiner.restriction == Restriction::Learnt) {
            return None;
        }
        let is_bold = self.attempt == Attempt::Bold && self.cell.len() >= MIN_BOLD_NODES;
        let is_fine = self.attempt == Attempt::Fine && self.cell.len() < MIN_FINE_NODES;
        let most = match () {
            _ if is_bold => MAX_BOLD_DISTANCE,
            _ if is_fine => 0,
            _ => MAX_DISTANCE,
        };
        self.found.clear();
        combiner.rules.scanner.near(&category.vector, &self.hosts.vectors, most, &mut self.found);
        let with_distance = |&at: &u32| (category.vector.distance(&self.hosts.vectors[at as usize]), at);
        let mut near: SmallVec<[_; 16]> = self.found.iter().map(with_distance).collect();
        near.order();
        let is_crowded = near.get(CROWD - 1).is_some_and(|&(distance, _)| distance == 0);
        near.into_iter().take(if is_bold { BOLD_TRIES } else { 1 }).find_map(|(distance, position)| {
            let pair = [self.host(position).1, category];
            if distance > MAX_DISTANCE && combiner.rules.index.might_take_only_common(&pair[0].vector, &pair[1].vector)
            {
                return None;
            }
            Some((position, combiner.generalise(self.scratch, pair, is_crowded)?))
        })
    }
}
