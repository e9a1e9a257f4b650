//! Rules that look at their daughters' daughters.
//!
//! A finished sign has lost its deleted daughters, so whatever a rule asks under them would always unify. Yet grammars
//! rely on such demands, because ACE holds them against the rule that made the sign. The compiler finds the pairs of
//! rules that only this keeps apart, and a category remembers as much of its maker as those pairs need.

use sortal_grammar::{Grammar, Origin, RuleKind};
use sortal_image::{Rows, stored};
use sortal_structures::{Heap, Restrictor, Structure};

use super::quick::{Answers, QuickCheck, Role};
use super::restriction::restrict;
use super::tables::CompiledRule;

/// Stands for all the rules whose mothers are refused in the same places.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Maker(pub u32);

impl Maker {
    /// Nothing refuses it.
    pub const ANY: Self = Self(0);

    /// A rule's state is nobody's daughter. Its maker says how far the rule has come, which its cells need not show.
    pub fn of_state(daughters_taken: usize) -> Self {
        Self(daughters_taken as u32)
    }

    pub fn daughters_taken(self) -> usize {
        self.0 as usize
    }

    /// One that is refused only where both are.
    pub fn common(self, other: Self) -> Self {
        if self == other { self } else { Self::ANY }
    }
}

#[derive(Debug, Clone)]
pub struct Refusals {
    /// For each rule, its [`Maker`].
    makers: Vec<u32>,
    /// For each maker, the rules and their daughters that refuse it, in order.
    places: Rows<[u32; 2]>,
}
stored!(Refusals { makers, places });

impl Refusals {
    pub(super) fn compile(grammar: &Grammar, rules: &[CompiledRule], quick: &QuickCheck, heap: &mut Heap) -> Self {
        let mut places = vec![Vec::new()];
        let mut number = |refusing: Vec<[u32; 2]>| {
            places.iter().position(|known| *known == refusing).unwrap_or_else(|| {
                places.push(refusing);
                places.len() - 1
            }) as u32
        };
        let makers = refusing_places(grammar, rules, quick, heap).into_iter().map(&mut number).collect();
        Self { makers, places: places.into_iter().collect() }
    }

    #[inline]
    pub fn maker(&self, origin: Origin) -> Maker {
        match origin {
            Origin::Rule(rule) => Maker(self.makers[rule]),
            Origin::Entry(_) => Maker::ANY,
        }
    }

    /// Whether a daughter of a rule, counted from zero, refuses all signs of this maker.
    #[inline]
    pub fn refuses(&self, rule: usize, daughter: usize, maker: Maker) -> bool {
        maker != Maker::ANY && self.places.get(maker.0 as usize).binary_search(&[rule as u32, daughter as u32]).is_ok()
    }
}

/// For each rule, the daughters that would take its mother but for her own daughters.
fn refusing_places(
    grammar: &Grammar,
    rules: &[CompiledRule],
    quick: &QuickCheck,
    heap: &mut Heap,
) -> Vec<Vec<[u32; 2]>> {
    if grammar.deleted_daughters.is_empty() {
        return vec![Vec::new(); rules.len()];
    }
    let (signature, mut answers) = (&*grammar.signature, Answers::default());
    // ACE compares the rules without what packing ignores.
    let ignored = Restrictor::new(signature, &grammar.packing_restrictor);
    let deleted = Restrictor::new(signature, &grammar.deleted_daughters);
    let graphs: Vec<Structure> =
        grammar.rules.iter().map(|rule| restrict(signature, heap, &rule.structure, &ignored)).collect();
    let looks: Vec<bool> =
        rules.iter().map(|rule| grammar.deleted_daughters.iter().any(|&feature| rule.whole.reads(feature))).collect();
    let refusing = |(maker, whole): (usize, &Structure)| {
        let (made, finished) = (whole.root(0).ty(), restrict(signature, heap, whole, &deleted));
        let vector = quick.vector(signature, &mut answers, finished.root(0), Role::Sign);
        let feeds = |rule: &usize| {
            grammar.rules[*rule].kind == RuleKind::Phrase || grammar.rules[maker].kind == RuleKind::Lexical
        };
        let mut places = Vec::new();
        for rule in (0..rules.len()).filter(feeds) {
            for (daughter, slot) in rules[rule].slots.iter().enumerate() {
                // A type's constraint can look there too, unless the mother has that type already.
                let wanted = graphs[rule].root(daughter + 1).ty();
                let may_look =
                    looks[rule] || heap.unify_types(signature, wanted, made).is_some_and(|both| both != made);
                let mut takes = |sign: &Structure| {
                    heap.clear();
                    let (slot, sign) = (heap.load(&graphs[rule]).root(daughter + 1), heap.load(sign));
                    heap.unify(signature, slot, sign).is_ok()
                };
                if may_look && slot.admits(&vector) && !takes(whole) && takes(&finished) {
                    places.push([rule as u32, daughter as u32]);
                }
            }
        }
        places
    };
    graphs.iter().enumerate().map(refusing).collect()
}
