//! Compiles the rules a second time, for generation driven by semantic heads.
//!
//! Expanding rules from the top would loop on any rule that takes its own category as a daughter. So the search starts
//! at a *pivot*, which is a word, an empty category, or the mother of a rule without a `sem_head>`, and which has the
//! goal's meaning. From there it climbs to the goal through *chain rules*, which have one, and generates the sisters
//! on the way. A daughter that is generated in vain can cost any amount, so each step first looks ahead for a chain
//! of heads and mothers that could reach the goal at all.

use std::sync::Arc;

use sortal_grammar::{Diagnostic, Location, Sources};

use super::written::{Item, Written};
use crate::generate::{GENERATE, Generator, Routines};
use crate::report::FileNames;
use crate::resolve::{HEAD, TAIL};
use crate::solver::{Assembler, Language, Op, Point, Register};
use crate::source::{Section, Source};
use crate::syntax::NOWHERE;

const DEFAULT_CHAIN_LENGTH: u32 = 4;

/// These three take a node and the goal. They find a pivot, climb from a node, and look ahead from a node.
const PIVOT: &str = "$pivot";
const CLIMB: &str = "$climb";
const FORESEE: &str = "$foresee";
/// Generates each item of a list.
const DAUGHTERS: &str = "$daughters";

const NODE: Register = 0;
const GOAL: Register = 1;

pub fn generator(
    source: &Source,
    rules: &[(u32, Written)],
    sources: &Sources,
    assembler: &mut Assembler<'_>,
) -> Generator {
    let semantics = match semantics(source, assembler) {
        Ok(semantics) if assembler.resolver.report.faults() == 0 => semantics,
        other => return Generator::unable(other.err().unwrap_or_default()),
    };
    let generate = assembler.generate(&semantics);
    assembler.clause_of(CLIMB, None, Assembler::reach_goal);
    assembler.clause_of(FORESEE, None, Assembler::reach_goal);
    assembler.daughters_of_list();
    let (empty, others): (Vec<_>, Vec<_>) = rules.iter().partition(|(_, rule)| rule.items.is_empty());
    empty.iter().for_each(|(number, rule)| assembler.pivot_rule(*number, rule));
    assembler.pivot_word();
    for (number, rule) in others {
        match rule.head.clone() {
            Some(head) => assembler.chain_rule(*number, rule, head),
            None => assembler.pivot_rule(*number, rule),
        }
    }
    let same_meaning = assembler.routine("the `semantics` predicate".into(), NOWHERE, 2, |assembler| {
        assembler.share_meaning(&semantics, 0, 1);
    });
    Generator::new(Routines {
        code: Arc::new(assembler.code.clone()),
        generate,
        same_meaning,
        semantics,
        chain_length: source.chain_length.map_or(DEFAULT_CHAIN_LENGTH, |(length, _)| length),
        file_names: FileNames::of(sources),
    })
}

/// The name of the predicate that relates a sign to its meaning, or why there is none.
fn semantics(source: &Source, assembler: &mut Assembler<'_>) -> Result<String, String> {
    let (report, mut directives) = (&mut *assembler.resolver.report, source.terms(Section::Semantics));
    let Some(first) = directives.next() else {
        if let Some((_, at)) = source.chain_length {
            report.warn(at, "`chain_length` has no effect, since there is no `semantics` directive");
        }
        return Err("there is no `semantics` directive; write `semantics p.`, where \
                    `p(Sign,Meaning) if …` relates a sign to its meaning"
            .into());
    };
    for later in directives {
        report.add(
            Diagnostic::warning(later.at, "only the first `semantics` counts").with_related(first.at, "the first"),
        );
    }
    let relations = assembler.code.procedures.iter().filter(|procedure| {
        procedure.language == Language::Relation && procedure.arity == 2 && !procedure.clauses.is_empty()
    });
    let (name, mut known) = (&first.arguments()[0], relations.map(|relation| relation.name.as_str()));
    let cause = match name.as_atom() {
        Some(name) if known.clone().any(|known| known == name) => return Ok(name.to_owned()),
        Some(name) => format!("`semantics` names `{name}/2`, which no `if` clause defines"),
        None => "`semantics` must be followed by a predicate's name alone".to_owned(),
    };
    let warning = Diagnostic::warning(name.at, format!("{cause}, so the grammar cannot generate"));
    report.undefined(warning, name.name().unwrap_or_default(), &mut known);
    Err(cause)
}

impl Assembler<'_> {
    fn clause_of(&mut self, name: &str, rule: Option<&Written>, body: impl FnOnce(&mut Self)) -> u32 {
        let (title, at) = rule.map_or(("generation".to_owned(), NOWHERE), |rule| (rule.title.clone(), rule.at));
        let arity = if matches!(name, GENERATE | DAUGHTERS) { 1 } else { 2 };
        let (procedure, routine) =
            (self.procedure(Language::Library, name, arity), self.routine(title, at, arity, body));
        self.code.procedures[procedure as usize].clauses.push(routine);
        routine
    }

    fn go_to(&mut self, name: &str, arguments: &[Register]) {
        self.call(Language::Library, name, arguments, NOWHERE);
    }

    fn watch(&mut self, point: Point, node: Register, goal: Register, at: Location) {
        self.emit(Op::Watch { point, node, goal }, at);
    }

    fn check_inequations(&mut self) {
        self.emit(Op::CheckInequations {}, NOWHERE);
    }

    fn generate(&mut self, semantics: &str) -> u32 {
        self.clause_of(GENERATE, None, |assembler| {
            let (goal, pivot) = (0, assembler.fresh(NOWHERE));
            assembler.check_inequations();
            assembler.watch(Point::Goal, goal, goal, NOWHERE);
            assembler.share_meaning(semantics, goal, pivot);
            assembler.emit(Op::BeginChain {}, NOWHERE);
            assembler.go_to(PIVOT, &[pivot, goal]);
        })
    }

    /// Runs the `semantics` predicate forwards on one sign, and backwards on the other.
    fn share_meaning(&mut self, semantics: &str, from: Register, to: Register) {
        let meaning = self.fresh(NOWHERE);
        self.call(Language::Relation, semantics, &[from, meaning], NOWHERE);
        self.watch(Point::Meaning, meaning, from, NOWHERE);
        self.call(Language::Relation, semantics, &[to, meaning], NOWHERE);
        self.check_inequations();
    }

    fn reach_goal(&mut self) {
        self.watch(Point::Top, NODE, GOAL, NOWHERE);
        self.emit(Op::Unify { a: NODE, b: GOAL }, NOWHERE);
        self.check_inequations();
    }

    fn look_ahead(&mut self, node: Register) {
        self.negation(NOWHERE, |outer| outer.negation(NOWHERE, |inner| inner.go_to(FORESEE, &[node, GOAL])));
    }

    fn take_pivot(&mut self) {
        self.check_inequations();
        self.watch(Point::Pivot, NODE, GOAL, NOWHERE);
        self.look_ahead(NODE);
    }

    fn pivot_word(&mut self) {
        self.clause_of(PIVOT, None, |assembler| {
            let mark = assembler.counter();
            assembler.emit(Op::Word { node: NODE, mark }, NOWHERE);
            assembler.take_pivot();
            assembler.go_to(CLIMB, &[NODE, GOAL]);
        });
    }

    fn pivot_rule(&mut self, number: u32, rule: &Written) {
        self.clause_of(PIVOT, Some(rule), |assembler| {
            assembler.describe(&rule.mother, NODE);
            assembler.emit(Op::Open { rule: number, mother: NODE }, rule.at);
            assembler.take_pivot();
            rule.items.iter().for_each(|item| assembler.item(item));
            assembler.close_and_climb(NODE);
        });
    }

    fn chain_rule(&mut self, number: u32, rule: &Written, head: std::ops::Range<usize>) {
        let up_to_mother = |assembler: &mut Self, runs_goals: bool| {
            assembler.emit(Op::LengthenChain {}, rule.at);
            for item in &rule.items[head.clone()] {
                match item {
                    Item::Daughter(sign) => {
                        assembler.describe(sign, NODE);
                        assembler.check_inequations();
                    }
                    goal if runs_goals => assembler.item(goal),
                    _ => {}
                }
            }
            let mother = assembler.build(&rule.mother);
            assembler.check_inequations();
            mother
        };
        self.clause_of(FORESEE, Some(rule), |assembler| {
            let mother = up_to_mother(assembler, false);
            assembler.go_to(FORESEE, &[mother, GOAL]);
        });
        self.clause_of(CLIMB, Some(rule), |assembler| {
            let mother = up_to_mother(assembler, true);
            assembler.look_ahead(mother);
            assembler.emit(Op::Open { rule: number, mother }, rule.at);
            rule.items[..head.start].iter().for_each(|item| assembler.item(item));
            assembler.emit(Op::PlaceHead {}, rule.at);
            rule.items[head.end..].iter().for_each(|item| assembler.item(item));
            assembler.close_and_climb(mother);
        });
    }

    fn close_and_climb(&mut self, mother: Register) {
        self.emit(Op::Close {}, NOWHERE);
        self.go_to(CLIMB, &[mother, GOAL]);
    }

    fn item(&mut self, item: &Item) {
        let (procedure, description) = match item {
            Item::Daughter(sign) => (GENERATE, sign),
            Item::Daughters(list) => (DAUGHTERS, list),
            Item::Goal(goal) => {
                self.watch(Point::BeforeCondition, NODE, GOAL, goal.at);
                self.opaque_goal(goal, Language::Relation);
                return self.watch(Point::AfterCondition, NODE, GOAL, goal.at);
            }
        };
        let node = self.build(description);
        self.go_to(procedure, &[node]);
    }

    fn daughters_of_list(&mut self) {
        let signature = self.resolver.signature;
        let Some((head, tail)) = signature.find_feature(HEAD).zip(signature.find_feature(TAIL)) else { return };
        self.clause_of(DAUGHTERS, None, |assembler| {
            let exit = assembler.emit(Op::JumpIfEmpty { list: 0, to: 0 }, NOWHERE);
            for (feature, procedure) in [(head, GENERATE), (tail, DAUGHTERS)] {
                let value = assembler.get(0, feature, NOWHERE);
                assembler.go_to(procedure, &[value]);
            }
            assembler.land(exit);
        });
    }
}
