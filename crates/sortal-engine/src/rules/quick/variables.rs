//! The quick check for generation, which also compares variables.
//!
//! Most pairs of edges fit in all their types, and fail only because they are about different things. So each Skolem
//! constant has a code of four bits out of eight. At each of a few paths, a sign sets the bits of its constant's code,
//! and a slot sets the other four. They have a bit in common unless the codes are equal, and the check is still one
//! AND.

use sortal_order::Order;
use sortal_structures::{Cursor, Feature, Signature, Type};

use super::{MAX_PATH_LENGTH, Question, QuickCheck, Role, Vector};

/// Marks a question whose `ty` is the number of a bit in a code.
pub const ABOUT_A_VARIABLE: u32 = 2;
const CODE_BITS: u32 = 8;
const MAX_VARIABLE_PATHS: usize = 16;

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
    /// The same check, with its least useful questions given up for those about the constants under `skolem`.
    pub fn with_variables(&self, signature: &Signature, skolem: Option<Feature>) -> Self {
        let mut questions = self.ranked_questions();
        let paths = skolem.map_or(Vec::new(), |skolem| variable_paths(signature, skolem, &questions));
        questions.retain(|(path, _)| !paths.contains(path));
        let bits = || (0..CODE_BITS).map(|bit| Question { ty: Type(bit), subsumed_role: ABOUT_A_VARIABLE });
        let about_variables = paths.iter().flat_map(|path| bits().map(|question| (&path[..], question)));
        let others = questions.iter().map(|(path, question)| (&path[..], *question));
        Self::new(about_variables.chain(others).take(Vector::BITS).collect())
    }

    /// Each question with its path, the most useful first.
    fn ranked_questions(&self) -> Vec<(Vec<Feature>, Question)> {
        let (mut questions, mut path) = (Vec::new(), Vec::new());
        for node in self.paths.iter() {
            if let Some(above) = (node.depth as usize).checked_sub(1) {
                path.truncate(above);
                path.push(node.feature);
            }
            let own = node.first_question as usize..(node.first_question + node.question_count) as usize;
            questions.extend(own.map(|at| (self.ranks[at], path.clone(), self.questions[at])));
        }
        questions.order();
        questions.into_iter().map(|(_, path, question)| (path, question)).collect()
    }
}

/// Where the parser's questions pass through a variable, rules unify variables. They mostly do so with those beside it
/// too, such as a hook's label beside its index.
fn variable_paths(signature: &Signature, skolem: Feature, questions: &[(Vec<Feature>, Question)]) -> Vec<Vec<Feature>> {
    let holds_variable = |&feature: &Feature| {
        let value = Cursor::of_type(signature.introducer(feature)).get(signature, feature);
        value.is_some_and(|value| value.get(signature, skolem).is_some())
    };
    let mut paths = Vec::new();
    for (path, _) in questions {
        let Some(at) = path.iter().position(holds_variable).filter(|at| at + 2 <= MAX_PATH_LENGTH) else { continue };
        let beside = signature.features(signature.introducer(path[at])).iter().copied().filter(holds_variable);
        for feature in std::iter::once(path[at]).chain(beside) {
            let path = [&path[..at], &[feature, skolem]].concat();
            paths.extend((!paths.contains(&path)).then_some(path));
        }
    }
    paths.truncate(MAX_VARIABLE_PATHS);
    paths
}
