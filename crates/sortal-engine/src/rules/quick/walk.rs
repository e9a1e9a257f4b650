//! Reads the answers to the quick check's questions off a structure.
//!
//! To ask each question would take hundreds of walks and type tests. The paths form a tree, which is walked once, and
//! each thread remembers what a type answers at a path.

use sortal_structures::{Cursor, Extent, Frame, Signature, Type};

use super::{MAX_PATH_LENGTH, QuickCheck, Role, Vector};

const OWN_BITS: u32 = 13;
const WHOLE_BITS: u32 = 11;
const HALF_WORDS: usize = Vector::BITS / 32;

/// One thread's memory of what a type answers at a path, in a role.
#[derive(Debug)]
pub struct Answers {
    /// Keys, each with the bits of the path itself, counted from the start of the half word in which they begin.
    own: Box<[[u64; 2]; 1 << OWN_BITS]>,
    /// The bits of the path and of all that extend it, where a node says no more than its type.
    whole_keys: Box<[u64; 1 << WHOLE_BITS]>,
    /// Plain words, since aligned memory could not be had zeroed without touching it.
    whole: Box<[[u64; Vector::BITS / 64]; 1 << WHOLE_BITS]>,
    extents: (Extent<OWN_BITS>, Extent<WHOLE_BITS>),
}

impl Default for Answers {
    fn default() -> Self {
        fn filled<T: Clone + std::fmt::Debug, const N: usize>(item: T) -> Box<[T; N]> {
            vec![item; N].try_into().expect("the length is that of the array")
        }
        Self {
            own: filled([0; 2]),
            whole_keys: filled(0),
            whole: filled(Default::default()),
            extents: Default::default(),
        }
    }
}

/// Gathers the bits of one vector.
pub struct Walk<'a> {
    check: &'a QuickCheck,
    signature: &'a Signature,
    answers: &'a mut Answers,
    role: Role,
    /// Each holds the bits that begin in one half word of the vector.
    parts: [u64; HALF_WORDS],
    vector: Vector,
}

impl<'a> Walk<'a> {
    #[inline]
    pub fn new(check: &'a QuickCheck, signature: &'a Signature, answers: &'a mut Answers, role: Role) -> Self {
        Self { check, signature, answers, role, parts: [0; HALF_WORDS], vector: Vector::default() }
    }

    #[inline]
    pub fn finish(&self) -> Vector {
        let mut vector = self.vector;
        for (half, &part) in self.parts.iter().enumerate() {
            vector.insert(32 * half, part as u32);
            vector.insert(32 * (half + 1), (part >> 32) as u32);
        }
        vector
    }

    /// Adds the bits of a path, whose value this is, and of those that extend it.
    pub fn add(&mut self, top: usize, root: Cursor<'_>) {
        if !root.is_expanded() {
            return self.add_type(top, root.ty());
        }
        let (signature, paths) = (self.signature, &self.check.paths[..]);
        let paths = &paths[..paths[top].end as usize];
        let mut above = [root.frame(signature); MAX_PATH_LENGTH + 1];
        self.ask(top, paths[top].first_question, root.ty());
        let mut at = top + 1;
        while let Some(node) = paths.get(at) {
            let (depth, mut next) = (node.depth as usize, node.end as usize);
            let frame: Frame = above[(depth - 1) % above.len()];
            if let Some(value) = root.value(signature, frame, node.feature) {
                if next == at + 1 {
                    self.ask(at, node.first_question, value.ty());
                } else if value.is_expanded() {
                    if node.question_count > 0 {
                        self.ask(at, node.first_question, value.ty());
                    }
                    (above[depth % above.len()], next) = (value.frame(signature), at + 1);
                } else {
                    self.add_type(at, value.ty());
                }
            }
            at = next;
        }
    }

    /// It is never zero.
    #[inline(always)]
    fn key(&self, path: usize, ty: Type) -> u64 {
        (2 * path as u64 + self.role as u64 + 1) << 32 | u64::from(ty.0)
    }

    /// [`Walk::add`], for a value that says no more than its type.
    #[inline(always)]
    fn add_type(&mut self, path: usize, ty: Type) {
        let key = self.key(path, ty);
        let place = self.answers.extents.1.place(key);
        if self.answers.whole_keys[place] != key {
            self.answers.whole[place] = self.of_type(path, ty).into();
            self.answers.whole_keys[place] = key;
        }
        self.vector.include(&self.answers.whole[place].into());
    }

    #[cold]
    fn of_type(&mut self, top: usize, ty: Type) -> Vector {
        self.answers.extents.1.note_miss();
        let (paths, mut walk) = (&self.check.paths, Walk::new(self.check, self.signature, self.answers, self.role));
        walk.ask(top, paths[top].first_question, ty);
        let mut at = top + 1;
        while at < paths[top].end as usize {
            if let Some(value) = self.role.step(self.signature, Cursor::of_type(ty), paths[at].feature) {
                walk.add(at, value);
            }
            at = paths[at].end as usize;
        }
        walk.finish()
    }

    #[inline(always)]
    fn ask(&mut self, path: usize, first_question: u32, ty: Type) {
        let key = self.key(path, ty);
        let place = self.answers.extents.0.place(key);
        if self.answers.own[place][0] != key {
            self.answers.own[place] = [key, self.answer(path, ty)];
        }
        self.parts[first_question as usize / 32 % HALF_WORDS] |= self.answers.own[place][1];
    }

    #[cold]
    fn answer(&mut self, path: usize, ty: Type) -> u64 {
        self.answers.extents.0.note_miss();
        let node = &self.check.paths[path];
        let questions = &self.check.questions[node.first_question as usize..][..node.question_count as usize];
        let bits = questions.iter().zip(node.first_question % 32..);
        bits.map(|(question, bit)| u64::from(question.holds(self.signature, self.role, ty)) << bit).sum()
    }
}
