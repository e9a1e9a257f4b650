//! A DMRS or an EDS as SVG: the nodes in a row, in the order of their words, with the links as arcs.
//!
//! Arguments run above the row. What quantifiers bind and what merely shares a scope run below it.

use sortal_mrs::{Graph, GraphNode, Link};
use sortal_order::Order;

use crate::canvas::{Canvas, Ink};

const NODE_HEIGHT: f32 = 34.0;
const LEVEL: f32 = 19.0;
const GAP: f32 = 10.0;
/// The distance between two arcs at one node.
const PORT: f32 = 8.0;

struct Arc<'a> {
    link: &'a Link,
    /// The columns of the link's start and end.
    ends: [usize; 2],
    is_below: bool,
    level: usize,
    /// How far each end is from the middle of its node.
    shifts: [f32; 2],
}

impl Arc<'_> {
    fn columns(&self) -> (usize, usize) {
        (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]))
    }
}

/// Each node's group has its position in the graph as `data-node`, and each link's has its two nodes as `data-link`.
pub fn svg_graph(graph: &Graph) -> String {
    let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
    if graph.nodes.iter().all(|node| node.span.is_some()) {
        order.order_by_key(|&at| graph.nodes[at].span.map(|(start, _)| start));
    }
    let arcs = arcs(graph, &order);
    let widths: Vec<f32> = order.iter().map(|&at| node_width(graph, at)).collect();
    let mut middles: Vec<f32> = Vec::new();
    for (column, width) in widths.iter().enumerate() {
        let after_last = middles.last().map_or(0.0, |last| last + widths[column - 1] / 2.0 + GAP) + width / 2.0;
        let room = |arc: &Arc<'_>| {
            let label = Ink::Faint.width(&arc.link.label()) + arc.shifts[0].abs() + arc.shifts[1].abs() + GAP;
            (arc.columns().1 == column).then(|| middles.get(arc.columns().0).map(|left| left + label)).flatten()
        };
        middles.push(arcs.iter().filter_map(room).fold(after_last, f32::max));
    }
    let extent = |is_below| {
        let levels = arcs.iter().filter(|arc| arc.is_below == is_below).map(|arc| arc.level).max();
        levels.map_or(0.0, |levels| levels as f32 * LEVEL + 12.0)
    };
    let (top, mut canvas) = (extent(false), Canvas::default());
    arcs.iter().for_each(|arc| draw_arc(&mut canvas, arc, &middles, top));
    for (column, &at) in order.iter().enumerate() {
        let (node, x, width, subtitle) = (&graph.nodes[at], middles[column], widths[column], subtitle(graph, at));
        canvas.open("node", &at.to_string());
        canvas.tooltip(&details(node));
        let ink = if graph.top == Some(at) { Ink::Tag } else { Ink::Faint };
        canvas.frame(Some(ink), x - width / 2.0, top, width, NODE_HEIGHT);
        canvas.centred_text(Ink::Plain, x, top + if subtitle.is_empty() { 17.0 } else { 11.0 }, &node.predicate);
        canvas.centred_text(Ink::Faint, x, top + 25.0, &subtitle);
        canvas.close();
    }
    let width = middles.last().zip(widths.last()).map_or(0.0, |(middle, width)| middle + width / 2.0);
    canvas.finish("graph", width, top + NODE_HEIGHT + extent(true))
}

/// Short arcs come first, and each runs over those that it spans.
fn arcs<'a>(graph: &'a Graph, order: &[usize]) -> Vec<Arc<'a>> {
    let mut columns = vec![0; order.len()];
    order.iter().enumerate().for_each(|(column, &at)| columns[at] = column);
    let arc = |link: &'a Link| {
        let is_below = ["RSTR", "BV", "MOD"].contains(&link.role.as_str());
        Arc { link, ends: [columns[link.from], columns[link.to]], is_below, level: 0, shifts: [0.0; 2] }
    };
    let mut arcs: Vec<_> = graph.links.iter().map(arc).collect();
    arcs.order_by_key(|arc| arc.columns().1 - arc.columns().0);
    // Each has a row for either side of each column: the height just to its right, and the ends that it holds.
    let (mut heights, mut ports) = (vec![[0; 2]; order.len()], vec![[Vec::new(), Vec::new()]; order.len()]);
    for (number, arc) in arcs.iter_mut().enumerate() {
        let ((left, right), side) = (arc.columns(), usize::from(arc.is_below));
        let spanned = &mut heights[left..right.max(left + 1)];
        arc.level = 1 + spanned.iter().map(|height| height[side]).max().unwrap_or(0);
        spanned.iter_mut().for_each(|height| height[side] = arc.level);
        for end in 0..2 {
            // A higher arc stands nearer the middle of the node, so that it does not cross a lower one.
            let held = &mut ports[arc.ends[end]][side];
            let leftward = held.iter().take_while(|&&(_, _, goes_left)| goes_left).count();
            held.insert(leftward, (number, end, arc.ends[1 - end] < arc.ends[end]));
        }
    }
    for held in ports.iter().flatten() {
        for (place, &(number, end, _)) in held.iter().enumerate() {
            arcs[number].shifts[end] = (place as f32 - (held.len() - 1) as f32 / 2.0) * PORT;
        }
    }
    arcs
}

fn draw_arc(canvas: &mut Canvas, arc: &Arc<'_>, middles: &[f32], top: f32) {
    let [from, to] = [0, 1].map(|end| middles[arc.ends[end]] + arc.shifts[end]);
    let (base, away) = if arc.is_below { (top + NODE_HEIGHT, 1.0) } else { (top, -1.0) };
    let (y, ink) = (base + away * arc.level as f32 * LEVEL, if arc.is_below { Ink::Faint } else { Ink::Type });
    let corner = (to - from).signum() * 4.0;
    canvas.open("link", &format!("{} {}", arc.link.from, arc.link.to));
    let bend = y - away * 4.0;
    canvas.line(ink, &[(from, base), (from, bend), (from + corner, y), (to - corner, y), (to, bend), (to, base)]);
    canvas.line(ink, &[(to - 3.0, base + away * 6.0), (to, base), (to + 3.0, base + away * 6.0)]);
    canvas.centred_text(Ink::Faint, from.midpoint(to), y + away * 7.0, &arc.link.label());
    canvas.close();
}

fn subtitle(graph: &Graph, at: usize) -> String {
    let constant = graph.nodes[at].constant.as_ref().map(|text| format!("\"{text}\""));
    let marks = [("top", graph.top), ("index", graph.index)].into_iter().filter(|&(_, node)| node == Some(at));
    constant.into_iter().chain(marks.map(|(mark, _)| mark.to_owned())).collect::<Vec<_>>().join(", ")
}

fn node_width(graph: &Graph, at: usize) -> f32 {
    let ends = graph.links.iter().filter(|link| link.from == at || link.to == at).count();
    let text = Ink::Plain.width(&graph.nodes[at].predicate).max(Ink::Faint.width(&subtitle(graph, at)));
    text.max(ends as f32 * PORT) + 12.0
}

fn details(node: &GraphNode) -> String {
    let properties = node.properties.iter().map(|(name, value)| format!("{name} {value}"));
    [node.id.clone()].into_iter().chain(node.sort.clone()).chain(properties).collect::<Vec<_>>().join(", ")
}
