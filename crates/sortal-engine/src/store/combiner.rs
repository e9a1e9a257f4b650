//! Applies rules to categories, and compares categories. The store remembers the answers that are costly to find.

use std::hash::Hash;
use std::sync::Arc;

use smallvec::SmallVec;
use sortal_grammar::{Advance, Budget, Origin};
use sortal_structures::{Cell, Cursor, Place, Restrictor, Structure, Type};
use xxhash_rust::xxh3::xxh3_128;

use super::{Category, CategoryId, Memo, Progress, Store, UnaryResult};
use crate::rules::quick::{Answers, Role, Vector};
use crate::rules::restriction::restrict;
use crate::rules::{Maker, Places, Restriction, Rules, Scratch};
use sortal_grammar::Stop;

/// Answers questions about the categories of one store.
#[derive(Clone, Copy)]
pub struct Combiner<'s> {
    pub rules: &'s Rules,
    pub store: &'s Store,
    pub restriction: Restriction,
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

    fn number(self, answers: &mut Answers, cells: &[Cell], role: Role, maker: Maker) -> CategoryId {
        // A state may have the cells of some sign, but not its vector.
        let hash = xxh3_128(bytemuck::cast_slice(cells)) ^ u128::from(maker.0) ^ (role as u128) << u32::BITS;
        self.intern(hash, cells, maker, &mut || self.rules.vector(answers, Cursor::of_cells(cells), role))
    }

    fn intern(self, hash: u128, cells: &[Cell], maker: Maker, vector: &mut dyn FnMut() -> Vector) -> CategoryId {
        self.store.numbers.insert_with(bytemuck::cast(hash), || {
            self.keep(size_of_val(cells) + size_of::<Category>() + Memo::<[u64; 2], CategoryId>::ENTRY_BYTES);
            self.store.add(cells, maker, vector())
        })
    }

    /// The category of what lies under `roots` on the heap, unless there is a cycle.
    fn finish(self, scratch: &mut Scratch, roots: &[Place], role: Role, maker: Maker) -> Option<CategoryId> {
        let signature = &*self.rules.grammar.signature;
        scratch.statistics.copies += 1;
        // A later daughter may close a cycle through deleted features, so the state of a rule for whole signs has them.
        let restrictor = match (self.restriction, role) {
            (Restriction::None, Role::Slot) => Restrictor::NONE,
            _ => self.rules.restrictor(self.restriction),
        };
        let cells = match self.restriction {
            // Cycles are rare, and unpacking finds them, so coarse categories are not searched for them.
            Restriction::Learnt => scratch.heap.finish(signature, roots, restrictor),
            _ => scratch.heap.finish_acyclic(signature, roots, restrictor).ok()?,
        };
        Some(self.number(&mut scratch.answers, cells, role, maker))
    }

    #[inline]
    fn maker(self, rule: usize) -> Maker {
        self.rules.tables.refusals.maker(Origin::Rule(rule))
    }

    pub fn word(self, scratch: &mut Scratch, sign: &Structure, origin: Origin) -> &'s Category {
        let maker = self.rules.tables.refusals.maker(origin);
        let (signature, restrictor) = (&*self.rules.grammar.signature, self.rules.restrictor(self.restriction));
        let category = match self.restriction {
            Restriction::None => sign.clone(),
            Restriction::Declared => restrict(signature, &mut scratch.heap, sign, restrictor),
            Restriction::Learnt => self.rules.tables.coarsening.word(
                signature,
                &mut scratch.heap,
                sign,
                restrictor,
                &self.store.variables(),
            ),
        };
        self.store.get(self.number(&mut scratch.answers, category.cells(), Role::Sign, maker))
    }

    /// The number for a rule with these relations.
    pub fn assign(self, scratch: &mut Scratch, rule: usize, relations: &Structure) -> u32 {
        self.store.assign(rule, self.number(&mut scratch.answers, relations.cells(), Role::Sign, Maker::ANY))
    }

    /// Puts a rule's daughters on a clear heap, and then its relations. A missing daughter may be anything.
    /// `None` if the rule refuses a daughter's maker.
    fn load(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<(usize, Places)> {
        let (heap, (rule, relations)) = (&mut scratch.heap, self.store.rule(rule));
        let refuses = |at, daughter: &Category| self.rules.tables.refusals.refuses(rule, at, daughter.maker);
        if daughters.iter().enumerate().any(|(at, daughter)| daughter.is_some_and(|daughter| refuses(at, daughter))) {
            return None;
        }
        scratch.statistics.unifications += 1;
        heap.clear();
        let load = |daughter: &Option<&Category>| match daughter {
            Some(category) => heap.load_cells(&category.cells),
            None => heap.fresh(Type::TOP),
        };
        let mut places: Places = daughters.iter().map(load).collect();
        if let Some(relations) = relations {
            places.push(heap.load_cells(&relations.cells));
        }
        Some((rule, places))
    }

    /// Leaves the daughters on the heap as the rule makes them, if it takes them.
    pub fn matches(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<Places> {
        let (rule, places) = self.load(scratch, rule, daughters)?;
        let code = self.rules.code(rule, self.restriction);
        scratch.heap.match_daughters(&self.rules.grammar.signature, code, &places).ok()?;
        Some(places)
    }

    /// Unlike the other answers, this one is not remembered.
    pub fn mother(self, scratch: &mut Scratch, rule: u32, daughters: &[Option<&Category>]) -> Option<CategoryId> {
        let (rule, places) = self.load(scratch, rule, daughters)?;
        let code = self.rules.code(rule, self.restriction);
        let mother = scratch.heap.run(&self.rules.grammar.signature, code, &places).ok()?;
        self.finish(scratch, &[mother], Role::Sign, self.maker(rule))
    }

    /// Whether a rule takes these as its last daughters.
    pub fn admits<'a>(
        self,
        scratch: &mut Scratch,
        rule: u32,
        last: impl ExactSizeIterator<Item = &'a Category>,
    ) -> bool {
        let open = std::iter::repeat_n(None, self.rules.grammar.rules[self.store.rule(rule).0].arity() - last.len());
        self.matches(scratch, rule, &open.chain(last.map(Some)).collect::<SmallVec<[_; 4]>>()).is_some()
    }

    pub fn unary(self, scratch: &mut Scratch, daughter: &'s Category, confined: bool) -> &'s [UnaryResult] {
        daughter.unary[usize::from(confined)].get_or_init(|| {
            let rules = &self.rules.index.unary[usize::from(confined)];
            scratch.found.clear();
            self.rules.scanner.admitted(&daughter.vector, &rules.slots, None, &mut scratch.found);
            let count = scratch.found.len();
            self.keep(count * size_of::<UnaryResult>());
            let apply = |next: usize| {
                let rule = rules.numbers[scratch.found[next] as usize];
                UnaryResult { rule, mother: self.mother(scratch, rule, &[Some(daughter)]) }
            };
            (0..count).map(apply).collect()
        })
    }

    /// What a binary rule asks of its other daughter, once this is its daughter number `key`.
    pub fn active(self, scratch: &mut Scratch, rule: u32, key: usize, daughter: &Category) -> Option<Vector> {
        let (tables, own) = (&*self.rules.tables, self.store.rule(rule).0);
        let is_usual = self.rules.options.quick_check && key == tables.rules[own].key;
        let Some(sharing) = tables.rules[own].sharing.as_ref().filter(|_| is_usual) else {
            // In generation the variables decide, and a rule's relations tie them in ways that only unification shows.
            let places = self.matches(scratch, rule, &[0, 1].map(|side| (side == key).then_some(daughter)))?;
            return Some(self.rules.vector(&mut scratch.answers, scratch.heap.cursor(places[1 - key]), Role::Slot));
        };
        let (signature, root) = (&*self.rules.grammar.signature, Cursor::of_cells(&daughter.cells));
        let wants = || sharing.vector(signature, &tables.quick, &mut scratch.answers, root);
        (!tables.refusals.refuses(own, key, daughter.maker)).then(wants)
    }

    pub fn binary(self, scratch: &mut Scratch, rule: u32, daughters: [&Category; 2]) -> Option<CategoryId> {
        self.remember(&self.store.mothers, (rule, daughters.map(|daughter| daughter.id)), || {
            self.mother(scratch, rule, &daughters.map(Some))
        })
    }

    pub fn subsumes(self, scratch: &mut Scratch, general: &Category, specific: &Category) -> bool {
        // A host that some rule refuses would keep its members from that rule.
        if general.maker.common(specific.maker) != general.maker || !general.vector.is_within(&specific.vector) {
            return false;
        }
        scratch.statistics.subsumption_tests += 1;
        scratch.heap.subsumes_cells(&self.rules.grammar.signature, &general.cells, &specific.cells)
    }

    /// A category that subsumes both: see [`sortal_structures::Heap::generalise`].
    pub fn generalise(self, scratch: &mut Scratch, [a, b]: [&Category; 2], may_lose: bool) -> Option<&'s Category> {
        let general = self.remember(&self.store.generalisations, ([a.id, b.id], may_lose), || {
            let (signature, restrictor) = (&*self.rules.grammar.signature, self.rules.restrictor(self.restriction));
            let cells = scratch.heap.generalise(signature, [&a.cells, &b.cells], may_lose, restrictor)?;
            scratch.statistics.copies += 1;
            // What both are known to fail stays known, even if the cells no longer show it.
            let (vector, maker) = (a.vector.common(&b.vector), a.maker.common(b.maker));
            let hash = xxh3_128(bytemuck::cast_slice(cells)) ^ xxh3_128(vector.bytes()) ^ u128::from(maker.0);
            Some(self.intern(hash, cells, maker, &mut || vector))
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
        let progress = match &self.rules.procedures {
            None => self.run_step(scratch, rule as usize, with).into_iter().collect(),
            Some(procedures) => {
                let whole = |category: &Category| Structure::from_cells(&category.cells);
                let advances = match with {
                    None => procedures.start(rule as usize, self.budget),
                    Some((state, next)) => procedures.advance(rule as usize, &whole(state), &whole(next), self.budget),
                };
                let intern = |advance| match advance {
                    Advance::Wants(state) => {
                        Progress::Wants(self.number(&mut scratch.answers, state.cells(), Role::Slot, Maker::ANY))
                    }
                    Advance::Mother(sign) => {
                        Progress::Mother(self.number(&mut scratch.answers, sign.cells(), Role::Sign, Maker::ANY))
                    }
                };
                advances?.into_iter().map(intern).collect()
            }
        };
        Ok(self.remember(&self.store.steps, key, || progress))
    }

    fn run_step(self, scratch: &mut Scratch, rule: usize, with: Option<(&Category, &Category)>) -> Option<Progress> {
        let (heap, mut inputs, mut taken) = (&mut scratch.heap, Places::new(), 0);
        let steps = self.rules.steps(rule, self.restriction);
        heap.clear();
        if let Some((state, daughter)) = with {
            if self.rules.tables.refusals.refuses(rule, state.maker.daughters_taken(), daughter.maker) {
                return None;
            }
            let wanted = heap.load_cells(&state.cells);
            inputs.push(heap.load_cells(&daughter.cells));
            inputs.extend((1..Structure::root_count_of(&state.cells)).map(|root| wanted.root(root)));
            taken = state.maker.daughters_taken() + 1;
        }
        let first = heap.run(&self.rules.grammar.signature, &steps[taken], &inputs).ok()?;
        let roots: Places = (0..steps[taken].results()).map(|root| first.root(root)).collect();
        match taken + 1 == steps.len() {
            true => self.finish(scratch, &roots, Role::Sign, self.maker(rule)).map(Progress::Mother),
            false => self.finish(scratch, &roots, Role::Slot, Maker::of_state(taken)).map(Progress::Wants),
        }
    }
}
