//! Attribute-value matrices as text: one feature a line, with `#1`, `#2`, … for shared values.

use sortal_grammar::{ListNames, Node};
use unicode_width::UnicodeWidthStr;

/// Lines are indented no further than this, so that the text stays in proportion to the structure.
const MAX_INDENT: usize = 60;
/// Matrices that need more columns than this go one under another.
const PAGE_WIDTH: usize = 116;
const GAP: usize = 4;

/// The structure whose root is the first node. There is no last line end.
pub fn text_matrix(nodes: &[Node], lists: Option<ListNames<'_>>) -> String {
    Matrix::new(nodes, &[0], lists).draw(0)
}

/// A matrix for each root, side by side as far as they fit. Their tags run through all of them.
pub fn text_matrices(nodes: &[Node], roots: &[usize], lists: Option<ListNames<'_>>) -> String {
    let mut matrix = Matrix::new(nodes, roots, lists);
    side_by_side(&Vec::from_iter(roots.iter().map(|&root| matrix.draw(root))))
}

fn side_by_side(blocks: &[String]) -> String {
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut column = PAGE_WIDTH;
    for block in blocks {
        let width = block.lines().map(UnicodeWidthStr::width).max().unwrap_or(0);
        if column + width > PAGE_WIDTH {
            rows.push(Vec::new());
            column = 0;
        }
        let Some(lines) = rows.last_mut() else { continue };
        lines.resize(lines.len().max(block.lines().count()), String::new());
        for (line, part) in lines.iter_mut().zip(block.lines()) {
            *line += &(" ".repeat(column - line.width()) + part);
        }
        column += width + GAP;
    }
    Vec::from_iter(rows.iter().map(|lines| lines.join("\n"))).join("\n\n")
}

/// Draws the structure under each root in turn. Tags run through all of them.
pub struct Matrix<'a> {
    nodes: &'a [Node],
    lists: Option<ListNames<'a>>,
    shared: Vec<bool>,
    /// For each node, its tag once it has been drawn, and zero until then.
    tags: Vec<usize>,
    tag_count: usize,
}

impl<'a> Matrix<'a> {
    pub fn new(nodes: &'a [Node], roots: &[usize], lists: Option<ListNames<'a>>) -> Self {
        let (mut reached, mut shared) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        for node in nodes.iter().flat_map(|node| node.features().map(|(_, value)| value)).chain(roots.iter().copied()) {
            shared[node] |= std::mem::replace(&mut reached[node], true);
        }
        Self { nodes, lists, shared, tags: vec![0; nodes.len()], tag_count: 0 }
    }

    /// The lines for one root, without a last line end.
    pub fn draw(&mut self, root: usize) -> String {
        let mut out = String::new();
        let mut pending = vec![(0, String::new(), root)];
        while let Some((depth, label, node)) = pending.pop() {
            if depth > 0 {
                out.extend(["\n", &"│ ".repeat(depth.min(MAX_INDENT)), &label, "  "]);
            }
            let parts = self.heading(node, &mut out);
            let width = parts.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
            pending.extend(parts.into_iter().rev().map(|(label, part)| (depth + 1, format!("{label:width$}"), part)));
        }
        out
    }

    /// Writes what stands on a node's own line, and returns what goes on the lines below.
    fn heading(&mut self, node: usize, out: &mut String) -> Vec<(String, usize)> {
        if self.tags[node] != 0 {
            *out += &format!("#{}", self.tags[node]);
            return Vec::new();
        }
        if self.shared[node] {
            self.tag_count += 1;
            self.tags[node] = self.tag_count;
            *out += &format!("#{} ", self.tag_count);
        }
        let Some((items, tail)) = self.list(node) else {
            *out += self.nodes[node].type_name();
            return self.nodes[node].features().map(|(name, value)| (name.to_owned(), value)).collect();
        };
        let is_atom = |&item: &usize| self.nodes[item].features().len() == 0 || self.tags[item] != 0;
        if !items.iter().chain(&tail).all(is_atom) {
            *out += "< … >";
            let numbered = items.into_iter().zip(1..).map(|(item, number)| (format!("{number}"), item));
            return numbered.chain(tail.map(|tail| (".".to_owned(), tail))).collect();
        }
        out.push('<');
        let separators = std::iter::once(" ").chain(std::iter::repeat(", "));
        for (separator, item) in separators.zip(items).chain(tail.map(|tail| (" . ", tail))) {
            *out += separator;
            self.heading(item, out);
        }
        *out += " >";
        Vec::new()
    }

    pub fn is_shared(&self, node: usize) -> bool {
        self.shared[node]
    }

    /// A list's items, and its tail unless that is a plain end. A shared tail is kept as one, to show its tag.
    pub fn list(&self, start: usize) -> Option<(Vec<usize>, Option<usize>)> {
        let names = self.lists?;
        let (mut items, mut at) = (Vec::new(), start);
        while at == start && items.is_empty() || !self.shared[at] {
            let node = &self.nodes[at];
            if node.type_name() == names.null && node.features().len() == 0 {
                return Some((items, None));
            }
            let (Some(first), Some(rest), 2) = (node.get(names.first), node.get(names.rest), node.features().len())
            else {
                break;
            };
            items.push(first);
            at = rest;
        }
        (!items.is_empty()).then_some((items, Some(at)))
    }
}

#[cfg(test)]
mod tests {
    use sortal_grammar::named_node;

    use super::*;

    fn drawn(nodes: &[(&str, &[(&str, usize)])]) -> String {
        let node = |(name, arcs): &(&str, &[(&str, usize)])| {
            named_node(name.to_string(), arcs.iter().map(|&(feature, value)| (feature.to_owned(), value)).collect())
        };
        let nodes: Vec<Node> = nodes.iter().map(node).collect();
        Matrix::new(&nodes, &[0], Some(ListNames { first: "hd", rest: "tl", null: "nil" })).draw(0)
    }

    #[test]
    fn shared_values_and_cycles_get_tags() {
        let text = drawn(&[("pair", &[("left", 1), ("right", 1), ("up", 0)]), ("box", &[("in", 2)]), ("cat", &[])]);
        assert_eq!(text, "#1 pair\n│ left   #2 box\n│ │ in  cat\n│ right  #2\n│ up     #1");
    }

    #[test]
    fn lists_are_flat() {
        let list = |item: (&'static str, &'static [(&'static str, usize)]), end| {
            drawn(&[("cons", &[("hd", 1), ("tl", 2)]), ("a", &[]), ("cons", &[("hd", 3), ("tl", 4)]), item, (end, &[])])
        };
        assert_eq!(list(("b", &[]), "nil"), "< a, b >");
        assert_eq!(list(("b", &[]), "list"), "< a, b . list >");
        assert_eq!(list(("box", &[("in", 1)]), "nil"), "< … >\n│ 1  #1 a\n│ 2  box\n│ │ in  #1");
        assert_eq!(drawn(&[("cons", &[("hd", 1), ("tl", 0)]), ("a", &[])]), "#1 < a . #1 >");
    }
}
