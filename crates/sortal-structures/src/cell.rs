//! The 32-bit words that structures are made of.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use sortal_image::stored;

use crate::lanes::Lanes;

/// A type or a string. Types come first, each after all its supertypes; then the grammar's strings; then a sentence's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Type(pub u32);
stored!(Type(_));

impl Type {
    /// The most general type: `*top*` in TDL, `bot` in ALE.
    pub const TOP: Self = Self(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Feature(pub u32);
stored!(Feature(_));

impl Feature {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A two-bit tag and its operand:
///
/// - a *link* holds the distance to another cell;
/// - a *leaf* holds a type, and stands for a node that is just that type's constraint;
/// - a *node* holds a type, and is followed by a link or a leaf for each feature of the type, in order.
///
/// A node's identity is the address of its cell, so two links to one leaf share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Cell(pub(crate) u32);

const LINK: u32 = 0;
const LEAF: u32 = 1;
const NODE: u32 = 2;
/// Only while extracting: the node has been copied, to the address held.
const MOVED: u32 = 3;

impl Cell {
    pub(crate) const TOP: Self = Self::leaf(Type::TOP);

    #[inline(always)]
    pub(crate) const fn leaf(ty: Type) -> Self {
        Self(ty.0 << 2 | LEAF)
    }

    #[inline(always)]
    pub(crate) fn node(ty: Type) -> Self {
        Self(ty.0 << 2 | NODE)
    }

    #[inline(always)]
    pub(crate) fn link(from: u32, to: u32) -> Self {
        Self(to.wrapping_sub(from) << 2)
    }

    #[inline(always)]
    pub(crate) fn moved(to: u32) -> Self {
        Self(to << 2 | MOVED)
    }

    /// Only while extracting, once no more links are followed: the leaf has been copied, to the address held.
    #[inline(always)]
    pub(crate) fn settled(to: u32) -> Self {
        Self(to << 2)
    }

    #[inline(always)]
    pub(crate) fn moved_to(self) -> Option<u32> {
        (self.0 & 3 == MOVED).then_some(self.operand())
    }

    #[inline(always)]
    pub(crate) fn is_link(self) -> bool {
        self.0 & 3 == LINK
    }

    #[inline(always)]
    pub(crate) fn is_leaf(self) -> bool {
        self.0 & 3 == LEAF
    }

    #[inline(always)]
    pub(crate) fn is_node(self) -> bool {
        self.0 & 3 == NODE
    }

    /// A leaf or a node, as this one is, of another type.
    #[inline(always)]
    pub(crate) fn with_type(self, ty: Type) -> Self {
        Self(ty.0 << 2 | self.0 & 3)
    }

    /// A mask of the leaves among the values of a node.
    #[inline(always)]
    pub(crate) fn leaves<L: Lanes>(cells: L) -> L {
        cells.odd()
    }

    /// Where the links among the cells from `first` on lead.
    #[inline(always)]
    pub(crate) fn targets<L: Lanes>(cells: L, first: u32) -> L {
        cells.quarter().add(L::counting_from(first))
    }

    /// Where a value at address `from` lives, unless it leads there through several links.
    #[inline(always)]
    pub fn home(self, from: u32) -> u32 {
        select_unpredictable(self.is_link(), self.target(from), from)
    }

    /// Where a link at address `from` leads.
    #[inline(always)]
    pub(crate) fn target(self, from: u32) -> u32 {
        from.wrapping_add((self.0 as i32 >> 2) as u32)
    }

    #[inline(always)]
    pub(crate) fn operand(self) -> u32 {
        self.0 >> 2
    }

    #[inline(always)]
    pub(crate) fn ty(self) -> Type {
        Type(self.operand())
    }
}

/// Follows links from `at` to a cell that is not one.
#[inline(always)]
pub(crate) fn resolve(cells: &[Cell], mut at: u32) -> (u32, Cell) {
    let mut cell = cells[at as usize];
    while cell.is_link() {
        at = cell.target(at);
        cell = cells[at as usize];
    }
    (at, cell)
}
