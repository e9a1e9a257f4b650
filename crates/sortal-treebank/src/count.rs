//! Counts a forest's trees without listing them.

use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul};

use rustc_hash::FxHashMap;
use sortal_engine::{Forest, NodeId};

/// A number of trees. It outgrows any integer, and a float cannot tell "all" from "all but one", so it is both: its
/// size, and its last 128 bits.
#[derive(Debug, Clone, Copy, Default)]
pub struct Count {
    size: f64,
    bits: u128,
}

impl Count {
    pub const ONE: Self = Self { size: 1.0, bits: 1 };

    pub fn size(self) -> f64 {
        self.size
    }

    pub fn exact(self) -> Option<u128> {
        (self.size < 1e38).then_some(self.bits)
    }
}

impl From<usize> for Count {
    fn from(count: usize) -> Self {
        Self { size: count as f64, bits: count as u128 }
    }
}

impl PartialEq for Count {
    fn eq(&self, other: &Self) -> bool {
        self.bits == other.bits && (self.size - other.size).abs() <= 1e-9 * self.size
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { size: (self.size + other.size).min(f64::MAX), bits: self.bits.wrapping_add(other.bits) }
    }
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Count {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { size: (self.size * other.size).min(f64::MAX), bits: self.bits.wrapping_mul(other.bits) }
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), Add::add)
    }
}

impl Product for Count {
    fn product<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::ONE, Mul::mul)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.size < 1e12 { self.bits.fmt(out) } else { write!(out, "{:.1e}", self.size) }
    }
}

/// How many trees each node under a root has, with those of the nodes that are packed into it.
pub struct Inside {
    /// Daughters first.
    pub order: Vec<NodeId>,
    counts: FxHashMap<NodeId, Count>,
    pub total: Count,
}

impl Inside {
    pub fn new(forest: &Forest) -> Self {
        let (order, mut inside) = (forest.bottom_up(), Self::empty());
        for &node in &order {
            let count = inside.own(forest, node) + forest.packed(node).map(|packed| inside.of(packed)).sum();
            inside.counts.insert(node, count);
        }
        Self { order, total: forest.roots().iter().map(|&root| inside.own(forest, root)).sum(), ..inside }
    }

    fn empty() -> Self {
        Self { order: Vec::new(), counts: FxHashMap::default(), total: Count::default() }
    }

    pub fn of(&self, node: NodeId) -> Count {
        self.counts[&node]
    }

    fn own(&self, forest: &Forest, node: NodeId) -> Count {
        let trees = |daughters: &[NodeId]| daughters.iter().map(|&daughter| self.of(daughter)).product::<Count>();
        forest.derivations(node).map(|derivation| trees(derivation.daughters())).sum()
    }
}
