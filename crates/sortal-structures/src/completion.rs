//! Completes a partial order, so that any two compatible types have one most general common subtype.
//!
//! Unification needs that subtype, and grammar writers do not declare it. To test each pair of the ERG's thousands of
//! types, and then each pair with the added ones, would take seconds: [`intersections`](crate::intersections) finds the
//! missing types more directly, and this module numbers all types and gives them their bit codes.

use rustc_hash::FxHashSet;
use sortal_image::{Names, Rows};
use sortal_order::Order as _;

use crate::intersections::{Added, MAX_ADDED_TYPES, MAX_PAIRS, MAX_STEPS, intersections};
use crate::{Hierarchy, Type};

/// The bit codes can grow as the square of the number of types.
const MAX_CODE_WORDS: usize = 1 << 25;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum HierarchyError {
    /// Positions in the declarations; each is a subtype of the next, and the last of the first.
    #[error("types are their own supertypes")]
    Cycle(Vec<usize>),
    /// With the position of a declaration that was in hand when the limit was passed.
    #[error("{1}")]
    TooLarge(usize, Excess),
}

/// The limit that a hierarchy passes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Excess {
    #[error("completing the hierarchy needs more than {MAX_ADDED_TYPES} new types")]
    AddedTypes,
    #[error("the types with several parents have more than {MAX_PAIRS} supertypes between them")]
    Pairs,
    #[error("completing the hierarchy takes more than {MAX_STEPS} steps")]
    Steps,
    #[error("the hierarchy is so deep that its table of subtypes needs more than {} MB", (MAX_CODE_WORDS * 8) >> 20)]
    Table,
}

/// Declared types, renumbered so that parents come first and subtypes lie close together.
struct Order {
    position: Vec<usize>,
    parents: Vec<Vec<u32>>,
    children: Vec<Vec<u32>>,
}

impl Hierarchy {
    /// Builds the hierarchy from distinct names and the positions of their parents. The first declaration is the most
    /// general type, and any other without a parent goes under it. Also returns the type of each declaration.
    pub fn complete(declarations: &[(&str, Vec<usize>)]) -> Result<(Self, Vec<Type>), HierarchyError> {
        let order = Order::of(declarations)?;
        let added = intersections(&order.parents, &order.children, MAX_STEPS)
            .map_err(|(ty, excess)| HierarchyError::TooLarge(order.position[ty], excess))?;
        let declared = order.position.len();

        // An added type goes just before its first junction, which is after all its supertypes.
        let mut sequence: Vec<usize> = (0..declared + added.len()).collect();
        sequence.order_by_key(|&ty| match ty.checked_sub(declared) {
            None => (ty as u32, usize::MAX),
            Some(ty) => (added[ty].junctions[0], declared - added[ty].junctions.len()),
        });
        let mut types = vec![Type::TOP; sequence.len()];
        sequence.iter().zip(0..).for_each(|(&ty, number)| types[ty] = Type(number));

        let parents_of = |ty: usize| order.parents.get(ty).unwrap_or_else(|| &added[ty - declared].parents);
        let parents: Rows<Type> = sequence
            .iter()
            .map(|&ty| parents_of(ty).iter().map(|&parent| types[parent as usize]).collect::<Vec<_>>())
            .collect();

        if code_words(&parents, &added, &types) > MAX_CODE_WORDS {
            return Err(HierarchyError::TooLarge(declared - 1, Excess::Table));
        }

        let taken: FxHashSet<&str> = declarations.iter().map(|declaration| declaration.0).collect();
        let mut fresh = (1..).map(|number| format!("glbtype{number}")).filter(|name| !taken.contains(name.as_str()));
        let mut names = Names::default();
        for &ty in &sequence {
            match order.position.get(ty) {
                Some(&position) => names.intern(declarations[position].0),
                None => names.intern(&fresh.next().unwrap_or_default()),
            };
        }

        let mut by_declaration = vec![Type::TOP; declared];
        order.position.iter().zip(&types).for_each(|(&position, &ty)| by_declaration[position] = ty);
        let codes = codes(&parents, &added, &types);
        let added = sequence.iter().map(|&ty| u8::from(ty >= declared)).collect();
        Ok((Self { names, parents, added, codes }, by_declaration))
    }
}

impl Order {
    fn of(declarations: &[(&str, Vec<usize>)]) -> Result<Self, HierarchyError> {
        let count = declarations.len();
        let mut parents: Vec<Vec<usize>> = Vec::with_capacity(count);
        let mut children = vec![Vec::new(); count];
        for (ty, (_, declared)) in declarations.iter().enumerate() {
            let mut own = Vec::new();
            for &parent in declared.iter().chain((ty != 0 && declared.is_empty()).then_some(&0)) {
                if children[parent].last() != Some(&ty) {
                    own.push(parent);
                    children[parent].push(ty);
                }
            }
            parents.push(own);
        }

        let mut waiting: Vec<usize> = parents.iter().map(Vec::len).collect();
        let mut ready = Vec::from_iter((waiting[0] == 0).then_some(0));
        let mut position = Vec::with_capacity(count);
        while let Some(ty) = ready.pop() {
            position.push(ty);
            for &child in children[ty].iter().rev() {
                waiting[child] -= 1;
                if waiting[child] == 0 {
                    ready.push(child);
                }
            }
        }
        if let Some(stuck) = waiting.iter().position(|&parents| parents != 0) {
            return Err(HierarchyError::Cycle(cycle_above(stuck, &parents, &waiting)));
        }

        let mut number = vec![0; count];
        position.iter().zip(0..).for_each(|(&ty, new)| number[ty] = new);
        let renumber = |lists: &[Vec<usize>]| {
            position.iter().map(|&ty| lists[ty].iter().map(|&other| number[other]).collect()).collect()
        };
        Ok(Self { parents: renumber(&parents), children: renumber(&children), position })
    }
}

fn cycle_above(mut ty: usize, parents: &[Vec<usize>], waiting: &[usize]) -> Vec<usize> {
    let mut trail = Vec::new();
    let mut step_of = vec![None; parents.len()];
    loop {
        if let Some(step) = step_of[ty] {
            return trail.split_off(step);
        }
        step_of[ty] = Some(trail.len());
        trail.push(ty);
        ty = parents[ty].iter().copied().find(|&parent| waiting[parent] != 0).unwrap_or(ty);
    }
}

/// An upper bound on the size of [`codes`].
fn code_words(parents: &Rows<Type>, added: &[Added], types: &[Type]) -> usize {
    let mut last_below: Vec<usize> = (0..types.len()).collect();
    for ty in (1..types.len()).rev() {
        for parent in parents.get(ty) {
            last_below[parent.index()] = last_below[parent.index()].max(last_below[ty]);
        }
    }
    for (new, ty) in added.iter().zip(&types[types.len() - added.len()..]) {
        let last_of = |source: u32| last_below[types[source as usize].index()];
        last_below[ty.index()] = last_of(new.made_from.0).min(last_of(new.made_from.1));
    }
    last_below.iter().enumerate().map(|(ty, last)| last / 64 - ty / 64 + 1).sum()
}

fn codes(parents: &Rows<Type>, added: &[Added], types: &[Type]) -> Rows<u64> {
    let mut codes: Vec<Vec<u64>> = (0..types.len()).map(|ty| vec![1 << (ty % 64)]).collect();
    for ty in (1..types.len()).rev() {
        let (earlier, own) = codes.split_at_mut(ty);
        for parent in parents.get(ty) {
            let (code, skip) = (&mut earlier[parent.index()], ty / 64 - parent.index() / 64);
            code.resize(code.len().max(skip + own[0].len()), 0);
            code[skip..].iter_mut().zip(&own[0]).for_each(|(word, bits)| *word |= bits);
        }
    }
    for (new, ty) in added.iter().zip(&types[types.len() - added.len()..]) {
        let from_own_word = |source: u32| {
            let source = types[source as usize].index();
            &codes[source][ty.index() / 64 - source / 64..]
        };
        let (a, b) = (from_own_word(new.made_from.0), from_own_word(new.made_from.1));
        let mut code: Vec<u64> = a.iter().zip(b).map(|(a, b)| a & b).collect();
        while code.last() == Some(&0) {
            code.pop();
        }
        codes[ty.index()] = code;
    }
    codes.into_iter().collect()
}
