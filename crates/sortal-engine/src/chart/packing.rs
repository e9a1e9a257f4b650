//! Packs a span's nodes into more general ones.

use super::closure::Builder;
use super::{Halt, Made, Mode};
use crate::quick::Vector;
use crate::store::Category;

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
    pub fn pack(&mut self, node: u32) -> Result<bool, Halt> {
        let category = self.forest.category(node);
        if self.packs_by_subsumption() {
            self.find_comparable(category)?;
            let unrelated = |builder: &Self, host| !builder.forest.reaches(&[builder.id(node)], builder.id(host));
            if let Some(position) = self.more_general(category, unrelated)? {
                self.pack_into(self.host(position).0, node);
                return Ok(true);
            }
        }
        self.hosts.push(node, category);
        Ok(false)
    }

    /// Packs the nodes so far, and returns their number. Nothing is built on them yet, so a host can still give way.
    pub fn pack_seeds(&mut self) -> Result<u32, Halt> {
        for node in 0..self.forest.len() {
            if !self.pack(node)? && self.packs_by_subsumption() {
                for guest in self.take_more_specific(self.forest.category(node)) {
                    self.pack_into(node, guest);
                }
            }
        }
        Ok(self.forest.len())
    }

    /// The nodes to offer to longer spans. Rules have applied to each host, so hosts join under new nodes.
    pub fn group(&mut self) -> Result<Vec<u32>, Halt> {
        let (hosts, first_group) = (std::mem::take(&mut self.hosts.nodes), self.forest.len());
        self.hosts.clear();
        if !self.packs_by_subsumption() || self.is_spanning() {
            return Ok(hosts);
        }
        for node in hosts {
            let category = self.forest.category(node);
            self.find_comparable(category)?;
            let (position, guests) = match self.more_general(category, |_, _| true)? {
                Some(position) => (position as usize, vec![node]),
                None => {
                    let guests = self.take_more_specific(category);
                    self.hosts.push(node, category);
                    (self.hosts.nodes.len() - 1, guests)
                }
            };
            for guest in guests {
                let (host, category) = self.host(position as u32);
                if host < first_group {
                    let group = self.forest.add_node(category);
                    self.forest.add_derivation(group, Made::Packed, &[self.id(host)]);
                    self.hosts.nodes[position] = group;
                }
                self.pack_into(self.hosts.nodes[position], guest);
            }
        }
        Ok(self.hosts.nodes.clone())
    }
}
