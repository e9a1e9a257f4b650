//! Chooses the questions that separate the most sampled pairs of a sign and a slot.
//!
//! The paths that fail most often tend to fail together, so taking the most frequent ones would ask one thing many
//! times. This is a greedy set cover instead: each question is the one that tells most of the remaining pairs apart.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use sortal_order::Order;
use sortal_structures::{Feature, Heap, Signature, Structure, Type, set_bits};

use super::{MAX_QUESTIONS_PER_PATH, Question, QuickCheck, Role, Scanner, Vector};

/// Reading a path takes time, so it must separate one pair in this many that no other does.
const PAIRS_PER_PATH: usize = 1_000_000;

/// The samples that have each type at some path, as sets of bits, in the order of the types.
type ByType = Vec<(Type, Vec<u64>)>;

/// A question, with the slots and the signs that it tells apart.
struct Candidate {
    path: usize,
    question: Question,
    slots: Vec<u32>,
    signs: Vec<u64>,
}

/// For each path. Most extend another, so they are taken in dictionary order, and each step is taken once.
fn by_type(signature: &Signature, samples: &[&Structure], paths: &[&[Feature]], role: Role) -> Vec<ByType> {
    let (mut all, mut order) = (vec![ByType::new(); paths.len()], Vec::from_iter(0..paths.len()));
    order.order_by_key(|&path| paths[path]);
    // For each part of the path in hand, the samples that have it, with their values there.
    let mut levels = vec![Vec::from_iter(samples.iter().map(|sample| sample.root(0)).enumerate())];
    let mut previous: &[Feature] = &[];
    for number in order {
        let common = paths[number].iter().zip(previous).take_while(|(a, b)| a == b).count();
        levels.truncate(common + 1);
        for &feature in &paths[number][common..] {
            let step = |&(at, from)| Some((at, role.step(signature, from, feature)?));
            levels.push(levels[levels.len() - 1].iter().filter_map(step).collect());
        }
        let mut sets = FxHashMap::<Type, Vec<u64>>::default();
        for &(at, value) in &levels[levels.len() - 1] {
            sets.entry(value.ty()).or_insert_with(|| vec![0; samples.len().div_ceil(64)])[at / 64] |= 1 << (at % 64);
        }
        all[number].extend(sets);
        all[number].order_by_key(|&(ty, _)| ty);
        previous = paths[number];
    }
    all
}

/// The samples whose type passes the test, if there are any.
fn union(sets: &ByType, mut test: impl FnMut(Type) -> bool) -> Option<Vec<u64>> {
    let mut passing = sets.iter().filter(|(ty, _)| test(*ty)).map(|(_, set)| set);
    let mut all = passing.next()?.clone();
    passing.for_each(|set| all.iter_mut().zip(set).for_each(|(all, more)| *all |= more));
    Some(all)
}

pub fn choose(
    signature: &Signature,
    heap: &mut Heap,
    paths: &[&[Feature]],
    signs: &[&Structure],
    slots: &[&Structure],
) -> QuickCheck {
    let mut candidates = Vec::new();
    let (of_signs, of_slots) =
        (by_type(signature, signs, paths, Role::Sign), by_type(signature, slots, paths, Role::Slot));
    for (number, sides) in of_signs.into_iter().zip(of_slots).map(<[ByType; 2]>::from).enumerate() {
        for subsumed in [Role::Sign as usize, Role::Slot as usize] {
            for &(ty, _) in &sides[subsumed] {
                let clashing = union(&sides[1 - subsumed], |other| heap.unify_types(signature, ty, other).is_none());
                let Some(mut first) = clashing else { continue };
                let mut second = union(&sides[subsumed], |own| signature.subsumes(ty, own)).unwrap_or_default();
                if subsumed == Role::Sign as usize {
                    std::mem::swap(&mut first, &mut second);
                }
                let question = Question { ty, subsumed_role: subsumed as u32 };
                candidates.push(Candidate { path: number, question, signs: first, slots: set_bits(second).collect() });
            }
        }
    }

    let (words, scanner) = (signs.len().div_ceil(64), Scanner::new(true));
    let mut chosen = Vec::new();
    let mut asked = vec![0; paths.len()];
    // Bits left over after a full cover go to another, which helps with what the sample missed.
    while chosen.len() < Vector::BITS && !candidates.is_empty() {
        let is_first = chosen.is_empty();
        let mut open = vec![u64::MAX; slots.len() * words];
        let first_gain =
            |c: &Candidate| c.slots.len() as u32 * c.signs.iter().map(|word| word.count_ones()).sum::<u32>();
        let mut queue: BinaryHeap<_> = candidates.iter().map(first_gain).zip((0..).map(std::cmp::Reverse)).collect();
        let mut used = vec![false; candidates.len()];
        // Gains only fall, so one that is still the greatest when measured again is the greatest of all.
        while let Some((_, number)) = queue.pop().filter(|_| chosen.len() < Vector::BITS) {
            let candidate: &Candidate = &candidates[number.0];
            let now = scanner.count_common(&open, &candidate.slots, &candidate.signs);
            if now > 0 && queue.peek().is_some_and(|next| next.0 > now) {
                queue.push((now, number));
            } else if now > 0 {
                used[number.0] = true;
                let pays =
                    asked[candidate.path] > 0 || is_first && now as usize >= signs.len() * slots.len() / PAIRS_PER_PATH;
                if pays && asked[candidate.path] < MAX_QUESTIONS_PER_PATH {
                    asked[candidate.path] += 1;
                    chosen.push((paths[candidate.path], candidate.question));
                    for &slot in &candidate.slots {
                        open[slot as usize * words..].iter_mut().zip(&candidate.signs).for_each(|(a, b)| *a &= !b);
                    }
                }
            }
        }
        let mut used = used.into_iter();
        candidates.retain(|_| used.next() == Some(false));
    }
    QuickCheck::new(chosen)
}
