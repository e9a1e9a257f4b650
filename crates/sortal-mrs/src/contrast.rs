//! Says in a few words how two MRSs differ.

use sortal_order::Order;

use crate::Mrs;
use crate::facts::{Facts, Kind};

/// What only the first has, and what only the second has. Differences come in layers, and only the first layer that has
/// any is told: a new predicate brings new links with it, which are no news.
pub fn contrast(before: &Mrs, after: &Mrs) -> (Vec<String>, Vec<String>) {
    for (before, after) in statements(&Facts::of(before)).into_iter().zip(statements(&Facts::of(after))) {
        let mut all: Vec<(&String, isize)> = before.iter().map(|statement| (statement, -1)).collect();
        all.extend(after.iter().map(|statement| (statement, 1)));
        all.order();
        let (mut lost, mut gained) = (Vec::new(), Vec::new());
        for alike in all.chunk_by(|one, other| one.0 == other.0) {
            match alike.iter().map(|(_, weight)| weight).sum() {
                ..0_isize => lost.push(alike[0].0.clone()),
                0 => {}
                _ => gained.push(alike[0].0.clone()),
            }
        }
        if !(lost.is_empty() && gained.is_empty()) {
            return (lost, gained);
        }
    }
    Default::default()
}

/// The predicates, and the properties and links.
fn statements(mrs: &Facts) -> [Vec<String>; 2] {
    let names = names(mrs);
    let name = |variable: usize| {
        names[variable].map_or("nothing".to_owned(), |(_, role, predicate)| match role {
            "ARG0" => predicate.to_owned(),
            _ => format!("{role} of {predicate}"),
        })
    };
    let [mut predicates, mut details] = [Vec::new(), Vec::new()];
    for fact in &mrs.facts {
        let argument = |position: usize| name(fact.arguments[position]);
        match &fact.kind {
            Kind::Predication { predicate, roles } => {
                predicates.push(predicate.clone());
                for (position, role) in roles.iter().enumerate() {
                    let is_own =
                        names[fact.arguments[position]].is_some_and(|name| (name.1, name.2) == (role, predicate));
                    details.push(format!(
                        "{predicate} {role}: {}",
                        if is_own { "its own".to_owned() } else { argument(position) }
                    ));
                }
            }
            Kind::Hook(hook) => details.push(format!("{hook}: {}", argument(0))),
            Kind::Constraint(relation) => details.push(format!("{} {relation} {}", argument(0), argument(1))),
            Kind::Property(property) => details.push(format!("{} {property}", argument(0))),
        }
    }
    [predicates, details]
}

/// For each variable, the role and the predicate that introduce it, after a rank that is lowest for the best name.
fn names(mrs: &Facts) -> Vec<Option<(u8, &str, &str)>> {
    let mut names = vec![None; mrs.variables];
    for fact in &mrs.facts {
        let Kind::Predication { predicate, roles } = &fact.kind else { continue };
        let is_quantifier = roles.iter().any(|role| role == "RSTR");
        for (role, &variable) in roles.iter().zip(&fact.arguments) {
            let rank = if role == "ARG0" || role == "LBL" { u8::from(is_quantifier) } else { 2 };
            let name = (rank, role.as_str(), predicate.as_str());
            names[variable] = Some(names[variable].map_or(name, |known| name.min(known)));
        }
    }
    for fact in &mrs.facts {
        if let Kind::Hook(hook) = &fact.kind {
            names[fact.arguments[0]].get_or_insert((3, "ARG0", hook));
        }
    }
    names
}
