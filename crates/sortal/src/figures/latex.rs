//! Trees and matrices as LaTeX.

use super::folding::{Arc, Folding, View};
use super::matrix::{Diagram, MAX_DEPTH, Shape};
use crate::Tree;

/// Text that LaTeX sets as it is written.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            // Two hyphens would become a dash.
            '-' if escaped.ends_with('-') => escaped += "{}-",
            _ if letter.is_control() => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// A `forest` environment.
pub fn tree(tree: &Tree) -> String {
    let mut out = "% \\usepackage{forest}\n\\begin{forest}".to_owned();
    let mut pending = vec![Some((tree, 0))];
    while let Some(next) = pending.pop() {
        let Some((tree, depth)) = next else {
            out.push(']');
            continue;
        };
        out += &format!("\n{}[{{{}}}", "  ".repeat(depth.min(MAX_DEPTH)), escape(tree.label()));
        out.extend(tree.form().map(|form| format!(r" [{{\textit{{{}}}}}, tier=word]", escape(form))));
        pending.push(None);
        pending.extend(tree.daughters().iter().rev().map(|daughter| Some((daughter, depth + 1))));
    }
    out + "\n\\end{forest}\n"
}

impl Diagram {
    /// A formula for each root, for math mode. It needs no package.
    pub fn latex(&self, view: &View) -> Vec<String> {
        let mut setter = Setter { diagram: self, folding: Folding::new(self, view) };
        match self.has_captions() {
            true => (0..self.shapes[self.root].parts().len()).map(|part| setter.part((self.root, part), 0)).collect(),
            false => vec![setter.value(self.root, true, 0)],
        }
    }
}

struct Setter<'a> {
    diagram: &'a Diagram,
    folding: Folding,
}

impl Setter<'_> {
    fn part(&mut self, arc: Arc, depth: usize) -> String {
        let node = self.diagram.value(arc);
        self.value(node, self.folding.homes[node] == Some(arc), depth + 1)
    }

    fn value(&mut self, node: usize, is_home: bool, depth: usize) -> String {
        let tag = self.folding.tag(self.diagram, node).map(|tag| format!(r"\fbox{{\scriptsize {tag}}}\,"));
        let (shape, ty) = (&self.diagram.shapes[node], format!(r"\textit{{{}}}", escape(self.diagram.type_name(node))));
        let is_open = self.folding.open[node] && depth < MAX_DEPTH;
        let parts = shape.parts().iter().enumerate();
        let body = match shape {
            _ if !is_home => String::new(),
            Shape::Features(parts) if parts.is_empty() => ty,
            Shape::Features(_) if !is_open => format!(r"[{ty} \ldots]"),
            Shape::Features(_) => {
                let indent = "  ".repeat(depth + 1);
                let row = |(number, part): (usize, &super::matrix::Part)| {
                    let (feature, value) = (escape(&part.step.to_lowercase()), self.part((node, number), depth));
                    format!(" \\\\\n{indent}\\textsc{{{feature}}} & {value}")
                };
                let rows: String = parts.map(row).collect();
                format!(
                    r"\left[\begin{{array}}{{@{{}}ll@{{}}}} \multicolumn{{2}}{{@{{}}l@{{}}}}{{{ty}}}{rows} \end{{array}}\right]"
                )
            }
            Shape::List { .. } if !is_open => r"\langle \ldots \rangle".to_owned(),
            Shape::List { has_tail, .. } => {
                let mut items: Vec<String> = parts.map(|(number, _)| self.part((node, number), depth)).collect();
                let tail = items.pop_if(|_| *has_tail).map(|tail| format!(r" \mid {tail}"));
                format!(r"\left\langle {}{} \right\rangle", items.join(", "), tail.unwrap_or_default())
            }
        };
        tag.unwrap_or_default() + &body
    }
}
