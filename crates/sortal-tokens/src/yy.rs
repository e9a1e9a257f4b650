//! Token lattices in YY format: `(id, start, end, [<from:to>,] path…, "form" ["surface"], 0, "rule"…[, "tag" p …])`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;

use sortal_grammar::{Grammar, Lattice, Stop, Token};
use sortal_order::Order;
use sortal_text::{Quoted, is_line_break, put};

/// The value of `:p-input` or `:p-tokens`.
pub fn write_yy(lattice: &Lattice) -> String {
    let mut out = String::new();
    for Token { id, start, end, form, span, tags, .. } in &lattice.tokens {
        let ((from, to), gap) = (span_numbers(*span), if out.is_empty() { "" } else { " " });
        put!(&mut out, "{gap}({id}, {start}, {end}, <{from}:{to}>, 1, {}, 0, \"null\"", Quoted(form));
        for (number, (tag, probability)) in tags.iter().enumerate() {
            put!(&mut out, "{} {} {probability}", if number == 0 { "," } else { "" }, Quoted(tag));
        }
        out.push(')');
    }
    out
}

/// Rule names are looked up in `rules_of`, or else ignored.
pub(crate) fn read(text: &str, rules_of: Option<&Grammar>) -> Result<Lattice, Stop> {
    let mut reader = Reader { text, rest: text.trim_start_matches('\u{FEFF}') };
    if reader.peek().is_some_and(|first| first != '(') {
        return Err(reader.fault("expected `(`; if this is plain text, do not ask for YY"));
    }
    let mut tokens = Vec::new();
    while reader.peek().is_some() {
        tokens.push(reader.token(rules_of)?);
    }
    let mut vertices: Vec<usize> = tokens.iter().flat_map(|token| [token.start, token.end]).collect();
    vertices.order();
    vertices.dedup();
    for vertex in tokens.iter_mut().flat_map(|token| [&mut token.start, &mut token.end]) {
        *vertex = vertices.partition_point(|earlier| earlier < vertex);
    }
    let ranks = ranks(&tokens, &vertices).map_err(|cause| Stop::error(format!("ill-formed YY input: {cause}")))?;
    for vertex in tokens.iter_mut().flat_map(|token| [&mut token.start, &mut token.end]) {
        *vertex = ranks[*vertex];
    }
    Ok(Lattice { tokens, length: vertices.len().saturating_sub(1) })
}

/// A vertex's number is only its name. This gives each its place in an order in which every token runs forwards, which
/// is that of the `names` as far as it can be.
fn ranks(tokens: &[Token], names: &[usize]) -> Result<Vec<usize>, String> {
    let (mut followers, mut awaited) = (vec![Vec::new(); names.len()], vec![0; names.len()]);
    for token in tokens {
        followers[token.start].push(token.end);
        awaited[token.end] += 1;
    }
    let mut ready: BinaryHeap<_> = (0..names.len()).filter(|&vertex| awaited[vertex] == 0).map(Reverse).collect();
    let (mut ranks, mut is_reached, mut last) = (vec![0; names.len()], vec![false; names.len()], None);
    for rank in 0..names.len() {
        let Reverse(vertex) = ready.pop().ok_or("its tokens lead round in a circle")?;
        ranks[vertex] = rank;
        if rank == 0 || is_reached[vertex] {
            followers[vertex].iter().for_each(|&next| is_reached[next] = true);
        }
        for &next in &followers[vertex] {
            awaited[next] -= 1;
            ready.extend((awaited[next] == 0).then_some(Reverse(next)));
        }
        last = Some(vertex);
    }
    match last.filter(|&last| !is_reached[last]) {
        Some(last) => Err(format!("no chain of tokens leads from its first vertex to vertex {}", names[last])),
        None => Ok(ranks),
    }
}

/// Whether text that was given as a sentence starts with a whole token in this format.
pub(crate) fn is_yy(text: &str) -> bool {
    let mut reader = Reader { text, rest: text.trim_start_matches('\u{FEFF}') };
    reader.peek() == Some('(') && reader.token(None).is_ok()
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Reader<'_> {
    fn token(&mut self, rules_of: Option<&Grammar>) -> Result<Token, Stop> {
        self.expect('(')?;
        let mut token = Token { id: self.number_then(',')?, start: self.number_then(',')?, ..Token::default() };
        token.end = self.number_then(',')?;
        if token.end == token.start {
            return Err(self.fault("a token cannot end at the vertex where it starts"));
        }
        if self.accept('<') {
            let (from, to): (i64, i64) = (self.number_then(':')?, self.number_then('>')?);
            token.span = from.try_into().ok().zip(to.try_into().ok());
            self.expect(',')?;
        }
        self.number::<i64>()?;
        while !self.accept(',') {
            self.number::<i64>()?;
        }
        token.form = self.string()?.replace(is_line_break, " ");
        if self.peek() == Some('"') {
            self.string()?;
        }
        self.expect(',')?;
        self.number_then::<i64>(',')?;
        let mut names = vec![self.string()?];
        while self.peek() == Some('"') {
            names.push(self.string()?);
        }
        if let Some(grammar) = rules_of {
            let named = names.iter().filter(|name| *name != "null");
            token.rules = Some(named.map(|name| self.spelling_rule(grammar, name)).collect::<Result<_, _>>()?);
        }
        if self.accept(',') {
            while self.peek() == Some('"') {
                let tag = self.string()?;
                // Some taggers give one probability after several tags. As in ACE, the others get zero.
                let probability: f64 = if matches!(self.peek(), Some('"' | ')')) { 0.0 } else { self.number()? };
                token.tags.push((tag, format!("{probability:.6}")));
            }
        }
        self.expect(')').map(|()| token)
    }

    fn spelling_rule(&self, grammar: &Grammar, name: &str) -> Result<usize, Stop> {
        let rule = grammar.find_rule(name.strip_prefix('$').unwrap_or(name));
        rule.filter(|&rule| grammar.rules[rule].affix.is_some())
            .ok_or_else(|| self.fault(&format!("the grammar has no spelling rule `{name}`")))
    }

    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn accept(&mut self, mark: char) -> bool {
        let found = self.peek() == Some(mark);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expect(&mut self, mark: char) -> Result<(), Stop> {
        if self.accept(mark) { Ok(()) } else { Err(self.fault(&format!("expected `{mark}`"))) }
    }

    fn number<T: FromStr>(&mut self) -> Result<T, Stop> {
        self.peek();
        let length = self.rest.bytes().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
        let number = self.rest[..length].parse().map_err(|_| self.fault("expected a number"))?;
        self.rest = &self.rest[length..];
        Ok(number)
    }

    fn number_then<T: FromStr>(&mut self, mark: char) -> Result<T, Stop> {
        let number = self.number()?;
        self.expect(mark).map(|()| number)
    }

    fn string(&mut self) -> Result<String, Stop> {
        self.expect('"')?;
        let (mut text, mut letters) = (String::new(), self.rest.chars());
        while let Some(letter) = letters.next() {
            match letter {
                '"' => {
                    self.rest = letters.as_str();
                    return Ok(text);
                }
                '\\' => text.extend(letters.next()),
                _ => text.push(letter),
            }
        }
        Err(self.fault("the string is never closed"))
    }

    fn fault(&self, cause: &str) -> Stop {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Stop::error(format!("ill-formed YY input at column {column}: {cause}"))
    }
}

/// A character span as two numbers, which are -1 where it is unknown.
pub(crate) fn span_numbers(span: Option<(usize, usize)>) -> (i64, i64) {
    span.map_or((-1, -1), |(from, to)| (from as isize as i64, to as i64))
}
