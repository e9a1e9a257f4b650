//! Packs a span's nodes into more general ones.

use smallvec::SmallVec;

use super::closure::Builder;
use super::{Halt, Made, Mode};
use crate::apply::Grain;
use crate::quick::Vector;
use crate::store::Category;

/// Categories are generalised if their quick-check vectors differ in no more bits than this.
const MAX_DISTANCE: u32 = 5;
/// Once this many hosts have one vector, the next such category is generalised whatever that loses. Otherwise each would
/// be tested against all the others.
const CROWD: usize = 2;

/// The nodes that are packed into no other.
#[derive(Debug, Default)]
pub struct Hosts {
    pub nodes: Vec<u32>,
    vectors: Vec<Vector>,
}

impl Hosts {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.vectors.clear();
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

impl<'s> Builder<'_, 's> {
    fn packs_by_subsumption(&self) -> bool {
        let options = self.chart.combiner.shared.options;
        self.chart.mode == Mode::Fast && options.packing && options.subsumption_packing
    }

    /// Leaves in `found` the positions of the hosts that may subsume the category, or be subsumed by it.
    fn find_comparable(&mut self, category: &Category) -> Result<(), Halt> {
        self.found.clear();
        self.chart.combiner.shared.scanner.comparable(&category.vector, &self.hosts.vectors, &mut self.found);
        self.tick()
    }

    fn host(&self, position: u32) -> (u32, &'s Category) {
        let node = self.hosts.nodes[position as usize];
        (node, self.forest.category(node))
    }

    /// The position of a host, among those `found`, that subsumes the category and passes the test.
    fn more_general(&mut self, category: &Category, test: impl Fn(&Self, u32) -> bool) -> Result<Option<u32>, Halt> {
        for at in 0..self.found.len() {
            let (host, general) = self.host(self.found[at]);
            self.tick()?;
            if self.chart.combiner.subsumes(self.scratch, general, category) && test(self, host) {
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
            if self.chart.combiner.subsumes(self.scratch, category, specific) {
                taken.push(self.hosts.remove(position));
            }
        }
        taken
    }

    fn pack_into(&mut self, host: u32, guest: u32) {
        self.forest.add_derivation(host, Made::Packed, &[self.id(guest)]);
        self.count_packed(guest);
    }

    pub fn more_general_node(&mut self, category: &Category) -> Result<Option<u32>, Halt> {
        for node in 0..self.forest.len() {
            self.tick()?;
            let general = &self.forest.category(node).cells;
            if self.scratch.heap.subsumes_cells(&self.chart.combiner.shared.grammar.signature, general, &category.cells)
            {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// Packs a node into a host that is not among its descendants, or else makes it a host.
    pub fn pack(&mut self, node: u32) -> Result<(), Halt> {
        let category = self.forest.category(node);
        if self.packs_by_subsumption() {
            self.find_comparable(category)?;
            let unrelated = |builder: &Self, host| !builder.forest.reaches(&[builder.id(node)], builder.id(host));
            if let Some(position) = self.more_general(category, unrelated)? {
                self.pack_into(self.host(position).0, node);
                return Ok(());
            }
        }
        self.hosts.push(node, category);
        Ok(())
    }

    /// Packs the nodes so far, and returns their number. Nothing is built on them yet, so a host can still give way.
    pub fn pack_seeds(&mut self) -> Result<u32, Halt> {
        if !self.packs_by_subsumption() {
            return Ok(0);
        }
        let seeds = self.forest.len();
        for node in 0..seeds {
            self.join(node, seeds)?;
        }
        Ok(self.forest.len())
    }

    /// The nodes to offer to longer spans.
    pub fn group(&mut self) -> Result<Vec<u32>, Halt> {
        let (hosts, first_group) = (std::mem::take(&mut self.hosts.nodes), self.forest.len());
        self.hosts.clear();
        if !self.packs_by_subsumption() || self.is_spanning() {
            return Ok(hosts);
        }
        for node in hosts {
            self.join(node, first_group)?;
        }
        Ok(self.hosts.nodes.clone())
    }

    /// Makes a node a host, or puts it in a group with some hosts. A group is a node that only holds others, and is
    /// numbered from `first_group`. Its members stay as they are, since rules may have applied to them.
    fn join(&mut self, node: u32, first_group: u32) -> Result<(), Halt> {
        let (mut category, mut guests) = (self.forest.category(node), SmallVec::<[u32; 4]>::from_elem(node, 1));
        self.find_comparable(category)?;

        if let Some(position) = self.more_general(category, |_, _| true)? {
            category = self.host(position).1;
            guests.insert(0, self.hosts.remove(position));
        } else {
            guests.extend(self.take_more_specific(category));
            if let Some((position, general)) = self.near_neighbour(category) {
                category = general;
                guests.insert(0, self.hosts.remove(position));
            }
        }
        let is_reusable =
            guests.len() == 1 || guests[0] >= first_group && self.forest.category(guests[0]).id == category.id;
        let group = if is_reusable { guests.remove(0) } else { self.add_group(category) };
        guests.into_iter().for_each(|guest| self.pack_into(group, guest));
        self.hosts.push(group, category);
        Ok(())
    }

    /// The position of a host that the quick check can hardly tell from the category, and what subsumes them both.
    fn near_neighbour(&mut self, category: &Category) -> Option<(u32, &'s Category)> {
        let combiner = self.chart.combiner;
        let options = combiner.shared.options;
        if !(options.generalisation_packing && options.quick_check && combiner.grain == Grain::Coarse) {
            return None;
        }
        let (position, distance) = combiner
            .shared
            .scanner
            .nearest(&category.vector, &self.hosts.vectors)
            .filter(|&(_, distance)| distance <= MAX_DISTANCE)?;
        let alike = self.hosts.vectors[position as usize..].iter().filter(|&vector| *vector == category.vector);
        let is_crowded = distance == 0 && alike.count() >= CROWD;
        Some((position, combiner.generalise(self.scratch, [self.host(position).1, category], is_crowded)?))
    }
}
