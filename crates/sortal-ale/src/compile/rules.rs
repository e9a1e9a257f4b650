//! Phrase-structure rules and empty categories.

use sortal_grammar::{Diagnostic, Grammar, Location, Rule, RuleKind, Severity, suggest};
use sortal_structures::Structure;

use super::explain::Cause;
use super::{Compiler, Question, define};
use crate::description::Description;
use crate::report::Report;
use crate::resolve::{HEAD, TAIL};
use crate::solver::{Assembler, Language, Op};
use crate::source::{Section, Source};
use crate::syntax::Term;

/// A rule with more disjuncts than this is run by the solver, and not multiplied out.
const MAX_DISJUNCTS: usize = 64;
const KEYWORDS: [&str; 5] = ["cat", "cats", "goal", "sem_head", "sem_goal"];

enum Item {
    Daughter(Description),
    Daughters(Description),
    Goal(Term),
}

/// An empty category has no items.
struct Written {
    name: String,
    title: String,
    mother: Description,
    items: Vec<Item>,
    at: Location,
    is_sound: bool,
}

impl Written {
    /// The mother, then the daughters that are always there.
    fn signs(&self) -> Vec<Description> {
        let daughters =
            self.items.iter().filter_map(|item| if let Item::Daughter(sign) = item { Some(sign) } else { None });
        let mut signs: Vec<_> = [&self.mother].into_iter().chain(daughters).cloned().collect();
        signs.extend((signs.len() == 1 && !self.items.is_empty()).then(|| Description::anything(self.at)));
        signs
    }

    fn needs_solver(&self) -> bool {
        let disjuncts = self.signs().iter().try_fold(1, |count, sign| Some(sign.disjuncts()?.saturating_mul(count)));
        self.items.iter().any(|item| !matches!(item, Item::Daughter(_))) || disjuncts.is_none_or(|n| n > MAX_DISJUNCTS)
    }
}

pub fn name(term: &Term, report: &mut Report) -> Option<String> {
    let name = term.text().or(term.name().map(String::from));
    name.or_else(|| {
        report.error(term.at, "the name of a rule must be an atom, which begins with a small letter");
        None
    })
}

impl Compiler<'_> {
    /// Adds the rules. If the grammar needs the solver, this returns the routine of each.
    pub(super) fn rules(&mut self, source: &Source, needs_solver: bool, grammar: &mut Grammar) -> Option<Vec<u32>> {
        let written: Vec<Written> = source.terms(Section::Rules).filter_map(|term| self.read_rule(term)).collect();
        let needs_solver = needs_solver || written.iter().any(Written::needs_solver);
        let mut routines = Vec::new();
        for rule in &written {
            let routine = needs_solver.then(|| assemble(rule, &mut self.assembler));
            let signs = rule.signs();
            let places = [rule.at].into_iter().chain(signs[1..].iter().map(|daughter| daughter.at));
            let definitions: Vec<u32> = places.zip(&signs).map(|(at, sign)| define(grammar, at, sign)).collect();
            for structure in self.structures(rule, signs, needs_solver) {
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
        }
        if self.report().faults() == 0 && grammar.lexicon.entries().len() != 0 {
            super::idle::warn_of_idle_rules(grammar, self.report());
        }
        needs_solver.then_some(routines)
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
            // A feature that its type cannot have is a slip. Other clashes may be the grammar's way to switch a rule off.
            let severity = if cause == Cause::Feature { Severity::Error } else { Severity::Warning };
            self.report().add(Diagnostic { severity, ..diagnostic });
        }
        structures
    }

    fn read_rule(&mut self, term: &Term) -> Option<Written> {
        let (at, faults) = (term.at, self.report().faults());
        let (name, title, mother, body) = match term.arguments() {
            [name, rule] => {
                let name = self::name(name, self.report())?;
                let title = format!("the rule `{name}`");
                let Some(("===>", [mother, body])) = rule.parts() else {
                    self.report().error(rule.at, format!("{title} needs `Mother ===> Daughters`"));
                    return None;
                };
                (name, title, mother, body.conjuncts())
            }
            category => ("empty".into(), "this empty category".into(), category.first()?, &[][..]),
        };
        let mother = self.assembler.resolver.description(mother);
        let items: Vec<Item> = body.iter().filter_map(|item| self.read_item(item)).collect();
        if items.len() == body.len() && !body.is_empty() && items.iter().all(|item| matches!(item, Item::Goal(_))) {
            self.report().error_with_help(at, format!("{title} has no daughter"), "write `empty Description` instead");
        }
        Some(Written { name, title, mother, items, at, is_sound: self.report().faults() == faults })
    }

    fn read_item(&mut self, term: &Term) -> Option<Item> {
        let resolver = &mut self.assembler.resolver;
        let Some((">", [keyword, value])) = term.parts() else {
            let help = match term.arguments().first().and_then(Term::name) {
                Some(">") => "put the description after `cat>` in brackets",
                _ => "a description or a goal that holds a comma needs brackets",
            };
            resolver.report.error_with_help(term.at, "expected `cat>`, `cats>` or `goal>` and one term after it", help);
            return None;
        };
        match keyword.as_atom().unwrap_or_default() {
            "cat" | "sem_head" => Some(Item::Daughter(resolver.description(value))),
            "cats" => Some(Item::Daughters(resolver.description(value))),
            "goal" | "sem_goal" => {
                if let Some(cut) = value.subterms().find(|part| part.as_atom() == Some("!")) {
                    resolver.report.warn(cut.at, "ALE forbids a cut in a rule; here it cuts only within this `goal>`");
                }
                Some(Item::Goal(value.clone()))
            }
            other => {
                let unknown = Diagnostic::error(term.at, format!("`{other}>` is not part of a rule"));
                resolver.report.add(unknown.with_help(suggest(other, KEYWORDS)));
                None
            }
        }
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
    let (rest, waited) = (assembler.register(), assembler.register());
    assembler.emit(Op::Fresh { node: rest }, at);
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
