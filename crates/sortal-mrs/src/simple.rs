//! Writes SimpleMRS.

use std::fmt;

use sortal_text::{Digits, Quoted, put};

use crate::{Constraint, Mrs, Predication, Value};

/// The white space before each part of the MRS, and before each predication but the first.
struct Layout {
    part: &'static str,
    predication: &'static str,
    shows_unknown_spans: bool,
}

/// Whether a predicate can be read back only from between quotation marks.
#[inline]
pub fn needs_quotes(predicate: &str) -> bool {
    let is_usual = |byte: u8| (b'^'..0x7F).contains(&byte) | (b'#'..=b'9').contains(&byte);
    predicate.is_empty()
        || !predicate.bytes().fold(true, |usual, byte| usual & is_usual(byte))
            && predicate.contains(|letter: char| letter.is_whitespace() || "[]<>:\"\\".contains(letter))
}

impl fmt::Display for Mrs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.write(&Layout { part: " ", predication: "  ", shows_unknown_spans: true }))
    }
}

impl Mrs {
    /// SimpleMRS with one predication a line, as `ace -f` writes it.
    pub fn lines(&self) -> String {
        self.write(&Layout { part: "\n", predication: "\n ", shows_unknown_spans: true })
    }

    /// SimpleMRS for people: the predications aligned, and unknown spans left out.
    pub fn indented(&self) -> String {
        self.write(&Layout { part: "\n  ", predication: "\n          ", shows_unknown_spans: false })
    }

    fn write(&self, layout: &Layout) -> String {
        let out = String::with_capacity(128 + 160 * self.predications.len());
        let mut writer = Writer { mrs: self, out, seen: vec![false; self.variables.len()] };
        writer.out.push_str("[ ");
        for (name, variable) in [("LTOP: ", self.top), ("INDEX: ", self.index)] {
            if let Some(variable) = variable {
                writer.out.push_str(name);
                writer.variable(variable);
                writer.out.push_str(layout.part);
            }
        }
        writer.out.push_str("RELS: <");
        for (number, predication) in self.predications.iter().enumerate() {
            writer.out.push_str(if number == 0 { " " } else { layout.predication });
            writer.predication(predication, layout);
        }
        writer.out.push_str(" >");
        writer.constraints(layout, "HCONS", &self.handle_constraints);
        if self.shows_icons {
            writer.constraints(layout, "ICONS", &self.individual_constraints);
        }
        writer.out + " ]"
    }
}

struct Writer<'a> {
    mrs: &'a Mrs,
    out: String,
    seen: Vec<bool>,
}

impl Writer<'_> {
    /// The first mention of a variable carries its properties.
    fn variable(&mut self, number: usize) {
        let variable = &self.mrs.variables[number];
        self.out.push_str(&variable.name);
        if !std::mem::replace(&mut self.seen[number], true) && !variable.properties.is_empty() {
            self.out.extend([" [ ", variable.sort.as_str()]);
            variable
                .properties
                .iter()
                .for_each(|(name, value)| self.out.extend([" ", name.as_str(), ": ", value.as_str()]));
            self.out.push_str(" ]");
        }
    }

    fn predication(&mut self, predication: &Predication, layout: &Layout) {
        match predication.is_quoted {
            true => put!(&mut self.out, "[ {}", Quoted(&predication.predicate)),
            false => self.out.extend(["[ ", &predication.predicate]),
        }
        if predication.characters().is_some() || layout.shows_unknown_spans {
            let (from, to) = predication.span;
            for (mark, position) in [('<', from), (':', to)] {
                self.out.push(mark);
                self.out.extend((position < 0).then_some('-'));
                Digits::of(position.unsigned_abs()).push_to(&mut self.out);
            }
            self.out.push('>');
        }
        if let Some(label) = predication.label {
            self.out.push_str(" LBL: ");
            self.variable(label);
        }
        for (role, value) in &predication.arguments {
            self.out.extend([" ", role, ": "]);
            match value {
                Value::Variable(variable) => self.variable(*variable),
                Value::Constant(text) => put!(&mut self.out, "{}", Quoted(text)),
                Value::Type(name) => self.out.push_str(name),
            }
        }
        self.out.push_str(" ]");
    }

    fn constraints(&mut self, layout: &Layout, name: &str, constraints: &[Constraint]) {
        self.out.extend([layout.part, name, ": <"]);
        for constraint in constraints {
            self.out.push(' ');
            self.variable(constraint.left);
            self.out.extend([" ", &constraint.relation, " "]);
            self.variable(constraint.right);
        }
        self.out.push_str(" >");
    }
}
