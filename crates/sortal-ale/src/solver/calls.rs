//! Enters routines, and tries a procedure's clauses in turn.
//!
//! A predicate such as `member/2` gives its nth answer from n calls deep. Returning through each of them would make all
//! its answers cost n² steps. So a call that is its routine's last step returns straight to where that routine would.

use sortal_structures::Type;

use super::store::{Frame, Position, Retry};
use super::{Machine, Op, SearchError};
use crate::syntax::NOWHERE;

impl Machine<'_> {
    /// Makes a frame for a routine whose arguments are among the registers, and returns its first position.
    pub(super) fn enter(&mut self, number: u32, arguments: u32, continuation: Option<Position>) -> Position {
        let (routine, store) = (&self.code.routines[number as usize], &mut *self.store);
        let (registers, marks) = (store.registers.len(), store.marks.len());
        store.registers.extend_from_within(arguments as usize..(arguments + routine.arity) as usize);
        store.registers.resize(registers + routine.registers as usize, store.heap.fresh(Type::TOP));
        for &variable in &routine.variables {
            store.registers[registers + variable as usize] = store.heap.fresh(Type::TOP);
        }
        store.marks.resize(marks + routine.marks as usize, 0);
        let mut frame = Frame {
            routine: number,
            registers: registers as u32,
            marks: marks as u32,
            continuation,
            ..Frame::default()
        };
        if let Some(next) = continuation {
            let caller = &store.frames[next.frame as usize];
            let is_last = caller.continuation.is_some() && leads_to_return(&self.code.ops, next.step);
            frame.returns_to = if is_last { caller.returns_to } else { next };
            frame.chain_length = caller.chain_length;
            frame.outer_step = caller.outer_step.or(Some(next.step - 1));
            // The library's loops are not the grammar's recursion.
            frame.depth = caller.depth + u32::from(!is_last || routine.at.file != NOWHERE.file);
        }
        store.frames.push(frame);
        Position { frame: store.frames.len() as u32 - 1, step: routine.start }
    }

    pub(super) fn call(&mut self, procedure: u32, arguments: u32) -> Result<bool, SearchError> {
        let callee = &self.code.procedures[procedure as usize];
        if callee.clauses.is_empty() {
            return if callee.may_be_empty { Ok(false) } else { Err(self.misuse(&callee.undefined())) };
        }
        let first = self.candidate(Retry { procedure, clause: 0, arguments });
        first.into_iter().for_each(|first| self.try_clause(first));
        Ok(first.is_some())
    }

    fn try_clause(&mut self, retry: Retry) {
        let height = self.store.choices.len() as u32;
        if let Some(next) = self.candidate(Retry { clause: retry.clause + 1, ..retry }) {
            self.store.open_choice(self.position, Some(next));
        }
        let routine = self.code.procedures[retry.procedure as usize].clauses[retry.clause as usize];
        self.position = self.enter(routine, retry.arguments, Some(self.position));
        let mark = self.frame().marks as usize;
        self.store.marks[mark] = height;
    }

    pub(super) fn backtrack(&mut self) -> bool {
        let Some(choice) = self.store.backtrack() else { return false };
        self.position = choice.position;
        choice.retry.into_iter().for_each(|retry| self.try_clause(retry));
        true
    }

    /// Puts the constraints that promoted nodes have come under ahead of the next step.
    pub(super) fn wake_constraints(&mut self) {
        while let Some(promotion) = self.store.heap.promotions.pop() {
            let constraints = self.code.constraints.get(promotion.to.index()).filter(|_| self.runs_constraints);
            for &(ty, routine) in constraints.into_iter().flatten().rev() {
                if !promotion.from.iter().any(|&earlier| self.signature.subsumes(ty, earlier)) {
                    self.store.registers.push(promotion.node);
                    self.position = self.enter(routine, self.store.registers.len() as u32 - 1, Some(self.position));
                }
            }
        }
    }
}

fn leads_to_return(ops: &[Op], mut step: u32) -> bool {
    loop {
        match ops[step as usize] {
            Op::Jump { to } if to > step => step = to,
            op => return matches!(op, Op::Return {}),
        }
    }
}
