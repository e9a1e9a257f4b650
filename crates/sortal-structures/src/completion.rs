//! Completes a partial order, so that any two compatible types have one most general common subtype.
//!
//! The common subtypes of two unrelated types are exactly what lies under some *junctions*, the types with several
//! parents. So a set of junctions stands for an intersection, and a sum of random keys stands for the set. One pass
//! over a set's members then yields its intersection with every declared type at once.

use rustc_hash::FxHashSet;
use sortal_image::{Names, Rows};
use xxhash_rust::xxh3::xxh3_64;

use crate::{Hierarchy, Type};

/// Completion can need exponentially many types. The largest real grammars need a few thousand.
pub const MAX_ADDED_TYPES: usize = 100_000;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum HierarchyError {
    /// Positions in the declarations; each is a subtype of the next, and the last of the first.
    #[error("types are their own supertypes")]
    Cycle(Vec<usize>),
    /// The position of a declaration whose intersection with another passed the limit.
    #[error("completing the hierarchy needs more than {MAX_ADDED_TYPES} new types")]
    TooManyAddedTypes(usize),
}

/// Declared types, renumbered so that parents come first and subtypes lie close together.
struct Order {
    position: Vec<usize>,
    parents: Vec<Vec<u32>>,
    children: Vec<Vec<u32>>,
}

struct Added {
    junctions: Vec<u32>,
    /// The intersection of these two: a declared or added type (numbered after the declared), and a declared one.
    made_from: (u32, u32),
    parents: Vec<u32>,
}

impl Hierarchy {
    /// Builds the hierarchy from distinct names and the positions of their parents. The first declaration is the most
    /// general type, and any other without a parent goes under it. Also returns the type of each declaration.
    pub fn complete(declarations: &[(&str, Vec<usize>)]) -> Result<(Self, Vec<Type>), HierarchyError> {
        let order = Order::of(declarations)?;
        let added = intersections(&order)?;
        let declared = order.position.len();

        // An added type goes just before its first junction, which is after all its supertypes.
        let mut sequence: Vec<usize> = (0..declared + added.len()).collect();
        sequence.sort_by_key(|&ty| match ty.checked_sub(declared) {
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

/// Lists what `edges` reach from `start`, itself included, and marks it all with `stamp`.
fn reach(start: u32, edges: &[Vec<u32>], marks: &mut [u32], stamp: u32) -> Vec<u32> {
    let mut found = vec![start];
    marks[start as usize] = stamp;
    let mut next = 0;
    while let Some(&ty) = found.get(next) {
        next += 1;
        for &other in &edges[ty as usize] {
            if std::mem::replace(&mut marks[other as usize], stamp) != stamp {
                found.push(other);
            }
        }
    }
    found
}

fn intersections(order: &Order) -> Result<Vec<Added>, HierarchyError> {
    let declared = order.parents.len();
    let key = |junction: u32| xxh3_64(&junction.to_le_bytes());
    let mut marks = vec![u32::MAX; declared];
    let mut above = vec![Vec::new(); declared];
    let mut below: Vec<Vec<u32>> = vec![Vec::new(); declared];
    // The nearest junction at or above each type, or else the most general type.
    let mut anchor = vec![0; declared];
    for ty in 1..declared {
        if let [only] = order.parents[ty][..] {
            anchor[ty] = anchor[only as usize];
        } else {
            anchor[ty] = ty;
            above[ty] = reach(ty as u32, &order.parents, &mut marks, ty as u32);
            above[ty].iter().for_each(|&ancestor| below[ancestor as usize].push(ty as u32));
        }
    }
    let sum = |junctions: &[u32]| junctions.iter().fold(0u64, |sum, &junction| sum.wrapping_add(key(junction)));
    let mut known: FxHashSet<u64> = (1..declared).filter(|&ty| anchor[ty] == ty).map(|ty| sum(&below[ty])).collect();

    let mut added: Vec<Added> = Vec::new();
    let mut sums = vec![0u64; declared];
    let mut touched = Vec::new();
    marks.fill(u32::MAX);
    let mut current = 0;
    while current + 1 < declared + added.len() {
        current += 1;
        let stamp = current as u32;
        let junctions = below.get(current).unwrap_or_else(|| &added[current - declared].junctions).clone();
        if junctions.len() < 2 {
            continue;
        }
        for &junction in &junctions {
            let key = key(junction);
            marks[junction as usize] = stamp;
            for &ancestor in &above[junction as usize] {
                let sum = &mut sums[ancestor as usize];
                if *sum == 0 {
                    touched.push(ancestor);
                }
                *sum = sum.wrapping_add(key);
            }
        }
        if current < declared {
            junctions.iter().for_each(|&junction| marks[junction as usize] = u32::MAX);
            reach(stamp, &order.children, &mut marks, stamp);
            reach(stamp, &order.parents, &mut marks, stamp);
        } else {
            let whole = sum(&junctions);
            let covers = |ty: u32| sums[ty as usize] == whole;
            let nearest = |&ty: &u32| covers(ty) && !order.children[ty as usize].iter().any(|&child| covers(child));
            added[current - declared].parents = touched.iter().copied().filter(nearest).collect();
        }
        for other in touched.drain(..) {
            let sum = std::mem::take(&mut sums[other as usize]);
            let related = marks[if current < declared { other as usize } else { anchor[other as usize] }] == stamp;
            if related || !known.insert(sum) {
                continue;
            }
            if added.len() == MAX_ADDED_TYPES {
                return Err(HierarchyError::TooManyAddedTypes(order.position[other as usize]));
            }
            let under_other = |junction: &u32| below[other as usize].binary_search(junction).is_ok();
            let junctions = junctions.iter().copied().filter(under_other).collect();
            added.push(Added { junctions, made_from: (stamp, other), parents: Vec::new() });
        }
    }
    Ok(added)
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
