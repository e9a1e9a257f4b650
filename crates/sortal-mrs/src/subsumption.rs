//! Whether one MRS says all that another does: generation's final test.
//!
//! Each relation and constraint of the general MRS needs a partner of its own, and the variables must correspond one to
//! one. That is a search, and in the written order it would try every way to pair relations that look alike. So parts
//! are taken as their variables lead to them, which mostly leaves each a single candidate.

use std::collections::VecDeque;

use sortal_text::{Quoted, compose, is_same_name};

use crate::{Constraint, Mrs, Predication, Value};

/// The search gives up after trying so many partners.
const MAX_STEPS: usize = 20_000_000;

/// Relates the names in MRSs. It is not asked about names that differ only in case.
pub trait Order {
    fn predicate_subsumes(&self, general: &str, specific: &str) -> bool;
    /// For sorts, the values of properties, and constants that are types.
    fn value_subsumes(&self, general: &str, specific: &str) -> bool;
    /// For the relations of individual constraints.
    fn are_compatible(&self, one: &str, other: &str) -> bool;
    /// Whether individual constraints count at all.
    fn has_individual_constraints(&self) -> bool;
}

/// Why an MRS is not known to be subsumed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    /// What the specific MRS lacks, at the point where the search came furthest.
    #[error("{0}")]
    Lacks(String),
    #[error("comparing two MRSs takes more than {MAX_STEPS} steps")]
    GaveUp,
}

#[derive(Debug, Clone, Copy)]
enum Part<'a> {
    Hook(&'static str, usize),
    Predication(&'a Predication),
    Handles(&'a Constraint),
    Individuals(&'a Constraint),
}

/// Why two parts are no partners. The later a variant, the nearer they came.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle<'a> {
    Absent,
    OtherVariable(&'a str, usize),
    Role(&'a str),
    Constant(&'a str, &'a str),
    Sort(usize, &'a str),
    Property(usize, usize, Option<&'a str>),
}

/// An MRS that is ready to be tested against many others.
pub struct Subsumer<'a> {
    general: &'a Mrs,
    order: &'a dyn Order,
    parts: Vec<Part<'a>>,
}

fn parts(mrs: &Mrs) -> impl Iterator<Item = Part<'_>> {
    let hooks = [("TOP", mrs.top), ("INDEX", mrs.index)].into_iter();
    (hooks.filter_map(|(name, variable)| Some(Part::Hook(name, variable?))))
        .chain(mrs.predications.iter().map(Part::Predication))
        .chain(mrs.handle_constraints.iter().map(Part::Handles))
        .chain(mrs.individual_constraints.iter().map(Part::Individuals))
}

impl Part<'_> {
    fn variables(self) -> Vec<usize> {
        match self {
            Self::Hook(_, variable) => vec![variable],
            Self::Handles(constraint) | Self::Individuals(constraint) => vec![constraint.left, constraint.right],
            Self::Predication(predication) => {
                let variable =
                    |(_, value): &(_, Value)| if let Value::Variable(own) = value { Some(*own) } else { None };
                predication.arguments.iter().filter_map(variable).chain(predication.label).collect()
            }
        }
    }
}

impl<'a> Subsumer<'a> {
    pub fn new(general: &'a Mrs, order: &'a dyn Order) -> Self {
        let counts = |part: &Part<'_>| !matches!(part, Part::Individuals(_)) || order.has_individual_constraints();
        let all: Vec<Part<'a>> = parts(general).filter(counts).collect();
        let mut users = vec![Vec::new(); general.variables.len()];
        for (number, part) in all.iter().enumerate() {
            part.variables().into_iter().for_each(|variable| users[variable].push(number));
        }
        let (mut parts, mut is_taken) = (Vec::new(), vec![false; all.len()]);
        let mut waiting: VecDeque<usize> = (0..all.len()).filter(|&at| matches!(all[at], Part::Hook(..))).collect();
        let mut others = 0..all.len();
        while let Some(next) = waiting.pop_front().or_else(|| others.next()) {
            if !std::mem::replace(&mut is_taken[next], true) {
                parts.push(all[next]);
                all[next].variables().into_iter().for_each(|variable| waiting.extend(users[variable].drain(..)));
            }
        }
        Self { general, order, parts }
    }

    /// The specific MRS may have more relations, roles, properties and constraints.
    pub fn check(&self, specific: &Mrs) -> Result<(), Mismatch> {
        let offered: Vec<Part<'_>> = parts(specific).collect();
        let mut pairing = Pairing {
            general: self.general,
            specific,
            order: self.order,
            partners: vec![None; self.general.variables.len()],
            is_taken: vec![false; specific.variables.len()],
            trail: Vec::new(),
        };
        // For each part that has a partner: that partner, and the length of the trail before it.
        let (mut chosen, mut is_used) = (Vec::<(usize, usize)>::new(), vec![false; offered.len()]);
        let (mut from, mut furthest, mut steps) = (0, (0, Obstacle::Absent), 0);
        'parts: while let Some(&part) = self.parts.get(chosen.len()) {
            let mark = pairing.trail.len();
            furthest = furthest.max((chosen.len(), Obstacle::Absent));
            for candidate in (from..offered.len()).filter(|&candidate| !is_used[candidate]) {
                let Err(obstacle) = pairing.pair(part, offered[candidate]) else {
                    chosen.push((candidate, mark));
                    (is_used[candidate], from) = (true, 0);
                    continue 'parts;
                };
                furthest = furthest.max((chosen.len(), obstacle));
                pairing.undo(mark);
            }
            let Some((candidate, mark)) = chosen.pop() else {
                return Err(Mismatch::Lacks(self.explain(self.parts[furthest.0], furthest.1)));
            };
            pairing.undo(mark);
            (is_used[candidate], from, steps) = (false, candidate + 1, steps + 2 * offered.len());
            if steps > MAX_STEPS {
                return Err(Mismatch::GaveUp);
            }
        }
        Ok(())
    }

    fn explain(&self, part: Part<'_>, obstacle: Obstacle<'_>) -> String {
        let name = |variable: usize| &self.general.variables[variable].name;
        let part = match part {
            Part::Hook(hook, _) => format!("`{hook}`"),
            Part::Predication(predication) => format!("`{}`", predication.predicate),
            Part::Handles(own) | Part::Individuals(own) => {
                format!("`{} {} {}`", name(own.left), own.relation, name(own.right))
            }
        };
        match obstacle {
            Obstacle::Absent => format!("the result lacks {part}"),
            Obstacle::OtherVariable("", _) => format!("the result lacks {part} for those variables"),
            Obstacle::OtherVariable(role, variable) => {
                format!("in the result, the `{role}` of {part} is not `{}`", name(variable))
            }
            Obstacle::Role(role) => format!("in the result, {part} has no `{role}`"),
            Obstacle::Constant(role, wanted) => {
                format!("in the result, the `{role}` of {part} is not {}", Quoted(wanted))
            }
            Obstacle::Sort(variable, sort) => format!("in the result, `{}` is of the sort `{sort}`", name(variable)),
            Obstacle::Property(variable, number, found) => {
                let (property, wanted) = &self.general.variables[variable].properties[number];
                let found = found.map_or(format!("no `{property}`"), |found| format!("`{property}: {found}`"));
                format!("`{}` has `{property}: {wanted}`, but in the result it has {found}", name(variable))
            }
        }
    }
}

struct Pairing<'a> {
    general: &'a Mrs,
    specific: &'a Mrs,
    order: &'a dyn Order,
    /// For each general variable, the specific one that it stands for.
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
    /// The general variables that have a partner, in order.
    trail: Vec<usize>,
}

impl<'a> Pairing<'a> {
    fn undo(&mut self, mark: usize) {
        for variable in self.trail.drain(mark..) {
            self.partners[variable].take().into_iter().for_each(|partner| self.is_taken[partner] = false);
        }
    }

    fn pair(&mut self, general: Part<'a>, specific: Part<'a>) -> Result<(), Obstacle<'a>> {
        match (general, specific) {
            (Part::Hook(hook, own), Part::Hook(other_hook, other)) if hook == other_hook => {
                self.variable("", own, other)
            }
            (Part::Predication(own), Part::Predication(other)) => self.predication(own, other),
            (Part::Handles(own), Part::Handles(other)) if is_same_name(&own.relation, &other.relation) => {
                self.ends(own, other)
            }
            (Part::Individuals(own), Part::Individuals(other))
                if is_same_name(&own.relation, &other.relation)
                    || self.order.are_compatible(&own.relation, &other.relation) =>
            {
                self.ends(own, other)
            }
            _ => Err(Obstacle::Absent),
        }
    }

    fn ends(&mut self, own: &Constraint, other: &Constraint) -> Result<(), Obstacle<'a>> {
        self.variable("", own.left, other.left)?;
        self.variable("", own.right, other.right)
    }

    fn predication(&mut self, own: &'a Predication, other: &'a Predication) -> Result<(), Obstacle<'a>> {
        if own.predicate != other.predicate && !self.order.predicate_subsumes(&own.predicate, &other.predicate) {
            return Err(Obstacle::Absent);
        }
        if let Some(label) = own.label {
            self.variable("LBL", label, other.label.ok_or(Obstacle::Role("LBL"))?)?;
        }
        for (role, value) in &own.arguments {
            let (_, found) =
                other.arguments.iter().find(|(name, _)| is_same_name(name, role)).ok_or(Obstacle::Role(role))?;
            match (value, found) {
                (&Value::Variable(own), &Value::Variable(other)) => self.variable(role, own, other)?,
                (&Value::Variable(own), _) => return Err(Obstacle::OtherVariable(role, own)),
                (Value::Constant(own), Value::Constant(other)) if own == other || compose(own) == compose(other) => {}
                (Value::Type(own), Value::Type(other)) if self.subsumes(own, other) => {}
                (Value::Constant(own) | Value::Type(own), _) => return Err(Obstacle::Constant(role, own)),
            }
        }
        Ok(())
    }

    fn subsumes(&self, general: &str, specific: &str) -> bool {
        is_same_name(general, specific) || self.order.value_subsumes(general, specific)
    }

    fn variable(&mut self, role: &'a str, own: usize, other: usize) -> Result<(), Obstacle<'a>> {
        match self.partners[own] {
            Some(partner) if partner == other => return Ok(()),
            None if !self.is_taken[other] => {}
            _ => return Err(Obstacle::OtherVariable(role, own)),
        }
        let (wanted, found) = (&self.general.variables[own], &self.specific.variables[other]);
        if !self.subsumes(&wanted.sort, &found.sort) {
            return Err(Obstacle::Sort(own, &found.sort));
        }
        for (number, (property, value)) in wanted.properties.iter().enumerate() {
            let found =
                found.properties.iter().find(|(name, _)| is_same_name(name, property)).map(|(_, value)| value.as_str());
            if !found.is_some_and(|found| self.subsumes(value, found)) {
                return Err(Obstacle::Property(own, number, found));
            }
        }
        (self.partners[own], self.is_taken[other]) = (Some(other), true);
        self.trail.push(own);
        Ok(())
    }
}
