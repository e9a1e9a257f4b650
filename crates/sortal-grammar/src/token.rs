//! The input of lexical look-up.

use sortal_structures::Structure;

#[derive(Debug, Clone, Default)]
pub struct Token {
    pub id: u32,
    /// The vertices that it joins, with `start < end`.
    pub start: usize,
    pub end: usize,
    pub form: String,
    /// The characters of the input that it came from.
    pub span: Option<(usize, usize)>,
    /// Part-of-speech tags, each with its probability as text.
    pub tags: Vec<(String, String)>,
    /// Present if the grammar maps tokens.
    pub structure: Option<Structure>,
    /// Spelling rules that the input dictates, innermost first. `form` is then the stem.
    pub rules: Option<Vec<usize>>,
}

/// Tokens between the vertices `0..=length`.
#[derive(Debug, Clone, Default)]
pub struct Lattice {
    pub tokens: Vec<Token>,
    pub length: usize,
}

impl Lattice {
    /// One token after another, without character spans.
    pub fn of_words<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let token = |(start, word): (usize, &str)| Token {
            id: start as u32 + 1,
            start,
            end: start + 1,
            form: word.to_owned(),
            ..Token::default()
        };
        let tokens: Vec<Token> = words.into_iter().enumerate().map(token).collect();
        Self { length: tokens.len(), tokens }
    }
}
