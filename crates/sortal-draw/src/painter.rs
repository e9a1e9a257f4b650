//! Attribute-value matrices as SVG, with brackets, lists and tags.

use crate::canvas::{Canvas, Ink};
use crate::diagram::{Diagram, MAX_DEPTH, Shape};
use crate::folding::{Arc, Folding, View};

const ROW: f32 = 18.0;
const INSET: f32 = 8.0;

impl Diagram {
    /// The SVG element.
    pub fn draw(&self, view: &View) -> String {
        let folding = Folding::new(self, view);
        let mark = if view.are_clashes { Ink::Clash } else { Ink::Tag };
        let mut painter = Painter { diagram: self, folding, canvas: Canvas::default(), mark };
        let (width, height) = painter.value(self.root, true, (0.0, 0.0), 0);
        painter.canvas.finish("matrix", width, height)
    }
}

struct Painter<'a> {
    diagram: &'a Diagram,
    folding: Folding,
    canvas: Canvas,
    mark: Ink,
}

/// The top left corner of what is to be drawn, or the width and height of what was.
type Pair = (f32, f32);

impl Painter<'_> {
    fn value(&mut self, node: usize, is_home: bool, (x, y): Pair, depth: usize) -> Pair {
        let tag_width = self.folding.tag(self.diagram, node).map_or(0.0, |tag| self.tag(tag, is_home, (x, y)));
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
        let name = self.diagram.type_name(node);
        self.word(if name.starts_with('"') { Ink::String } else { Ink::Type }, corner, name)
    }

    fn tag(&mut self, tag: usize, is_home: bool, (x, y): Pair) -> f32 {
        let number = tag.to_string();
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
        if depth > 0 || !self.diagram.has_captions() {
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
