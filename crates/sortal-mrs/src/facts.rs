//! An MRS as comparison sees it: a set of facts about variables.

use sortal_order::Order;
use sortal_text::{Quoted, compose, fold_case};

use crate::{Mrs, Predication, Value};

/// What remains without the names of variables, the order of predications, character spans, and the spelling
/// conventions that differ between parsers.
#[derive(Debug, Clone)]
pub struct Facts<K = Kind> {
    pub facts: Vec<Fact<K>>,
    pub variables: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact<K = Kind> {
    pub kind: K,
    /// Variables are numbered from zero.
    pub arguments: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The predicate includes the constants. The roles are those of the arguments, and are sorted.
    Predication { predicate: String, roles: Vec<String> },
    /// `TOP` or `INDEX`.
    Hook(String),
    /// Such as `qeq`.
    Constraint(String),
    /// Such as `TENSE: past`, or `sort e`.
    Property(String),
}

impl Facts {
    pub(crate) fn of(mrs: &Mrs) -> Self {
        let mut facts: Vec<Fact> = mrs.predications.iter().map(predication).collect();
        for (hook, variable) in [("TOP", mrs.top), ("INDEX", mrs.index)] {
            facts.extend(variable.map(|variable| Fact { kind: Kind::Hook(hook.into()), arguments: vec![variable] }));
        }
        for constraint in mrs.handle_constraints.iter().chain(&mrs.individual_constraints) {
            let kind = Kind::Constraint(constraint.relation.as_str().to_lowercase());
            facts.push(Fact { kind, arguments: vec![constraint.left, constraint.right] });
        }
        for (number, variable) in mrs.variables.iter().enumerate() {
            let properties = variable.properties.iter();
            let properties = properties
                .map(|(name, value)| format!("{}: {}", name.to_uppercase(), fold_case(value.trim_matches('"'))));
            let texts = properties.chain([format!("sort {}", variable.sort.to_lowercase())]);
            facts.extend(texts.map(|text| Fact { kind: Kind::Property(text), arguments: vec![number] }));
        }
        Self { facts, variables: mrs.variables.len() }
    }
}

fn predication(predication: &Predication) -> Fact {
    let name = fold_case(&predication.predicate);
    let mut predicate = name.strip_suffix("_rel").unwrap_or(&name).to_owned();
    let mut arguments = Vec::from_iter(predication.label.map(|label| ("LBL".to_owned(), label)));
    let mut constants = Vec::new();
    for (role, value) in &predication.arguments {
        let role = role.as_str().to_uppercase();
        match value {
            Value::Variable(variable) => arguments.push((role, *variable)),
            Value::Constant(text) => constants.push(format!(" {role}: {}", Quoted(&compose(text)))),
            Value::Type(name) => constants.push(format!(" {role}: {name}")),
        }
    }
    arguments.order();
    constants.order();
    predicate.extend(constants);
    let (roles, arguments) = arguments.into_iter().unzip();
    Fact { kind: Kind::Predication { predicate, roles }, arguments }
}
