//! The quick check: a few hundred yes-or-no questions about the types at some paths, which foretell most failures.
//!
//! Each bit asks about one path and one type. One side sets it if its own type there is subsumed by that type, and the
//! other if its own is incompatible with it. A bit that both set proves a clash, so the check is one AND. More specific
//! structures set more bits, so the same vectors rule out most subsumption tests.

mod cover;
mod sample;
mod variables;
mod vector;

use bytemuck::{Pod, Zeroable};
use sortal_image::{Table, stored};
use sortal_order::Order;
use sortal_structures::{Cursor, Feature, Signature, Type};

pub use sample::{Learnt, learn};
pub use vector::{Scanner, Vector};

/// The questions about one path fit in a word.
const MAX_QUESTIONS_PER_PATH: usize = 32;
const MAX_PATH_LENGTH: usize = 31;
const OWN_BITS: u32 = 13;
const WHOLE_BITS: u32 = 11;

/// Which side of a unification a vector describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Sign,
    /// A daughter that a rule asks for.
    Slot,
}

impl Role {
    /// The value of a feature. A slot that lacks the feature answers with what it would get along with it, since a bit
    /// counts only against a sign that has the path.
    #[inline]
    fn step<'a>(self, signature: &'a Signature, from: Cursor<'a>, feature: Feature) -> Option<Cursor<'a>> {
        from.get(signature, feature).or_else(|| {
            let supposes = self == Self::Slot && !from.is_expanded();
            let ty = supposes.then(|| signature.unify(from.ty(), signature.introducer(feature)))??;
            Cursor::of_type(ty).get(signature, feature)
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Question {
    ty: Type,
    /// The [`Role`] that asks whether its type is subsumed, or else [`variables::ABOUT_A_VARIABLE`].
    subsumed_role: u32,
}

impl Question {
    fn holds(self, signature: &Signature, role: Role, ty: Type) -> bool {
        if self.subsumed_role == variables::ABOUT_A_VARIABLE {
            signature.is_string(ty) && variables::sets_bit(role, ty, self.ty.0)
        } else if self.subsumed_role == role as u32 {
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
    /// For each question, how many were found more useful.
    ranks: Table<u32>,
}
stored!(QuickCheck { paths, questions, ranks });

/// One thread's memory of what a type answers at a path.
#[derive(Debug)]
pub struct Answers {
    /// For each role, the bits of the path itself.
    own: Box<[(u64, [u32; 2])]>,
    /// The bits of the path and of all that extend it, where a node says no more than its type. Keys name the role.
    whole_keys: Box<[u64]>,
    whole: Box<[Vector]>,
}

impl Default for Answers {
    fn default() -> Self {
        Self {
            own: vec![(0, [0; 2]); 1 << OWN_BITS].into(),
            whole_keys: vec![0; 1 << WHOLE_BITS].into(),
            whole: vec![Vector::default(); 1 << WHOLE_BITS].into(),
        }
    }
}

/// A key that is never zero, and its place in a table of `2^bits` places.
#[inline(always)]
fn locate(path: usize, ty: Type, bits: u32) -> (u64, usize) {
    let key = (path as u64 + 1) << 32 | u64::from(ty.0);
    (key, (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize)
}

impl QuickCheck {
    /// The most useful questions come first.
    fn new(asked: Vec<(&[Feature], Question)>) -> Self {
        let mut asked: Vec<_> =
            asked.into_iter().zip(0..).map(|((path, question), rank)| (path, question, rank)).collect();
        asked.order();
        let node =
            |feature, depth, first_question| PathNode { feature, depth, end: 0, first_question, question_count: 0 };
        let mut paths = vec![node(Feature(0), 0, 0)];
        let mut previous: &[Feature] = &[];
        for (&(path, ..), number) in asked.iter().zip(0..) {
            let common = path.iter().zip(previous).take_while(|(a, b)| a == b).count();
            paths.extend((common..path.len()).map(|depth| node(path[depth], depth as u32 + 1, number)));
            paths.last_mut().expect("the empty path is there").question_count += 1;
            previous = path;
        }
        for at in 0..paths.len() {
            let below = paths[at + 1..].iter().take_while(|later| later.depth > paths[at].depth).count();
            paths[at].end = (at + 1 + below) as u32;
        }
        let (questions, ranks): (Vec<_>, Vec<_>) = asked.iter().map(|&(_, question, rank)| (question, rank)).unzip();
        Self { paths: paths.into(), questions: questions.into(), ranks: ranks.into() }
    }

    pub fn vector(&self, signature: &Signature, answers: &mut Answers, root: Cursor<'_>, role: Role) -> Vector {
        let mut vector = Vector::default();
        if !self.paths.is_empty() {
            self.walk(signature, answers, 0, root, role, &mut vector);
        }
        vector
    }

    /// Adds the bits of a path and of those that extend it.
    fn walk(
        &self,
        signature: &Signature,
        answers: &mut Answers,
        top: usize,
        cursor: Cursor<'_>,
        role: Role,
        vector: &mut Vector,
    ) {
        let paths = &self.paths[..self.paths[top].end as usize];
        let mut above = [cursor.arcs(signature); MAX_PATH_LENGTH + 1];
        // Below the top, only nodes that are spelled out are entered.
        let supposing_depth = if cursor.is_expanded() { 0 } else { paths[top].depth as usize + 1 };
        self.ask(signature, answers, top, cursor.ty(), role, vector);
        let mut at = top + 1;
        while let Some(node) = paths.get(at) {
            let (depth, mut next) = (node.depth as usize, node.end as usize);
            let value = match depth == supposing_depth {
                true => role.step(signature, cursor, node.feature),
                false => above[(depth - 1) % above.len()].get(node.feature),
            };
            if let Some(value) = value {
                if next == at + 1 {
                    self.ask(signature, answers, at, value.ty(), role, vector);
                } else if value.is_expanded() {
                    if node.question_count > 0 {
                        self.ask(signature, answers, at, value.ty(), role, vector);
                    }
                    (above[depth % above.len()], next) = (value.arcs(signature), at + 1);
                } else {
                    let (key, place) = locate(2 * at + role as usize, value.ty(), WHOLE_BITS);
                    if answers.whole_keys[place] != key {
                        let mut whole = Vector::default();
                        self.walk(signature, answers, at, Cursor::of_type(value.ty()), role, &mut whole);
                        (answers.whole_keys[place], answers.whole[place]) = (key, whole);
                    }
                    vector.include(&answers.whole[place]);
                }
            }
            at = next;
        }
    }

    #[inline(always)]
    fn ask(
        &self,
        signature: &Signature,
        answers: &mut Answers,
        path: usize,
        ty: Type,
        role: Role,
        vector: &mut Vector,
    ) {
        let ((key, place), node) = (locate(path, ty, OWN_BITS), &self.paths[path]);
        if answers.own[place].0 != key {
            answers.own[place] = (key, self.answer(signature, node, ty));
        }
        vector.insert(node.first_question as usize, answers.own[place].1[role as usize]);
    }

    #[cold]
    fn answer(&self, signature: &Signature, node: &PathNode, ty: Type) -> [u32; 2] {
        let questions = &self.questions[node.first_question as usize..][..node.question_count as usize];
        [Role::Sign, Role::Slot].map(|role| {
            questions.iter().zip(0..).map(|(question, bit)| u32::from(question.holds(signature, role, ty)) << bit).sum()
        })
    }
}
