//! Writes a term so that it reads back as the same term.

use super::lexer::{is_name_letter, is_symbol};
use super::{Kind, LIST, NIL, Operators, Term};

const ARGUMENT: u16 = 999;

/// The term's text, in brackets if its priority is above `highest`. Variables are `_0`, `_1` and so on.
pub fn write(term: &Term, operators: &Operators, highest: u16) -> String {
    let mut writer = Writer { operators, text: String::new() };
    writer.term(term, highest);
    writer.text
}

struct Writer<'a> {
    operators: &'a Operators,
    text: String,
}

impl Writer<'_> {
    /// Adds a token, after a space if it would otherwise run into the one before.
    fn token(&mut self, token: &str) {
        if [is_name_letter, is_symbol].iter().any(|class| self.text.ends_with(class) && token.starts_with(class)) {
            self.text.push(' ');
        }
        self.text.push_str(token);
    }

    fn atom(&mut self, name: &str) {
        let is_word = name.chars().all(is_name_letter)
            && name.starts_with(|first: char| !first.is_uppercase() && !first.is_ascii_digit() && first != '_');
        let is_symbolic = name.chars().all(is_symbol) && !["", "."].contains(&name) && !name.starts_with("/*");
        if is_word || is_symbolic || [NIL, "!", ";", "{}"].contains(&name) {
            self.token(name);
        } else {
            self.token(&format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n")));
        }
    }

    fn separated(&mut self, terms: &[Term], separator: &str, highest: u16) {
        for (position, term) in terms.iter().enumerate() {
            self.token(if position == 0 { "" } else { separator });
            self.term(term, highest);
        }
    }

    fn term(&mut self, term: &Term, highest: u16) {
        match (&term.kind, term.parts()) {
            (Kind::Variable(number), _) => self.token(&format!("_{number}")),
            (_, None) => self.token(&term.text().unwrap_or_default()),
            (_, Some((name, []))) => self.atom(name),
            (_, Some((LIST, [items @ .., tail]))) if term.is_chain() => {
                self.token("[");
                self.separated(items, ",", ARGUMENT);
                if tail.as_atom() != Some(NIL) {
                    self.token("|");
                    self.term(tail, ARGUMENT);
                }
                self.token("]");
            }
            (_, Some((name, arguments))) => self.compound(name, arguments, term.is_chain(), highest),
        }
    }

    fn compound(&mut self, name: &str, arguments: &[Term], is_chain: bool, highest: u16) {
        let Some(operator) = self.operators.roles(name).infix.filter(|_| is_chain || arguments.len() == 2) else {
            self.atom(name);
            self.token("(");
            self.separated(arguments, ",", ARGUMENT);
            return self.token(")");
        };
        let (open, close) = if operator.priority > highest { ("(", ")") } else { ("", "") };
        self.token(open);
        if is_chain {
            self.separated(arguments, name, operator.left);
        } else {
            let space = if name.chars().all(is_symbol) { "" } else { " " };
            self.term(&arguments[0], operator.left);
            self.token(space);
            self.atom(name);
            self.token(space);
            self.term(&arguments[1], operator.right);
        }
        self.token(close);
    }
}
