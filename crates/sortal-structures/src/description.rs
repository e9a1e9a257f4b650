//! Conjunctive descriptions as flat code: far smaller than the structures that satisfy them.

use bytemuck::{Pod, Zeroable};

use crate::{Failure, Feature, Heap, Place, Signature, Type};

/// The cells that one description may add to a heap. Beyond them it fails as an endless unification does.
const MAX_GROWTH: usize = 1 << 24;

/// One step of a description, which is read with a current node in hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The current node has this type, or is this string.
    Is(Type),
    /// Move to the value of a feature.
    Enter(Feature),
    /// Undo this many `Enter`s.
    Leave(u32),
    /// The current node is the one with this tag. Tags are numbered from zero.
    Tag(u32),
    /// What follows was written on this line of the source. It constrains nothing.
    Line(u32),
}

/// A [`Step`] in one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Instruction(u32);

impl From<Step> for Instruction {
    #[inline]
    fn from(step: Step) -> Self {
        Self(match step {
            Step::Is(ty) => ty.0 << 3,
            Step::Enter(feature) => feature.0 << 3 | 1,
            Step::Leave(count) => count << 3 | 2,
            Step::Tag(tag) => tag << 3 | 3,
            Step::Line(line) => line << 3 | 4,
        })
    }
}

impl Instruction {
    #[inline]
    pub fn step(self) -> Step {
        let operand = self.0 >> 3;
        match self.0 & 7 {
            0 => Step::Is(Type(operand)),
            1 => Step::Enter(Feature(operand)),
            2 => Step::Leave(operand),
            3 => Step::Tag(operand),
            _ => Step::Line(operand),
        }
    }
}

impl Heap {
    /// Makes a node satisfy a description. A failure comes with the position of the instruction that failed.
    pub fn satisfy(
        &mut self,
        signature: &Signature,
        root: Place,
        description: &[Instruction],
    ) -> Result<(), (usize, Failure)> {
        let mut tags: Vec<Option<Place>> = Vec::new();
        let (mut here, most) = (root, self.cells.len() + MAX_GROWTH);
        self.stack.clear();
        for (position, instruction) in description.iter().enumerate() {
            let located = |failure| (position, failure);
            match instruction.step() {
                Step::Is(ty) => self.constrain(signature, here, ty).map_err(located)?,
                Step::Enter(feature) => {
                    self.stack.push(here.0);
                    here = self.demand(signature, here, feature).map_err(located)?;
                    if self.cells.len() > most {
                        return Err((position, Failure::Cycle));
                    }
                }
                Step::Leave(count) => {
                    let depth = self.stack.len().saturating_sub(count as usize);
                    here = self.stack.drain(depth..).next().map_or(here, Place);
                }
                Step::Tag(tag) => {
                    tags.resize(tags.len().max(tag as usize + 1), None);
                    let tagged = *tags[tag as usize].get_or_insert(here);
                    self.unify(signature, tagged, here).map_err(located)?;
                }
                Step::Line(_) => {}
            }
        }
        Ok(())
    }
}
