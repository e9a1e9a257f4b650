//! A structure as a matrix shows it, with its lists made flat.

use std::cmp::Reverse;
use std::collections::{HashMap, VecDeque};

use sortal_grammar::{ListNames, Node, named_node};
use sortal_order::Order;

use crate::folding::{Arc, Folding, View};
use crate::text_matrix::Matrix;

/// Drawing is by recursion, so a node that lies deeper than this stays folded.
pub const MAX_DEPTH: usize = 100;

/// A feature's value, a list's item, or its tail.
pub struct Part {
    /// The features that lead to it.
    pub step: String,
    pub node: usize,
    /// See [`Diagram::arrange`].
    pub attention: usize,
}

pub enum Shape {
    Features(Vec<Part>),
    List { parts: Vec<Part>, has_tail: bool },
}

impl Part {
    fn new(step: String, node: usize) -> Self {
        Self { step, node, attention: 0 }
    }
}

impl Shape {
    pub fn parts(&self) -> &[Part] {
        let (Self::Features(parts) | Self::List { parts, .. }) = self;
        parts
    }
}

/// A structure that is ready to be drawn, in any [`View`].
pub struct Diagram {
    nodes: Vec<Node>,
    /// The feature that leads along a list.
    rest: String,
    pub(crate) shared: Vec<bool>,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) root: usize,
}

impl Diagram {
    /// Several roots are drawn as the values of features, whose names are the `captions`, or else numbers.
    pub fn new(names: Option<ListNames<'_>>, mut nodes: Vec<Node>, roots: &[usize], captions: &[String]) -> Self {
        let mut root = roots.first().copied().unwrap_or(0);
        if roots.len() != 1 || !captions.is_empty() {
            root = nodes.len();
            let captions = captions.iter().cloned().chain((captions.len() + 1..).map(|number| number.to_string()));
            nodes.push(named_node(String::new(), captions.zip(roots.iter().copied()).collect()));
        }
        let (first, rest) = names.map_or(("", ""), |names| (names.first, names.rest));
        let layout = Matrix::new(&nodes, &[root], names);
        let rests =
            |count: usize| if count > 3 { vec![format!("{rest}×{count}")] } else { vec![rest.to_owned(); count] };
        let shape = |node: usize| match layout.list(node) {
            Some((items, tail)) => {
                let item = |(at, &node)| Part::new([rests(at), vec![first.to_owned()]].concat().join("."), node);
                let tail_part = tail.map(|node| Part::new(rests(items.len()).join("."), node));
                Shape::List {
                    parts: items.iter().enumerate().map(item).chain(tail_part).collect(),
                    has_tail: tail.is_some(),
                }
            }
            None => Shape::Features(nodes[node].features().map(|(name, node)| Part::new(name.into(), node)).collect()),
        };
        // The inner cells of a list are never drawn, and would each make a list of their own.
        let mut shapes: Vec<Option<Shape>> = nodes.iter().map(|_| None).collect();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if shapes[node].is_none() {
                pending.extend(shapes[node].insert(shape(node)).parts().iter().map(|part| part.node));
            }
        }
        let shapes = shapes.into_iter().map(|shape| shape.unwrap_or(Shape::Features(Vec::new()))).collect();
        let shared = (0..nodes.len()).map(|node| layout.is_shared(node)).collect();
        Self { rest: rest.to_owned(), nodes, shared, shapes, root }
    }

    /// Puts first, and opens first, the features to which the grammar gives most attention.
    pub fn arrange(&mut self, attention: &HashMap<String, usize>) {
        for shape in &mut self.shapes {
            if let Shape::Features(parts) = shape {
                parts.iter_mut().for_each(|part| part.attention = attention.get(&part.step).copied().unwrap_or(0));
                parts.order_by_key(|part| Reverse(part.attention));
            }
        }
    }

    /// Up to `most` paths, the shortest first, that end in the features which `query` names, or in its type. Case does
    /// not matter, and the last feature may be cut short.
    pub fn find(&self, query: &str, most: usize) -> Vec<Vec<String>> {
        let query = query.to_lowercase();
        let words: Vec<&str> = query.split(['.', ':', '|', ' ']).filter(|word| !word.is_empty()).collect();
        let Some((last, leading)) = words.split_last() else { return Vec::new() };
        let arcs = |node: usize| self.nodes[node].features();
        let mut reached_by: Vec<Option<(usize, &str)>> = vec![None; self.nodes.len()];
        let (mut queue, mut whole, mut partial) = (VecDeque::from([self.root]), Vec::new(), Vec::new());
        while let Some(start) = queue.pop_front().filter(|_| whole.len() < most) {
            let path_with = |more: &[&str]| {
                let back = std::iter::successors(reached_by[start], |&(node, _)| reached_by[node]);
                let mut path: Vec<String> = back.map(|(_, name)| name.to_owned()).collect();
                path.reverse();
                path.extend(more.iter().map(|&name| name.to_owned()));
                path
            };
            let mut taken = Vec::new();
            let end = leading.iter().try_fold(start, |node, word| {
                let (name, value) = arcs(node).find(|(name, _)| name.to_lowercase() == *word)?;
                taken.push(name);
                Some(value)
            });
            for (name, value) in end.into_iter().flat_map(arcs) {
                let (feature, ty) = (name.to_lowercase(), self.nodes[value].type_name().to_lowercase());
                if feature == *last || ty.trim_matches('"') == *last {
                    whole.push(path_with(&[&taken[..], &[name]].concat()));
                } else if feature.starts_with(last) && partial.len() < most {
                    partial.push(path_with(&[&taken[..], &[name]].concat()));
                }
            }
            for (name, value) in arcs(start) {
                if value != self.root && reached_by[value].is_none() {
                    reached_by[value] = Some((start, name));
                    queue.push_back(value);
                }
            }
        }
        whole.truncate(most);
        if whole.is_empty() { partial } else { whole }
    }

    /// The steps to each place that has the same value as the view's `place`, the nearest first. They follow the
    /// drawing as far as it goes, and are as short as can be from there.
    pub fn places(&self, view: &View) -> Vec<Vec<&str>> {
        let Some(trail) = self.trail(&view.place).filter(|trail| !trail.is_empty()) else { return Vec::new() };
        let (shared, mut is_seen) = (self.end(&trail), vec![false; self.shapes.len()]);
        let mut reached_by = Folding::new(self, &View { place: Vec::new(), ..view.clone() }).homes;
        let (mut queue, mut places) = (VecDeque::from([self.root]), Vec::new());
        while let Some(node) = queue.pop_front() {
            for (number, part) in self.shapes[node].parts().iter().enumerate() {
                if part.node == shared {
                    let back = std::iter::successors(Some((node, number)), |&(node, _)| reached_by[node]);
                    let mut place: Vec<_> = back.map(|(node, part)| &*self.shapes[node].parts()[part].step).collect();
                    place.reverse();
                    places.push(place);
                }
                if part.node != self.root && !std::mem::replace(&mut is_seen[part.node], true) {
                    reached_by[part.node].get_or_insert((node, number));
                    queue.push_back(part.node);
                }
            }
        }
        places
    }

    /// The arcs along the `data-step`s of a drawing, if there are such.
    pub(crate) fn trail(&self, steps: &[String]) -> Option<Vec<Arc>> {
        let mut trail = Vec::new();
        for step in steps {
            let node = self.end(&trail);
            trail.push((node, self.shapes[node].parts().iter().position(|part| part.step == *step)?));
        }
        Some(trail)
    }

    pub(crate) fn end(&self, trail: &[Arc]) -> usize {
        trail.last().map_or(self.root, |&arc| self.value(arc))
    }

    pub(crate) fn type_name(&self, node: usize) -> &str {
        self.nodes[node].type_name()
    }

    pub(crate) fn has_captions(&self) -> bool {
        self.type_name(self.root).is_empty()
    }

    pub(crate) fn value(&self, (node, part): Arc) -> usize {
        self.shapes[node].parts()[part].node
    }

    pub(crate) fn is_list(&self, node: usize) -> bool {
        matches!(self.shapes[node], Shape::List { .. })
    }

    /// Whether none of a node's parts has parts.
    pub(crate) fn is_flat(&self, node: usize) -> bool {
        self.shapes[node].parts().iter().all(|part| self.shapes[part.node].parts().is_empty())
    }

    /// The arcs along a path of features, as far as it is drawn.
    pub(crate) fn follow(&self, mut path: &[String]) -> Vec<Arc> {
        let (mut node, mut trail) = (self.root, Vec::new());
        while let Some(feature) = path.first() {
            let found = match &self.shapes[node] {
                Shape::Features(parts) => parts.iter().position(|part| part.step == *feature).map(|part| (part, 1)),
                Shape::List { parts, has_tail } => {
                    let items = parts.len() - usize::from(*has_tail);
                    match path.iter().take_while(|&feature| *feature == self.rest).count() {
                        rests if rests >= items => has_tail.then_some((items, items)),
                        rests => (rests < path.len()).then_some((rests, rests + 1)),
                    }
                }
            };
            let Some((part, used)) = found else { break };
            trail.push((node, part));
            (node, path) = (self.value((node, part)), &path[used..]);
        }
        trail
    }
}
