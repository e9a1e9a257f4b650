//! The parts of a graph that hang together. Nodes are numbers, and a link is a pair of them.

use sortal_order::Order;

/// For each node, the least one that a chain of links connects it with, in either direction.
pub fn least_connected(count: usize, links: &[(usize, usize)]) -> Vec<usize> {
    let mut lower = Vec::from_iter(0..count);
    let least = |lower: &mut [usize], mut node: usize| {
        while lower[node] != node {
            lower[node] = lower[lower[node]];
            node = lower[node];
        }
        node
    };
    for &(a, b) in links {
        let (a, b) = (least(&mut lower, a), least(&mut lower, b));
        lower[a.max(b)] = a.min(b);
    }
    for node in 0..count {
        lower[node] = lower[lower[node]];
    }
    lower
}

/// The strongly connected components that have a link inside them, by Kosaraju's method.
pub fn cycles(links: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let count = links.iter().map(|&(from, to)| from.max(to) + 1).max().unwrap_or(0);
    let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for &(from, to) in links {
        forward[from].push(to);
        backward[to].push(from);
    }
    let mut seen = vec![false; count];
    let finished: Vec<usize> = (0..count).flat_map(|start| post_order(&backward, start, &mut seen)).collect();
    seen.fill(false);
    let mut components = Vec::from_iter(finished.iter().rev().map(|&start| post_order(&forward, start, &mut seen)));
    components.retain(|nodes| nodes.len() > 1 || nodes.iter().any(|node| forward[*node].contains(node)));
    components.iter_mut().for_each(|nodes| nodes.order());
    components
}

/// The new nodes that a depth-first search finds, in the order in which it leaves them.
fn post_order(targets: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    let mut enter = |node: usize| (!std::mem::replace(&mut seen[node], true)).then(|| (node, targets[node].iter()));
    path.extend(enter(start));
    while let Some((node, rest)) = path.last_mut() {
        match rest.next() {
            Some(&next) => path.extend(enter(next)),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::{cycles, least_connected};

    const NODES: usize = 8;

    fn paths(links: &[(usize, usize)]) -> [[bool; NODES]; NODES] {
        let mut leads = [[false; NODES]; NODES];
        for _ in 0..NODES {
            for &(from, to) in links {
                leads[from] = std::array::from_fn(|end| leads[from][end] || end == to || leads[to][end]);
            }
        }
        leads
    }

    #[test]
    fn components_agree_with_the_transitive_closure() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let links = Vec::from_iter((0..round % 15).map(|_| (random.usize(..NODES), random.usize(..NODES))));
            let (leads, found) = (paths(&links), cycles(&links));
            let joins = paths(&Vec::from_iter(links.iter().flat_map(|&(a, b)| [(a, b), (b, a)])));
            for (a, least) in least_connected(NODES, &links).into_iter().enumerate() {
                assert_eq!((0..NODES).find(|&b| a == b || joins[a][b]), Some(least));
                let own = Vec::from_iter(found.iter().filter(|nodes| nodes.contains(&a)).flatten().copied());
                assert_eq!(own, Vec::from_iter((0..NODES).filter(|&b| leads[a][b] && leads[b][a])));
            }
        }
    }
}
