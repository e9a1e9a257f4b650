//! Dependency MRS, whose links keep what the MRS says about scope.

use super::relations::Relations;
use super::{Graph, GraphKind, Link};

const FIRST_ID: usize = 10_000;

pub fn convert(relations: &Relations<'_>) -> Result<Graph, String> {
    let Relations { mrs, all, owners, below, .. } = relations;
    let (mut links, mut warnings) = (Vec::new(), relations.lost_constants());
    let mut top = None;
    if let Some(handle) = mrs.top {
        top = relations.representative(below[handle].unwrap_or(handle))?;
        if top.is_none() {
            warnings.push(format!("the top handle `{}` leads to no predication", relations.name(handle)));
        }
    }
    for (from, relation) in all.iter().enumerate() {
        if relation.own.is_none() && !relation.is_quantifier {
            warnings.push(format!("`{}` has no `ARG0`", relation.predicate()));
        }
        for &(ref role, value) in &relation.arguments {
            let (to, post) = match (owners[value].first(), below[value]) {
                (Some(&owner), _) if all[owner].label == relation.label => (owners[value].last(), "EQ"),
                (Some(_), _) => (owners[value].last(), "NEQ"),
                (None, None) => (relations.representatives[value].first(), "HEQ"),
                (None, Some(label)) => {
                    warnings.extend((!relations.is_label(label)).then(|| relations.broken(value, label)));
                    (relations.representatives[label].first(), "H")
                }
            };
            links.extend(to.map(|&to| Link { from, to, role: role.clone(), post: Some(post) }));
        }
    }
    // No argument shows that these share a scope.
    for (&to, others) in relations.labels.iter().filter_map(|&label| relations.representatives[label].split_first()) {
        links.extend(others.iter().map(|&from| Link { from, to, role: "MOD".to_owned(), post: Some("EQ") }));
    }
    let index = mrs.index.and_then(|index| owners[index].last().copied());
    let nodes = all.iter().zip(FIRST_ID..).map(|(relation, id)| relations.node(relation, id.to_string())).collect();
    Ok(Graph { kind: GraphKind::Dmrs, top, index, nodes, links, warnings })
}
