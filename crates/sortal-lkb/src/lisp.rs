//! Lisp text as data.

use sortal_grammar::{fold_case, is_space};
use sortal_tdl::{Scanner, Slip};

/// Parentheses and quotes within one another. The reader and all that walks a form recurse on them.
const MAX_NESTING: usize = 100;

/// The names of characters, as far as grammars use them.
const CHARACTERS: [(&str, char); 21] = [
    ("space", ' '),
    ("tab", '\t'),
    ("newline", '\n'),
    ("linefeed", '\n'),
    ("return", '\r'),
    ("ideographic_space", '\u{3000}'),
    ("ideographic_comma", '、'),
    ("ideographic_full_stop", '。'),
    ("horizontal_ellipsis", '…'),
    ("fullwidth_question_mark", '？'),
    ("fullwidth_exclamation_mark", '！'),
    ("fullwidth_full_stop", '．'),
    ("fullwidth_comma", '，'),
    ("katakana_middle_dot", '・'),
    ("black_circle", '●'),
    ("white_circle", '○'),
    ("black_star", '★'),
    ("white_star", '☆'),
    ("black_diamond", '◆'),
    ("white_diamond", '◇'),
    ("minus_sign", '−'),
];

#[derive(Debug, Clone, PartialEq)]
pub enum Datum {
    /// In lower case, and without its package. A keyword keeps its colon, and a number is a symbol too.
    Symbol(String),
    Text(String),
    Letter(char),
    /// `'x` is `(quote x)`, and likewise for `backquote`, `unquote`, `splice` and `function`.
    List(Vec<Form>),
    /// Notation that means nothing here.
    Other,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Form {
    pub datum: Datum,
    pub offset: usize,
}

impl Form {
    pub fn symbol(&self) -> Option<&str> {
        if let Datum::Symbol(name) = &self.datum { Some(name) } else { None }
    }

    /// The members of a list. `nil` is the empty one.
    pub fn list(&self) -> Option<&[Form]> {
        match &self.datum {
            Datum::List(members) => Some(members),
            _ => (self.symbol() == Some("nil")).then_some(&[]),
        }
    }

    /// The operator and the arguments of a call.
    pub fn call(&self) -> Option<(&str, &[Form])> {
        let (operator, arguments) = self.list()?.split_first()?;
        Some((operator.symbol()?, arguments))
    }

    /// The symbols of `'(a b c)`.
    pub fn quoted_symbols(&self) -> Option<Vec<&str>> {
        let ("quote", [quoted]) = self.call()? else { return None };
        quoted.list()?.iter().map(Form::symbol).collect()
    }

    /// Visits this form and all inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Form)) {
        visit(self);
        self.list().unwrap_or_default().iter().for_each(|member| member.walk(visit));
    }
}

pub struct Reader<'a, 'f> {
    pub scanner: &'f mut Scanner<'a>,
    /// The keywords that `#+` takes to be true, without their colons.
    pub features: &'f [String],
}

impl Reader<'_, '_> {
    /// The next form of the file, if there is one.
    pub fn next(&mut self) -> Result<Option<Form>, Slip> {
        let form = self.form(0)?;
        match (self.scanner.unclosed_comment, &form, self.scanner.peek()) {
            (Some(offset), ..) => Err(Slip { offset, message: "this comment has no closing `|#`".into() }),
            (None, None, Some(_)) => Err(self.scanner.slip("this `)` closes nothing")),
            _ => Ok(form),
        }
    }

    /// `None` at a `)` and at the end of the text.
    fn form(&mut self, depth: usize) -> Result<Option<Form>, Slip> {
        if depth > MAX_NESTING {
            return Err(self.scanner.slip(format!("forms are nested more than {MAX_NESTING} deep")));
        }
        self.scanner.skip();
        while self.scanner.sees("#+") || self.scanner.sees("#-") {
            let (offset, wanted) = (self.scanner.at, self.scanner.sees("#+"));
            self.scanner.at += 2;
            let condition = self.required(offset, depth)?;
            if self.holds(&condition) != wanted {
                self.required(offset, depth)?;
            }
            self.scanner.skip();
        }
        let offset = self.scanner.at;
        let marks = [("'", "quote"), ("`", "backquote"), (",@", "splice"), (",", "unquote"), ("#'", "function")];
        let datum = if let Some((_, name)) = marks.iter().find(|(mark, _)| self.scanner.eat(mark)) {
            Datum::List(vec![Form { datum: Datum::Symbol((*name).into()), offset }, self.required(offset, depth)?])
        } else if self.scanner.peek().is_none_or(|byte| byte == b')') {
            return Ok(None);
        } else if self.scanner.eat("(") {
            let mut members = Vec::new();
            while let Some(member) = self.form(depth + 1)? {
                members.push(member);
            }
            self.scanner.next_letter().ok_or_else(|| Slip { offset, message: "this `(` has no closing `)`".into() })?;
            Datum::List(members)
        } else if self.scanner.sees("\"") || self.scanner.sees("#p\"") || self.scanner.sees("#P\"") {
            self.scanner.take_while(|letter| letter != '"');
            let text = self.scanner.delimited("\"", "\"");
            let text = text.ok_or_else(|| Slip { offset, message: "this string has no closing `\"`".into() })?;
            Datum::Text(sortal_tdl::unescape(text))
        } else if self.scanner.sees("#\\") {
            self.letter()
        } else if self.scanner.eat("#.") || self.scanner.sees("#(") && self.scanner.eat("#") {
            self.required(offset, depth)?;
            Datum::Other
        } else {
            self.symbol()
        };
        Ok(Some(Form { datum, offset }))
    }

    fn required(&mut self, offset: usize, depth: usize) -> Result<Form, Slip> {
        self.form(depth + 1)?.ok_or_else(|| Slip { offset, message: "expected a form after this mark".into() })
    }

    fn holds(&self, condition: &Form) -> bool {
        match condition.call().map(|(operator, parts)| (operator.trim_start_matches(':'), parts)) {
            Some(("and", parts)) => parts.iter().all(|part| self.holds(part)),
            Some(("or", parts)) => parts.iter().any(|part| self.holds(part)),
            Some(("not", parts)) => !parts.iter().any(|part| self.holds(part)),
            _ => {
                condition.symbol().is_some_and(|name| self.features.iter().any(|it| it == name.trim_start_matches(':')))
            }
        }
    }

    fn letter(&mut self) -> Datum {
        self.scanner.at += 2;
        let start = self.scanner.at;
        let Some(first) = self.scanner.next_letter() else { return Datum::Other };
        if !first.is_alphabetic() || self.scanner.take_while(continues_symbol).is_empty() {
            return Datum::Letter(first);
        }
        let name = self.scanner.since(start).to_lowercase();
        let named = CHARACTERS.iter().find(|known| known.0 == name).map(|known| known.1);
        let digits = name.strip_prefix('u').map(|digits| digits.trim_start_matches('+'));
        let numbered = || char::from_u32(u32::from_str_radix(digits?, 16).ok()?);
        named.or_else(numbered).map_or(Datum::Other, Datum::Letter)
    }

    fn symbol(&mut self) -> Datum {
        let (mut name, mut is_barred) = (String::new(), false);
        let start = self.scanner.at;
        while self.scanner.at == start || self.scanner.rest().starts_with(|next| is_barred || continues_symbol(next)) {
            match self.scanner.next_letter() {
                Some('|') => is_barred = !is_barred,
                Some('\\') => name.extend(self.scanner.next_letter()),
                Some(':') if !is_barred && !name.is_empty() => name.clear(),
                letter => name.extend(letter),
            }
        }
        // The second colon of `package::name` is no keyword's.
        let is_keyword = self.scanner.since(start).starts_with(':');
        Datum::Symbol(fold_case(if is_keyword { &name } else { name.trim_start_matches(':') }).into_owned())
    }
}

fn continues_symbol(letter: char) -> bool {
    !is_space(letter) && !"()'`,;\"".contains(letter)
}
