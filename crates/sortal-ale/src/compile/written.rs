//! Reads a rule or an empty category.

use std::ops::Range;

use sortal_grammar::{Diagnostic, Location, suggest};

use super::Compiler;
use crate::description::Description;
use crate::report::Report;
use crate::syntax::Term;

/// A rule with more disjuncts than this is run by the solver, and not multiplied out.
const MAX_DISJUNCTS: usize = 64;
const KEYWORDS: [&str; 5] = ["cat", "cats", "goal", "sem_head", "sem_goal"];

pub enum Item {
    Daughter(Description),
    Daughters(Description),
    Goal(Term),
}

/// An empty category has no items.
pub struct Written {
    pub name: String,
    pub title: String,
    pub mother: Description,
    pub items: Vec<Item>,
    /// Among the items, the `sem_head>` with its `sem_goal>`s. Only a chain rule has one.
    pub head: Option<Range<usize>>,
    pub at: Location,
    pub is_sound: bool,
}

impl Written {
    /// The mother, then the daughters that are always there.
    pub fn signs(&self) -> Vec<Description> {
        let daughters =
            self.items.iter().filter_map(|item| if let Item::Daughter(sign) = item { Some(sign) } else { None });
        let mut signs: Vec<_> = [&self.mother].into_iter().chain(daughters).cloned().collect();
        signs.extend((signs.len() == 1 && !self.items.is_empty()).then(|| Description::anything(self.at)));
        signs
    }

    pub fn needs_solver(&self) -> bool {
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
    pub(super) fn read_rule(&mut self, term: &Term) -> Option<Written> {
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
        let head = semantic_head(body, &title, self.report());
        Some(Written { name, title, mother, items, head, at, is_sound: self.report().faults() == faults })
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

/// Finds the `sem_head>` and the `sem_goal>` on each side of it. ALE refuses any others; they parse all the same.
fn semantic_head(body: &[Term], title: &str, report: &mut Report) -> Option<Range<usize>> {
    let keyword = |position: usize| body.get(position)?.arguments().first()?.as_atom();
    let is_goal = |position| usize::from(keyword(position) == Some("sem_goal"));
    let head = (0..body.len()).find(|&position| keyword(position) == Some("sem_head"));
    let head = head.map(|head| head - head.checked_sub(1).map_or(0, is_goal)..head + 1 + is_goal(head + 1));
    for position in (0..body.len()).filter(|position| !head.as_ref().is_some_and(|head| head.contains(position))) {
        let message = match keyword(position) {
            Some("sem_head") => format!("{title} has a `sem_head>` already, so this one is taken as `cat>`"),
            Some("sem_goal") => "this `sem_goal>` is not next to a `sem_head>`, so it is taken as `goal>`".to_owned(),
            _ => continue,
        };
        report.warn(body[position].at, message);
    }
    head
}
