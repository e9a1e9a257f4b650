//! One thread's scratch, on which structures are changed in place.

use crate::cell::resolve;
use crate::lanes::{WIDTH, Width};
use crate::machine::Frame;
use crate::signature::UNREADY;
use crate::type_cache::{Supertypes, TypeCache};
use crate::unify::Pending;
use crate::{Cell, Cursor, Feature, Signature, Structure, Type};

/// A node on a [`Heap`]. It is valid until the heap is cleared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(pub(crate) u32);

/// Why a unification failed. [`Heap::explain`] says where.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("two types clash")]
    Clash,
    #[error("the result is cyclic")]
    Cycle,
    /// Only while a signature is being built: set this type's constraint, then start again.
    #[error("a type's constraint is needed before it is known")]
    Unready(Type),
}

/// A saved state of a [`Heap`], to backtrack to.
#[derive(Debug, Clone, Default)]
pub struct Snapshot(Vec<Cell>, Vec<Place>);

/// After a failure the contents are partly unified: [`clear`](Heap::clear) or [`restore`](Heap::restore) them.
///
/// A heap remembers how types unify, so it serves one hierarchy for life, and is worth keeping.
#[derive(Debug, Default)]
pub struct Heap {
    pub(crate) cells: Vec<Cell>,
    pub(crate) pending: Vec<Pending>,
    /// The nodes that unification has merged others into.
    pub(crate) hosts: Vec<Place>,
    pub(crate) types: TypeCache,
    pub(crate) supertypes: Supertypes,
    pub(crate) output: Vec<Cell>,
    /// The columns of a queue.
    pub(crate) queue: [Vec<u32>; 3],
    pub(crate) spare: Vec<Cell>,
    /// What an operation notes about each cell.
    pub(crate) notes: [Vec<u32>; 2],
    /// A bit for each cell that has been copied along with its node.
    pub(crate) copied: Vec<u8>,
    /// The arcs between the nodes of a copy, in the order of the nodes that they leave.
    pub(crate) arcs: Vec<[u32; 2]>,
    /// What the quick search for cycles notes about each node.
    pub(crate) marks: Vec<u8>,
    pub(crate) stack: Vec<u32>,
    pub(crate) opened: Vec<Frame>,
    pub(crate) width: Width,
}

impl Heap {
    /// A heap that uses the processor's widest vector instructions, as the default one does, or else only those that
    /// every processor has.
    pub fn with_vectors(widest: bool) -> Self {
        Self { width: Width::new(widest), ..Self::default() }
    }

    /// Adds spare cells, so that a whole vector can be read from any cell.
    #[inline(always)]
    pub(crate) fn pad(&mut self) {
        self.cells.extend_from_slice(&[Cell::TOP; WIDTH]);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.cells.clear();
        self.hosts.clear();
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.0.clone_from(&self.cells);
        snapshot.1.clone_from(&self.hosts);
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.cells.clone_from(&snapshot.0);
        self.hosts.clone_from(&snapshot.1);
    }

    /// Copies a structure in and returns its first root; [`Place::root`] gives the others.
    #[inline]
    pub fn load(&mut self, structure: &Structure) -> Place {
        self.load_cells(structure.cells())
    }

    /// [`Heap::load`], from what [`Structure::cells`] returned.
    #[inline]
    pub fn load_cells(&mut self, cells: &[Cell]) -> Place {
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(&cells[1..]);
        Place(start)
    }

    /// The most general node of a type, or a string.
    #[inline]
    pub fn fresh(&mut self, ty: Type) -> Place {
        self.cells.push(Cell::leaf(ty));
        Place(self.cells.len() as u32 - 1)
    }

    /// A node whose features are all unconstrained: the start of building the type's constraint.
    pub fn bare(&mut self, signature: &Signature, ty: Type) -> Place {
        let arity = signature.layout(ty).arity as usize;
        if arity == 0 {
            return self.fresh(ty);
        }
        let start = self.cells.len();
        self.cells.push(Cell::node(ty));
        self.cells.resize(start + 1 + arity, Cell::TOP);
        Place(start as u32)
    }

    /// The node's identity: two places are the same node if these are equal. It holds until the node is unified or
    /// expanded, so [`expand`](Heap::expand) a node before using its identity as a key.
    #[inline]
    pub fn resolve(&self, place: Place) -> Place {
        Place(resolve(&self.cells, place.0).0)
    }

    #[inline]
    pub fn ty(&self, place: Place) -> Type {
        resolve(&self.cells, place.0).1.ty()
    }

    #[inline]
    pub fn cursor(&self, place: Place) -> Cursor<'_> {
        Cursor::new(&self.cells, place.0)
    }

    /// Spells out one level of a node that stands for its type's constraint, and returns its identity.
    #[inline]
    pub fn expand(&mut self, signature: &Signature, place: Place) -> Result<Place, Failure> {
        let (at, cell) = resolve(&self.cells, place.0);
        if cell.is_node() || signature.layout(cell.ty()).arity == 0 {
            return Ok(Place(at));
        }
        let node = self.load_constraint(signature, cell.ty())?;
        self.cells[at as usize] = Cell::link(at, node);
        Ok(Place(node))
    }

    /// The value of a feature, if the node's type has it.
    #[inline]
    pub fn get(&mut self, signature: &Signature, place: Place, feature: Feature) -> Option<Place> {
        let slot = signature.slot(signature.layout(self.ty(place)).shape, feature);
        if slot == 0 { None } else { self.expand(signature, place).ok().map(|node| Place(node.0 + slot)) }
    }

    pub fn get_path(&mut self, signature: &Signature, place: Place, path: &[Feature]) -> Option<Place> {
        path.iter().try_fold(place, |place, &feature| self.get(signature, place, feature))
    }

    /// The value of a feature, after making the node specific enough to have it.
    #[inline]
    pub fn demand(&mut self, signature: &Signature, place: Place, feature: Feature) -> Result<Place, Failure> {
        let mut slot = signature.slot(signature.layout(self.ty(place)).shape, feature);
        if slot == 0 {
            self.constrain(signature, place, signature.introducer(feature))?;
            slot = signature.slot(signature.layout(self.ty(place)).shape, feature);
        }
        if slot == 0 { Err(Failure::Clash) } else { Ok(Place(self.expand(signature, place)?.0 + slot)) }
    }

    pub fn demand_path(&mut self, signature: &Signature, place: Place, path: &[Feature]) -> Result<Place, Failure> {
        path.iter().try_fold(place, |place, &feature| self.demand(signature, place, feature))
    }

    /// Unifies a node with a type or a string.
    #[inline(always)]
    pub fn constrain(&mut self, signature: &Signature, place: Place, ty: Type) -> Result<(), Failure> {
        let (at, cell) = resolve(&self.cells, place.0);
        let unified = self.types.unify(signature, cell.ty(), ty).ok_or(Failure::Clash)?;
        if cell.is_node() && unified == cell.ty() { Ok(()) } else { self.narrow(signature, at, unified) }
    }

    /// Gives the leaf or the node in this cell a subtype of its type.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, signature: &Signature, at: u32, ty: Type) -> Result<(), Failure> {
        if self.cells[at as usize].is_leaf() {
            self.cells[at as usize] = Cell::leaf(ty);
            return Ok(());
        }
        let other = self.fresh(ty);
        self.unify(signature, Place(at), other)
    }

    /// Replaces a node, wherever it is shared, by the most general one of a type or a string. This is not unification:
    /// it serves grammars that overwrite a pattern or a spelling.
    pub fn overwrite(&mut self, place: Place, ty: Type) {
        let at = self.resolve(place).0;
        self.cells[at as usize] = Cell::leaf(ty);
    }

    /// The unification of two types, remembered.
    #[inline]
    pub fn unify_types(&mut self, signature: &Signature, a: Type, b: Type) -> Option<Type> {
        self.types.unify(signature, a, b)
    }

    #[inline]
    pub(crate) fn load_constraint(&mut self, signature: &Signature, ty: Type) -> Result<u32, Failure> {
        let layout = signature.layout(ty);
        if layout.body_len == 0 {
            return Err(if layout.body == UNREADY { Failure::Unready(ty) } else { Failure::Clash });
        }
        let start = self.cells.len();
        self.cells.extend_from_slice(&signature.bodies[layout.body as usize..][..layout.body_len as usize]);
        self.cells[start] = Cell::node(ty);
        Ok(start as u32)
    }
}

impl Place {
    /// Another root of the structure whose first root, as [`Heap::load`] returned it, is `self`.
    #[inline]
    pub fn root(self, number: usize) -> Self {
        Self(self.0 + number as u32)
    }
}
