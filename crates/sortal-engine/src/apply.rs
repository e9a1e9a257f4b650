//! Applies rules to signs and to categories. For categories, each question is answered once.

use std::hash::Hash;
use std::sync::Arc;

use smallvec::SmallVec;
use sortal_grammar::{Advance, Budget};
use sortal_structures::{Cell, Code, Cursor, Failure, Heap, Place, Restrictor, Structure, Type};
use xxhash_rust::xxh3::xxh3_128;

use crate::Stop;
use crate::categories::restrict;
use crate::engine::{Scratch, Shared};
use crate::quick::{Answers, Side, Vector};
use crate::store::{Category, CategoryId, Memo, Progress, Store, UnaryResult};

/// How much of a sign is kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    /// All but the deleted daughters.
    Whole,
    /// Less the grammar's restrictor, but for the features that keep unary rules from looping.
    Declared,
    /// Less all that the compiler leaves out.
    Coarse,
}

type Places = SmallVec<[Place; 4]>;

impl Shared {
    pub fn restrictor(&self, grain: Grain) -> &Restrictor {
        &self.restrictors[grain as usize]
    }

    pub fn vector(&self, answers: &mut Answers, root: Cursor<'_>, side: Side) -> Vector {
        match self.options.quick_check && self.procedures.is_none() {
            true => self.tables.quick.vector(&self.grammar.signature, answers, root, side),
            false => Vector::default(),
        }
    }

    /// Applies a rule to daughters on the heap, and returns its mother. Cycles go unnoticed.
    pub fn run(&self, heap: &mut Heap, rule: usize, grain: Grain, daughters: &[Place]) -> Result<Place, Failure> {
        let signature = &*self.grammar.signature;
        if let Some(code) = self.code(rule, grain) {
            return heap.run(signature, code, daughters);
        }
        let mother = heap.load(self.graph(rule, grain));
        daughters
            .iter()
            .zip(1..)
            .try_for_each(|(&sign, at)| heap.unify(signature, mother.root(at), sign))
            .map(|()| mother)
    }

    #[inline]
    fn code(&self, rule: usize, grain: Grain) -> Option<&Code> {
        match grain {
            Grain::Whole if self.options.abstract_machine => Some(&self.tables.rules[rule].whole),
            Grain::Coarse if self.options.abstract_machine => Some(&self.tables.rules[rule].coarse),
            _ => None,
        }
    }

    fn graph(&self, rule: usize, grain: Grain) -> &Structure {
        let coarse_rules = || {
            let (signature, mut heap) = (&self.grammar.signature, Heap::default());
            let coarsen =
                |rule| self.tables.coarsening.rule(signature, &mut heap, rule, self.restrictor(Grain::Coarse));
            self.grammar.rules.iter().map(coarsen).collect()
        };
        match grain {
            Grain::Coarse => &self.coarse_rules.get_or_init(coarse_rules)[rule],
            Grain::Whole | Grain::Declared => &self.grammar.rules[rule].structure,
        }
    }

    /// The whole sign that a rule makes of whole signs. `amend` may add to the mother and the daughters first.
    pub fn mother<'a>(
        &self,
        heap: &mut Heap,
        rule: usize,
        daughters: impl Iterator<Item = &'a Structure>,
        amend: impl FnOnce(&mut Heap, Place, &[Place]) -> Option<()>,
    ) -> Option<Structure> {
        let signature = &*self.grammar.signature;
        heap.clear();
        let mut places: Places = daughters.map(|daughter| heap.load(daughter)).collect();
        let mother = self.run(heap, rule, Grain::Whole, &places).ok()?;
        amend(heap, mother, &places)?;
        // A cycle is a failure even among the daughters, which the mother does not keep.
        places.push(mother);
        heap.check_cycles_under(signature, &places).ok()?;
        Some(Structure::from_cells(heap.finish(signature, &[mother], self.restrictor(Grain::Whole))))
    }
}

/// Answers questions about the categories of one store.
#[derive(Clone, Copy)]
pub struct Combiner<'s> {
    pub shared: &'s Shared,
    pub store: &'s Store,
    pub grain: Grain,
    pub budget: &'s Budget,
}

impl<'s> Combiner<'s> {
    /// The budget is checked later, by the chart.
    fn keep(self, bytes: usize) {
        self.store.grow(bytes);
        self.budget.spend(bytes).ok();
    }

    #[inline]
    fn remember<K: Eq + Hash, V: Clone>(self, memo: &Memo<K, V>, key: K, answer: impl FnOnce() -> V) -> V {
        memo.get(&key).unwrap_or_else(|| {
            let answer = answer();
            self.keep(Memo::<K, V>::ENTRY_BYTES);
            memo.insert_with(key, || answer)
        })
    }

    fn number(self, answers: &mut Answers, cells: &[Cell], side: Side) -> CategoryId {
        self.store.numbers.insert_with(bytemuck::cast(xxh3_128(bytemuck::cast_slice(cells))), || {
            self.keep(size_of_val(cells) + size_of::<Category>() + Memo::<[u64; 2], CategoryId>::ENTRY_BYTES);
            self.store.add(cells, self.shared.vector(answers, Cursor::of_cells(cells), side))
        })
    }

    /// The category of what lies under `roots` on the heap, unless there is a cycle there or under the `daughters`.
    fn finish(self, scratch: &mut Scratch, roots: &[Place], daughters: &[Place], side: Side) -> Option<CategoryId> {
        let signature = &*self.shared.grammar.signature;
        scratch.statistics.copies += 1;
        // Cycles are rare, and unpacking finds them, so coarse categories are not searched for them.
        if self.grain != Grain::Coarse {
            scratch
                .heap
                .check_cycles_under(signature, &Places::from_iter(roots.iter().chain(daughters).copied()))
                .ok()?;
        }
        // A later daughter may close a cycle through deleted features, so the state of a rule for whole signs has them.
        let restrictor = match (self.grain, side) {
            (Grain::Whole, Side::Slot) => Restrictor::NONE,
            _ => self.shared.restrictor(self.grain),
        };
        let cells = scratch.heap.finish(signature, roots, restrictor);
        Some(self.number(&mut scratch.answers, cells, side))
    }

    pub fn word(self, scratch: &mut Scratch, sign: &Structure) -> &'s Category {
        let (signature, restrictor) = (&*self.shared.grammar.signature, self.shared.restrictor(self.grain));
        let category = match self.grain {
            Grain::Whole => sign.clone(),
            Grain::Declared => restrict(signature, &mut scratch.heap, sign, restrictor),
            Grain::Coarse => self.shared.tables.coarsening.word(signature, &mut scratch.heap, sign, restrictor),
        };
        self.store.get(self.number(&mut scratch.answers, category.cells(), Side::Sign))
    }

    /// Puts the daughters on a clear heap. A missing one may be anything.
    fn load(scratch: &mut Scratch, daughters: &[Option<&Category>]) -> Places {
        let heap = &mut scratch.heap;
        scratch.statistics.unifications += 1;
        heap.clear();
        let load = |daughter: &Option<&Category>| match daughter {
            Some(category) => heap.load_cells(&category.cells),
            None => heap.fresh(Type::TOP),
        };
        daughters.iter().map(load).collect()
    }

    /// Leaves the daughters on the heap as the rule makes them, if it takes them.
    fn matches(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<Places> {
        let (places, rule) = (Self::load(scratch, daughters), rule as usize);
        match self.shared.code(rule, self.grain) {
            Some(code) => scratch.heap.match_daughters(&self.shared.grammar.signature, code, &places).ok()?,
            None => _ = self.shared.run(&mut scratch.heap, rule, self.grain, &places).ok()?,
        }
        Some(places)
    }

    fn mother(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<CategoryId> {
        let places = Self::load(scratch, daughters);
        let mother = self.shared.run(&mut scratch.heap, rule as usize, self.grain, &places).ok()?;
        self.finish(scratch, &[mother], &places, Side::Sign)
    }

    /// Whether a rule takes these daughters.
    pub fn admits(self, scratch: &mut Scratch, rule: u32, daughters: impl Iterator<Item = &'s Category>) -> bool {
        self.matches(scratch, rule, &daughters.map(Some).collect::<SmallVec<[_; 4]>>()).is_some()
    }

    pub fn unary(self, scratch: &mut Scratch, daughter: &'s Category, spanning_only: bool) -> &'s [UnaryResult] {
        daughter.unary[usize::from(spanning_only)].get_or_init(|| {
            let (rules, mut admitted) = (&self.shared.index.unary[usize::from(spanning_only)], Vec::new());
            self.shared.scanner.admitted(&daughter.vector, &rules.slots, None, &mut admitted);
            self.keep(admitted.len() * size_of::<UnaryResult>());
            let apply = |at: u32| {
                let rule = rules.numbers[at as usize];
                UnaryResult { rule, mother: self.mother(scratch, rule, &[Some(daughter)]) }
            };
            admitted.into_iter().map(apply).collect()
        })
    }

    /// What a binary rule asks of its other daughter, once this is its daughter number `key`.
    pub fn active(self, scratch: &mut Scratch, rule: u32, key: usize, daughter: &Category) -> Option<&'s Vector> {
        let slot = self.remember(&self.store.actives, (rule, daughter.id), || {
            let daughters = [0, 1].map(|side| (side == key).then_some(daughter));
            let places = self.matches(scratch, rule, &daughters)?;
            let vector = self.shared.vector(&mut scratch.answers, scratch.heap.cursor(places[1 - key]), Side::Slot);
            self.keep(size_of::<Vector>());
            Some(self.store.slots.push(vector) as u32)
        });
        slot.map(|slot| &self.store.slots[slot as usize])
    }

    pub fn binary(self, scratch: &mut Scratch, rule: u32, daughters: [&Category; 2]) -> Option<CategoryId> {
        self.remember(&self.store.mothers, (rule, daughters.map(|daughter| daughter.id)), || {
            self.mother(scratch, rule, &daughters.map(Some))
        })
    }

    pub fn subsumes(self, scratch: &mut Scratch, general: &Category, specific: &Category) -> bool {
        general.vector.is_within(&specific.vector)
            && self.remember(&self.store.subsumptions, [general.id, specific.id], || {
                scratch.statistics.subsumption_tests += 1;
                scratch.heap.subsumes_cells(&self.shared.grammar.signature, &general.cells, &specific.cells)
            })
    }

    /// A category that subsumes both: see [`Heap::generalise`].
    pub fn generalise(self, scratch: &mut Scratch, [a, b]: [&Category; 2], may_lose: bool) -> Option<&'s Category> {
        let general = self.remember(&self.store.generalisations, ([a.id, b.id], may_lose), || {
            let heap = &mut scratch.heap;
            heap.clear();
            let (a, b) = (heap.load_cells(&a.cells), heap.load_cells(&b.cells));
            let root = heap.generalise(&self.shared.grammar.signature, a, b, may_lose)?;
            self.finish(scratch, &[root], &[], Side::Sign)
        });
        general.map(|id| self.store.get(id))
    }

    /// Starts a rule that takes its daughters from left to right, or gives one of its states the next daughter.
    pub fn step(
        self,
        scratch: &mut Scratch,
        rule: u32,
        with: Option<(&Category, &Category)>,
    ) -> Result<Arc<[Progress]>, Stop> {
        let key = (rule, with.map(|(state, daughter)| (state.id, daughter.id)));
        if let Some(known) = self.store.steps.get(&key) {
            return Ok(known);
        }
        scratch.statistics.unifications += 1;
        let progress = match &self.shared.procedures {
            None => self.unify_step(scratch, rule, with).into_iter().collect(),
            Some(procedures) => {
                let whole = |category: &Category| Structure::from_cells(&category.cells);
                let advances = match with {
                    None => procedures.start(rule as usize, self.budget),
                    Some((state, next)) => procedures.advance(rule as usize, &whole(state), &whole(next), self.budget),
                };
                let intern = |advance| match advance {
                    Advance::Wants(state) => {
                        Progress::Wants(self.number(&mut scratch.answers, state.cells(), Side::Slot))
                    }
                    Advance::Mother(sign) => {
                        Progress::Mother(self.number(&mut scratch.answers, sign.cells(), Side::Sign))
                    }
                };
                advances?.into_iter().map(intern).collect()
            }
        };
        Ok(self.remember(&self.store.steps, key, || progress))
    }

    /// A state's roots are the daughters still wanted, and then the mother.
    fn unify_step(self, scratch: &mut Scratch, rule: u32, with: Option<(&Category, &Category)>) -> Option<Progress> {
        let heap = &mut scratch.heap;
        heap.clear();
        let (roots, taken): (Places, _) = match with {
            None => {
                let graph = self.shared.graph(rule as usize, self.grain);
                let mother = heap.load(graph);
                ((1..graph.root_count()).chain([0]).map(|root| mother.root(root)).collect(), None)
            }
            Some((state, daughter)) => {
                let (wanted, daughter) = (heap.load_cells(&state.cells), heap.load_cells(&daughter.cells));
                heap.unify(&self.shared.grammar.signature, wanted, daughter).ok()?;
                ((1..Structure::root_count_of(&state.cells)).map(|root| wanted.root(root)).collect(), Some(wanted))
            }
        };
        match roots.len() {
            1 => self.finish(scratch, &roots, taken.as_slice(), Side::Sign).map(Progress::Mother),
            _ => self.finish(scratch, &roots, taken.as_slice(), Side::Slot).map(Progress::Wants),
        }
    }
}
