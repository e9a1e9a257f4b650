//! The quick check: a few hundred yes-or-no questions about the types at some paths, which foretell most failures.
//!
//! Each bit asks about one path and one type. One side sets it if its own type there is subsumed by that type, and the
//! other if its own is incompatible with it. A bit that both set proves a clash, so the check is one AND. More specific
//! structures set more bits, so the same vectors rule out most subsumption tests.

mod cover;
mod sample;
mod vector;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Table, stored};
use sortal_structures::{Cursor, Feature, Signature, Type};

pub(crate) use sample::learn;
pub use vector::{Scanner, Vector};

/// The questions about one path fit in a word.
const MAX_QUESTIONS_PER_PATH: usize = 32;
const MAX_PATH_LENGTH: usize = 31;
const CACHE_BITS: u32 = 13;

/// Which side of a unification a vector describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Sign,
    /// A daughter that a rule asks for.
    Slot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Question {
    ty: Type,
    /// The [`Side`] that asks whether its type is subsumed.
    subsumed_side: u32,
}

impl Question {
    fn holds(self, signature: &Signature, side: Side, ty: Type) -> bool {
        if self.subsumed_side == side as u32 {
            signature.subsumes(self.ty, ty)
        } else {
            signature.unify(self.ty, ty).is_none()
        }
    }
}

/// A node of the tree of paths, in preorder.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PathNode {
    feature: Feature,
    depth: u32,
    /// The first node that is not below this one.
    end: u32,
    first_question: u32,
    question_count: u32,
}

#[derive(Debug, Clone, Default)]
pub struct QuickCheck {
    paths: Table<PathNode>,
    questions: Table<Question>,
}
stored!(QuickCheck { paths, questions });

/// One thread's memory of the answers for a path and a type.
#[derive(Debug)]
pub struct Answers(Box<[(u64, [u32; 2])]>);

impl Default for Answers {
    fn default() -> Self {
        Self(vec![(0, [0; 2]); 1 << CACHE_BITS].into())
    }
}

impl QuickCheck {
    fn new(mut asked: Vec<(&[Feature], Question)>) -> Self {
        asked.sort_unstable();
        let node =
            |feature, depth, first_question| PathNode { feature, depth, end: 0, first_question, question_count: 0 };
        let mut paths = vec![node(Feature(0), 0, 0)];
        let mut previous: &[Feature] = &[];
        for (&(path, _), number) in asked.iter().zip(0..) {
            let common = path.iter().zip(previous).take_while(|(a, b)| a == b).count();
            paths.extend((common..path.len()).map(|depth| node(path[depth], depth as u32 + 1, number)));
            paths.last_mut().expect("the empty path is there").question_count += 1;
            previous = path;
        }
        for at in 0..paths.len() {
            let below = paths[at + 1..].iter().take_while(|later| later.depth > paths[at].depth).count();
            paths[at].end = (at + 1 + below) as u32;
        }
        Self { paths: paths.into(), questions: asked.iter().map(|(_, question)| *question).collect() }
    }

    pub fn vector(&self, signature: &Signature, answers: &mut Answers, root: Cursor<'_>, side: Side) -> Vector {
        let mut vector = Vector::default();
        let mut cursors = [root; MAX_PATH_LENGTH + 1];
        let mut at = 0;
        while let Some(node) = self.paths.get(at) {
            let depth = node.depth as usize;
            if depth > 0 {
                let Some(value) = cursors[depth - 1].get(signature, node.feature) else {
                    at = node.end as usize;
                    continue;
                };
                cursors[depth] = value;
            }
            at += 1;
            if node.question_count != 0 {
                let ty = cursors[depth].ty();
                let key = (at as u64) << 32 | u64::from(ty.0);
                let entry = &mut answers.0[(key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - CACHE_BITS)) as usize];
                if entry.0 != key {
                    *entry = (key, self.answer(signature, node, ty));
                }
                vector.insert(node.first_question as usize, entry.1[side as usize]);
            }
        }
        vector
    }

    #[cold]
    fn answer(&self, signature: &Signature, node: &PathNode, ty: Type) -> [u32; 2] {
        let questions = &self.questions[node.first_question as usize..][..node.question_count as usize];
        [Side::Sign, Side::Slot].map(|side| {
            questions.iter().zip(0..).map(|(question, bit)| u32::from(question.holds(signature, side, ty)) << bit).sum()
        })
    }
}
