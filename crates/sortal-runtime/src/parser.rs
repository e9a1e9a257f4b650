//! A parser's settings, and the ways to run it.

use std::sync::Arc;

use sortal_structures::{LocalStrings, Structure};

use crate::{Error, Grammar, Options, Parse, Stream, WithOptions, many};

/// A grammar with settings for parsing.
#[derive(Debug, Clone)]
pub struct Parser {
    pub grammar: Grammar,
    pub start: Arc<Start>,
    pub options: Options,
    pub max_tokens: usize,
    pub yy: bool,
    pub(crate) yy_rules: bool,
    pub(crate) statistics: bool,
    /// The least probability of a word, if words are pruned.
    pub(crate) pruning: Option<f32>,
    pub(crate) disabled_entries: Arc<[String]>,
    /// Present if the reference engine is to parse.
    pub(crate) reference: Option<Arc<sortal_reference::Rules>>,
}

/// The start symbols, each with its name, and the strings that they add to the grammar's.
#[derive(Debug, Default)]
pub struct Start {
    pub symbols: Vec<(String, Structure)>,
    pub strings: LocalStrings,
    /// ACE never gives a lexical entry by itself as a reading, so nor do the roots of its grammars. The LKB does.
    pub needs_rule: bool,
}

impl Parser {
    /// The length of a sentence, unless [`Parser::max_tokens`] says otherwise.
    pub const DEFAULT_MAX_TOKENS: usize = 1000;

    pub(crate) fn new(grammar: &Grammar) -> Self {
        let roots = grammar.model().roots.iter().map(|&root| &grammar.model().instances[root]);
        let symbols = roots.map(|root| (root.name.clone(), root.structure.clone())).collect();
        let is_ace = grammar.model().formalism == sortal_grammar::Formalism::Tdl && !grammar.model().settings.is_lkb();
        let needs_rule = is_ace && !grammar.model().roots.is_empty();
        Self {
            grammar: grammar.clone(),
            start: Arc::new(Start { symbols, needs_rule, ..Start::default() }),
            options: Options::default(),
            max_tokens: Self::DEFAULT_MAX_TOKENS,
            yy: false,
            yy_rules: false,
            statistics: false,
            pruning: None,
            disabled_entries: Arc::default(),
            reference: None,
        }
    }

    /// Replaces the grammar's start symbols by descriptions in its own syntax, or by names of its instances. A reading
    /// must unify with one of them, unless there are none.
    pub fn start(self, descriptions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut start = Start::default();
        for description in descriptions {
            let mut structures = self.grammar.describe(description.as_ref(), &mut start.strings)?;
            let model = self.grammar.model();
            if let Some(first) = model.find_instance("instance", description.as_ref()) {
                let alternatives =
                    model.instances[first + 1..].iter().take_while(|next| next.name == model.instances[first].name);
                structures.extend(alternatives.map(|instance| instance.structure.clone()));
            }
            start.symbols.extend(structures.into_iter().map(|structure| (description.as_ref().to_owned(), structure)));
        }
        Ok(Self { start: Arc::new(start), ..self })
    }

    /// Gives up at once on a sentence that is longer than this.
    pub fn max_tokens(self, count: usize) -> Self {
        Self { max_tokens: count, ..self }
    }

    /// Whether each input is a lattice of tokens in the YY format, and not text.
    pub fn yy(self, yy: bool) -> Self {
        Self { yy, ..self }
    }

    /// Parses one sentence. Whatever goes wrong is told by [`Parse::status`].
    pub fn parse(&self, sentence: &str) -> Parse {
        self.collect(sentence, self.options.threads.unwrap_or(1))
    }

    /// Parses sentences on several threads, and yields the results in order.
    pub fn parse_many(&self, sentences: Stream<String>) -> Stream<Parse> {
        many(self.clone(), sentences, Self::collect, |parse| parse.details.bytes)
    }

    fn collect(&self, sentence: &str, threads: usize) -> Parse {
        let mut readings = Vec::new();
        let parse = self.parse_each(sentence, threads, &mut |reading| {
            readings.push(reading);
            size_of::<crate::Reading>()
        });
        Parse { readings, ..parse }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The start symbols.
    pub fn roots(&self) -> impl Iterator<Item = &Structure> {
        self.start.symbols.iter().map(|(_, structure)| structure)
    }

    /// Lets YY tokens dictate their spelling rules.
    pub fn yy_rules(self, yy_rules: bool) -> Self {
        Self { yy_rules, ..self }
    }

    /// Parses with the reference engine, unless the grammar does more than unify.
    pub fn reference(self) -> Result<Self, Error> {
        Ok(Self { reference: Some(Arc::new(self.grammar.reference_rules()?)), ..self })
    }

    /// Counts what each rule does.
    pub fn statistics(self, statistics: bool) -> Self {
        Self { statistics, ..self }
    }

    /// Parses as if the lexicon lacked the entries of these names.
    pub fn without_entries(self, names: Vec<String>) -> Self {
        Self { disabled_entries: names.into(), ..self }
    }
}

impl WithOptions for Parser {
    fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }
}
