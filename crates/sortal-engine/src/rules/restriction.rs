//! Restriction: what a category leaves out of a sign.
//!
//! A whole sign records all the words and meanings below it, so no two are equal and nothing would pack. A *category*
//! keeps only what decides which rules apply. Unpacking checks whole signs, so leaving out too much costs time, but no
//! reading.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sortal_grammar::{Grammar, Rule, RuleKind};
use sortal_image::stored;
use sortal_order::Order;
use sortal_structures::{Code, Feature, Heap, Place, Restrictor, Signature, Structure, Type};

/// So many entries show where words keep their tokens.
const TOKEN_SAMPLE: usize = 32;

/// How much of a sign a category leaves out. The deleted daughters always go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Restriction {
    /// Nothing more: the category is the whole sign.
    None,
    /// The grammar's own restrictor, but for the features that keep unary rules from looping.
    Declared,
    /// All that the compiler found it can do without.
    Learnt,
}

/// What the compiler has learnt about restriction.
#[derive(Debug, Clone)]
pub struct Coarsening {
    features: Vec<Feature>,
    /// What [`Restriction::Declared`] leaves out.
    cautious_features: Vec<Feature>,
    /// The strings that rules and types mention, in order. A category keeps no others.
    strings: Vec<Type>,
    /// The types that phrase rules and start symbols ask of a sign.
    asked: Vec<Type>,
}
stored!(Coarsening { features, cautious_features, strings, asked });

fn sorted(types: impl Iterator<Item = Type>) -> Vec<Type> {
    let mut types: Vec<Type> = types.collect();
    types.order();
    types.dedup();
    types
}

/// The grammar's restrictor, less the features by which one unary rule refuses what another makes. Without those, the
/// rules can seem to loop.
fn without_guards(grammar: &Grammar, codes: &[Code], restrictor: &[Feature], kinds: &[RuleKind]) -> Vec<Feature> {
    let (signature, mut restrictor) = (&*grammar.signature, restrictor.to_vec());
    let unary = || grammar.rules.iter().zip(codes).filter(|(rule, _)| kinds.contains(&rule.kind) && rule.arity() == 1);
    for (rule, code) in unary() {
        for path in code.tested_paths() {
            let is_hidden = path.iter().any(|feature| restrictor.contains(feature));
            let Some(wanted) = rule.structure.root(1).path(signature, &path).filter(|_| is_hidden) else { continue };
            let mut made = unary().filter_map(|(other, _)| other.structure.type_at(signature, &path));
            if made.any(|made| signature.unify(wanted.ty(), made).is_none()) {
                restrictor.retain(|feature| !path.contains(feature));
            }
        }
    }
    restrictor
}

impl Coarsening {
    /// Leaves out the grammar's own restrictor, and the strings that only words mention. The chart applies the rules of
    /// the given `kinds`.
    pub fn new(grammar: &Grammar, codes: &[Code], restrictor: &[Feature], roots: &[usize], kinds: &[RuleKind]) -> Self {
        let signature = &*grammar.signature;
        let in_rules =
            grammar.rules.iter().flat_map(|rule| rule.structure.types()).filter(|&ty| signature.is_string(ty));
        let phrases = grammar.rules.iter().filter(|rule| rule.kind == RuleKind::Phrase);
        let daughters = phrases.flat_map(|rule| (1..=rule.arity()).map(|daughter| rule.structure.root(daughter).ty()));
        Self {
            features: [&grammar.deleted_daughters[..], restrictor].concat(),
            cautious_features: [&grammar.deleted_daughters[..], &without_guards(grammar, codes, restrictor, kinds)]
                .concat(),
            strings: sorted(in_rules.chain(signature.constraint_strings())),
            asked: sorted(daughters.chain(roots.iter().map(|&root| grammar.instances[root].structure.root(0).ty()))),
        }
    }

    /// Also leaves out each feature that can hold a structure, if no phrase rule reads it and none was seen to fail
    /// under it. What a sign was built from, and the workings of relations that types compute, go this way.
    pub fn drop_idle_features(&mut self, grammar: &Grammar, codes: &[Code], failing: impl Iterator<Item = Feature>) {
        let signature = &*grammar.signature;
        let holds_structure = |feature: Feature| {
            let value = Structure::of_type(signature.introducer(feature)).type_at(signature, &[feature]);
            let has_features = |ty| !signature.features(ty).is_empty();
            value.is_some_and(|value| !signature.is_string(value) && signature.subtypes(value).any(has_features))
        };
        let mut idle: Vec<bool> = (0..signature.feature_count() as u32).map(Feature).map(holds_structure).collect();
        failing.for_each(|feature| idle[feature.index()] = false);
        let declared = |feature: &Feature| self.features.contains(feature);
        let keep = |idle: &mut [bool], paths: Vec<Vec<Feature>>| {
            let features = paths.iter().filter(|path| !path.iter().any(declared)).flatten();
            features.filter(|feature| std::mem::take(&mut idle[feature.index()])).count()
        };
        let phrases = || codes.iter().zip(&grammar.rules).filter(|(_, rule)| rule.kind == RuleKind::Phrase);
        phrases().for_each(|(code, _)| _ = keep(&mut idle, code.tested_paths()));
        loop {
            let pass_on = |(code, _): (&Code, _)| {
                let paths = code.passed_paths(signature, |feature| !idle[feature.index()] && !declared(&feature));
                keep(&mut idle, paths)
            };
            if phrases().map(pass_on).sum::<usize>() == 0 {
                break;
            }
        }
        self.features.extend((0..).zip(idle).filter(|(_, idle)| *idle).map(|(feature, _)| Feature(feature)));
    }

    /// Also leaves out each feature by which words of a sample show their tokens. A phrase may inherit it, but a token
    /// is large, and rules rarely care.
    pub fn drop_tokens(&mut self, grammar: &Grammar, heap: &mut Heap) {
        let (signature, Some(paths)) = (&*grammar.signature, &grammar.token_paths) else { return };
        for entry in grammar.lexicon.entries().step_by(1 + grammar.lexicon.entries().count() / TOKEN_SAMPLE) {
            heap.clear();
            let Ok(sign) = grammar.lexicon.load(signature, heap, entry) else { continue };
            let Some(tokens) = heap.get_path(signature, sign, &paths.list) else { continue };
            let (mut waiting, mut seen) = (vec![sign], FxHashSet::default());
            while let Some(node) = waiting.pop() {
                for &feature in signature.features(heap.ty(node)) {
                    let Some(value) = heap.get(signature, node, feature).map(|it| heap.resolve(it)) else { continue };
                    let is_kept = !self.features.contains(&feature);
                    if is_kept && value == heap.resolve(tokens) {
                        self.features.push(feature);
                    } else if is_kept && heap.cursor(value).is_expanded() && seen.insert(value) {
                        waiting.push(value);
                    }
                }
            }
        }
    }

    pub fn restrictor(&self, grammar: &Grammar) -> Restrictor {
        Restrictor::new(&grammar.signature, &self.features)
    }

    pub fn cautious_restrictor(&self, grammar: &Grammar) -> Restrictor {
        Restrictor::new(&grammar.signature, &self.cautious_features)
    }

    /// The most general type that has the same kept features, and that answers each rule as this one does.
    fn widest(&self, signature: &Signature, heap: &mut Heap, ty: Type) -> Type {
        let kept = signature.features(ty).iter().filter(|feature| !self.features.contains(feature));
        let met = self.asked.iter().copied().filter(|&asked| signature.subsumes(asked, ty));
        let needed = kept.map(|&feature| signature.introducer(feature)).chain(met);
        let least = needed.fold(Type::TOP, |least, other| heap.unify_types(signature, least, other).unwrap_or(ty));
        let refused: Vec<Type> =
            self.asked.iter().copied().filter(|&a| heap.unify_types(signature, a, ty).is_none()).collect();
        let mut between =
            signature.subtypes(least).take_while(|&wider| wider < ty).filter(|&wider| signature.subsumes(wider, ty));
        between.find(|&wider| refused.iter().all(|&a| heap.unify_types(signature, a, wider).is_none())).unwrap_or(ty)
    }

    /// A rule between categories. Its mother forgets which rule made her, so that more edges are equal.
    pub fn rule(&self, signature: &Signature, heap: &mut Heap, rule: &Rule, restrictor: &Restrictor) -> Structure {
        heap.clear();
        let mother = heap.load(&rule.structure);
        let mut roots: Vec<Place> = (0..=rule.arity()).map(|root| mother.root(root)).collect();
        let ty = heap.ty(mother);
        if rule.kind == RuleKind::Phrase && rule.structure.root(0).is_expanded() && !rule.structure.is_shared_root(0) {
            let wider = self.widest(signature, heap, ty);
            roots[0] = heap.widen(signature, mother, wider);
        }
        Structure::from_cells(heap.finish(signature, &roots, restrictor))
    }

    /// The category of a word. It keeps the strings that stand for `variables`.
    pub fn word(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        sign: &Structure,
        restrictor: &Restrictor,
        variables: &Range<Type>,
    ) -> Structure {
        let any = signature.string_type();
        let general = if signature.features(any).is_empty() { any } else { Type::TOP };
        let is_kept = |string| variables.contains(&string) || self.strings.binary_search(&string).is_ok();
        let generalise = |string| if is_kept(string) { string } else { general };
        heap.clear();
        let root = heap.load(sign);
        Structure::with_strings(signature, heap.finish(signature, &[root], restrictor), generalise)
    }
}

/// This clears the heap.
pub fn restrict(signature: &Signature, heap: &mut Heap, structure: &Structure, restrictor: &Restrictor) -> Structure {
    heap.clear();
    let first = heap.load(structure);
    let roots: smallvec::SmallVec<[_; 4]> = (0..structure.root_count()).map(|number| first.root(number)).collect();
    Structure::from_cells(heap.finish(signature, &roots, restrictor))
}
