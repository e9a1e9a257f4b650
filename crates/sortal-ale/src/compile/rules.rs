//! Phrase-structure rules and empty categories.

use sortal_grammar::{Diagnostic, Grammar, Rule, RuleKind, Severity};
use sortal_structures::Structure;

use super::explain::Cause;
use super::written::{Item, Written};
use super::{Compiler, Question, define};
use crate::description::Description;
use crate::resolve::{HEAD, TAIL};
use crate::solver::{Assembler, Language, Op};
use crate::source::{Section, Source};

pub struct Rules {
    /// Those that can apply, each with the position of its first disjunct among the grammar's rules.
    pub written: Vec<(u32, Written)>,
    /// The routine of each of the grammar's rules, if parsing needs the solver.
    pub routines: Option<Vec<u32>>,
}

impl Compiler<'_> {
    /// Adds the rules.
    pub(super) fn rules(&mut self, source: &Source, needs_solver: bool, grammar: &mut Grammar) -> Rules {
        let written: Vec<Written> = source.terms(Section::Rules).filter_map(|term| self.read_rule(term)).collect();
        let needs_solver = needs_solver || written.iter().any(Written::needs_solver);
        let (mut routines, mut applicable) = (Vec::new(), Vec::new());
        for rule in written {
            let first = grammar.rules.len();
            let routine = needs_solver.then(|| assemble(&rule, &mut self.assembler));
            let signs = rule.signs();
            let places = [rule.at].into_iter().chain(signs[1..].iter().map(|daughter| daughter.at));
            let definitions: Vec<u32> = places.zip(&signs).map(|(at, sign)| define(grammar, at, sign)).collect();
            for structure in self.structures(&rule, signs, needs_solver) {
                let (name, kind, definitions) = (rule.name.clone(), RuleKind::Phrase, definitions.clone());
                grammar.rules.push(Rule {
                    name,
                    kind,
                    structure,
                    key: None,
                    spanning_only: false,
                    affix: None,
                    definitions,
                });
                routines.extend(routine);
            }
            applicable.extend((grammar.rules.len() > first).then_some((first as u32, rule)));
        }
        if self.report().faults() == 0 && grammar.lexicon.entries().len() != 0 {
            super::idle::warn_of_idle_rules(grammar, self.report());
        }
        Rules { written: applicable, routines: needs_solver.then_some(routines) }
    }

    /// A structure for each disjunct; or, if the solver runs the rule, one sketch of what is certain.
    fn structures(&mut self, rule: &Written, mut signs: Vec<Description>, is_sketch: bool) -> Vec<Structure> {
        if !rule.is_sound || !self.can_solve {
            return Vec::new();
        }
        let Written { title, at, .. } = rule;
        if rule.items.is_empty() && self.satisfiers(title, *at, &rule.mother).is_empty() {
            return Vec::new();
        }
        if is_sketch {
            signs = signs.iter().map(|sign| sign.certain(&mut |variable| variable)).collect();
        }
        let question = Question { title, at: *at, descriptions: &signs, runs_constraints: false };
        let Some(structures) = self.answers(question) else { return Vec::new() };
        if structures.is_empty() {
            let (diagnostic, cause) = self.explain(question, &format!("{title} can never apply"));
            // A feature that its type cannot have is a slip. Other clashes may be the grammar's way to switch a rule
            // off.
            let severity = if cause == Cause::Feature { Severity::Error } else { Severity::Warning };
            self.report().add(Diagnostic { severity, ..diagnostic });
        }
        structures
    }
}

/// Daughters and goals from left to right, and the mother, which is the routine's argument, last.
fn assemble(rule: &Written, assembler: &mut Assembler<'_>) -> u32 {
    assembler.routine(rule.title.clone(), rule.at, 1, |assembler| {
        for item in &rule.items {
            match item {
                Item::Goal(goal) => assembler.opaque_goal(goal, Language::Relation),
                Item::Daughter(sign) => {
                    let daughter = assembler.wait(None, sign.at);
                    assembler.describe(sign, daughter);
                    assembler.emit(Op::CheckInequations {}, sign.at);
                }
                Item::Daughters(list) => daughters(list, assembler),
            }
        }
        assembler.describe(&rule.mother, 0);
    })
}

/// A loop that takes a daughter for each item of a list.
fn daughters(list: &Description, assembler: &mut Assembler<'_>) {
    let (at, signature) = (list.at, assembler.resolver.signature);
    let features =
        signature.find_feature(HEAD).zip(signature.find_feature(TAIL)).filter(|_| assembler.code.lists.is_some());
    let Some((head, tail)) = features.or_else(|| assembler.resolver.lacks_lists(at)) else { return };
    let (rest, waited) = (assembler.fresh(at), assembler.register());
    let whole = assembler.build(list);
    assembler.emit(Op::Unify { a: whole, b: rest }, at);
    let top = assembler.emit(Op::CheckInequations {}, at);
    let exit = assembler.emit(Op::JumpIfEmpty { list: rest, to: 0 }, at);
    let daughter = assembler.wait(Some((rest, waited)), at);
    let item = assembler.get(waited, head, at);
    assembler.emit(Op::Unify { a: item, b: daughter }, at);
    assembler.emit(Op::Get { node: waited, feature: tail, value: rest }, at);
    assembler.emit(Op::Jump { to: top }, at);
    assembler.land(exit);
}
