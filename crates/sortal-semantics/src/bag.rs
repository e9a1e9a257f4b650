//! The relations and constraints of an MRS in the grammar's own terms, and where a structure keeps them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Lists, StageCompiler};
use sortal_image::stored;
use sortal_mrs::NO_SPAN;
use sortal_order::Order;
use sortal_structures::{Feature, Heap, Place, Signature, Type};

/// The configuration keys whose features ACE numbers first, and therefore writes first among roles.
const EARLY_PATHS: [&str; 6] =
    ["orth-path", "lex-rels-path", "lex-carg-path", "lex-pred-path", "rule-rels-path", "semantics-path"];

/// Most sentences have fewer variables and constants.
const USUAL_NODES: usize = 100;

type Path = Vec<Feature>;

/// Where the parts of an MRS are, from its root.
#[derive(Debug)]
pub struct Geometry {
    lists: Lists,
    top: Option<Path>,
    index: Option<Path>,
    external_argument: Option<Path>,
    relations: Option<Path>,
    handles: LinkGeometry,
    individuals: LinkGeometry,
    pub label: Option<Feature>,
    pub predicate: Option<Feature>,
    hidden_roles: Vec<Feature>,
    early_roles: Vec<Feature>,
}
stored!(Geometry {
    lists,
    top,
    index,
    external_argument,
    relations,
    handles,
    individuals,
    label,
    predicate,
    hidden_roles,
    early_roles
});

/// A list of constraints, and the features for the two sides of each.
type LinkGeometry = Option<(Path, (Path, Path))>;

/// Variables and constants, numbered as they are met, as in ACE. An invented handle has no place.
#[derive(Debug, Default)]
pub struct Nodes {
    pub places: Vec<Option<Place>>,
    numbers: FxHashMap<Place, usize>,
    leaves_unexpanded: bool,
}

impl Nodes {
    /// For a reader that looks into no variable, and so need not spell any out.
    pub fn unexpanded() -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(USUAL_NODES, Default::default());
        Self { places: Vec::with_capacity(USUAL_NODES), numbers, leaves_unexpanded: true }
    }

    pub fn invent(&mut self) -> usize {
        self.places.push(None);
        self.places.len() - 1
    }

    /// The number of the node at a path, if there is one.
    pub fn at(&mut self, signature: &Signature, heap: &mut Heap, from: Place, path: &[Feature]) -> Option<usize> {
        let place = heap.get_path(signature, from, path)?;
        let place = if self.leaves_unexpanded { heap.resolve(place) } else { heap.expand(signature, place).ok()? };
        Some(*self.numbers.entry(place).or_insert_with(|| {
            self.places.push(Some(place));
            self.places.len() - 1
        }))
    }
}

/// Variables and constants are numbers, which a [`Nodes`] or a [`Meaning`](crate::Meaning) gives their values.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Bag {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub relations: Vec<Relation>,
    pub handles: Vec<Link>,
    pub individuals: Vec<Link>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Relation {
    pub ty: Type,
    pub predicate: Type,
    pub label: usize,
    pub roles: SmallVec<[(Feature, usize); 4]>,
    pub span: (i64, i64),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Link {
    pub left: usize,
    /// A string, if the grammar has no type of that name.
    pub relation: Type,
    pub right: usize,
}

impl Geometry {
    pub fn compile(compiler: &StageCompiler<'_>) -> Option<Self> {
        let settings = &compiler.grammar.settings;
        let is_flat = settings.get("hook-path").is_some_and(|setting| setting.values.concat().is_empty());
        let hook = if is_flat { Some(Vec::new()) } else { compiler.path("hook-path", "HOOK") };
        let hook = |name| Some([hook.clone()?, compiler.dotted_path(name)?].concat());
        // Only an LKB script can move or rename these parts.
        let part = |key, name| if settings.get(key).is_some() { compiler.path(key, "") } else { hook(name) };
        let feature = |key, name| compiler.path(key, name).map(|path| path[0]);
        let (label, predicate) = (feature("*rel-handel-path*", "LBL"), feature("*rel-name-path*", "PRED"));
        let deleted = settings.values("mrs-deleted-roles").iter().filter_map(|name| compiler.dotted_path(name));
        let handle_sides = compiler.path("*sc-arg-feature*", "HARG").zip(compiler.path("*outscpd-feature*", "LARG"));
        let individual_sides = compiler.path("icons-left", "IC-LEFT").zip(compiler.path("icons-right", "IC-RIGHT"));
        let has_icons = settings.flag("enable-icons") == Some(true);
        Some(Self {
            lists: compiler.grammar.lists?,
            top: part("*psoa-top-h-path*", "LTOP"),
            index: part("*psoa-index-path*", "INDEX"),
            external_argument: hook("XARG"),
            relations: compiler.path("mrs-rels-list", "RELS LIST"),
            handles: compiler.path("mrs-hcons-list", "HCONS LIST").zip(handle_sides),
            individuals: compiler.path("mrs-icons-list", "ICONS LIST").zip(individual_sides).filter(|_| has_icons),
            label,
            predicate,
            hidden_roles: deleted.flatten().chain(label).chain(predicate).collect(),
            early_roles: EARLY_PATHS.iter().filter_map(|key| compiler.path(key, "")).flatten().collect(),
        })
    }

    /// Reads the MRS whose root is `root`, leaving out its top unless `with_top`. With it come its relations' places.
    pub fn read(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        root: Place,
        with_top: bool,
        nodes: &mut Nodes,
    ) -> (Bag, Vec<Place>) {
        let mut hook = |path: &Option<Path>| nodes.at(signature, heap, root, path.as_ref()?);
        let (top, index) = (with_top.then(|| hook(&self.top)).flatten(), hook(&self.index));
        hook(&self.external_argument);
        let places = self.list(signature, heap, root, self.relations.as_ref());
        let relations = places.iter().map(|&place| self.relation(signature, heap, place, nodes)).collect();
        let [handles, individuals] = [&self.handles, &self.individuals].map(|geometry| {
            let Some((list, (left, right))) = geometry else { return Vec::new() };
            let places = self.list(signature, heap, root, Some(list));
            let link = |place| {
                let (left, right) = (nodes.at(signature, heap, place, left)?, nodes.at(signature, heap, place, right)?);
                Some(Link { left, relation: heap.ty(place), right })
            };
            places.into_iter().filter_map(link).collect()
        });
        (Bag { top, index, relations, handles, individuals }, places)
    }

    /// The paths of the lists of relations and of handle constraints.
    pub(crate) fn lists(&self) -> impl Iterator<Item = &[Feature]> {
        self.relations.as_deref().into_iter().chain(self.handles.as_ref().map(|(list, _)| &list[..]))
    }

    pub(crate) fn has_relations(&self) -> bool {
        self.relations.is_some() && self.label.is_some() && self.predicate.is_some()
    }

    /// Whether a feature of a relation is no role: the label, the predicate, or one that the grammar deletes.
    pub fn is_hidden(&self, feature: Feature) -> bool {
        self.hidden_roles.contains(&feature)
    }

    /// Puts roles in the order in which they are written.
    pub fn sort_roles<T>(&self, roles: &mut [T], feature: impl Fn(&T) -> Feature) {
        let rank = |role: &T| self.early_roles.iter().position(|&early| early == feature(role)).unwrap_or(usize::MAX);
        if !roles.is_sorted_by_key(rank) {
            roles.order_by_key(rank);
        }
    }

    fn list(&self, signature: &Signature, heap: &mut Heap, root: Place, path: Option<&Path>) -> Vec<Place> {
        let list = path.and_then(|path| heap.get_path(signature, root, path));
        self.lists.members(signature, heap, list)
    }

    pub(crate) fn relation(&self, signature: &Signature, heap: &mut Heap, place: Place, nodes: &mut Nodes) -> Relation {
        let predicate = self.predicate.and_then(|feature| heap.cursor(place).get(signature, feature));
        let predicate = predicate.map_or(Type::TOP, |value| value.ty());
        let label = self.label.and_then(|label| nodes.at(signature, heap, place, &[label]));
        let label = label.unwrap_or_else(|| nodes.invent());
        let shown = signature.features(heap.ty(place)).iter().copied().filter(|&role| !self.is_hidden(role));
        let mut shown: SmallVec<[Feature; 8]> = shown.collect();
        self.sort_roles(&mut shown, |&role| role);
        let roles = shown.iter().filter_map(|&role| Some((role, nodes.at(signature, heap, place, &[role])?))).collect();
        Relation { ty: heap.ty(place), predicate, label, roles, span: NO_SPAN }
    }
}
