//! Elementary Dependency Structures, which keep the arguments and leave scope out.

use super::relations::Relations;
use super::{Graph, GraphKind, Link};

/// Each node's roles, with the nodes that fill them.
type Edges = Vec<Vec<(String, usize)>>;

pub fn convert(relations: &Relations<'_>) -> Result<Graph, String> {
    if let Some(relation) = relations.all.iter().find(|relation| relation.own.is_none() && !relation.is_quantifier) {
        return Err(format!("`{}` has no `ARG0`", relation.predicate()));
    }
    let mut warnings = relations.lost_constants();
    let top = top(relations, &mut warnings)?;
    let mut edges = arguments(relations, &mut warnings)?;
    join_modifiers(relations, &mut edges);
    let nodes = relations.all.iter().zip(ids(relations, &edges)).map(|(each, id)| relations.node(each, id)).collect();
    let mut links = Vec::new();
    for (from, own) in edges.into_iter().enumerate() {
        links.extend(own.into_iter().map(|(role, to)| Link { from, to, role, post: None }));
    }
    Ok(Graph { kind: GraphKind::Eds, top, index: None, nodes, links, warnings })
}

/// If the top handle leads nowhere, the scope of the index serves.
fn top(relations: &Relations<'_>, warnings: &mut Vec<String>) -> Result<Option<usize>, String> {
    let Relations { mrs, all, owners, below, .. } = relations;
    let constrained = mrs.top.and_then(|top| below[top]);
    if let Some((top, label)) = mrs.top.zip(constrained).filter(|&(_, label)| !relations.is_label(label)) {
        warnings.push(relations.broken(top, label));
    }
    let of_index = mrs.index.and_then(|index| owners[index].last()).map(|&owner| all[owner].label);
    let Some(label) = [constrained, mrs.top, of_index].into_iter().flatten().find(|&label| relations.is_label(label))
    else {
        warnings.push("neither the top handle nor the index leads to a predication".to_owned());
        return Ok(None);
    };
    relations.representative(label)
}

fn arguments(relations: &Relations<'_>, warnings: &mut Vec<String>) -> Result<Edges, String> {
    let Relations { all, owners, below, .. } = relations;
    let (mut edges, mut quantifiers) = (vec![Vec::new(); all.len()], vec![None; owners.len()]);
    for (from, relation) in all.iter().enumerate() {
        let Some(own) = relation.own else { continue };
        if relation.is_quantifier {
            quantifiers[own] = Some(from);
            continue;
        } else if owners[own][0] != from {
            let (predicate, name) = (relation.predicate(), relations.name(own));
            warnings.push(format!("`{predicate}` shares its `ARG0`, `{name}`, so its arguments are left out"));
            continue;
        }
        for &(ref role, value) in &relation.arguments {
            let to = match below[value] {
                Some(label) => {
                    warnings.extend((!relations.is_label(label)).then(|| relations.broken(value, label)));
                    relations.representative(label)?
                }
                None => relations.representative(value)?.or(owners[value].last().copied()),
            };
            edges[from].extend(to.map(|to| (role.clone(), to)));
        }
    }
    for (quantifier, owners) in quantifiers.into_iter().zip(owners) {
        if let Some((quantifier, &bound)) = quantifier.zip(owners.first()) {
            edges[quantifier].push(("BV".to_owned(), bound));
        }
    }
    Ok(edges)
}

/// In *nearly every dog*, only a shared label ties *nearly* to *every*. Such a predication gets an `ARG1`, if that role
/// is free and no path joins the two yet.
fn join_modifiers(relations: &Relations<'_>, edges: &mut Edges) {
    let component = components(edges);
    for (&head, others) in relations.labels.iter().filter_map(|&label| relations.representatives[label].split_first()) {
        let mut joined = vec![component[head]];
        for &other in others {
            let mut arguments = relations.all[other].arguments.iter();
            let is_free = arguments.all(|(role, value)| role != "ARG1" || relations.sort(*value) == "u");
            if is_free && !joined.contains(&component[other]) {
                joined.push(component[other]);
                edges[other].retain(|(role, _)| role != "ARG1");
                edges[other].push(("ARG1".to_owned(), head));
            }
        }
    }
}

/// For each node, one node that stands for all that are connected to it.
fn components(edges: &Edges) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..edges.len()).collect();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    for (from, own) in edges.iter().enumerate() {
        for &(_, to) in own {
            let (one, other) = (root(&mut parents, from), root(&mut parents, to));
            parents[one] = other;
        }
    }
    (0..edges.len()).map(|node| root(&mut parents, node)).collect()
}

/// A node is named after its `ARG0`. Quantifiers are `_1`, `_2` and so on, as are all but one of those that share an
/// `ARG0`. That one is the first that takes none of them as an argument.
fn ids(relations: &Relations<'_>, edges: &Edges) -> Vec<String> {
    let (mut ids, mut spare) = (vec![String::new(); edges.len()], (1..).map(|number| format!("_{number}")));
    for (id, _) in ids.iter_mut().zip(&relations.all).filter(|(_, relation)| relation.is_quantifier) {
        *id = spare.next().unwrap_or_default();
    }
    for (at, relation) in relations.all.iter().enumerate() {
        let Some(own) = relation.own.filter(|&own| relations.owners[own].first() == Some(&at)) else { continue };
        let owners = &relations.owners[own];
        let is_head = |owner: &&usize| !edges[**owner].iter().any(|(_, to)| owners.contains(to));
        let head = *owners.iter().find(is_head).unwrap_or(&at);
        for &owner in owners {
            ids[owner] = if owner == head { relations.name(own) } else { spare.next().unwrap_or_default() };
        }
    }
    ids
}
