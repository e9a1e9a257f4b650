//! Builds the MRS that one match of a rule leaves.

use std::sync::Arc;

use smallvec::SmallVec;
use sortal_mrs::NO_SPAN;
use sortal_order::Order;
use sortal_semantics::{Bag, Link, Meaning, Relation, Term};
use sortal_structures::Type;

use crate::matching::Matcher;
use crate::rules::{NONE, Part, Role};

impl Matcher<'_> {
    /// The output's relations come last. Only the variables that the output mentions keep what matching told of them.
    pub fn output(&mut self) -> Meaning {
        let (rule, context, mark) = (self.rule, self.setting.context(), self.unifier.mark());
        let dropped = rule.nodes(Role::Droppable).iter().map(|&node| self.unifier.node(context, rule.shape, node));
        let dropped: SmallVec<[u32; 8]> = dropped.collect();
        let dropped = dropped.into_iter().filter(|&cell| self.unifier.cell(cell).found_as.is_none()).collect();
        let made = rule.relations(Part::Output).iter().map(|made| made.node);
        let links = rule.links(Part::Output).iter().flat_map(|link| link.ends);
        for node in made.chain(links).chain(rule.header().hooks[Part::Output as usize]).filter(|&node| node != NONE) {
            self.unifier.node(context, rule.shape, node);
        }
        for overwrite in rule.set.overwrites.get(rule.number) {
            let cell = self.unifier.node(context, rule.shape, overwrite.node);
            self.unifier.overwrite(cell, overwrite.ty);
        }
        let kept = vec![None; self.meaning.values.len()];
        let meaning = Builder { matcher: self, dropped, values: Vec::new(), made: Vec::new(), kept }.meaning();
        self.unifier.undo(mark);
        meaning
    }

    /// From the first to the last character of some matched relations.
    fn span(&self, matched: &[(u32, usize)]) -> Option<(i64, i64)> {
        let spans = matched.iter().map(|&(_, at)| self.meaning.bag.relations[at].span).filter(|span| span.0 >= 0);
        spans.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
    }
}

struct Builder<'m, 'a> {
    matcher: &'m Matcher<'a>,
    /// The cells that the rule wanted and the MRS lacks.
    dropped: SmallVec<[u32; 8]>,
    values: Vec<Arc<Term>>,
    /// The cells that have become values, each with its number.
    made: Vec<(u32, usize)>,
    /// The new number of each old value.
    kept: Vec<Option<usize>>,
}

impl Builder<'_, '_> {
    fn meaning(mut self) -> Meaning {
        let Matcher { rule, meaning, relations, handles, .. } = self.matcher;
        let [top, index] = rule.header().hooks[Part::Output as usize].map(|node| self.node(node));
        let made: SmallVec<[Relation; 2]> =
            rule.relations(Part::Output).iter().map(|made| self.relation(made.node)).collect();
        let tied = rule.links(Part::Output).iter().filter_map(|link| {
            Some(Link { left: self.node(link.ends[0])?, relation: link.relation, right: self.node(link.ends[1])? })
        });
        let tied: SmallVec<[Link; 2]> = tied.collect();

        let mut bag = Bag {
            top,
            index,
            relations: Vec::with_capacity(meaning.bag.relations.len() + made.len()),
            ..Bag::default()
        };
        let removed = &relations[..rule.relations(Part::Input).len()];
        for (_, old) in
            meaning.bag.relations.iter().enumerate().filter(|&(at, _)| removed.iter().all(|own| own.1 != at))
        {
            let (label, roles) =
                (self.keep(old.label), old.roles.iter().map(|&(role, value)| (role, self.keep(value))).collect());
            bag.relations.push(Relation { label, roles, ..*old });
        }
        bag.relations.extend(made);
        let removed = &handles[..rule.links(Part::Input).len()];
        let mut keep = |link: &Link| Link { left: self.keep(link.left), right: self.keep(link.right), ..*link };
        let left = meaning.bag.handles.iter().enumerate().filter(|(at, _)| !removed.contains(at));
        bag.handles = left.map(|(_, link)| keep(link)).chain(tied).collect();
        bag.individuals = meaning.bag.individuals.iter().map(keep).collect();
        Meaning { bag, values: self.values }
    }

    fn node(&mut self, node: u32) -> Option<usize> {
        self.value(self.matcher.unifier.reached(Some(node).filter(|&node| node != NONE)?)?)
    }

    fn value(&mut self, cell: u32) -> Option<usize> {
        if self.dropped.contains(&cell) {
            return None;
        } else if let Some(&(_, number)) = self.made.iter().find(|made| made.0 == cell) {
            return Some(number);
        }
        let Matcher { unifier, meaning, .. } = self.matcher;
        let term = unifier.term(cell, &self.dropped);
        self.values.push(match meaning.values.get(unifier.cell(cell).value as usize) {
            Some(old) if old.nodes == term.nodes && old.branches == term.branches => old.clone(),
            Some(old) => Arc::new(Term { name: old.name.clone(), ..term }),
            None => Arc::new(term),
        });
        self.made.push((cell, self.values.len() - 1));
        Some(self.values.len() - 1)
    }

    fn keep(&mut self, old: usize) -> usize {
        let Matcher { unifier, meaning, setting, .. } = self.matcher;
        *self.kept[old].get_or_insert_with(|| {
            let made = unifier.reached_value(old).and_then(|cell| self.made.iter().find(|made| made.0 == cell));
            let is_variable =
                |&number: &usize| setting.semantics.is_variable(setting.signature, self.values[number].ty());
            made.map(|made| made.1).filter(is_variable).unwrap_or_else(|| {
                self.values.push(meaning.values[old].clone());
                self.values.len() - 1
            })
        })
    }

    fn relation(&mut self, node: u32) -> Relation {
        let matcher = self.matcher;
        let Matcher { unifier, relations, rule, setting, .. } = matcher;
        let (geometry, cell) = (&setting.semantics.geometry, unifier.reached(node).expect("the output has been built"));
        let mut arcs: SmallVec<[_; 8]> = unifier.arcs(cell).collect();
        arcs.order();
        geometry.sort_roles(&mut arcs, |arc| arc.0);
        let at = |feature| arcs.iter().find(|arc| Some(arc.0) == feature).map(|arc| arc.1);
        let label = at(geometry.label).and_then(|cell| self.value(cell)).unwrap_or_else(|| {
            self.values.push(Arc::new(Term::atom(setting.semantics.handle_type)));
            self.values.len() - 1
        });
        let roles = arcs.iter().filter(|arc| !geometry.is_hidden(arc.0));
        let copied = relations.iter().find(|own| unifier.reached(own.0) == Some(cell)).map(std::slice::from_ref);
        let sources = [copied.unwrap_or_default(), &relations[..rule.relations(Part::Input).len()], relations];
        Relation {
            ty: unifier.cell(cell).ty,
            predicate: at(geometry.predicate).map_or(Type::TOP, |cell| unifier.cell(cell).ty),
            label,
            roles: roles.filter_map(|&(role, cell)| Some((role, self.value(cell)?))).collect(),
            span: sources.into_iter().find_map(|matched| matcher.span(matched)).unwrap_or(NO_SPAN),
        }
    }
}
