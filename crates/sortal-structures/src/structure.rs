//! Immutable multi-rooted structures.

use std::ops::Range;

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
    pub fn map_strings(&self, signature: &Signature, exchange: impl FnMut(Type) -> Type) -> Self {
        Self::with_strings(signature, self.cells(), exchange)
    }

    /// [`Structure::map_strings`], from the [cells](Structure::cells).
    pub fn with_strings(signature: &Signature, cells: &[Cell], mut exchange: impl FnMut(Type) -> Type) -> Self {
        // Only a leaf is a string, and most stretches have none.
        let first_string = Cell::leaf(Type(signature.type_count() as u32)).0 as i32;
        let mut cells = cells.to_vec();
        for stretch in cells[1..].chunks_mut(16) {
            let is_string = |cell: &Cell| cell.is_leaf() & (cell.0 as i32 >= first_string);
            if stretch.iter().fold(false, |found, cell| found | is_string(cell)) {
                stretch
                    .iter_mut()
                    .filter(|cell| is_string(cell))
                    .for_each(|cell| *cell = Cell::leaf(exchange(cell.ty())));
            }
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
    pub fn new(cells: &'a [Cell], at: u32) -> Self {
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

    /// The cells that the node lies among, and its address there. The values of an expanded node follow it, each at
    /// its feature's [slot](Signature::slot).
    #[inline(always)]
    pub fn address(self) -> (&'a [Cell], u32) {
        (self.cells, self.at)
    }

    /// The node's own cell.
    #[inline(always)]
    pub fn cell(self) -> Cell {
        self.cell
    }

    #[inline]
    pub fn path(self, signature: &'a Signature, path: &[Feature]) -> Option<Self> {
        path.iter().try_fold(self, |cursor, &feature| cursor.get(signature, feature))
    }
}
