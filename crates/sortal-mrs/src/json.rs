//! Writes MRS JSON, as pyDelphin's `mrsjson` reads it.

use compact_str::CompactString;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Constraint, Mrs, Predication, Value, Variable};

/// A JSON value whose objects keep their keys in order.
enum Json<'a> {
    Text(&'a str),
    Owned(String),
    Number(usize),
    List(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Owned(text) => text.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::List(items) => serializer.collect_seq(items),
            Self::Object(members) => {
                let mut object = serializer.serialize_map(Some(members.len()))?;
                members.iter().try_for_each(|(key, value)| object.serialize_entry(key, value))?;
                object.end()
            }
        }
    }
}

impl Serialize for Mrs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let hook = [("top", self.top), ("index", self.index)];
        let mut members: Vec<_> =
            hook.iter().filter_map(|&(key, variable)| Some((key, self.name(variable?)))).collect();
        let handles = self.handle_constraints.iter().map(|constraint| self.constraint(constraint, "high", "low"));
        let individuals = self.individual_constraints.iter().map(|icon| self.constraint(icon, "left", "right"));
        members.extend([
            ("relations", Json::List(self.predications.iter().map(|each| self.predication(each)).collect())),
            ("constraints", Json::List(handles.chain(individuals).collect())),
            ("variables", Json::Object(self.variables.iter().map(|each| (&*each.name, variable(each))).collect())),
        ]);
        Json::Object(members).serialize(serializer)
    }
}

impl Mrs {
    fn name(&self, variable: usize) -> Json<'_> {
        Json::Text(&self.variables[variable].name)
    }

    fn predication<'a>(&'a self, predication: &'a Predication) -> Json<'a> {
        let argument = |(role, value): &'a (CompactString, Value)| match value {
            Value::Variable(variable) => (role.as_str(), self.name(*variable)),
            Value::Constant(text) | Value::Type(text) => (role.as_str(), Json::Text(text)),
        };
        let mut members = Vec::from_iter(predication.label.map(|label| ("label", self.name(label))));
        members.extend([
            ("predicate", Json::Owned(predication.normal_predicate())),
            ("arguments", Json::Object(predication.arguments.iter().map(argument).collect())),
        ]);
        if let Some((from, to)) = predication.characters() {
            members.push(("lnk", Json::Object(vec![("from", Json::Number(from)), ("to", Json::Number(to))])));
        }
        Json::Object(members)
    }

    fn constraint<'a>(&'a self, constraint: &'a Constraint, left: &'a str, right: &'a str) -> Json<'a> {
        let relation = ("relation", Json::Text(&constraint.relation));
        Json::Object(vec![relation, (left, self.name(constraint.left)), (right, self.name(constraint.right))])
    }
}

fn variable(variable: &Variable) -> Json<'_> {
    let mut members = vec![("type", Json::Text(&variable.sort))];
    if !variable.properties.is_empty() {
        let properties = variable.properties.iter().map(|(name, value)| (name.as_str(), Json::Text(value)));
        members.push(("properties", Json::Object(properties.collect())));
    }
    Json::Object(members)
}
