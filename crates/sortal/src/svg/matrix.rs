//! Attribute-value matrices, with brackets, lists and tags.

use std::collections::VecDeque;

use super::canvas::{Canvas, Ink};
use super::folding::{Arc, Folding, View};
use crate::{Grammar, Node};

const ROW: f32 = 18.0;
const INSET: f32 = 8.0;
/// Drawing is by recursion, so a node that lies deeper than this stays folded.
const MAX_DEPTH: usize = 100;

/// A feature's value, a list's item, or its tail.
pub struct Part {
    /// The features that lead to it.
    pub step: String,
    pub node: usize,
}

pub enum Shape {
    Features(Vec<Part>),
    List { parts: Vec<Part>, has_tail: bool },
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
    shared: Vec<bool>,
    pub(super) shapes: Vec<Shape>,
    pub(super) root: usize,
}

impl Diagram {
    /// With `captions`, the roots are drawn as the values of features with those names. Without, there is one root.
    pub fn new(grammar: &Grammar, mut nodes: Vec<Node>, roots: &[usize], captions: &[String]) -> Self {
        let mut root = roots.first().copied().unwrap_or(0);
        if !captions.is_empty() || nodes.is_empty() {
            root = nodes.len();
            nodes.push(Node::new(String::new(), captions.iter().cloned().zip(roots.iter().copied()).collect()));
        }
        let names = grammar.list_names();
        let (first, rest) = names.map_or(("", ""), |names| (names.first, names.rest));
        let layout = crate::matrix::Matrix::new(&nodes, &[root], names);
        let rests =
            |count: usize| if count > 3 { vec![format!("{rest}×{count}")] } else { vec![rest.to_owned(); count] };
        let shape = |node: usize| match layout.list(node) {
            Some((items, tail)) => {
                let item = |(at, &node)| Part { step: [rests(at), vec![first.to_owned()]].concat().join("."), node };
                let tail_part = tail.map(|node| Part { step: rests(items.len()).join("."), node });
                Shape::List {
                    parts: items.iter().enumerate().map(item).chain(tail_part).collect(),
                    has_tail: tail.is_some(),
                }
            }
            None => {
                Shape::Features(nodes[node].features().map(|(name, node)| Part { step: name.into(), node }).collect())
            }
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

    /// The SVG element.
    pub fn draw(&self, view: &View) -> String {
        let (folding, tags) = (Folding::new(self, view), vec![0; self.nodes.len()]);
        let mark = if view.are_clashes { Ink::Clash } else { Ink::Tag };
        let mut painter = Painter { diagram: self, folding, canvas: Canvas::default(), tags, tag_count: 0, mark };
        let (width, height) = painter.value(self.root, true, (0.0, 0.0), 0);
        painter.canvas.finish("matrix", width, height)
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

    pub(super) fn value(&self, (node, part): Arc) -> usize {
        self.shapes[node].parts()[part].node
    }

    /// Whether none of a node's parts has parts.
    pub(super) fn is_flat(&self, node: usize) -> bool {
        self.shapes[node].parts().iter().all(|part| self.shapes[part.node].parts().is_empty())
    }

    /// The arcs along a path of features, as far as it is drawn.
    pub(super) fn follow(&self, mut path: &[String]) -> Vec<Arc> {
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

struct Painter<'a> {
    diagram: &'a Diagram,
    folding: Folding,
    canvas: Canvas,
    /// For each node, its tag once it has one, and zero until then.
    tags: Vec<usize>,
    tag_count: usize,
    mark: Ink,
}

/// The top left corner of what is to be drawn, or the width and height of what was.
type Pair = (f32, f32);

impl Painter<'_> {
    fn value(&mut self, node: usize, is_home: bool, (x, y): Pair, depth: usize) -> Pair {
        let tag_width = if self.diagram.shared[node] { self.tag(node, is_home, (x, y)) } else { 0.0 };
        let (corner, shape) = ((x + tag_width, y), &self.diagram.shapes[node]);
        let is_open = self.folding.open[node] && depth < MAX_DEPTH;
        let (width, height) = match shape {
            Shape::Features(parts) if parts.is_empty() => (self.type_name(node, corner), ROW),
            Shape::List { parts, .. } if parts.is_empty() => (self.word(Ink::Type, corner, "⟨ ⟩"), ROW),
            _ if !is_home => (0.0, ROW),
            _ if !is_open => self.folded(node, corner),
            Shape::Features(_) => self.features(node, corner, depth),
            Shape::List { has_tail, .. } => self.list(node, *has_tail, corner, depth),
        };
        if self.folding.marked_nodes[node] {
            self.canvas.frame(Some(self.mark), x - 3.0, y, tag_width + width + 6.0, height);
        }
        (tag_width + width, height)
    }

    fn part(&mut self, arc: Arc, corner: Pair, depth: usize) -> Pair {
        let node = self.diagram.value(arc);
        self.value(node, self.folding.homes[node] == Some(arc), corner, depth + 1)
    }

    fn word(&mut self, ink: Ink, (x, y): Pair, text: &str) -> f32 {
        self.canvas.text(ink, x, y + ROW / 2.0, text)
    }

    fn type_name(&mut self, node: usize, corner: Pair) -> f32 {
        let name = self.diagram.nodes[node].type_name();
        self.word(if name.starts_with('"') { Ink::String } else { Ink::Type }, corner, name)
    }

    fn tag(&mut self, node: usize, is_home: bool, (x, y): Pair) -> f32 {
        if self.tags[node] == 0 {
            self.tag_count += 1;
            self.tags[node] = self.tag_count;
        }
        let number = self.tags[node].to_string();
        self.canvas.open(if is_home { "tagged" } else { "tag" }, &number);
        self.canvas.frame(Some(Ink::Tag), x, y + 2.5, Ink::Tag.width(&number) + 7.0, ROW - 5.0);
        let width = self.word(Ink::Tag, (x + 3.5, y), &number);
        self.canvas.close();
        width + 12.0
    }

    /// A small button that opens or folds the node.
    fn handle(&mut self, is_open: bool, (x, y): Pair) -> f32 {
        self.canvas.open("toggle", if is_open { "fold" } else { "open" });
        self.canvas.frame((!is_open).then_some(Ink::Faint), x + 4.0, y + 3.5, 17.0, ROW - 7.0);
        self.canvas.centred_text(Ink::Faint, x + 12.5, y + ROW / 2.0, if is_open { "−" } else { "⋯" });
        self.canvas.close();
        22.0
    }

    fn folded(&mut self, node: usize, (x, y): Pair) -> Pair {
        let width = match &self.diagram.shapes[node] {
            Shape::Features(_) => self.type_name(node, (x, y)),
            Shape::List { parts, has_tail } => {
                let (count, more) = (parts.len() - usize::from(*has_tail), if *has_tail { "+" } else { "" });
                self.word(
                    Ink::Type,
                    (x, y),
                    &format!("⟨{count}{more} item{}⟩", if parts.len() == 1 { "" } else { "s" }),
                )
            }
        };
        (width + self.handle(false, (x + width, y)), ROW)
    }

    fn features(&mut self, node: usize, (x, y): Pair, depth: usize) -> Pair {
        let (parts, left) = (self.diagram.shapes[node].parts(), x + INSET);
        let (mut width, mut height) = (0.0, 2.0);
        if !self.diagram.nodes[node].type_name().is_empty() {
            width = self.type_name(node, (left, y + height));
            width += if depth > 0 { self.handle(true, (left + width, y + height)) } else { 0.0 };
            height += ROW;
        }
        let column = parts.iter().map(|part| Ink::Plain.width(&part.step)).fold(0.0, f32::max) + 10.0;
        for (number, part) in parts.iter().enumerate() {
            let is_marked = self.mark == Ink::Clash && self.folding.marked_arcs.contains(&(node, number));
            self.canvas.open("step", &part.step);
            self.word(if is_marked { Ink::Clash } else { Ink::Plain }, (left, y + height), &part.step);
            let size = self.part((node, number), (left + column, y + height), depth);
            self.canvas.close();
            (width, height) = (width.max(column + size.0), height + size.1);
        }
        let (right, top, bottom) = (left + width + INSET, y + 2.0, y + height);
        for (edge, tip) in [(x, x + 4.0), (right, right - 4.0)] {
            self.canvas.line(Ink::Faint, &[(tip, top), (edge, top), (edge, bottom), (tip, bottom)]);
        }
        (right - x, height + 2.0)
    }

    /// Atoms stand in a row, and anything larger in a column.
    fn list(&mut self, node: usize, has_tail: bool, (x, y): Pair, depth: usize) -> Pair {
        let (parts, is_row) = (self.diagram.shapes[node].parts(), self.diagram.is_flat(node));
        let (left, mut width, mut height) = (x + INSET + 2.0, 0.0, 0.0);
        for (number, part) in parts.iter().enumerate() {
            let mut corner = if is_row { (left + width, y) } else { (left, y + height) };
            if has_tail && number + 1 == parts.len() {
                corner.0 += self.word(Ink::Plain, (corner.0 + 4.0, corner.1), "|") + 8.0;
            } else if is_row && number > 0 {
                corner.0 += self.word(Ink::Plain, corner, ",") + 4.0;
            }
            self.canvas.open("step", &part.step);
            let size = self.part((node, number), corner, depth);
            self.canvas.close();
            (width, height) = (f32::max(width, corner.0 + size.0 - left), corner.1 + size.1 - y);
        }
        let right = left + width + INSET + 2.0;
        for (point, ends) in [(x, x + 5.0), (right, right - 5.0)] {
            self.canvas.line(Ink::Type, &[(ends, y + 2.0), (point, y + height / 2.0), (ends, y + height - 2.0)]);
        }
        (right - x + if is_row { 0.0 } else { self.handle(true, (right, y)) }, height)
    }
}
