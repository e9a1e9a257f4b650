//! Which nodes of a matrix are open, and where each shared node is spelled out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::matrix::{Diagram, Shape};

/// Opening a node opens about this many features below it.
const ROWS_PER_TOGGLE: usize = 16;

/// What a reader wants to see of a matrix.
#[derive(Debug, Clone, Default)]
pub struct View {
    /// About how many features show before any toggle.
    pub rows: usize,
    /// Paths of features whose values are in view, and stand out.
    pub marks: Vec<Vec<String>>,
    /// Whether the marks are clashes, and not the results of a search.
    pub are_clashes: bool,
    /// Later ones override earlier ones.
    pub toggles: Vec<Toggle>,
}

impl View {
    /// Nothing is folded.
    pub fn whole() -> Self {
        Self { rows: usize::MAX, ..Self::default() }
    }
}

/// A click on a node.
#[derive(Debug, Clone, Deserialize)]
pub struct Toggle {
    /// The `data-step` of each group around the node, from the outside in.
    pub steps: Vec<String>,
    /// Whether to open it or to fold it.
    pub open: bool,
}

/// A node and one of its parts, by number.
pub type Arc = (usize, usize);

pub struct Folding {
    pub open: Vec<bool>,
    /// Where each node in view is drawn in full. Elsewhere its tag stands for it.
    pub homes: Vec<Option<Arc>>,
    pub marked_nodes: Vec<bool>,
    pub marked_arcs: Vec<Arc>,
    tags: FxHashMap<usize, usize>,
}

impl Folding {
    pub fn new(diagram: &Diagram, view: &View) -> Self {
        let count = diagram.shapes.len();
        let (open, marked_nodes) = (vec![false; count], vec![false; count]);
        let mut folding =
            Self { open, homes: vec![None; count], marked_nodes, marked_arcs: Vec::new(), tags: FxHashMap::default() };
        let weights = weights(diagram);
        folding.unfold(diagram, &weights, diagram.root, view.rows);

        let trails: Vec<Vec<Arc>> = view.marks.iter().map(|path| diagram.follow(path)).collect();
        for trail in &trails {
            trail.iter().for_each(|&(node, _)| folding.open[node] = true);
            folding.marked_nodes[trail.last().map_or(diagram.root, |&arc| diagram.value(arc))] = true;
        }
        for toggle in &view.toggles {
            let step = |node: usize, step: &String| {
                diagram.shapes[node].parts().iter().find(|part| part.step == *step).map(|part| part.node)
            };
            match toggle.steps.iter().try_fold(diagram.root, step) {
                Some(node) if toggle.open => folding.unfold(diagram, &weights, node, ROWS_PER_TOGGLE),
                Some(node) => folding.open[node] = false,
                None => {}
            }
        }
        folding.settle(diagram, &trails);
        folding.marked_arcs = trails.concat();
        folding
    }

    /// The tag of a shared node. Tags are numbered as they are first asked for.
    pub fn tag(&mut self, diagram: &Diagram, node: usize) -> Option<usize> {
        let next = self.tags.len() + 1;
        diagram.shared[node].then(|| *self.tags.entry(node).or_insert(next))
    }

    /// Opens a node, and the weightiest nodes below it while there are rows to spare.
    fn unfold(&mut self, diagram: &Diagram, weights: &[usize], start: usize, mut rows: usize) {
        let mut seen = vec![false; weights.len()];
        let mut waiting = BinaryHeap::from([(0, Reverse(start))]);
        while let Some((_, Reverse(node))) = waiting.pop() {
            let parts = diagram.shapes[node].parts();
            if !std::mem::replace(&mut seen[node], true) && (node == start || parts.len() <= rows) {
                rows = rows.saturating_sub(parts.len());
                self.open[node] = true;
                waiting.extend(parts.iter().map(|part| (weights[part.node], Reverse(part.node))));
            }
        }
    }

    /// Gives each node in view a home: on a marked path if it lies on one, and else as near the root as may be.
    fn settle(&mut self, diagram: &Diagram, trails: &[Vec<Arc>]) {
        let mut queue = VecDeque::from([diagram.root]);
        let Self { open, homes, .. } = self;
        let mut adopt = |arc: Arc, queue: &mut VecDeque<usize>| {
            let value = diagram.value(arc);
            if value != diagram.root && homes[value].is_none() {
                homes[value] = Some(arc);
                queue.push_back(value);
            }
        };
        for trail in trails {
            trail.iter().take_while(|&&(node, _)| open[node]).for_each(|&arc| adopt(arc, &mut queue));
        }
        while let Some(node) = queue.pop_front() {
            let shape = &diagram.shapes[node];
            // A list of atoms takes no more room than its folded form.
            open[node] |= matches!(shape, Shape::List { .. }) && diagram.is_flat(node);
            if open[node] {
                (0..shape.parts().len()).for_each(|part| adopt((node, part), &mut queue));
            }
        }
    }
}

/// For each node, how much lies nearer to it than to any other. What is inside lists counts for less: in a sign, that is
/// other signs and relations.
fn weights(diagram: &Diagram) -> Vec<usize> {
    let mut weights = vec![0; diagram.shapes.len()];
    let mut order = vec![(diagram.root, diagram.root)];
    weights[diagram.root] = 1;
    let mut next = 0;
    while let Some(&(node, _)) = order.get(next) {
        for part in diagram.shapes[node].parts() {
            if std::mem::replace(&mut weights[part.node], 1) == 0 {
                order.push((part.node, node));
            }
        }
        next += 1;
    }
    for &(node, parent) in order[1..].iter().rev() {
        if matches!(diagram.shapes[node], Shape::List { .. }) {
            weights[node] = 1;
        }
        weights[parent] += weights[node];
    }
    weights
}
