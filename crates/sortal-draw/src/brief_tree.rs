//! A tree as SVG, as a textbook would draw it.
//!
//! With a rule's name at each node and all the words in one row, the tree of a long sentence is several screens wide.
//! Here a node has only its label, a chain of nodes with one label is one node, each word stands under its entry, and
//! neighbouring subtrees move together until their outlines touch.

use sortal_grammar::LabelledTree;

use crate::canvas::{Canvas, Ink};

const LEVEL: f32 = 32.0;
const HEIGHT: f32 = 18.0;
const GAP: f32 = 10.0;

struct Placed<'a> {
    /// The top of its chain.
    tree: &'a LabelledTree,
    /// That node's number in the whole tree.
    number: usize,
    /// The rules and the entry of its chain.
    names: Vec<&'a str>,
    form: Option<&'a str>,
    is_marked: bool,
    depth: usize,
    daughters: Vec<usize>,
    /// First from the mother's middle, and in the end from the root's.
    x: f32,
}

/// For each level of a subtree, how far it reaches to the left and to the right of its root.
type Outline = Vec<(f32, f32)>;

/// Nodes are numbered and marked as in [`svg_tree`](crate::svg_tree).
pub fn svg_brief_tree(tree: &LabelledTree, marked: &[usize]) -> String {
    let mut nodes = chains(tree, marked);
    let outline = place(&mut nodes);
    let (left, right) = outline.iter().fold((0.0_f32, 0.0_f32), |all, level| (all.0.min(level.0), all.1.max(level.1)));
    let mut canvas = Canvas::default();
    for node in &nodes {
        let (x, top) = (node.x - left, node.depth as f32 * LEVEL);
        for &daughter in &node.daughters {
            canvas.line(Ink::Faint, &[(x, top + HEIGHT), (nodes[daughter].x - left, top + LEVEL)]);
        }
        if let Some(form) = node.form {
            canvas.centred_text(Ink::Word, x, top + HEIGHT * 1.5, form);
        }
        let width = Ink::Label.width(&node.tree.label) + 8.0;
        canvas.open("node", &node.number.to_string());
        canvas.tooltip(&node.names.join(" over "));
        canvas.frame(node.is_marked.then_some(Ink::Clash), x - width / 2.0, top, width, HEIGHT);
        canvas.centred_text(Ink::Label, x, top + HEIGHT / 2.0, &node.tree.label);
        canvas.close();
    }
    canvas.finish("tree brief", right - left, (outline.len().max(2) - 2) as f32 * LEVEL + 2.0 * HEIGHT)
}

/// In preorder, so that going backwards meets daughters before their mother.
fn chains<'a>(tree: &'a LabelledTree, marked: &[usize]) -> Vec<Placed<'a>> {
    let (mut nodes, mut pending, mut number) = (Vec::<Placed<'a>>::new(), vec![(tree, None, false)], 0);
    while let Some((tree, mother, continues_chain)) = pending.pop() {
        if !continues_chain {
            let (at, depth) = (nodes.len(), mother.map_or(0, |mother: usize| nodes[mother].depth + 1));
            mother.into_iter().for_each(|mother| nodes[mother].daughters.push(at));
            let (names, daughters) = (Vec::new(), Vec::new());
            nodes.push(Placed { tree, number, names, form: None, is_marked: false, depth, daughters, x: 0.0 });
        }
        let at = nodes.len() - 1;
        nodes[at].names.push(&tree.name);
        nodes[at].form = tree.form.as_deref();
        nodes[at].is_marked |= marked.contains(&number);
        let is_chain = matches!(&tree.daughters[..], [only] if only.label == tree.label);
        pending.extend(tree.daughters.iter().rev().map(|daughter| (daughter, Some(at), is_chain)));
        number += 1;
    }
    nodes
}

/// Returns the outline of the whole tree.
fn place(nodes: &mut [Placed<'_>]) -> Outline {
    let centred = |width: f32| (-width / 2.0, width / 2.0);
    let mut outlines = vec![Outline::new(); nodes.len()];
    for at in (0..nodes.len()).rev() {
        let mut below = Outline::from_iter(nodes[at].form.map(|form| centred(Ink::Word.width(form))));
        let (daughters, mut shift) = (nodes[at].daughters.clone(), 0.0);
        for &daughter in &daughters {
            let own = std::mem::take(&mut outlines[daughter]);
            shift = below.iter().zip(&own).map(|(placed, next)| placed.1 + GAP - next.0).fold(0.0, f32::max);
            nodes[daughter].x = shift;
            for (level, (left, right)) in own.into_iter().enumerate() {
                match below.get_mut(level) {
                    Some(placed) => placed.1 = right + shift,
                    None => below.push((left + shift, right + shift)),
                }
            }
        }
        let middle = shift / 2.0;
        daughters.iter().for_each(|&daughter| nodes[daughter].x -= middle);
        outlines[at].push(centred(Ink::Label.width(&nodes[at].tree.label) + 8.0));
        outlines[at].extend(below.into_iter().map(|(left, right)| (left - middle, right - middle)));
    }
    for at in 0..nodes.len() {
        for daughter in nodes[at].daughters.clone() {
            nodes[daughter].x += nodes[at].x;
        }
    }
    outlines.swap_remove(0)
}
