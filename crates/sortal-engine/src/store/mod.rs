//! Each category once, and what rules have made of it.
//!
//! The same few categories turn up over many spans and in many sentences, and a plain chart would unify them again each
//! time. Here a category has a number, and the [`Combiner`] answers each question about numbers once. Threads and
//! sentences share a store. A number depends on what was parsed before, so nothing may be ordered by it.

mod arena;
mod combiner;

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::{FxBuildHasher, FxHashMap};
use sortal_structures::{Cell, Structure, Type};

pub use combiner::Combiner;

use crate::bits::BitSet;
use crate::rules::Maker;
use crate::rules::quick::Vector;
use arena::{Arena, Block};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CategoryId(u32);

/// A sign's category, or the state of a rule that waits for more daughters.
#[derive(Debug)]
pub struct Category {
    /// Describes the sign, or the daughter that the rule waits for.
    pub vector: Vector,
    pub id: CategoryId,
    pub maker: Maker,
    pub cells: Block,
    /// In generation, the variables that it shows.
    pub variables: BitSet,
    /// What the unary rules that pass the quick check make of it: those that apply anywhere, and the confined ones.
    pub unary: [OnceLock<Box<[UnaryResult]>>; 2],
}

#[derive(Debug, Clone, Copy)]
pub struct UnaryResult {
    pub rule: u32,
    pub mother: Option<CategoryId>,
}

/// How a rule goes on after one more daughter.
#[derive(Debug, Clone, Copy)]
pub enum Progress {
    Wants(CategoryId),
    Mother(CategoryId),
}

/// Answers to one kind of question.
pub struct Memo<K, V>(Box<[Shard<K, V>; SHARDS]>);

/// Each has a lock of its own, in a cache line of its own, so that threads seldom meet.
#[repr(align(128))]
struct Shard<K, V>(RwLock<FxHashMap<K, V>>);

const SHARDS: usize = 16;

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Box::new([const { Shard(RwLock::new(FxHashMap::with_hasher(FxBuildHasher))) }; SHARDS]))
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// Roughly what an answer costs, with the table's free places.
    pub const ENTRY_BYTES: usize = 2 * size_of::<(K, V)>();

    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.shard(key).read().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    /// Returns the answer that stands, which another thread may have given first.
    pub fn insert_with(&self, key: K, value: impl FnOnce() -> V) -> V {
        self.shard(&key).write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(value).clone()
    }

    /// Chosen by bits of the hash that the shard's own table does not use.
    #[inline]
    fn shard(&self, key: &K) -> &RwLock<FxHashMap<K, V>> {
        &self.0[(FxBuildHasher.hash_one(key) >> (usize::BITS - 11)) as usize % SHARDS].0
    }
}

/// A rule, its state unless it is just starting, and a daughter.
pub type StepKey = (u32, Option<(CategoryId, CategoryId)>);

/// Marks the number of a rule that has been given relations.
const WITH_RELATIONS: u32 = 1 << 31;

#[derive(Default)]
pub struct Store {
    /// In generation, the numbers of the strings that stand for variables.
    variables: Range<u32>,
    /// Rules with the relations that they have been given.
    assigned: boxcar::Vec<(u32, CategoryId)>,
    categories: boxcar::Vec<Category>,
    cells: Arena,
    /// By a 128-bit hash of the cells, the maker and the role.
    pub numbers: Memo<[u64; 2], CategoryId>,
    pub mothers: Memo<(u32, [CategoryId; 2]), Option<CategoryId>>,
    pub steps: Memo<StepKey, Arc<[Progress]>>,
    pub generalisations: Memo<([CategoryId; 2], bool), Option<CategoryId>>,
    bytes: AtomicUsize,
}

impl Store {
    /// A store for one input to generation.
    pub fn for_variables(variables: &Range<Type>) -> Self {
        Self { variables: variables.start.0..variables.end.0, ..Self::default() }
    }

    pub fn variables(&self) -> Range<Type> {
        Type(self.variables.start)..Type(self.variables.end)
    }

    /// A new number, by which the chart knows a rule together with its relations.
    pub fn assign(&self, rule: usize, relations: CategoryId) -> u32 {
        WITH_RELATIONS | self.assigned.push((rule as u32, relations)) as u32
    }

    /// The grammar's rule behind a number of the chart's, and any relations that it has been given.
    #[inline]
    pub fn rule(&self, number: u32) -> (usize, Option<&Category>) {
        if number & WITH_RELATIONS == 0 {
            return (number as usize, None);
        }
        let (rule, relations) = self.assigned[(number & !WITH_RELATIONS) as usize];
        (rule as usize, Some(self.get(relations)))
    }

    #[inline]
    pub fn get(&self, id: CategoryId) -> &Category {
        &self.categories[id.0 as usize]
    }

    #[allow(unsafe_code)]
    pub fn add(&self, cells: &[Cell], maker: Maker, vector: Vector) -> CategoryId {
        let mut variables = BitSet::default();
        if !self.variables.is_empty() {
            let shown = Structure::strings_among(cells, self.variables());
            shown.for_each(|ty| variables.insert((ty.0 - self.variables.start) as usize));
        }
        // SAFETY: the block goes into a category, which is only ever lent out by this store.
        let cells = unsafe { self.cells.copy(cells) };
        let category =
            |id| Category { vector, id: CategoryId(id as u32), maker, cells, variables, unary: Default::default() };
        CategoryId(self.categories.push_with(category) as u32)
    }

    pub fn grow(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }
}
