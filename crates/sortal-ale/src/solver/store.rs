//! Everything that the solver changes.

use rustc_hash::FxHashMap;
use sortal_structures::{Checkpoint, Place, Structure, TrailedHeap};

use super::Note;
use super::index::ClauseIndex;

/// One running routine.
#[derive(Debug, Clone, Copy, Default)]
pub struct Frame {
    pub routine: u32,
    /// Where its registers and marks begin.
    pub registers: u32,
    pub marks: u32,
    /// What follows its call. The outermost routine has no caller.
    pub continuation: Option<Position>,
    /// The same, but past the callers that have nothing left to do.
    pub returns_to: Position,
    /// The step of the outermost routine that led to it.
    pub outer_step: Option<u32>,
    pub depth: u32,
    /// In generation, how many chain rules have applied since the pivot.
    pub chain_length: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Position {
    pub frame: u32,
    pub step: u32,
}

/// The next clause to try for a call.
#[derive(Debug, Clone, Copy)]
pub struct Retry {
    pub procedure: u32,
    pub clause: u32,
    /// Where the arguments are among the registers.
    pub arguments: u32,
}

/// A branch not yet taken, and the state to take it in.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    /// Where the branch starts, or with `retry` where the call returns to.
    pub position: Position,
    pub retry: Option<Retry>,
    heap: Checkpoint,
    lengths: [u32; 5],
}

/// One thread's scratch. It serves one signature, and one set of procedures, for life.
#[derive(Debug, Default)]
pub struct Store {
    pub(super) heap: TrailedHeap,
    pub(super) inequations: Vec<(Place, Place)>,
    pub(super) registers: Vec<Place>,
    pub(super) marks: Vec<u32>,
    pub(super) frames: Vec<Frame>,
    pub(super) choices: Vec<Choice>,
    pub(super) notes: Vec<Note>,
    /// The answers of each `findall` under way, which outlive backtracking.
    pub(super) bags: Vec<Vec<Structure>>,
    /// The memory of the answers taken out since the store was cleared.
    pub(super) answer_bytes: usize,
    /// For each large procedure that has been called. These outlive the search.
    pub(super) indexes: FxHashMap<u32, ClauseIndex>,
}

impl Store {
    pub(super) fn clear(&mut self) {
        self.heap.clear();
        self.truncate([0; 5]);
        self.choices.clear();
        self.bags.clear();
        self.answer_bytes = 0;
    }

    pub(super) fn bytes(&self) -> usize {
        let stacks = size_of_val(&self.registers[..]) + size_of_val(&self.frames[..]) + size_of_val(&self.choices[..]);
        self.heap.bytes() + stacks + size_of_val(&self.inequations[..]) + self.answer_bytes
    }

    pub(super) fn open_choice(&mut self, position: Position, retry: Option<Retry>) {
        let lengths =
            [self.inequations.len(), self.registers.len(), self.marks.len(), self.frames.len(), self.notes.len()];
        self.choices.push(Choice { position, retry, heap: self.heap.checkpoint(), lengths: lengths.map(|n| n as u32) });
    }

    /// Goes back to the latest choice, and closes it.
    pub(super) fn backtrack(&mut self) -> Option<Choice> {
        let choice = self.choices.pop()?;
        self.heap.undo(choice.heap);
        self.truncate(choice.lengths);
        Some(choice)
    }

    fn truncate(&mut self, [inequations, registers, marks, frames, notes]: [u32; 5]) {
        self.inequations.truncate(inequations as usize);
        self.registers.truncate(registers as usize);
        self.marks.truncate(marks as usize);
        self.frames.truncate(frames as usize);
        self.notes.truncate(notes as usize);
    }
}
