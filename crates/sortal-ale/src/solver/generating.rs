//! The steps that only generation takes.

use sortal_grammar::EntryId;
use sortal_image::stored;
use sortal_structures::{Place, Structure};

use super::Machine;
use super::store::Position;

#[derive(Debug, Clone, Copy, Default)]
pub struct Generating<'a> {
    /// The sign of each lexical entry.
    pub signs: &'a [Structure],
    pub max_chain_length: u32,
    pub has_met_chain_bound: bool,
    /// Whether to pause at each [`Point`].
    pub is_watched: bool,
}

/// A piece of the derivation in hand. They come in the order of the search, in which a head precedes its rule.
#[derive(Debug, Clone, Copy)]
pub enum Note {
    Word(EntryId, Place),
    /// A position among the grammar's rules, and the mother.
    Open(u32, Place),
    /// The phrase that was finished just before the open rule began is that rule's next daughter.
    PlaceHead,
    Close,
}

stored! {
    /// A place in the search that an explanation wants to see.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Point {
        /// The node is about to be generated.
        Goal,
        /// The node is the goal's meaning.
        Meaning,
        /// The node is a word or a rule's mother with that meaning.
        Pivot,
        /// The node tops a chain, which may be only foreseen, and is about to be unified with the goal.
        Top,
        /// Before and after a rule's `goal>` or `sem_goal>`.
        BeforeCondition,
        AfterCondition,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    pub point: Point,
    pub node: Place,
    pub goal: Place,
    pub routine: u32,
    pub step: u32,
}

impl Machine<'_> {
    pub fn notes(&self) -> &[Note] {
        &self.store.notes
    }

    pub(super) fn lengthen_chain(&mut self) -> bool {
        let length = &mut self.store.frames[self.position.frame as usize].chain_length;
        let is_at_bound = *length >= self.generating.max_chain_length;
        self.generating.has_met_chain_bound |= is_at_bound;
        *length += u32::from(!is_at_bound);
        !is_at_bound
    }

    /// Backtracking comes back to this very step, and leaves the mark as it is.
    pub(super) fn try_next_word(&mut self, node: Place, mark: u32) -> bool {
        let mark = (self.frame().marks + mark) as usize;
        let entry = self.store.marks[mark];
        let Some(sign) = self.generating.signs.get(entry as usize) else { return false };
        self.store.marks[mark] += 1;
        self.store.open_choice(Position { step: self.position.step - 1, ..self.position }, None);
        self.store.notes.push(Note::Word(EntryId(entry), node));
        self.work += sign.bytes() / 256;
        let sign = self.load(sign, 1);
        self.store.heap.unify(self.signature, node, sign).is_ok()
    }
}
