//! Descriptions, with their types and features looked up.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sortal_grammar::Location;
use sortal_structures::{Feature, Instruction, Step, Type};

#[derive(Debug, Clone)]
pub struct Description {
    pub form: Form,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub enum Form {
    Is(Type),
    Variable(u32),
    /// The first describes this node, and each later one the node that the path leads to from the one before.
    Along(Vec<Feature>, Vec<Description>),
    /// The features of a list's head and tail; then its items, and last what follows them.
    List(Feature, Feature, Vec<Description>),
    All(Vec<Description>),
    Any(Vec<Description>),
    Differs(Box<Description>),
    Function(Rc<str>, Vec<Description>),
}

impl Description {
    pub fn anything(at: Location) -> Self {
        Self { form: Form::All(Vec::new()), at }
    }

    pub fn under(path: Vec<Feature>, value: Self, at: Location) -> Self {
        Self { form: Form::Along(path, vec![Self::anything(at), value]), at }
    }

    fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Is(_) | Form::Variable(_) => &[],
            Form::Differs(other) => std::slice::from_ref(other),
            Form::Along(_, parts)
            | Form::List(_, _, parts)
            | Form::All(parts)
            | Form::Any(parts)
            | Form::Function(_, parts) => parts,
        }
    }

    /// How many conjunctive descriptions this stands for, unless it needs more than unification.
    pub fn disjuncts(&self) -> Option<usize> {
        let mut parts = self.parts().iter().map(Self::disjuncts);
        match self.form {
            Form::Differs(_) | Form::Function(..) => None,
            Form::Any(_) => parts.try_fold(0, |sum, part| Some(part?.saturating_add(sum))),
            _ => parts.try_fold(1, |product, part| Some(part?.saturating_mul(product))),
        }
    }

    pub fn is_conjunctive(&self) -> bool {
        self.disjuncts() == Some(1)
    }

    /// What holds of every solution: the description without its disjunctions, inequations and functions. Its
    /// variables are renamed.
    pub fn certain(&self, rename: &mut impl FnMut(u32) -> u32) -> Self {
        let mut parts = || self.parts().iter().map(|part| part.certain(rename)).collect();
        let form = match &self.form {
            Form::Is(ty) => Form::Is(*ty),
            Form::Variable(number) => Form::Variable(rename(*number)),
            Form::Along(path, _) => Form::Along(path.clone(), parts()),
            Form::List(head, tail, _) => Form::List(*head, *tail, parts()),
            Form::All(_) => Form::All(parts()),
            Form::Any(_) | Form::Differs(_) | Form::Function(..) => Form::All(Vec::new()),
        };
        Self { form, at: self.at }
    }

    /// What is [`certain`](Self::certain), as instructions with the lines that are in the file of `home`.
    pub fn instructions(&self, home: Location) -> Vec<Instruction> {
        let mut writer = InstructionWriter { steps: Vec::new(), tags: FxHashMap::default(), line: 0, home };
        writer.write(self);
        writer.steps
    }
}

struct InstructionWriter {
    steps: Vec<Instruction>,
    tags: FxHashMap<u32, u32>,
    line: u32,
    home: Location,
}

impl InstructionWriter {
    fn step(&mut self, step: Step, at: Location) {
        if at.file == self.home.file && std::mem::replace(&mut self.line, at.line) != at.line {
            self.steps.push(Step::Line(at.line).into());
        }
        self.steps.push(step.into());
    }

    fn leave(&mut self, count: usize) {
        self.steps.push(Step::Leave(count as u32).into());
    }

    fn write(&mut self, description: &Description) {
        let at = description.at;
        match &description.form {
            Form::Is(ty) => self.step(Step::Is(*ty), at),
            Form::Variable(number) => {
                let next = self.tags.len() as u32;
                let tag = *self.tags.entry(*number).or_insert(next);
                self.step(Step::Tag(tag), at);
            }
            Form::Along(path, parts) => {
                self.write(&parts[0]);
                for part in &parts[1..] {
                    path.iter().for_each(|&feature| self.step(Step::Enter(feature), at));
                    self.write(part);
                }
                self.leave(path.len() * (parts.len() - 1));
            }
            Form::List(head, tail, parts) => {
                let last = parts.len() - 1;
                for item in &parts[..last] {
                    self.step(Step::Enter(*head), item.at);
                    self.write(item);
                    self.leave(1);
                    self.step(Step::Enter(*tail), item.at);
                }
                self.write(&parts[last]);
                self.leave(last);
            }
            Form::All(parts) => parts.iter().for_each(|part| self.write(part)),
            Form::Any(_) | Form::Differs(_) | Form::Function(..) => {}
        }
    }
}
