//! Splits Prolog text into tokens. Their accents are composed, as those of a sentence will be.

use std::rc::Rc;

use sortal_grammar::{Comments, FileId, Location, compose, is_space};

pub const COMMENTS: Comments = Comments { line: '%', block: ["/*", "*/"], quotes: "'\"" };

#[derive(Debug, Clone, PartialEq)]
pub enum Lexeme {
    Atom(Rc<str>),
    /// An atom in quotation marks.
    Quoted(Rc<str>),
    Variable(Rc<str>),
    Integer(i64),
    Float(f64),
    /// Text in double quotation marks.
    Codes(String),
    /// A bracket, a comma or a bar.
    Mark(char),
    FullStop,
    EndOfText,
    Faulty(String),
}

#[derive(Debug, Clone)]
pub struct Token {
    pub lexeme: Lexeme,
    pub at: Location,
    /// Just after the last character.
    pub end: Location,
}

pub struct Lexer<'a> {
    rest: &'a str,
    at: Location,
}

pub fn is_symbol(letter: char) -> bool {
    matches!(
        letter,
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@' | '#' | '&' | '$'
    )
}

/// Beyond ASCII, accents and the letters of every script may be part of a name.
pub fn is_name_letter(letter: char) -> bool {
    if letter.is_ascii() {
        letter.is_ascii_alphanumeric() || letter == '_'
    } else {
        !is_space(letter) && !letter.is_control() && !"‘’“”".contains(letter)
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        Self { rest: text, at: Location { file, line: 1, column: 1 } }
    }

    pub fn token(&mut self) -> Token {
        loop {
            self.take_while(is_space);
            let at = self.at;
            let lexeme = if self.rest.starts_with('%') {
                self.take_while(|letter| letter != '\n');
                continue;
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.find("*/");
                self.take(end.map_or(self.rest.len(), |end| end + 4));
                if end.is_some() {
                    continue;
                }
                Lexeme::Faulty("this comment has no closing `*/`".into())
            } else {
                self.lexeme().unwrap_or_else(Lexeme::Faulty)
            };
            return Token { lexeme, at, end: self.at };
        }
    }

    fn lexeme(&mut self) -> Result<Lexeme, String> {
        let Some(first) = self.rest.chars().next() else { return Ok(Lexeme::EndOfText) };
        Ok(match first {
            '0'..='9' => self.number()?,
            _ if first == '_' || first.is_uppercase() => {
                Lexeme::Variable(compose(self.take_while(is_name_letter)).into())
            }
            _ if is_name_letter(first) => Lexeme::Atom(compose(self.take_while(is_name_letter)).into()),
            _ if is_symbol(first) => match self.take_while(is_symbol) {
                "." if self.rest.chars().next().is_none_or(|next| is_space(next) || next == '%') => Lexeme::FullStop,
                "." => return Err("a full stop must be followed by a space or a new line".into()),
                symbols => Lexeme::Atom(symbols.into()),
            },
            _ => match (first, self.take(first.len_utf8())) {
                ('!' | ';', text) => Lexeme::Atom(text.into()),
                ('(' | ')' | '[' | ']' | '{' | '}' | ',' | '|', _) => Lexeme::Mark(first),
                ('\'', _) => Lexeme::Quoted(compose(&self.quoted(first)?).into()),
                ('"' | '`', _) => Lexeme::Codes(compose(&self.quoted(first)?).into()),
                _ => return Err(format!("the character `{}` cannot stand here", first.escape_debug())),
            },
        })
    }

    fn number(&mut self) -> Result<Lexeme, String> {
        if let Some(rest) = self.rest.strip_prefix("0'") {
            self.take(if rest.starts_with("''") { 3 } else { 2 });
            let letter = match self.letter() {
                Some('\\') => self.escape()?,
                letter => letter,
            };
            return letter.map(|letter| Lexeme::Integer(letter as i64)).ok_or("`0'` needs a character".into());
        }
        let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|&(prefix, radix)| {
            self.rest.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|digit: char| digit.is_digit(radix)))
        });
        let radix = radix.map_or(10, |(prefix, radix)| {
            self.take(prefix.len());
            radix
        });
        let start = self.rest;
        let digits = self.take_while(|digit| digit.is_digit(radix));
        if radix == 10 && (self.digits_after(&["."]) | self.digits_after(&["e", "E", "e-", "E-", "e+", "E+"])) {
            let text = &start[..start.len() - self.rest.len()];
            let value = text.parse().ok().filter(|value: &f64| value.is_finite());
            return value.map(Lexeme::Float).ok_or_else(|| format!("the number {text} is too large"));
        }
        if self.rest.starts_with(is_name_letter) {
            let name = format!("{digits}{}", self.take_while(is_name_letter));
            return Err(format!("a name that begins with a digit needs quotation marks: `'{name}'`"));
        }
        i64::from_str_radix(digits, radix).map(Lexeme::Integer).map_err(|_| format!("the number {digits} is too large"))
    }

    /// Takes one of the prefixes and the digits after it, if there are any.
    fn digits_after(&mut self, prefixes: &[&str]) -> bool {
        let is_digit = |digit: char| digit.is_ascii_digit();
        let fits = |prefix: &&&str| self.rest.strip_prefix(**prefix).is_some_and(|rest| rest.starts_with(is_digit));
        let Some(prefix) = prefixes.iter().find(fits) else { return false };
        self.take(prefix.len());
        self.take_while(is_digit);
        true
    }

    fn quoted(&mut self, quote: char) -> Result<String, String> {
        let (start, at) = (self.rest, self.at);
        let mut text = Ok(String::new());
        loop {
            let letter = match self.letter() {
                Some(letter) if letter == quote && !self.rest.starts_with(quote) => return text,
                Some(letter) if letter == quote => Ok(self.letter()),
                Some('\\') => self.escape(),
                Some('\n') | None => {
                    // The rest of the line probably holds the clause's full stop.
                    (self.rest, self.at) = (start, at);
                    return Err(format!("this quotation mark ({quote}) is not closed on its line"));
                }
                letter => Ok(letter),
            };
            text = text.and_then(|mut text| letter.map(|letter| text.extend(letter)).map(|()| text));
        }
    }

    /// What follows a backslash. An escaped line end stands for nothing.
    fn escape(&mut self) -> Result<Option<char>, String> {
        let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let radix = match self.rest.chars().next() {
            Some('0'..='7') => 8,
            Some('x') => {
                self.take(1);
                16
            }
            _ => 0,
        };
        let letter = if radix != 0 {
            let letter = code(self.take_while(|digit| digit.is_digit(radix)), radix);
            self.take(usize::from(self.rest.starts_with('\\')));
            letter
        } else {
            match self.letter() {
                Some('\n') | None => return Ok(None),
                Some('u') => self.rest.get(..4).and_then(|digits| code(digits, 16)).inspect(|_| _ = self.take(4)),
                Some(letter @ ('\\' | '\'' | '"' | '`')) => Some(letter),
                Some(letter) => "abefnrstv".find(letter).map(|at| b"\x07\x08\x1b\x0c\n\r \t\x0b"[at].into()),
            }
        };
        letter.map(Some).ok_or("this text has a backslash that begins no escape; write `\\\\` for a backslash".into())
    }

    fn letter(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|letter| _ = self.take(letter.len_utf8()))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|letter| !wanted(letter)).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        for letter in taken.chars() {
            (self.at.line, self.at.column) =
                if letter == '\n' { (self.at.line + 1, 1) } else { (self.at.line, self.at.column + 1) };
        }
        taken
    }
}
