//! Trees and matrices as LaTeX.

use unicode_normalization::UnicodeNormalization;

use crate::diagram::{Diagram, Shape};
use crate::folding::{Arc, Folding, View};
use sortal_grammar::LabelledTree;

/// What lies deeper stays folded. Each matrix takes six of TeX's 255 levels of grouping.
const MAX_NESTING: usize = 32;
/// So does what would give a formula more lines than this, since TeX measures nothing above 16,384 points.
const MAX_LINES: usize = 1000;

/// Text that LaTeX sets as it is written.
pub fn escape_latex(text: &str) -> String {
    let mut escaped = String::new();
    // pdfLaTeX knows no combining accents.
    for letter in text.nfc() {
        match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            // The usual fonts have a closing quotation mark in its place.
            '"' => escaped += r"\texttt{\char34}",
            // Such pairs would become dashes, double quotation marks, ¡ and ¿. In LuaTeX, `{}` does not part them.
            '-' | '\'' | '`' | ',' if escaped.ends_with(letter) || letter == '`' && escaped.ends_with(['!', '?']) => {
                escaped.extend(['\\', '/', letter]);
            }
            _ if letter.is_control() => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// A `forest` environment.
pub fn latex_tree(tree: &LabelledTree) -> String {
    let mut out = "% \\usepackage{forest}\n\\begin{forest}".to_owned();
    let mut pending = vec![Some((tree, 0))];
    while let Some(next) = pending.pop() {
        let Some((tree, depth)) = next else {
            out.push(']');
            continue;
        };
        out += &format!("\n{}[{{{}}}", "  ".repeat(depth.min(MAX_NESTING)), escape_latex(&tree.label));
        out.extend(tree.form.as_deref().map(|form| format!(r" [{{\textit{{{}}}}}, tier=word]", escape_latex(form))));
        pending.push(None);
        pending.extend(tree.daughters.iter().rev().map(|daughter| Some((daughter, depth + 1))));
    }
    out + "\n\\end{forest}\n"
}

impl Diagram {
    /// A formula for each root, for math mode. It needs no package.
    pub fn latex(&self, view: &View) -> Vec<String> {
        let mut setter = Setter { diagram: self, folding: Folding::new(self, view), lines_left: MAX_LINES };
        if !self.has_captions() {
            return vec![setter.value(self.root, true, 0)];
        }
        let formula = |part| {
            setter.lines_left = MAX_LINES;
            setter.part((self.root, part), 0)
        };
        (0..self.shapes[self.root].parts().len()).map(formula).collect()
    }
}

struct Setter<'a> {
    diagram: &'a Diagram,
    folding: Folding,
    lines_left: usize,
}

impl Setter<'_> {
    fn part(&mut self, arc: Arc, depth: usize) -> String {
        let node = self.diagram.value(arc);
        self.value(node, self.folding.homes[node] == Some(arc), depth + 1)
    }

    fn value(&mut self, node: usize, is_home: bool, depth: usize) -> String {
        let tag = self.folding.tag(self.diagram, node).map(|tag| format!(r"\fbox{{\scriptsize {tag}}}\,"));
        let (shape, ty) =
            (&self.diagram.shapes[node], format!(r"\textit{{{}}}", escape_latex(self.diagram.type_name(node))));
        let body = match shape {
            _ if !is_home => String::new(),
            Shape::Features(parts) if parts.is_empty() => ty,
            Shape::List { parts, .. } if parts.is_empty() => r"\langle\,\rangle".to_owned(),
            Shape::Features(_) if self.opens(node, depth) => self.features(node, &ty, depth),
            Shape::List { has_tail, .. } if self.opens(node, depth) => self.list(node, *has_tail, depth),
            // At the start of a row, `[` would be read as an option of the `\\` before it.
            Shape::Features(_) => format!(r"\lbrack{ty} \ldots\rbrack"),
            Shape::List { .. } => r"\langle \ldots \rangle".to_owned(),
        };
        tag.unwrap_or_default() + &body
    }

    /// Whether a node is spelled out. If so, its lines are spent.
    fn opens(&mut self, node: usize, depth: usize) -> bool {
        let lines = self.diagram.shapes[node].parts().len();
        let opens = self.folding.open[node] && depth < MAX_NESTING && lines <= self.lines_left;
        self.lines_left -= if opens { lines } else { 0 };
        opens
    }

    fn features(&mut self, node: usize, ty: &str, depth: usize) -> String {
        let mut rows = vec![format!(r"\multicolumn{{2}}{{@{{}}l@{{}}}}{{{ty}}}")];
        for (number, part) in self.diagram.shapes[node].parts().iter().enumerate() {
            let (feature, value) = (escape_latex(&part.step.to_lowercase()), self.part((node, number), depth));
            rows.push(format!(r"\textsc{{{feature}}} & {value}"));
        }
        format!(r"\left[{}\right]", array("ll", &rows, depth))
    }

    /// Atoms stand in a row, and anything larger in a column.
    fn list(&mut self, node: usize, has_tail: bool, depth: usize) -> String {
        let count = self.diagram.shapes[node].parts().len();
        let items = count - usize::from(has_tail);
        let part = |number| {
            let (bar, comma) = (if number == items { r"\mid " } else { "" }, if number + 1 < items { "," } else { "" });
            format!("{bar}{}{comma}", self.part((node, number), depth))
        };
        let parts: Vec<String> = (0..count).map(part).collect();
        let is_row = items == 1 || self.diagram.is_flat(node);
        format!(r"\left\langle {} \right\rangle", if is_row { parts.join(" ") } else { array("l", &parts, depth) })
    }
}

fn array(columns: &str, rows: &[String], depth: usize) -> String {
    let rows = rows.join(&format!(" \\\\\n{}", "  ".repeat(depth + 1)));
    format!(r"\begin{{array}}{{@{{}}{columns}@{{}}}} {rows} \end{{array}}")
}
