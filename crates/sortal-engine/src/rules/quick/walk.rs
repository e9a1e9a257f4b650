//! Reads the answers to the quick check's questions off a structure.
//!
//! To ask each question would take hundreds of walks and type tests. The paths form a tree, which is walked once, and
//! each thread remembers what a type answers at a path, and where in its node the paths go on.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_structures::{Cell, Cursor, Signature};

use super::{MAX_PATHS, QuickCheck, Role, Vector};

/// There is a place for each path in each role.
const PLACES: usize = 2 * MAX_PATHS;
/// Past so many replies that have more, all are forgotten.
const MAX_KNOWN: usize = 1 << 15;
const HALF_WORDS: usize = Vector::BITS / 32;

/// What a cell says at a path. It lies at a place that the cell chooses, plus the path's own number. So the cell tells
/// whose reply it is, and the replies of one type lie close together.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Reply {
    cell: Cell,
    more: More,
    /// The bits of the path itself, counted from the start of the half word in which they begin.
    bits: u64,
}

/// For a node that is spelled out, a stretch of branches. For one that is not, no branches, but the position of what its
/// type's constraint says at the paths that go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
struct More(u32);

impl More {
    const NONE: Self = Self(0);
    /// No path has more branches than there are questions.
    const COUNTS: u32 = 2 * Vector::BITS as u32;

    fn new(start: usize, count: usize) -> Self {
        Self(start as u32 * Self::COUNTS + count as u32)
    }

    #[inline(always)]
    fn start_and_count(self) -> (usize, usize) {
        ((self.0 / Self::COUNTS) as usize, (self.0 % Self::COUNTS) as usize)
    }
}

/// A path in a role, and how far its value lies from the node above.
#[derive(Debug, Clone, Copy)]
struct Branch {
    number: u16,
    distance: u16,
    half_word: u8,
}

impl Branch {
    #[inline(always)]
    fn place(self, cell: Cell) -> usize {
        let chosen = bytemuck::cast::<_, u32>(cell).wrapping_mul(0x9E37_79B9) >> (32 - PLACES.ilog2());
        (chosen as usize + usize::from(self.number)) % PLACES
    }
}

/// One thread's memory of what types answer at paths.
#[derive(Debug)]
pub struct Answers {
    /// Replies as plain words, which can be had zeroed without touching their memory. No value is a zero cell.
    recent: Box<[[u64; 2]; PLACES]>,
    known: FxHashMap<(u16, Cell), More>,
    /// Nodes of one shape have the same branches.
    by_shape: FxHashMap<(u16, u32), More>,
    branches: Vec<Branch>,
    implied: Vec<Vector>,
    /// The values that a walk has met and that have more, with their addresses.
    met: Vec<[u32; 2]>,
    /// The values whose replies were not at hand, by their addresses.
    missed: Vec<(Branch, u32)>,
}

impl Default for Answers {
    fn default() -> Self {
        let recent = vec![[0; 2]; PLACES].try_into().expect("the length is that of the array");
        let (known, by_shape, branches, met, missed) = Default::default();
        Self { recent, known, by_shape, branches, implied: vec![Vector::default()], met, missed }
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
        if answers.known.len() > MAX_KNOWN {
            *answers = Answers::default();
        }
        answers.met.resize(check.paths.len() + 1, [0; 2]);
        Self { check, signature, answers, role, parts: [0; HALF_WORDS], vector: Vector::default() }
    }

    #[inline]
    pub fn finish(&self) -> Vector {
        let word = |at: usize| {
            let carried = at.checked_sub(1).map_or(0, |before| self.parts[2 * before + 1] >> 32);
            carried | self.parts[2 * at] | self.parts[2 * at + 1] << 32
        };
        let mut vector = Vector::from(std::array::from_fn(word));
        vector.include(&self.vector);
        vector
    }

    #[inline]
    fn branch(&self, path: usize, distance: u32) -> Branch {
        let half_word = (self.check.paths[path].first_question / 32) as u8;
        Branch { number: (self.role as usize * MAX_PATHS + path) as u16, distance: distance as u16, half_word }
    }

    /// Adds the bits of a path, whose value this is, and of those that extend it.
    pub fn add(&mut self, path: usize, root: Cursor<'_>) {
        let ((cells, _), mut next) = (root.address(), Some((self.branch(path, 0), root)));
        while let Some((branch, value)) = next {
            let mut reply: Reply = bytemuck::cast(self.answers.recent[branch.place(value.cell())]);
            if reply.cell != value.cell() {
                reply = self.learn(branch, value);
            }
            self.parts[usize::from(branch.half_word) % HALF_WORDS] |= reply.bits;
            if reply.more != More::NONE {
                self.descend(cells, [reply.more.0, value.address().1]);
            }
            next = self.answers.missed.pop().map(|(branch, at)| (branch, Cursor::new(cells, at)));
        }
    }

    /// Goes breadth first, so that the processor can look up many replies at once.
    #[inline(never)]
    fn descend(&mut self, cells: &[Cell], top: [u32; 2]) {
        let Answers { recent, branches, implied, met, missed, .. } = self.answers;
        let (recent, branches, met, parts) = (&**recent, &branches[..], &mut met[..], &mut self.parts);
        let (mut next, mut count) = (0, 1);
        met[0] = top;
        while next < count {
            let [more, above] = met[next];
            let (start, length) = More(more).start_and_count();
            next += 1;
            if length == 0 {
                self.vector.include(&implied[start]);
                continue;
            }
            for &branch in &branches[start..start + length] {
                let slot = above + u32::from(branch.distance);
                let at = cells[slot as usize].home(slot);
                let reply: &Reply = bytemuck::cast_ref(&recent[branch.place(cells[at as usize])]);
                if reply.cell != cells[at as usize] {
                    note_miss(missed, branch, at);
                    continue;
                }
                parts[usize::from(branch.half_word) % HALF_WORDS] |= reply.bits;
                met[count] = [reply.more.0, at];
                count += usize::from(reply.more != More::NONE);
            }
        }
    }

    #[cold]
    fn learn(&mut self, branch: Branch, value: Cursor<'_>) -> Reply {
        let (cell, path) = (value.cell(), usize::from(branch.number) % MAX_PATHS);
        let more = match self.answers.known.get(&(branch.number, cell)) {
            _ if self.check.below(path).next().is_none() => More::NONE,
            Some(&known) => known,
            None => {
                let more =
                    if value.is_expanded() { self.list_branches(path, value) } else { self.note_implied(path, value) };
                *self.answers.known.entry((branch.number, cell)).or_insert(more)
            }
        };
        let bits = u64::from(self.check.ask(self.signature, path, self.role, value.ty()));
        let reply = Reply { cell, more, bits: bits << (self.check.paths[path].first_question % 32) };
        self.answers.recent[branch.place(cell)] = bytemuck::cast(reply);
        reply
    }

    fn list_branches(&mut self, path: usize, node: Cursor<'_>) -> More {
        let (signature, key) = (self.signature, (self.branch(path, 0).number, self.signature.shape(node.ty())));
        if let Some(&known) = self.answers.by_shape.get(&key) {
            return known;
        }
        let branch = |below: usize| self.branch(below, signature.slot(key.1, self.check.paths[below].feature));
        let branches: Vec<Branch> = self.check.below(path).map(branch).filter(|branch| branch.distance != 0).collect();
        let more =
            if branches.is_empty() { More::NONE } else { More::new(self.answers.branches.len(), branches.len()) };
        self.answers.branches.extend(branches);
        *self.answers.by_shape.entry(key).or_insert(more)
    }

    fn note_implied(&mut self, path: usize, leaf: Cursor<'_>) -> More {
        let (mut vector, mut waiting) = (Vector::default(), vec![(path, leaf)]);
        while let Some((above, node)) = waiting.pop() {
            for path in self.check.below(above) {
                let Some(value) = self.role.step(self.signature, node, self.check.paths[path].feature) else {
                    continue;
                };
                let first = self.check.paths[path].first_question as usize;
                vector.insert(first, self.check.ask(self.signature, path, self.role, value.ty()));
                waiting.push((path, value));
            }
        }
        if vector == Vector::default() {
            return More::NONE;
        }
        self.answers.implied.push(vector);
        More::new(self.answers.implied.len() - 1, 0)
    }
}

#[cold]
#[inline(never)]
fn note_miss(missed: &mut Vec<(Branch, u32)>, branch: Branch, at: u32) {
    missed.push((branch, at));
}
