//! Matches one idiom rule against an MRS.

use smallvec::SmallVec;
use sortal_grammar::{Budget, Stop, compose};
use sortal_semantics::{Bag, Link, Nodes, Semantics, Semi};
use sortal_structures::{Feature, Heap, LocalStrings, Signature, Type};

use crate::rule::{Part, Rule, RuleRelation};

/// What is left of an MRS.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct State {
    relations: Vec<Fact>,
    handles: Vec<Link>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Fact {
    predicate: Type,
    /// The predicate's number in the SEM-I.
    known_as: Option<u32>,
    label: Option<usize>,
    roles: SmallVec<[(Feature, usize); 4]>,
}

impl State {
    pub fn predicates(&self) -> impl Iterator<Item = Type> {
        self.relations.iter().map(|fact| fact.predicate)
    }
}

/// A partial match: the node for each variable of the rule, and the positions of what it has matched, in order.
#[derive(Clone)]
struct Match {
    values: Vec<Option<usize>>,
    relations: Vec<usize>,
    handles: Vec<usize>,
}

pub(crate) struct Matcher<'a> {
    pub signature: &'a Signature,
    pub semantics: &'a Semantics,
    pub semi: Option<&'a Semi>,
    pub heap: &'a Heap,
    pub strings: &'a LocalStrings,
    pub nodes: Nodes,
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub budget: &'a Budget,
}

impl Matcher<'_> {
    pub fn start(&self, bag: &Bag) -> State {
        let relations =
            bag.relations.iter().map(|each| self.fact(each.predicate, Some(each.label), each.roles.clone()));
        State { relations: relations.collect(), handles: bag.handles.clone() }
    }

    fn fact(&self, predicate: Type, label: Option<usize>, roles: SmallVec<[(Feature, usize); 4]>) -> Fact {
        Fact { predicate, known_as: self.known_as(predicate), label, roles }
    }

    fn name(&self, predicate: Type) -> &str {
        self.semantics.predicate(self.signature, self.strings, predicate)
    }

    fn known_as(&self, predicate: Type) -> Option<u32> {
        self.semi?.find(self.name(predicate))
    }

    /// False only if a predicate that the rule needs is missing.
    pub fn may_apply(&self, rule: &Rule, state: &State) -> bool {
        rule.input.relations.iter().chain(&rule.context.relations).all(|wanted| {
            let known_as = self.known_as(wanted.predicate);
            wanted.pattern.is_some() || state.relations.iter().any(|fact| self.has_predicate(wanted, known_as, fact))
        })
    }

    fn has_predicate(&self, wanted: &RuleRelation, known_as: Option<u32>, fact: &Fact) -> bool {
        match self.semi {
            Some(semi) => known_as.zip(fact.known_as).is_some_and(|(a, b)| semi.are_compatible(a, b)),
            None => self.signature.unify(wanted.predicate, fact.predicate).is_some(),
        }
    }

    /// The result of each way in which the rule matches.
    pub fn apply(&self, rule: &Rule, state: &State) -> Result<Vec<State>, Stop> {
        let mut empty = Match { values: vec![None; rule.variables.len()], relations: Vec::new(), handles: Vec::new() };
        let hooks = [&rule.input, &rule.context].map(|part| [part.top.zip(self.top), part.index.zip(self.index)]);
        if !hooks.into_iter().flatten().flatten().all(|(own, node)| self.bind(rule, state, &mut empty, own, node)) {
            return Ok(Vec::new());
        }
        let matches = self.extend(rule, state, &rule.input, vec![empty])?;
        let has_filter = !rule.filter.relations.is_empty() || !rule.filter.handles.is_empty();
        let mut results = Vec::new();
        for found in self.extend(rule, state, &rule.context, matches)? {
            let is_filtered = has_filter && !self.extend(rule, state, &rule.filter, vec![found.clone()])?.is_empty();
            if !is_filtered && self.meets_flags(rule, &found) {
                results.push(self.result(rule, state, &found));
            }
        }
        Ok(results)
    }

    /// Every way to extend the matches by a part of the rule.
    fn extend(&self, rule: &Rule, state: &State, part: &Part, mut matches: Vec<Match>) -> Result<Vec<Match>, Stop> {
        for wanted in &part.relations {
            let (known_as, mut longer) = (self.known_as(wanted.predicate), Vec::new());
            for (at, fact) in state.relations.iter().enumerate() {
                let fits = match &wanted.pattern {
                    Some(pattern) => pattern.find(&compose(self.name(fact.predicate)), 0, self.budget)?.is_some(),
                    None => self.has_predicate(wanted, known_as, fact),
                };
                if !fits || !self.allows_roles(wanted, fact) {
                    continue;
                }
                // A role that the MRS lacks constrains nothing.
                let value = |role| fact.roles.iter().find(|own| own.0 == role).map(|own| own.1);
                let roles = wanted.roles.iter().filter_map(|&(role, own)| Some((own, value(role)?)));
                let pairs = roles.chain(fact.label.map(|label| (wanted.label, label)));
                for mut next in matches.iter().filter(|earlier| !earlier.relations.contains(&at)).cloned() {
                    next.relations.push(at);
                    if pairs.clone().all(|(own, node)| self.bind(rule, state, &mut next, own, node)) {
                        longer.push(next);
                    }
                }
                self.check(longer.len())?;
            }
            matches = longer;
        }
        for wanted in &part.handles {
            let mut longer = Vec::new();
            for (at, link) in state.handles.iter().enumerate().filter(|(_, link)| link.relation == wanted.relation) {
                for mut next in matches.iter().filter(|earlier| !earlier.handles.contains(&at)).cloned() {
                    next.handles.push(at);
                    let pairs = [(wanted.left, link.left), (wanted.right, link.right)];
                    if pairs.into_iter().all(|(own, node)| self.bind(rule, state, &mut next, own, node)) {
                        longer.push(next);
                    }
                }
                self.check(longer.len())?;
            }
            matches = longer;
        }
        Ok(matches)
    }

    fn check(&self, matches: usize) -> Result<(), Stop> {
        if matches > crate::idioms::MAX_STATES {
            return Err(Stop::limit(format!("an idiom rule matches in more than {} ways", crate::idioms::MAX_STATES)));
        }
        Ok(self.budget.check()?)
    }

    /// Whether one type of relation can have the roles of both.
    fn allows_roles(&self, wanted: &RuleRelation, fact: &Fact) -> bool {
        let mut introducers = fact.roles.iter().map(|&(role, _)| self.signature.introducer(role));
        introducers.try_fold(wanted.ty, |ty, introducer| self.signature.unify(ty, introducer)).is_some()
    }

    fn bind(&self, rule: &Rule, state: &State, found: &mut Match, variable: usize, node: usize) -> bool {
        let cursor = |node: usize| self.nodes.places[node].map(|place| self.heap.cursor(place));
        match *found.values[variable].get_or_insert(node) {
            earlier if earlier == node => cursor(node).is_none_or(|value| {
                let wanted = &rule.variables[variable];
                let fits = |path: &[Feature], ty| {
                    value.path(self.signature, path).is_none_or(|own| self.signature.unify(ty, own.ty()).is_some())
                };
                fits(&[], wanted.ty) && wanted.properties.iter().all(|(path, ty)| fits(path, *ty))
            }),
            // Equal constants count as one, and so do the two sides of a handle constraint.
            earlier => {
                let constant = |node| cursor(node).map(|at| at.ty()).filter(|&ty| self.signature.is_string(ty));
                let joins = |link: &Link| [(earlier, node), (node, earlier)].contains(&(link.left, link.right));
                constant(node).is_some() && constant(node) == constant(earlier) || state.handles.iter().any(joins)
            }
        }
    }

    fn meets_flags(&self, rule: &Rule, found: &Match) -> bool {
        let flagged = rule.variables.iter().zip(&found.values).filter(|(own, _)| own.must_equal || own.must_subsume);
        flagged.into_iter().all(|(own, value)| {
            value.and_then(|node| self.nodes.places[node]).is_some_and(|place| {
                let sort = crate::idioms::sort(self.signature, self.semantics, self.strings, self.heap.ty(place));
                sort == own.ty || !own.must_equal && self.signature.subsumes(own.ty, sort)
            })
        })
    }

    fn result(&self, rule: &Rule, state: &State, found: &Match) -> State {
        fn without<T: Clone>(items: &[T], removed: &[usize]) -> Vec<T> {
            items.iter().enumerate().filter(|(at, _)| !removed.contains(at)).map(|(_, item)| item.clone()).collect()
        }
        let mut relations = without(&state.relations, &found.relations[..rule.input.relations.len()]);
        let mut handles = without(&state.handles, &found.handles[..rule.input.handles.len()]);
        for made in &rule.output.relations {
            let roles = made.roles.iter().filter_map(|&(role, own)| Some((role, found.values[own]?))).collect();
            relations.push(self.fact(made.predicate, found.values[made.label], roles));
        }
        let link =
            |made: &Link| Some(Link { left: found.values[made.left]?, right: found.values[made.right]?, ..*made });
        handles.extend(rule.output.handles.iter().filter_map(link));
        State { relations, handles }
    }
}
