//! Types with their features and constraints, and strings.

use std::ops::Deref;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_image::{Names, Table, stored};
use sortal_order::Order;
use xxhash_rust::xxh3::xxh3_128;

use crate::restrictor::AllKept;
use crate::{Cell, Feature, Hierarchy, Structure, Type};

const MAX_TYPES: usize = 1 << 20;
const MAX_FEATURES: usize = u16::MAX as usize - 1;
const MAX_SLOT_TABLE: usize = 1 << 26;
/// The nodes and arcs of one constraint, with everything in it spelled out.
pub const MAX_CONSTRAINT_SIZE: usize = 1_000_000;
pub(crate) const UNREADY: u32 = u32::MAX;

stored! {
    /// What a formalism says of a unification whose result is cyclic.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Cycles {
        Legal,
        Fail,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum SignatureError {
    #[error("there are more than {MAX_TYPES} types")]
    Types,
    #[error("there are more than {MAX_FEATURES} features")]
    Features,
    #[error("the features, times the different sets of them that types have, are more than {MAX_SLOT_TABLE}")]
    Slots,
}

/// Why a constraint cannot be spelled out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Oversize {
    /// Each type's constraint holds the next, and the last holds the first.
    Infinite(Vec<Type>),
    /// It has more than [`MAX_CONSTRAINT_SIZE`] nodes and arcs.
    TooLarge(Type),
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Layout {
    /// Types with the same features have the same shape.
    pub shape: u32,
    pub arity: u32,
    /// Where the constraint starts. Types whose constraints differ only at the root have the same body.
    pub body: u32,
    pub body_len: u32,
}

/// Make one with [`Signature::new`], then give each type that has features its constraint.
#[derive(Debug, Clone)]
pub struct Signature {
    hierarchy: Hierarchy,
    cycles: Cycles,
    feature_names: Names,
    introducers: Table<Type>,
    pub(crate) layouts: Table<Layout>,
    shapes: sortal_image::Rows<Feature>,
    /// For each shape and feature, the distance from a node to the feature's cell, or zero.
    slots: Table<u16>,
    pub(crate) bodies: Table<Cell>,
    string_type: Type,
    strings: Names,
    known_bodies: KnownBodies,
    pub(crate) all_kept: AllKept,
}
stored!(Signature {
    hierarchy,
    cycles,
    feature_names,
    introducers,
    layouts,
    shapes,
    slots,
    bodies,
    string_type,
    strings,
    known_bodies,
    all_kept
});

/// Needed only while constraints are being set, so an image keeps none of it.
#[derive(Debug, Clone, Default)]
struct KnownBodies(FxHashMap<(u32, u128), u32>);

impl sortal_image::Stored for KnownBodies {
    fn write(&self, _: &mut sortal_image::Writer) {}

    fn read(_: &mut sortal_image::Reader) -> Result<Self, sortal_image::Damaged> {
        Ok(Self::default())
    }
}

impl Deref for Signature {
    type Target = Hierarchy;

    fn deref(&self) -> &Hierarchy {
        &self.hierarchy
    }
}

impl Signature {
    /// `features` gives each distinct feature with the type that introduces it; they are numbered in that order.
    /// Every string is a subtype of `string_type`.
    pub fn new(
        hierarchy: Hierarchy,
        features: &[(&str, Type)],
        string_type: Type,
        cycles: Cycles,
    ) -> Result<Self, SignatureError> {
        if hierarchy.type_count() > MAX_TYPES {
            return Err(SignatureError::Types);
        } else if features.len() > MAX_FEATURES {
            return Err(SignatureError::Features);
        }
        let mut feature_names = Names::default();
        let mut introduced = vec![Vec::new(); hierarchy.type_count()];
        for &(name, introducer) in features {
            introduced[introducer.index()].push(Feature(feature_names.intern(name)));
        }

        let mut shapes = sortal_image::Rows::<Feature>::default();
        let mut shape_numbers = FxHashMap::default();
        let mut slots = Vec::new();
        let mut layouts: Vec<Layout> = Vec::with_capacity(hierarchy.type_count());
        for (ty, mut own) in hierarchy.types().zip(introduced) {
            for parent in hierarchy.parents(ty) {
                own.extend(shapes.get(layouts[parent.index()].shape as usize));
            }
            own.order();
            own.dedup();
            let arity = own.len() as u32;
            let shape = *shape_numbers.entry(own).or_insert_with_key(|own| {
                let start = slots.len();
                slots.resize(start + features.len(), 0);
                own.iter().zip(1..).for_each(|(feature, slot)| slots[start + feature.index()] = slot);
                shapes.push(own) as u32
            });
            if slots.len() > MAX_SLOT_TABLE {
                return Err(SignatureError::Slots);
            }
            layouts.push(Layout { shape, arity, body: if arity == 0 { 0 } else { UNREADY }, body_len: 0 });
        }
        Ok(Self {
            hierarchy,
            cycles,
            feature_names,
            introducers: features.iter().map(|feature| feature.1).collect(),
            layouts: layouts.into(),
            shapes,
            slots: slots.into(),
            // Address zero is the body of the types without features.
            bodies: vec![Cell::TOP].into(),
            string_type,
            strings: Names::default(),
            known_bodies: KnownBodies::default(),
            all_kept: AllKept::default(),
        })
    }

    /// Sets the constraint of a type from a structure with one root, built on [`Heap::bare`](crate::Heap::bare).
    pub fn set_constraint(&mut self, ty: Type, constraint: &Structure) {
        let Layout { shape, arity, .. } = self.layouts[ty.index()];
        if arity == 0 {
            return;
        }
        let body = &constraint.body()[1..];
        assert_eq!(body[0], Cell::node(ty), "a constraint is a node of its own type");
        let key = (shape, xxh3_128(bytemuck::cast_slice(&body[1..])));
        let start = *self.known_bodies.0.entry(key).or_insert(self.bodies.len() as u32);
        if start as usize == self.bodies.len() {
            self.bodies.edit(|bodies| bodies.extend_from_slice(body));
        }
        let layout = Layout { shape, arity, body: start, body_len: body.len() as u32 };
        self.layouts.edit(|layouts| layouts[ty.index()] = layout);
    }

    pub fn has_constraint(&self, ty: Type) -> bool {
        self.layout(ty).body != UNREADY
    }

    /// The cells that a type's constraint is stored in.
    pub fn constraint_size(&self, ty: Type) -> usize {
        self.layout(ty).body_len as usize
    }

    /// The cells of all constraints together.
    pub fn total_size(&self) -> usize {
        self.bodies.len()
    }

    /// The types inside a type's constraint that stand for their own constraints.
    fn unexpanded_types(&self, ty: Type) -> impl Iterator<Item = Type> {
        let leaves = self.body(ty).iter().filter(|cell| cell.is_leaf()).map(|cell| cell.ty());
        leaves.filter(|&leaf| self.layout(leaf).arity != 0)
    }

    /// Finds a constraint that is infinite or vast once the types in it are expanded, and theirs in turn.
    pub fn check_sizes(&self) -> Result<(), Oversize> {
        let mut sizes: Vec<Option<usize>> = vec![None; self.type_count()];
        let mut is_entered = vec![false; self.type_count()];
        // Each type being measured, with the types inside it that are still to come.
        let mut open = Vec::new();
        for start in self.types() {
            open.extend(sizes[start.index()].is_none().then(|| (start, self.unexpanded_types(start))));
            while let Some((ty, inside)) = open.last_mut() {
                let ty = *ty;
                is_entered[ty.index()] = true;
                match inside.find(|inner| sizes[inner.index()].is_none()) {
                    Some(inner) if is_entered[inner.index()] => {
                        let cycle = open.iter().map(|(ty, _)| *ty).skip_while(|&ty| ty != inner);
                        return Err(Oversize::Infinite(cycle.collect()));
                    }
                    Some(inner) => open.push((inner, self.unexpanded_types(inner))),
                    None => {
                        let inner_sizes = self.unexpanded_types(ty).filter_map(|inner| sizes[inner.index()]);
                        let size = inner_sizes.fold(self.constraint_size(ty), usize::saturating_add);
                        if size > MAX_CONSTRAINT_SIZE {
                            return Err(Oversize::TooLarge(ty));
                        }
                        sizes[ty.index()] = Some(size);
                        open.pop();
                    }
                }
            }
        }
        Ok(())
    }

    /// The strings that the types' constraints mention, some of them more than once.
    pub fn constraint_strings(&self) -> impl Iterator<Item = Type> {
        self.bodies.iter().filter(|cell| cell.is_leaf() && self.is_string(cell.ty())).map(|cell| cell.ty())
    }

    pub fn cycles(&self) -> Cycles {
        self.cycles
    }

    #[inline]
    pub fn feature_count(&self) -> usize {
        self.introducers.len()
    }

    pub fn feature_name(&self, feature: Feature) -> &str {
        self.feature_names.get(feature.0)
    }

    pub fn find_feature(&self, name: &str) -> Option<Feature> {
        self.feature_names.find(name).map(Feature)
    }

    /// The most general type that has the feature.
    #[inline]
    pub fn introducer(&self, feature: Feature) -> Type {
        self.introducers[feature.index()]
    }

    /// The features that are appropriate for a type, in order.
    #[inline]
    pub fn features(&self, ty: Type) -> &[Feature] {
        self.shapes.get(self.layout(ty).shape as usize)
    }

    pub fn string_type(&self) -> Type {
        self.string_type
    }

    #[inline(always)]
    pub fn is_string(&self, ty: Type) -> bool {
        ty.index() >= self.layouts.len()
    }

    /// The number of types and of the grammar's own strings. A sentence's strings are numbered from here.
    pub fn symbol_count(&self) -> usize {
        self.layouts.len() + self.strings.len()
    }

    pub fn intern_string(&mut self, text: &str) -> Type {
        Type(self.layouts.len() as u32 + self.strings.intern(text))
    }

    pub fn find_string(&self, text: &str) -> Option<Type> {
        self.strings.find(text).map(|number| Type(self.layouts.len() as u32 + number))
    }

    /// The text of one of the grammar's own strings.
    pub fn string_text(&self, ty: Type) -> Option<&str> {
        let number = ty.index().checked_sub(self.layouts.len()).filter(|&number| number < self.strings.len())?;
        Some(self.strings.get(number as u32))
    }

    /// [`Hierarchy::subsumes`], for strings too.
    #[inline]
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        let specific_type = if self.is_string(specific) { self.string_type } else { specific };
        general == specific || !self.is_string(general) && self.hierarchy.subsumes(general, specific_type)
    }

    /// [`Hierarchy::unify`], for strings too.
    pub fn unify(&self, a: Type, b: Type) -> Option<Type> {
        let (early, late) = (a.min(b), a.max(b));
        if self.is_string(late) { self.subsumes(early, late).then_some(late) } else { self.hierarchy.unify(a, b) }
    }

    /// Strings have no features.
    #[inline(always)]
    pub(crate) fn layout(&self, ty: Type) -> Layout {
        self.layouts.get(ty.index()).copied().unwrap_or(Layout::zeroed())
    }

    #[inline(always)]
    pub(crate) fn shape_features(&self, shape: u32) -> &[Feature] {
        self.shapes.get(shape as usize)
    }

    /// Types with the same features have the same shape.
    pub fn shape(&self, ty: Type) -> u32 {
        self.layout(ty).shape
    }

    /// The distance from a node of this shape to the feature's cell, or zero if it lacks the feature.
    #[inline(always)]
    pub fn slot(&self, shape: u32, feature: Feature) -> u32 {
        self.slots[shape as usize * self.introducers.len() + feature.index()].into()
    }

    /// [`Signature::slot`], for every feature.
    #[inline(always)]
    pub(crate) fn slots(&self, shape: u32) -> &[u16] {
        &self.slots[shape as usize * self.introducers.len()..]
    }

    pub(crate) fn shape_count(&self) -> usize {
        self.shapes.len()
    }

    /// The cells of a constraint. The first is its root, whose type may be that of another with the same body.
    #[inline(always)]
    pub(crate) fn body(&self, ty: Type) -> &[Cell] {
        let layout = self.layout(ty);
        self.bodies.get(layout.body as usize..).map_or(&[], |rest| &rest[..layout.body_len as usize])
    }
}

/// The strings that one sentence adds to those of its grammar.
#[derive(Debug, Clone, Default)]
pub struct LocalStrings(Names);

impl LocalStrings {
    pub fn intern(&mut self, signature: &Signature, text: &str) -> Type {
        signature.find_string(text).unwrap_or_else(|| Type(signature.symbol_count() as u32 + self.0.intern(text)))
    }

    /// The text of a string, or `None` for a type.
    pub fn text<'a>(&'a self, signature: &'a Signature, ty: Type) -> Option<&'a str> {
        match ty.index().checked_sub(signature.symbol_count()) {
            Some(number) => Some(self.0.get(number as u32)),
            None => signature.string_text(ty),
        }
    }

    /// A type's name, or a string in quotation marks with `"` and `\` escaped.
    pub fn display(&self, signature: &Signature, ty: Type) -> String {
        match self.text(signature, ty) {
            Some(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            None => signature.name(ty).to_owned(),
        }
    }

    /// The same for people, who do not know the names of the types that completion adds.
    pub fn written(&self, signature: &Signature, ty: Type) -> String {
        if signature.is_string(ty) { self.display(signature, ty) } else { signature.written_name(ty) }
    }
}
