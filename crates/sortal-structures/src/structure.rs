//! Immutable multi-rooted structures.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Damaged, Reader, Stored, Table, Writer};

use crate::cell::resolve;
use crate::{Cell, Feature, Signature, Type};

/// A multi-rooted structure; an ordinary feature structure has one root.
///
/// The cells are the number of roots, a cell for each root, and then the nodes in breadth-first order. Equal blocks are
/// equivalent structures. The converse fails only where one spells out a node that the other leaves as a leaf.
#[derive(Debug, Clone)]
pub struct Structure(Table<Cell>);

impl Structure {
    /// The most general structure of a type.
    pub fn of_type(ty: Type) -> Self {
        Self(vec![Cell(1), Cell::leaf(ty)].into())
    }

    /// Rebuilds a structure from what [`Structure::cells`] returned.
    pub fn from_cells(cells: &[Cell]) -> Self {
        Self(cells.to_vec().into())
    }

    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    #[inline]
    pub fn root_count(&self) -> usize {
        Self::root_count_of(&self.0)
    }

    /// [`Structure::root_count`], from the [cells](Structure::cells).
    #[inline]
    pub fn root_count_of(cells: &[Cell]) -> usize {
        cells[0].0 as usize
    }

    #[inline]
    pub fn root(&self, number: usize) -> Cursor<'_> {
        Cursor::new(self.body(), number as u32)
    }

    /// Whether some other root or feature leads to the same node as this root.
    pub fn is_shared_root(&self, number: usize) -> bool {
        let (root, _) = resolve(self.body(), number as u32);
        (0..).zip(self.body()).any(|(at, cell)| at != number as u32 && cell.is_link() && cell.target(at) == root)
    }

    /// The type at a path from the first root, if the path exists.
    pub fn type_at(&self, signature: &Signature, path: &[Feature]) -> Option<Type> {
        self.root(0).path(signature, path).map(Cursor::ty)
    }

    /// The same structure with some strings exchanged for others, or for types without features.
    pub fn map_strings(&self, signature: &Signature, mut exchange: impl FnMut(Type) -> Type) -> Self {
        let mut cells = self.0.to_vec();
        for cell in cells[1..].iter_mut().filter(|cell| cell.is_leaf() && signature.is_string(cell.ty())) {
            *cell = Cell::leaf(exchange(cell.ty()));
        }
        Self(cells.into())
    }

    /// The types and strings that the cells name.
    pub fn types(&self) -> impl Iterator<Item = Type> {
        self.body().iter().filter(|cell| !cell.is_link()).map(|cell| cell.ty())
    }

    /// The `wanted` strings among some [cells](Structure::cells). They are taken to be rare.
    #[inline]
    pub fn strings_among(cells: &[Cell], wanted: Range<Type>) -> impl Iterator<Item = Type> {
        // Rotated, the leaves of neighbouring types are neighbouring numbers, so one comparison tells.
        let (first, count) = (Cell::leaf(wanted.start).0.rotate_right(2), wanted.end.0 - wanted.start.0);
        let is_wanted = move |cell: &&Cell| cell.0.rotate_right(2).wrapping_sub(first) < count;
        cells[1..].iter().filter(is_wanted).map(|cell| cell.ty())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells()) + size_of::<Self>()
    }

    #[inline]
    pub(crate) fn body(&self) -> &[Cell] {
        &self.0[1..]
    }
}

impl PartialEq for Structure {
    fn eq(&self, other: &Self) -> bool {
        bytemuck::cast_slice::<_, u32>(self.cells()) == bytemuck::cast_slice::<_, u32>(other.cells())
    }
}

impl Eq for Structure {}

impl std::hash::Hash for Structure {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(self.cells())));
    }
}

impl Stored for Structure {
    fn write(&self, out: &mut Writer) {
        out.put(&self.0);
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        from.get().map(Self)
    }
}

/// Reads types along paths without changing or copying anything. It looks into the constraints of leaves, so it cannot
/// tell whether two nodes are one; a [`Heap`](crate::Heap) can.
#[derive(Debug, Clone, Copy)]
pub struct Cursor<'a> {
    cells: &'a [Cell],
    at: u32,
    cell: Cell,
}

/// What [`Cursor::arcs`] gives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arcs<'a> {
    cells: &'a [Cell],
    at: u32,
    slots: &'a [u16],
}

impl<'a> Arcs<'a> {
    /// [`Cursor::get`].
    #[inline(always)]
    pub fn get(&self, feature: Feature) -> Option<Cursor<'a>> {
        let slot = self.slots[feature.index()];
        (slot != 0).then(|| Cursor::new(self.cells, self.at + u32::from(slot)))
    }
}

/// A node that is spelled out, made ready for looking up its features.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Frame {
    pub(crate) at: u32,
    /// Where its shape's row starts in the signature's table of slots.
    pub(crate) row: u32,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn new(signature: &Signature, at: u32, ty: Type) -> Self {
        Self { at, row: signature.layout(ty).shape * signature.feature_count() as u32 }
    }
}

impl<'a> Cursor<'a> {
    /// The most general node of a type.
    pub fn of_type(ty: Type) -> Self {
        Self { cells: &[], at: 0, cell: Cell::leaf(ty) }
    }

    /// The first root of the structure with these [cells](Structure::cells).
    #[inline]
    pub fn of_cells(cells: &'a [Cell]) -> Self {
        Self::new(&cells[1..], 0)
    }

    #[inline(always)]
    pub(crate) fn new(cells: &'a [Cell], at: u32) -> Self {
        let (at, cell) = resolve(cells, at);
        Self { cells, at, cell }
    }

    #[inline(always)]
    pub fn ty(self) -> Type {
        self.cell.ty()
    }

    /// Whether the node may say more than its type's constraint.
    #[inline(always)]
    pub fn is_expanded(self) -> bool {
        self.cell.is_node()
    }

    #[inline(always)]
    pub fn get(self, signature: &'a Signature, feature: Feature) -> Option<Self> {
        let layout = signature.layout(self.ty());
        match signature.slot(layout.shape, feature) {
            0 => None,
            slot if self.cell.is_node() => Some(Self::new(self.cells, self.at + slot)),
            slot => Some(Self::new(&signature.bodies, layout.body + slot)),
        }
    }

    /// The node's features, for looking up many of them.
    #[inline(always)]
    pub(crate) fn arcs(self, signature: &'a Signature) -> Arcs<'a> {
        let layout = signature.layout(self.ty());
        let (cells, at) =
            if self.cell.is_node() { (self.cells, self.at) } else { (&signature.bodies[..], layout.body) };
        Arcs { cells, at, slots: signature.slots(layout.shape) }
    }

    /// Only for a node that [is expanded](Cursor::is_expanded).
    #[inline(always)]
    pub fn frame(self, signature: &Signature) -> Frame {
        Frame::new(signature, self.at, self.ty())
    }

    /// [`Cursor::get`], for the frame of this node or of one that is spelled out under it.
    #[inline(always)]
    pub fn value(self, signature: &Signature, frame: Frame, feature: Feature) -> Option<Self> {
        let slot = signature.slots(0)[frame.row as usize + feature.index()];
        (slot != 0).then(|| Self::new(self.cells, frame.at + u32::from(slot)))
    }

    #[inline]
    pub fn path(self, signature: &'a Signature, path: &[Feature]) -> Option<Self> {
        path.iter().try_fold(self, |cursor, &feature| cursor.get(signature, feature))
    }
}
