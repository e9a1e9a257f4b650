//! What is known of an entry before it is built.
//!
//! Each token is tried with all its entries and with every generic one, and most refuse it. A probe finds that out
//! without the sign. Most lexical rules refuse an entry too, and its vector shows that. Entries that differ only in
//! their strings are of one *kind*, and share both.

use rustc_hash::FxHashMap;
use sortal_grammar::{EntryId, Grammar};
use sortal_image::{Table, stored};
use sortal_structures::probe::{Check, Paths, Probe, checks};
use sortal_structures::{Failure, Heap, Instruction, Place, Step, Type};
use xxhash_rust::xxh3::xxh3_128;

use super::quick::{Answers, QuickCheck, Role, Vector, Words};

#[derive(Debug, Clone, Default)]
pub struct Entries {
    /// Paths into a token.
    pub paths: Paths,
    probes: Vec<Probe>,
    /// For each entry.
    kinds: Table<u32>,
    /// For each kind, the position of its probe.
    kind_probes: Table<u32>,
    /// For each kind.
    vectors: Table<Words>,
}
stored!(Entries { paths, probes, kinds, kind_probes, vectors });

/// What a sign on the heap asks of a token that is its only one, if the grammar gives it any.
fn asked_of_token(grammar: &Grammar, heap: &mut Heap, sign: Place) -> Option<Vec<Check>> {
    let (signature, token) = (&*grammar.signature, heap.fresh(Type::TOP));
    give_tokens(grammar, heap, sign, &[token]).ok()?;
    let token = heap.cursor(token);
    Some([checks(signature, token), vec![(Vec::new(), token.ty())]].concat())
}

/// Puts tokens in a sign, where the grammar says that they go.
pub fn give_tokens(grammar: &Grammar, heap: &mut Heap, sign: Place, tokens: &[Place]) -> Result<(), Failure> {
    let (signature, Some((paths, &last))) = (&*grammar.signature, grammar.token_paths.as_ref().zip(tokens.last()))
    else {
        return Ok(());
    };
    let list = heap.demand_path(signature, sign, &paths.list)?;
    fill_list(grammar, heap, list, tokens, true)?;
    let place = heap.demand_path(signature, sign, &paths.last)?;
    heap.unify(signature, place, last)
}

/// Unifies a list with one that starts with these items, and ends there if it `is_closed`.
pub fn fill_list(
    grammar: &Grammar,
    heap: &mut Heap,
    mut list: Place,
    items: &[Place],
    is_closed: bool,
) -> Result<(), Failure> {
    let (signature, lists) = (&*grammar.signature, grammar.lists.ok_or(Failure::Clash)?);
    for &item in items {
        let first = heap.demand(signature, list, lists.first)?;
        heap.unify(signature, first, item)?;
        list = heap.demand(signature, list, lists.rest)?;
    }
    if is_closed { heap.constrain(signature, list, lists.null) } else { Ok(()) }
}

/// What an entry has in common with the others of its kind. A generic one is tried so often that it keeps its strings.
fn describe_kind(grammar: &Grammar, entry: EntryId, kind: &mut Vec<Instruction>) {
    let (lexicon, is_generic) = (&grammar.lexicon, grammar.lexicon.is_generic(entry));
    let is_common = |instruction: &&Instruction| match instruction.step() {
        Step::Is(ty) => is_generic || !grammar.signature.is_string(ty),
        Step::Line(_) => false,
        _ => true,
    };
    kind.clear();
    match lexicon.description(entry) {
        Some(description) => kind.extend(description.iter().filter(is_common)),
        None => kind.push(Step::Is(lexicon.lexical_type(entry)).into()),
    }
}

impl Entries {
    pub fn compile(grammar: &Grammar, quick: &QuickCheck, heap: &mut Heap) -> Self {
        let (signature, mut answers, mut paths) = (&*grammar.signature, Answers::default(), Paths::default());
        let (mut probes, mut kind_probes, mut vectors) = (Vec::new(), Vec::new(), Vec::<Words>::new());
        let (mut known_kinds, mut known_probes) = (FxHashMap::default(), FxHashMap::default());
        let mut description = Vec::new();
        let kind = |entry| {
            describe_kind(grammar, entry, &mut description);
            *known_kinds.entry(xxh3_128(bytemuck::cast_slice(&description))).or_insert_with(|| {
                heap.clear();
                let sign = heap.fresh(Type::TOP);
                let built =
                    heap.satisfy(signature, sign, &description).ok().and_then(|()| heap.expand(signature, sign).ok());
                let sign = built.unwrap_or_else(|| heap.fresh(Type::TOP));
                vectors.push(quick.vector(signature, &mut answers, heap.cursor(sign), Role::Sign).into());
                let asked = asked_of_token(grammar, heap, sign).unwrap_or_default();
                kind_probes.push(*known_probes.entry(asked).or_insert_with_key(|asked| {
                    probes.push(paths.probe(asked.clone()));
                    probes.len() as u32 - 1
                }));
                vectors.len() as u32 - 1
            })
        };
        let kinds = grammar.lexicon.entries().map(kind).collect();
        Self { paths, probes, kinds, kind_probes: kind_probes.into(), vectors: vectors.into() }
    }

    /// What the entry asks of a token that is its only one.
    pub fn probe(&self, entry: EntryId) -> &Probe {
        &self.probes[self.kind_probes[self.kinds[entry.0 as usize] as usize] as usize]
    }

    /// It has no bit that the entry's own lacks, as long as nothing in the entry is overwritten.
    pub fn vector(&self, entry: EntryId) -> Vector {
        self.vectors[self.kinds[entry.0 as usize] as usize].into()
    }
}
