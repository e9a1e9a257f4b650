//! Finds the sets of common subtypes that no declared type stands for.
//!
//! The common subtypes of two unrelated types are exactly what lies under some *junctions*, the types with several
//! parents. So a set of junctions stands for an intersection, and a sum of random keys stands for the set. One pass
//! over a set's members then yields its intersection with every declared type at once. A type that is just the
//! intersection of its parents yields nothing that they do not, and is left out of that pass.

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::Excess;

/// Completion can need exponentially many types. The largest real grammars need a few thousand.
pub(crate) const MAX_ADDED_TYPES: usize = 100_000;
/// Pairs of a junction and a type above it, which are kept in memory.
pub(crate) const MAX_PAIRS: usize = 30_000_000;
/// Visits to those pairs, which take a few nanoseconds each.
pub(crate) const MAX_STEPS: usize = 2_000_000_000;

pub(crate) struct Added {
    /// In order.
    pub junctions: Vec<u32>,
    /// The intersection of these two: a declared or added type (numbered after the declared), and a declared one.
    pub made_from: (u32, u32),
    pub parents: Vec<u32>,
}

/// The type at which a limit was passed.
type Refusal = (usize, Excess);

/// How the junctions lie among the declared types. Every list is in order.
struct Junctions {
    /// For a junction, itself and all its supertypes.
    above: Vec<Vec<u32>>,
    /// For any type, the junctions at or below it.
    below: Vec<Vec<u32>>,
    /// The nearest junction at or above each type, or else the most general type.
    anchors: Vec<u32>,
    /// True only of types that have exactly the subtypes that their parents share.
    is_implied: Vec<bool>,
}

/// A set of types that can be emptied at no cost.
struct Marks {
    stamps: Vec<u32>,
    now: u32,
}

impl Marks {
    fn new(count: usize) -> Self {
        Self { stamps: vec![0; count], now: 1 }
    }

    fn clear(&mut self) {
        self.now += 1;
    }

    /// True if the type is new.
    #[inline]
    fn insert(&mut self, ty: u32) -> bool {
        std::mem::replace(&mut self.stamps[ty as usize], self.now) != self.now
    }

    #[inline]
    fn contains(&self, ty: u32) -> bool {
        self.stamps[ty as usize] == self.now
    }

    /// Adds `start` and what `edges` reach from it, and lists them in `found`.
    fn reach(&mut self, start: u32, edges: &[Vec<u32>], found: &mut Vec<u32>) {
        self.insert(start);
        found.clear();
        found.push(start);
        let mut next = 0;
        while let Some(&ty) = found.get(next) {
            next += 1;
            found.extend(edges[ty as usize].iter().filter(|&&other| self.insert(other)));
        }
    }
}

impl Junctions {
    fn of(parents: &[Vec<u32>]) -> Result<Self, Refusal> {
        let count = parents.len();
        let (mut above, mut below) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut anchors = vec![0; count];
        let (mut marks, mut found, mut pairs) = (Marks::new(count), Vec::new(), 0);
        for ty in 1..count {
            if let [only] = parents[ty][..] {
                anchors[ty] = anchors[only as usize];
                continue;
            }
            anchors[ty] = ty as u32;
            marks.clear();
            marks.reach(ty as u32, parents, &mut found);
            found.sort_unstable();
            found.iter().for_each(|&ancestor| below[ancestor as usize].push(ty as u32));
            above[ty] = found.clone();
            pairs += found.len();
            if pairs > MAX_PAIRS {
                return Err((ty, Excess::Pairs));
            }
        }

        let is_implied = |ty: usize| {
            let is_worth_asking = parents[ty].len() > 1 && below[ty].len() > 1;
            let sets = || parents[ty].iter().map(|&parent| &below[parent as usize]);
            let Some(fewest) = sets().min_by_key(|set| set.len()).filter(|_| is_worth_asking) else {
                return false;
            };
            marks.clear();
            below[ty].iter().for_each(|&junction| _ = marks.insert(junction));
            let is_shared =
                |junction| sets().all(|set| std::ptr::eq(set, fewest) || set.binary_search(junction).is_ok());
            fewest.iter().all(|junction| marks.contains(*junction) || !is_shared(junction))
        };
        let is_implied = (0..count).map(is_implied).collect();
        Ok(Self { above, below, anchors, is_implied })
    }

    /// The most specific declared types above all of a set. `covers` need only answer for types that are not implied.
    fn nearest_above(
        &self,
        set: &[u32],
        parents: &[Vec<u32>],
        marks: &mut Marks,
        covers: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        marks.clear();
        let mut covering = self.above[set[0] as usize].clone();
        covering.retain(|&ty| match self.is_implied[ty as usize] {
            true => parents[ty as usize].iter().all(|&parent| marks.contains(parent)),
            false => covers(ty),
        } && marks.insert(ty));
        marks.clear();
        covering.iter().flat_map(|&ty| &parents[ty as usize]).for_each(|&parent| _ = marks.insert(parent));
        covering.into_iter().filter(|&ty| !marks.contains(ty)).collect()
    }
}

/// The types to add. The declared ones are numbered so that parents come first.
pub(crate) fn intersections(
    parents: &[Vec<u32>],
    children: &[Vec<u32>],
    max_steps: usize,
) -> Result<Vec<Added>, Refusal> {
    let declared = parents.len();
    let junctions = Junctions::of(parents)?;
    let Junctions { above, below, anchors, is_implied } = &junctions;
    let telling = |above: &Vec<u32>| above.iter().copied().filter(|&ty| !is_implied[ty as usize]).collect();
    let telling_above: Vec<Vec<u32>> = above.iter().map(telling).collect();
    let keys: Vec<u64> = (0..declared as u32).map(|ty| xxh3_64(&ty.to_le_bytes())).collect();
    let sum = |set: &[u32]| set.iter().fold(0u64, |sum, &junction| sum.wrapping_add(keys[junction as usize]));
    let mut known: FxHashSet<u64> =
        (1..declared).filter(|&ty| parents[ty].len() > 1).map(|ty| sum(&below[ty])).collect();

    let mut added: Vec<Added> = Vec::new();
    let mut sums = vec![0u64; declared];
    let mut touched = vec![0; declared + 1];
    let (mut related, mut set, mut scratch) = (Marks::new(declared), Vec::new(), Vec::new());
    let (mut current, mut visits) = (0, 0);
    while current + 1 < declared + added.len() {
        current += 1;
        set.clone_from(below.get(current).unwrap_or_else(|| &added[current - declared].junctions));
        if set.len() < 2 {
            continue;
        }
        let mut touched_count = 0;
        for &junction in &set {
            let (key, ancestors) = (keys[junction as usize], &telling_above[junction as usize]);
            visits += ancestors.len();
            for &ancestor in ancestors {
                let sum = &mut sums[ancestor as usize];
                touched[touched_count] = ancestor;
                touched_count += usize::from(*sum == 0);
                *sum = sum.wrapping_add(key);
            }
        }
        if visits > max_steps {
            return Err((set[0] as usize, Excess::Steps));
        }

        if current >= declared {
            let whole = sum(&set);
            added[current - declared].parents =
                junctions.nearest_above(&set, parents, &mut related, |ty| sums[ty as usize] == whole);
        }
        related.clear();
        if current < declared {
            for edges in [children, parents] {
                related.reach(current as u32, edges, &mut scratch);
                visits += 4 * scratch.len();
            }
        } else {
            set.iter().for_each(|&junction| _ = related.insert(junction));
        }
        for &other in &touched[..touched_count] {
            let sum = std::mem::take(&mut sums[other as usize]);
            if related.contains(if current < declared { other } else { anchors[other as usize] }) || !known.insert(sum)
            {
                continue;
            }
            if added.len() == MAX_ADDED_TYPES {
                return Err((other as usize, Excess::AddedTypes));
            }
            // No supertype of the set in hand lies below `other`, so the related junctions there are its members.
            let junctions = match below[other as usize].len() < 8 * set.len() {
                true => below[other as usize].iter().copied().filter(|&junction| related.contains(junction)).collect(),
                false => set
                    .iter()
                    .copied()
                    .filter(|&junction| telling_above[junction as usize].binary_search(&other).is_ok())
                    .collect(),
            };
            added.push(Added { junctions, made_from: (current as u32, other), parents: Vec::new() });
        }
    }
    Ok(added)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_are_limited() {
        // Types 3 and 4 are each under both 1 and 2.
        let parents = [vec![], vec![0], vec![0], vec![1, 2], vec![1, 2]];
        let children = [vec![1, 2], vec![3, 4], vec![3, 4], vec![], vec![]];
        let added = |max_steps| intersections(&parents, &children, max_steps).map(|added| added.len());
        assert_eq!([added(1000), added(10)], [Ok(1), Err((3, Excess::Steps))]);
    }
}
