//! Applies rules to signs and to categories. For categories, each question is answered once.

use std::hash::Hash;
use std::sync::Arc;

use smallvec::SmallVec;
use sortal_grammar::{Advance, Budget};
use sortal_structures::{Cell, Cursor, Failure, Heap, Place, Restrictor, Structure, Type};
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
    /// Less the grammar's restrictor.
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
        match grain {
            Grain::Whole if self.options.abstract_machine => {
                heap.run(signature, &self.tables.rules[rule].whole, daughters)
            }
            Grain::Coarse if self.options.abstract_machine => {
                heap.run(signature, &self.tables.rules[rule].coarse, daughters)
            }
            _ => {
                let mother = heap.load(self.graph(rule, grain));
                let mut daughters = daughters.iter().zip(1..);
                daughters.try_for_each(|(&sign, at)| heap.unify(signature, mother.root(at), sign)).map(|()| mother)
            }
        }
    }

    fn graph(&self, rule: usize, grain: Grain) -> &Structure {
        let coarse_rules = || {
            let (signature, mut heap) = (&self.grammar.signature, Heap::default());
            let graphs = self.grammar.rules.iter().map(|rule| &rule.structure);
            graphs.map(|graph| restrict(signature, &mut heap, graph, self.restrictor(Grain::Coarse))).collect()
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

    fn fingerprint(cells: &[Cell]) -> [u64; 2] {
        bytemuck::cast(xxh3_128(bytemuck::cast_slice(cells)))
    }

    fn intern(self, scratch: &mut Scratch, cells: &[Cell], side: Side) -> Option<CategoryId> {
        let key = Self::fingerprint(cells);
        self.store.numbers.get(&key).unwrap_or_else(|| self.add(scratch, key, cells.into(), side))
    }

    fn add(self, scratch: &mut Scratch, key: [u64; 2], cells: Box<[Cell]>, side: Side) -> Option<CategoryId> {
        let sound = scratch.heap.check_cycles(&self.shared.grammar.signature, &cells).is_ok();
        let vector = sound.then(|| self.shared.vector(&mut scratch.answers, Cursor::of_cells(&cells), side));
        self.keep(size_of_val(&*cells) + size_of::<Category>() + 2 * size_of_val(&key));
        self.store.numbers.insert_with(key, || vector.map(|vector| self.store.add(cells, vector)))
    }

    /// The category of what lies under `roots` on the heap.
    fn finish(self, scratch: &mut Scratch, roots: &[Place], side: Side) -> Option<CategoryId> {
        scratch.statistics.copies += 1;
        let cells = scratch.heap.finish(&self.shared.grammar.signature, roots, self.shared.restrictor(self.grain));
        let key = Self::fingerprint(cells);
        match self.store.numbers.get(&key) {
            Some(known) => known,
            None => {
                let cells = cells.into();
                self.add(scratch, key, cells, side)
            }
        }
    }

    pub fn word(self, scratch: &mut Scratch, sign: &Structure) -> Option<&'s Category> {
        let (signature, restrictor) = (&*self.shared.grammar.signature, self.shared.restrictor(self.grain));
        let category = match self.grain {
            Grain::Whole => sign.clone(),
            Grain::Declared => restrict(signature, &mut scratch.heap, sign, restrictor),
            Grain::Coarse => self.shared.tables.coarsening.apply(signature, &mut scratch.heap, sign, restrictor),
        };
        self.intern(scratch, category.cells(), Side::Sign).map(|id| self.store.get(id))
    }

    /// Runs a rule, and leaves the result on the heap. A missing daughter may be anything.
    fn run(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<(Place, Places)> {
        let heap = &mut scratch.heap;
        scratch.statistics.unifications += 1;
        heap.clear();
        let load = |daughter: &Option<&Category>| match daughter {
            Some(category) => heap.load_cells(&category.cells),
            None => heap.fresh(Type::TOP),
        };
        let places: Places = daughters.iter().map(load).collect();
        self.shared.run(heap, rule as usize, self.grain, &places).ok().map(|mother| (mother, places))
    }

    /// Whether a rule takes these daughters.
    pub fn admits(self, scratch: &mut Scratch, rule: u32, daughters: impl Iterator<Item = &'s Category>) -> bool {
        self.run(scratch, rule, &daughters.map(Some).collect::<SmallVec<[_; 4]>>()).is_some()
    }

    pub fn unary(self, scratch: &mut Scratch, daughter: &'s Category, spanning_only: bool) -> &'s [UnaryResult] {
        daughter.unary[usize::from(spanning_only)].get_or_init(|| {
            let (rules, mut admitted) = (&self.shared.index.unary[usize::from(spanning_only)], Vec::new());
            self.shared.scanner.admitted(&daughter.vector, &rules.slots, None, &mut admitted);
            self.keep(admitted.len() * size_of::<UnaryResult>());
            let apply = |at: u32| {
                let rule = rules.numbers[at as usize];
                let mother = self.run(scratch, rule, &[Some(daughter)]);
                UnaryResult { rule, mother: mother.and_then(|(mother, _)| self.finish(scratch, &[mother], Side::Sign)) }
            };
            admitted.into_iter().map(apply).collect()
        })
    }

    /// What a binary rule asks of its other daughter, once this is its daughter number `key`.
    pub fn active(self, scratch: &mut Scratch, rule: u32, key: usize, daughter: &Category) -> Option<&'s Vector> {
        let slot = self.remember(&self.store.actives, (rule, daughter.id), || {
            let daughters = [0, 1].map(|side| (side == key).then_some(daughter));
            let (_, places) = self.run(scratch, rule, &daughters)?;
            let vector = self.shared.vector(&mut scratch.answers, scratch.heap.cursor(places[1 - key]), Side::Slot);
            self.keep(size_of::<Vector>());
            Some(self.store.slots.push(vector) as u32)
        });
        slot.map(|slot| &self.store.slots[slot as usize])
    }

    pub fn binary(self, scratch: &mut Scratch, rule: u32, daughters: [&Category; 2]) -> Option<CategoryId> {
        self.remember(&self.store.mothers, (rule, daughters.map(|daughter| daughter.id)), || {
            let (mother, _) = self.run(scratch, rule, &daughters.map(Some))?;
            self.finish(scratch, &[mother], Side::Sign)
        })
    }

    pub fn subsumes(self, scratch: &mut Scratch, general: &Category, specific: &Category) -> bool {
        general.vector.is_within(&specific.vector)
            && self.remember(&self.store.subsumptions, [general.id, specific.id], || {
                scratch.statistics.subsumption_tests += 1;
                scratch.heap.subsumes_cells(&self.shared.grammar.signature, &general.cells, &specific.cells)
            })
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
                    Advance::Wants(state) => self.intern(scratch, state.cells(), Side::Slot).map(Progress::Wants),
                    Advance::Mother(sign) => self.intern(scratch, sign.cells(), Side::Sign).map(Progress::Mother),
                };
                advances.map_err(|message| Stop { message })?.into_iter().filter_map(intern).collect()
            }
        };
        Ok(self.remember(&self.store.steps, key, || progress))
    }

    /// A state's roots are the daughters still wanted, and then the mother.
    fn unify_step(self, scratch: &mut Scratch, rule: u32, with: Option<(&Category, &Category)>) -> Option<Progress> {
        let heap = &mut scratch.heap;
        heap.clear();
        let roots: Places = match with {
            None => {
                let graph = self.shared.graph(rule as usize, self.grain);
                let mother = heap.load(graph);
                (1..graph.root_count()).chain([0]).map(|root| mother.root(root)).collect()
            }
            Some((state, daughter)) => {
                let (wanted, daughter) = (heap.load_cells(&state.cells), heap.load_cells(&daughter.cells));
                heap.unify(&self.shared.grammar.signature, wanted, daughter).ok()?;
                (1..Structure::root_count_of(&state.cells)).map(|root| wanted.root(root)).collect()
            }
        };
        match roots.len() {
            1 => self.finish(scratch, &roots, Side::Sign).map(Progress::Mother),
            _ => self.finish(scratch, &roots, Side::Slot).map(Progress::Wants),
        }
    }
}
