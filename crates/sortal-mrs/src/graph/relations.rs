//! What both graphs need to know of an MRS.
//!
//! A graph has no handles, so an arrow to a scope must end at one of the scope's predications: its representative. A
//! predication cannot be that if it modifies another of the scope, or something that such another outscopes.

use sortal_order::Order;

use super::GraphNode;
use crate::{Mrs, Predication, Value};

/// A predication, with its roles in upper case.
pub struct Relation<'a> {
    predication: &'a Predication,
    pub label: usize,
    /// The value of `ARG0`.
    pub own: Option<usize>,
    pub is_quantifier: bool,
    /// Without `ARG0` and constants.
    pub arguments: Vec<(String, usize)>,
}

/// The tables other than `all` and `labels` have a row for each variable.
pub struct Relations<'a> {
    pub mrs: &'a Mrs,
    pub all: Vec<Relation<'a>>,
    /// In the order of their first predications.
    pub labels: Vec<usize>,
    /// The predications that have it as their label.
    pub scopes: Vec<Vec<usize>>,
    /// The candidates among those, best first.
    pub representatives: Vec<Vec<usize>>,
    /// The predications other than quantifiers that have it as `ARG0`. In a well-formed MRS there is at most one.
    pub owners: Vec<Vec<usize>>,
    /// The label that a handle constraint puts under it.
    pub below: Vec<Option<usize>>,
}

impl<'a> Relation<'a> {
    fn new(predication: &'a Predication) -> Result<Self, String> {
        let label = predication.label.ok_or_else(|| format!("`{}` has no label", predication.predicate))?;
        let mut relation = Self { predication, label, own: None, is_quantifier: false, arguments: Vec::new() };
        for (role, value) in &predication.arguments {
            let role = role.as_str().to_uppercase();
            relation.is_quantifier |= role == "RSTR";
            match *value {
                Value::Variable(variable) if role == "ARG0" => relation.own = Some(variable),
                Value::Variable(variable) if role != "CARG" => relation.arguments.push((role, variable)),
                _ => {}
            }
        }
        Ok(relation)
    }

    pub fn predicate(&self) -> &str {
        &self.predication.predicate
    }

    fn constants(&self) -> impl Iterator<Item = (&str, &str)> {
        self.predication.arguments.iter().filter_map(|(role, value)| match value {
            Value::Constant(text) => Some((role.as_str(), text.as_str())),
            _ => None,
        })
    }
}

impl<'a> Relations<'a> {
    pub fn new(mrs: &'a Mrs) -> Result<Self, String> {
        let all = mrs.predications.iter().map(Relation::new).collect::<Result<Vec<_>, _>>()?;
        let rows = vec![Vec::new(); mrs.variables.len()];
        let (mut labels, mut scopes, mut owners) = (Vec::new(), rows.clone(), rows.clone());
        for (at, relation) in all.iter().enumerate() {
            if scopes[relation.label].is_empty() {
                labels.push(relation.label);
            }
            scopes[relation.label].push(at);
            if let Some(own) = relation.own.filter(|_| !relation.is_quantifier) {
                owners[own].push(at);
            }
        }
        let mut below = vec![None; mrs.variables.len()];
        mrs.handle_constraints.iter().for_each(|constraint| below[constraint.left] = Some(constraint.right));
        let mut relations = Self { mrs, all, labels, scopes, representatives: Vec::new(), owners, below };
        let outscoped = relations.outscoped();
        relations.representatives =
            relations.scopes.iter().map(|scope| relations.candidates(scope, &outscoped)).collect();
        Ok(relations)
    }

    pub fn name(&self, variable: usize) -> String {
        self.mrs.variables[variable].name.as_str().to_lowercase()
    }

    pub fn sort(&self, variable: usize) -> String {
        self.name(variable).trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned()
    }

    pub fn is_label(&self, variable: usize) -> bool {
        !self.scopes[variable].is_empty()
    }

    /// `None` if the variable is no label.
    pub fn representative(&self, label: usize) -> Result<Option<usize>, String> {
        match (self.representatives[label].first(), self.is_label(label)) {
            (None, true) => Err(format!("each predication labelled `{}` modifies another", self.name(label))),
            (first, _) => Ok(first.copied()),
        }
    }

    /// The warning for a handle constraint that leads nowhere.
    pub fn broken(&self, hole: usize, label: usize) -> String {
        format!("`{}` is constrained to `{}`, which labels no predication", self.name(hole), self.name(label))
    }

    /// A warning for each constant that no node can hold.
    pub fn lost_constants(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for relation in &self.all {
            for (role, _) in relation.constants().filter(|(role, _)| !role.eq_ignore_ascii_case("CARG")) {
                warnings.push(format!("the constant `{role}` of `{}` is left out", relation.predicate()));
            }
        }
        warnings
    }

    pub fn node(&self, relation: &Relation<'_>, id: String) -> GraphNode {
        let own = relation.own.filter(|_| !relation.is_quantifier);
        let constant = relation.constants().find(|(role, _)| role.eq_ignore_ascii_case("CARG"));
        GraphNode {
            id,
            predicate: relation.predication.normal_predicate(),
            span: relation.predication.characters(),
            sort: (!relation.is_quantifier).then(|| own.map_or_else(|| "u".to_owned(), |own| self.sort(own))),
            properties: own.map(|own| self.properties(own)).unwrap_or_default(),
            written_span: relation.predication.span,
            constant: constant.map(|(_, text)| text.to_owned()),
        }
    }

    fn properties(&self, variable: usize) -> Vec<(String, String)> {
        let properties = self.mrs.variables[variable].properties.iter();
        properties.map(|(name, value)| (name.as_str().to_uppercase(), value.as_str().to_lowercase())).collect()
    }

    /// The predications in the scopes that a predication takes as arguments.
    fn directly_under(&self, at: usize) -> Vec<usize> {
        let label = |&(_, value): &(String, usize)| if self.is_label(value) { Some(value) } else { self.below[value] };
        self.all[at].arguments.iter().filter_map(label).flat_map(|label| &self.scopes[label]).copied().collect()
    }

    /// For each predication, a bit for each that lies under it at any depth. Where scopes form a cycle, a predication
    /// gets what is known when the search comes round to it.
    fn outscoped(&self) -> Vec<Vec<u64>> {
        let count = self.all.len();
        let (mut under, mut is_seen) = (vec![vec![0_u64; count.div_ceil(64)]; count], vec![false; count]);
        for first in 0..count {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let mut path = vec![(first, self.directly_under(first), 0)];
            while let Some((upper, lower, done)) = path.last_mut() {
                let Some(&next) = lower.get(*done) else {
                    path.pop();
                    continue;
                };
                under[*upper][next / 64] |= 1 << (next % 64);
                if std::mem::replace(&mut is_seen[next], true) {
                    (0..under[next].len()).for_each(|word| under[*upper][word] |= under[next][word]);
                    *done += 1;
                } else {
                    path.push((next, self.directly_under(next), 0));
                }
            }
        }
        under
    }

    fn candidates(&self, scope: &[usize], outscoped: &[Vec<u64>]) -> Vec<usize> {
        let is_at_or_under =
            |target: usize, other: usize| target == other || outscoped[other][target / 64] >> (target % 64) & 1 == 1;
        let modifies_another = |at: usize| {
            let individuals = self.all[at].arguments.iter().filter(|(_, value)| "xeipu".contains(&self.sort(*value)));
            let mut targets = individuals.filter_map(|(_, value)| self.owners[*value].first());
            targets.any(|&target| scope.iter().any(|&other| other != at && is_at_or_under(target, other)))
        };
        let mut ranked: Vec<_> =
            scope.iter().filter(|&&at| !modifies_another(at)).map(|&at| (self.rank(&self.all[at]), at)).collect();
        ranked.order();
        ranked.into_iter().map(|(_, at)| at).collect()
    }

    /// Quantifiers and nouns come first, then events with a tense, then other events.
    fn rank(&self, relation: &Relation<'_>) -> usize {
        let is_tensed = |own| self.properties(own).iter().any(|(name, value)| name == "TENSE" && value != "untensed");
        match relation.own {
            _ if relation.is_quantifier => 0,
            Some(own) if self.sort(own) == "x" => 0,
            Some(own) if self.sort(own) == "e" => 2 - usize::from(is_tensed(own)),
            _ => 3,
        }
    }
}
