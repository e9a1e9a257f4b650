//! Which nodes of a matrix are open, and where each shared node is spelled out.
//!
//! A sign of a large grammar has thousands of features, so only some can be shown. Cutting at a fixed depth would hide
//! the paths that the reader asked for, and leave tags whose values show nowhere. So nodes are opened until the rows are
//! used up, and each shared node is spelled out at a place that is in view. The largest parts of a sign are seldom the
//! ones that a reader wants, so the parts that the grammar writes most about are opened first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::diagram::Diagram;

/// Opening a node opens about this many features below it.
const ROWS_PER_TOGGLE: usize = 16;
/// A list stays folded unless there are this many rows for each item.
const ROWS_PER_ITEM: usize = 16;

/// What a reader wants to see of a matrix.
#[derive(Debug, Clone, Default)]
pub struct View {
    /// About how many features show before any toggle.
    pub rows: usize,
    /// Paths of features whose values are in view, and stand out.
    pub marks: Vec<Vec<String>>,
    /// Whether the marks are clashes, and not the results of a search.
    pub are_clashes: bool,
    /// The `data-step`s to one more place that is in view and stands out. It may be empty.
    pub place: Vec<String>,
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

        let mut trails: Vec<Vec<Arc>> = view.marks.iter().map(|path| diagram.follow(path)).collect();
        let (marks, place) = (trails.concat(), diagram.trail(&view.place).filter(|trail| !trail.is_empty()));
        trails.splice(..0, place.clone());
        for trail in &trails {
            trail.iter().for_each(|&(node, _)| folding.open[node] = true);
            folding.marked_nodes[diagram.end(trail)] = true;
        }
        for toggle in &view.toggles {
            match diagram.trail(&toggle.steps).map(|trail| diagram.end(&trail)) {
                Some(node) if toggle.open => folding.unfold(diagram, &weights, node, ROWS_PER_TOGGLE),
                Some(node) => folding.open[node] = false,
                None => {}
            }
        }
        place.iter().flatten().for_each(|&(node, _)| folding.open[node] = true);
        folding.settle(diagram, &trails);
        folding.marked_arcs = marks;
        folding
    }

    /// The tag of a shared node. Tags are numbered as they are first asked for.
    pub fn tag(&mut self, diagram: &Diagram, node: usize) -> Option<usize> {
        let next = self.tags.len() + 1;
        diagram.shared[node].then(|| *self.tags.entry(node).or_insert(next))
    }

    /// Opens a node, and more below it while there are rows to spare: first by the grammar's attention, and then by
    /// weight. Items of lists come last.
    fn unfold(&mut self, diagram: &Diagram, weights: &[usize], start: usize, mut rows: usize) {
        let mut seen = vec![false; weights.len()];
        let (most_items, mut waiting) = (rows / ROWS_PER_ITEM, BinaryHeap::from([(Reverse(0), 0, 0, Reverse(start))]));
        while let Some((Reverse(lists), _, _, Reverse(node))) = waiting.pop() {
            let (parts, is_list) = (diagram.shapes[node].parts(), diagram.is_list(node));
            let fits = parts.len() <= if is_list { rows.min(most_items) } else { rows };
            if !std::mem::replace(&mut seen[node], true) && (node == start || fits) {
                rows = rows.saturating_sub(parts.len());
                self.open[node] = true;
                let lists = Reverse(lists + usize::from(is_list));
                waiting
                    .extend(parts.iter().map(|part| (lists, part.attention, weights[part.node], Reverse(part.node))));
            }
        }
    }

    /// Gives each node in view a home: on a marked path if it lies on one, and else where it is first met, outside lists
    /// if that can be.
    fn settle(&mut self, diagram: &Diagram, trails: &[Vec<Arc>]) {
        for trail in trails {
            for &arc in trail.iter().take_while(|&&(node, _)| self.open[node]) {
                self.homes[diagram.value(arc)].get_or_insert(arc);
            }
        }
        self.homes[diagram.root] = None;
        let (mut waiting, mut next) = (VecDeque::new(), Some(diagram.root));
        while let Some(node) = next {
            // A list of atoms takes no more room than its folded form.
            self.open[node] |= diagram.is_list(node) && diagram.is_flat(node);
            let arcs = (0..diagram.shapes[node].parts().len()).map(|part| (node, part)).filter(|_| self.open[node]);
            if diagram.is_list(node) {
                waiting.extend(arcs)
            } else {
                arcs.rev().for_each(|arc| waiting.push_front(arc))
            }
            let is_home = |&arc: &Arc| {
                diagram.value(arc) != diagram.root && *self.homes[diagram.value(arc)].get_or_insert(arc) == arc
            };
            next = std::iter::from_fn(|| waiting.pop_front()).find(is_home).map(|arc| diagram.value(arc));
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
        if diagram.is_list(node) {
            weights[node] = 1;
        }
        weights[parent] += weights[node];
    }
    weights
}
