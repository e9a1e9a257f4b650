//! The quick check: a few hundred yes-or-no questions about the types at some paths, which foretell most failures.
//!
//! Each bit asks about one path and one type. One side sets it if its own type there is subsumed by that type, and the
//! other if its own is incompatible with it. A bit that both set proves a clash, so the check is one AND. More specific
//! structures set more bits, so the same vectors rule out most subsumption tests.

mod cover;
mod sample;
mod sharing;
mod variables;
mod vector;
mod walk;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashSet;
use sortal_image::{Table, stored};
use sortal_order::Order;
use sortal_structures::{Cursor, Feature, Signature, Type};

pub use sample::{Learnt, learn};
pub use sharing::Sharing;
pub use vector::{Scanner, Vector, Words};
pub use walk::Answers;
use walk::Walk;

/// The questions about one path fit in a word.
const MAX_QUESTIONS_PER_PATH: usize = 32;
const MAX_PATH_LENGTH: usize = 31;
/// The nodes of the tree of paths.
const MAX_PATHS: usize = 4096;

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

impl QuickCheck {
    /// The most useful questions come first.
    fn new<'a>(asked: Vec<(&'a [Feature], Question)>) -> Self {
        let mut beginnings = FxHashSet::<&[Feature]>::default();
        let fits = |&(path, _): &(&'a [Feature], Question)| {
            beginnings.extend((0..=path.len()).map(|length| &path[..length]));
            beginnings.len() <= MAX_PATHS
        };
        let mut asked: Vec<_> = asked
            .into_iter()
            .take_while(fits)
            .zip(0..)
            .map(|((path, question), rank)| (path, question, rank))
            .collect();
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

    /// The paths that extend one by a feature.
    fn below(&self, path: usize) -> impl Iterator<Item = usize> {
        let inside = move |below: usize| (below < self.paths[path].end as usize).then_some(below);
        std::iter::successors(inside(path + 1), move |&below| inside(self.paths[below].end as usize))
    }

    /// The answers to a path's own questions.
    fn ask(&self, signature: &Signature, path: usize, role: Role, ty: Type) -> u32 {
        let node = &self.paths[path];
        let questions = &self.questions[node.first_question as usize..][..node.question_count as usize];
        questions.iter().zip(0..).map(|(question, bit)| u32::from(question.holds(signature, role, ty)) << bit).sum()
    }

    pub fn vector(&self, signature: &Signature, answers: &mut Answers, root: Cursor<'_>, role: Role) -> Vector {
        let mut walk = Walk::new(self, signature, answers, role);
        if !self.paths.is_empty() {
            walk.add(0, root);
        }
        walk.finish()
    }
}
