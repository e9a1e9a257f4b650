//! The quick check for generation, which also compares variables.
//!
//! Most pairs of edges fit in all their types, and fail only because they are about different things. So each Skolem
//! constant has a code of four bits out of eight. At each of a few paths, a sign sets the bits of its constant's code,
//! and a slot sets the other four. They have a bit in common unless the codes are equal, and the check is still one
//! AND.

use sortal_structures::{Feature, Type};

use super::{MAX_PATH_LENGTH, Question, QuickCheck, Role, Vector};

/// Marks a question whose `ty` is the number of a bit in a code.
pub const ABOUT_A_VARIABLE: u32 = 2;
const CODE_BITS: u32 = 8;
const MAX_PATHS: usize = 16;

/// Every byte that has four bits set.
const CODES: [u8; 70] = {
    let (mut codes, mut count, mut byte) = ([0; 70], 0, 0_u8);
    while count < codes.len() {
        if byte.count_ones() == CODE_BITS / 2 {
            codes[count] = byte;
            count += 1;
        }
        byte += 1;
    }
    codes
};

pub fn sets_bit(role: Role, constant: Type, bit: u32) -> bool {
    (CODES[constant.index() % CODES.len()] >> bit & 1 != 0) == (role == Role::Sign)
}

impl QuickCheck {
    /// The same check, with its least useful questions given up for the constants at these paths.
    pub fn with_variables(&self, paths: &[Vec<Feature>]) -> Self {
        let paths = paths.iter().filter(|path| path.len() <= MAX_PATH_LENGTH).take(MAX_PATHS);
        let bits = || (0..CODE_BITS).map(|bit| Question { ty: Type(bit), subsumed_role: ABOUT_A_VARIABLE });
        let mut asked: Vec<_> = paths.flat_map(|path| bits().map(|question| (path.clone(), question))).collect();
        let (about_variables, mut path) = (asked.len(), Vec::new());
        for node in self.paths.iter() {
            if let Some(above) = (node.depth as usize).checked_sub(1) {
                path.truncate(above);
                path.push(node.feature);
            }
            if asked[..about_variables].iter().all(|(taken, _)| *taken != path) {
                let own = node.first_question as usize..(node.first_question + node.question_count) as usize;
                let kept = own.filter(|&at| self.ranks[at] as usize + about_variables < Vector::BITS);
                asked.extend(kept.map(|at| (path.clone(), self.questions[at])));
            }
        }
        Self::new(asked.iter().map(|(path, question)| (&path[..], *question)).collect())
    }
}
