//! Finds the ways in which one rule matches an MRS.

use sortal_grammar::Stop;
use sortal_semantics::{Meaning, Relation, Shape};

use crate::index::Agenda;
use crate::rewriter::Setting;
use crate::rules::{NONE, Part, Role, Rule, RuleLink, RuleRelation};
use crate::unifier::Unifier;

/// How far into a variable its types are compared before anything is copied.
const GLANCE_DEPTH: usize = 3;

pub(crate) struct Matcher<'a> {
    pub setting: Setting<'a>,
    pub rule: Rule<'a>,
    pub meaning: &'a Meaning,
    agenda: &'a Agenda<'a>,
    pub unifier: &'a mut Unifier,
    /// The rule's nodes that have matched relations, each with the position of its relation. The input's come first.
    pub relations: Vec<(u32, usize)>,
    /// The positions of the handle constraints that have been matched, likewise.
    pub handles: Vec<usize>,
    steps: u32,
}

/// Is told of each match, and returns whether to stop.
pub(crate) type Visitor<'v, 'a> = &'v mut dyn FnMut(&mut Matcher<'a>) -> Result<bool, Stop>;

impl<'a> Matcher<'a> {
    pub fn new(
        setting: Setting<'a>,
        rule: Rule<'a>,
        meaning: &'a Meaning,
        agenda: &'a Agenda<'a>,
        unifier: &'a mut Unifier,
    ) -> Self {
        Self { setting, rule, meaning, agenda, unifier, relations: Vec::new(), handles: Vec::new(), steps: 0 }
    }

    /// Visits the matches in ACE's order: by the first relation of the rule, then by the second, and so on.
    pub fn run(&mut self, visit: Visitor<'_, 'a>) -> Result<(), Stop> {
        let (rule, bag) = (self.rule, &self.meaning.bag);
        let needed = rule.relations(Part::Input).iter().chain(rule.relations(Part::Context));
        let is_there =
            |wanted: &RuleRelation| bag.relations.iter().any(|own| self.agenda.passes(own.predicate, wanted.test));
        if !needed.clone().all(is_there) {
            return Ok(());
        }
        self.unifier.start(rule.shape.nodes.len(), self.meaning.values.len());
        for wanted in needed {
            if !bag.relations.iter().any(|relation| self.may_fit(wanted, relation)) {
                return Ok(());
            }
        }
        let mut hooks =
            rule.header().hooks[..Part::Filter as usize].iter().flat_map(|hook| hook.iter().zip([bag.top, bag.index]));
        if hooks.all(|(&node, value)| value.is_none_or(|value| self.bind(node, value))) && self.keeps_variables_apart()
        {
            self.extend(&[Part::Input, Part::Context], 0, &mut |matcher| {
                if !matcher.meets_flags() || matcher.is_filtered()? { Ok(false) } else { visit(matcher) }
            })?;
        }
        Ok(())
    }

    fn is_filtered(&mut self) -> Result<bool, Stop> {
        let has_filter = !self.rule.relations(Part::Filter).is_empty() || !self.rule.links(Part::Filter).is_empty();
        Ok(has_filter && self.extend(&[Part::Filter], 0, &mut |matcher| Ok(matcher.meets_flags()))?)
    }

    /// Matches the relations of some parts and then their constraints, from the one at `next`. Returns whether to stop.
    fn extend(&mut self, parts: &[Part], next: usize, visit: Visitor<'_, 'a>) -> Result<bool, Stop> {
        self.steps += 1;
        if self.steps.is_multiple_of(256) {
            self.setting.budget.check()?;
        }
        let (rule, bag, mark) = (self.rule, &self.meaning.bag, self.unifier.mark());
        let relations = || parts.iter().flat_map(|&part| rule.relations(part));
        if let Some(wanted) = relations().nth(next) {
            for (at, relation) in bag.relations.iter().enumerate() {
                if self.relations.iter().any(|&(_, taken)| taken == at) || !self.may_fit(wanted, relation) {
                    continue;
                }
                self.relations.push((wanted.node, at));
                let stops = self.fits(wanted, relation) && self.extend(parts, next + 1, visit)?;
                self.relations.pop();
                self.unifier.undo(mark);
                if stops {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let link = parts.iter().flat_map(|&part| rule.links(part)).nth(next - relations().count());
        let Some(&RuleLink { ends: [left, right], relation }) = link else { return visit(self) };
        for (at, link) in bag.handles.iter().enumerate() {
            if link.relation != relation
                || self.handles.contains(&at)
                || !self.may_bind(left, link.left)
                || !self.may_bind(right, link.right)
            {
                continue;
            }
            self.handles.push(at);
            let fits = self.bind(left, link.left) && self.bind(right, link.right) && self.keeps_variables_apart();
            let stops = fits && self.extend(parts, next + 1, visit)?;
            self.handles.pop();
            self.unifier.undo(mark);
            if stops {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// False only if the relation does not match. It copies nothing.
    fn may_fit(&mut self, wanted: &RuleRelation, relation: &Relation) -> bool {
        let label = self.setting.semantics.geometry.label.map(|label| (label, relation.label));
        self.agenda.passes(relation.predicate, wanted.test)
            && relation.roles.iter().chain(&label).all(|&(role, value)| {
                self.rule.shape.get(wanted.node, role).is_none_or(|node| self.may_bind(node, value))
            })
    }

    fn may_bind(&mut self, node: u32, value: usize) -> bool {
        match self.unifier.reached(node).map(|cell| self.unifier.cell(cell).value) {
            Some(earlier) if earlier != NONE => earlier as usize == value || self.may_merge(earlier as usize, value),
            _ => self.glance(node, self.meaning.values[value].shape(), 0, GLANCE_DEPTH),
        }
    }

    fn glance(&mut self, node: u32, term: Shape<'_>, at: u32, depth: usize) -> bool {
        let rule = self.rule.shape;
        self.unifier.heap.unify_types(self.setting.signature, rule.ty(node), term.ty(at)).is_some()
            && (depth == 0
                || rule.branches(node).iter().all(|branch| {
                    term.get(at, branch.feature).is_none_or(|below| self.glance(branch.node, term, below, depth - 1))
                }))
    }

    fn fits(&mut self, wanted: &RuleRelation, relation: &Relation) -> bool {
        let (geometry, context) = (&self.setting.semantics.geometry, self.setting.context());
        let own = self.unifier.fresh(relation.ty, true);
        if let Some(feature) = geometry.predicate {
            let predicate = self.unifier.fresh(relation.predicate, true);
            self.unifier.attach(own, feature, predicate);
        }
        for &(role, value) in relation.roles.iter().chain(&geometry.label.map(|label| (label, relation.label))) {
            let cell = self.unifier.value(value, &self.meaning.values[value]);
            self.unifier.attach(own, role, cell);
        }
        let wanted = self.unifier.node(context, self.rule.shape, wanted.node);
        self.unifier.unify(context, own, wanted) && self.keeps_variables_apart()
    }

    fn bind(&mut self, node: u32, value: usize) -> bool {
        let context = self.setting.context();
        node == NONE || {
            let cell = self.unifier.value(value, &self.meaning.values[value]);
            let wanted = self.unifier.node(context, self.rule.shape, node);
            self.unifier.unify(context, cell, wanted)
        }
    }

    /// Constants may become one, and so may the two ends of a `qeq`.
    fn may_merge(&self, one: usize, other: usize) -> bool {
        let Setting { signature, semantics, rules, .. } = self.setting;
        let is_constant = |value: usize| !semantics.is_variable(signature, self.meaning.values[value].ty());
        let mut links = self
            .meaning
            .bag
            .handles
            .iter()
            .filter(|link| [(one, other), (other, one)].contains(&(link.left, link.right)));
        is_constant(one) && is_constant(other)
            || rules.bridges_qeqs
                && links.any(|link| !signature.is_string(link.relation) && signature.name(link.relation) == "qeq")
    }

    fn keeps_variables_apart(&self) -> bool {
        let merged = &self.unifier.merged;
        let is_variable = |value: u32| {
            self.setting.semantics.is_variable(self.setting.signature, self.meaning.values[value as usize].ty())
        };
        merged.iter().enumerate().all(|(at, &[one, other])| {
            let is_third = || merged[..at].iter().flatten().any(|&earlier| earlier == one || earlier == other);
            self.may_merge(one as usize, other as usize) && !(is_variable(one) && is_third())
        })
    }

    fn meets_flags(&self) -> bool {
        let Setting { signature, semantics, .. } = self.setting;
        let meets = |node: u32, is_exact: bool| {
            let Some(cell) = self.unifier.reached(node) else { return false };
            let Some(found) = self.unifier.cell(cell).found_as else { return false };
            let [wanted, found] = [self.rule.shape.ty(node), found].map(|ty| semantics.representative(signature, ty));
            (wanted == found || !is_exact && signature.subsumes(wanted, found)) && !self.fills_missing_role(cell)
        };
        self.rule.nodes(Role::Equal).iter().all(|&node| meets(node, true))
            && self.rule.nodes(Role::Subsume).iter().all(|&node| meets(node, false))
    }

    /// Whether the rule has this cell in a role that the matching relation lacks.
    fn fills_missing_role(&self, cell: u32) -> bool {
        self.relations.iter().any(|&(node, at)| {
            let roles = &self.meaning.bag.relations[at].roles;
            self.rule.shape.branches(node).iter().any(|branch| {
                self.unifier.reached(branch.node) == Some(cell)
                    && !self.setting.semantics.geometry.is_hidden(branch.feature)
                    && roles.iter().all(|&(role, _)| role != branch.feature)
            })
        })
    }
}
