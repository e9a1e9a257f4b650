//! A tree as SVG, with its words in a row at the bottom.

use crate::canvas::{Canvas, Ink};
use sortal_grammar::LabelledTree;

const LEVEL: f32 = 50.0;
const GAP: f32 = 14.0;

struct Placed<'a> {
    tree: &'a LabelledTree,
    mother: Option<usize>,
    depth: usize,
    /// The room for the whole subtree, and the part of it that the daughters take.
    width: f32,
    daughters_width: f32,
    /// Where the next daughter's room begins.
    free: f32,
    x: f32,
    /// The middles of the first and the last daughter.
    reach: Option<(f32, f32)>,
}

impl Placed<'_> {
    /// The rule or the entry, unless the label says as much.
    fn subtitle(&self) -> Option<&str> {
        Some(&*self.tree.name).filter(|&name| name != self.tree.label)
    }

    fn own_width(&self) -> f32 {
        Ink::Label.width(&self.tree.label).max(self.subtitle().map_or(0.0, |name| Ink::Faint.width(name)))
    }

    fn top(&self) -> f32 {
        self.depth as f32 * LEVEL
    }

    fn bottom(&self) -> f32 {
        self.top() + if self.subtitle().is_some() { 31.0 } else { 20.0 }
    }
}

/// Draws a tree. Its nodes are numbered in preorder, and those that are `marked` stand out.
pub fn svg_tree(tree: &LabelledTree, marked: &[usize]) -> String {
    let nodes = place(tree);
    let words_y = nodes.iter().map(Placed::bottom).fold(0.0, f32::max) + 26.0;
    let mut canvas = Canvas::default();
    for (number, node) in nodes.iter().enumerate() {
        let (x, top) = (node.x, node.top());
        if let Some(mother) = node.mother.map(|mother| &nodes[mother]) {
            canvas.line(Ink::Faint, &[(mother.x, mother.bottom()), (x, top)]);
        }
        if let Some(form) = node.tree.form.as_deref() {
            canvas.line(Ink::Faint, &[(x, node.bottom()), (x, words_y - 11.0)]);
            canvas.centred_text(Ink::Word, x, words_y, form);
        }
        canvas.open("node", &number.to_string());
        let (ink, width) = (marked.contains(&number).then_some(Ink::Clash), node.own_width() + 10.0);
        canvas.frame(ink, x - width / 2.0, top, width, node.bottom() - top);
        canvas.centred_text(Ink::Label, x, top + 10.0, &node.tree.label);
        node.subtitle().into_iter().for_each(|name| canvas.centred_text(Ink::Faint, x, top + 23.0, name));
        canvas.close();
    }
    canvas.finish("tree", nodes[0].width, words_y + 10.0)
}

/// The nodes in preorder, so that going backwards meets daughters before their mother.
fn place(tree: &LabelledTree) -> Vec<Placed<'_>> {
    let (mut nodes, mut pending) = (Vec::new(), vec![(tree, None, 0)]);
    while let Some((tree, mother, depth)) = pending.pop() {
        pending.extend(tree.daughters.iter().rev().map(|daughter| (daughter, Some(nodes.len()), depth + 1)));
        nodes.push(Placed { tree, mother, depth, width: 0.0, daughters_width: 0.0, free: 0.0, x: 0.0, reach: None });
    }
    for at in (0..nodes.len()).rev() {
        let node = &mut nodes[at];
        let word = Ink::Word.width(node.tree.form.as_deref().unwrap_or_default());
        node.width = node.daughters_width.max(node.own_width().max(word) + GAP);
        if let (Some(mother), width) = (node.mother, node.width) {
            nodes[mother].daughters_width += width;
        }
    }
    for at in 0..nodes.len() {
        let Placed { mother, width, daughters_width, .. } = nodes[at];
        let left = mother.map_or(0.0, |mother| nodes[mother].free);
        mother.into_iter().for_each(|mother| nodes[mother].free += width);
        (nodes[at].x, nodes[at].free) = (left + width / 2.0, left + (width - daughters_width) / 2.0);
    }
    for at in (0..nodes.len()).rev() {
        let node = &mut nodes[at];
        // A mother stands between her daughters, as far as her label stays within her room.
        let leeway = ((node.width - node.own_width() - GAP) / 2.0).max(0.0);
        node.x =
            node.reach.map_or(node.x, |(first, last)| first.midpoint(last).clamp(node.x - leeway, node.x + leeway));
        if let (Some(mother), x) = (node.mother, node.x) {
            nodes[mother].reach = Some((x, nodes[mother].reach.map_or(x, |(_, last)| last)));
        }
    }
    nodes
}
