//! A parser's settings, and the ways to run it.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use sortal_structures::{LocalStrings, Structure};

use crate::stream::in_order;
use crate::{Error, Grammar, Parse};

/// A grammar with settings for parsing. Make one with [`Grammar::parser`].
///
/// ```
/// # let grammar = sortal::Grammar::load("example:english")?;
/// let parser = grammar.parser().best(1).timeout(std::time::Duration::from_secs(5));
/// let counts: Vec<_> = parser.parse_many(["Dogs bark.", "Dogs barks."]).map(|parse| parse.readings().len()).collect();
/// assert_eq!(counts, [1, 0]);
/// # Ok::<(), sortal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Parser {
    pub(crate) grammar: Grammar,
    pub(crate) start: Arc<Start>,
    pub(crate) best: usize,
    pub(crate) timeout: Duration,
    pub(crate) max_memory: usize,
    pub(crate) max_tokens: usize,
    pub(crate) yy: bool,
    pub(crate) yy_rules: bool,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) statistics: bool,
    pub(crate) disabled_entries: Arc<[String]>,
    /// Present if the reference engine is to parse.
    pub(crate) reference: Option<Arc<sortal_reference::Rules>>,
    threads: Option<usize>,
}

/// The start symbols, each with its name, and the strings that they add to the grammar's.
#[derive(Debug, Default)]
pub(crate) struct Start {
    pub symbols: Vec<(String, Structure)>,
    pub strings: LocalStrings,
    /// ACE never gives a lexical entry by itself as a reading, so nor do a TDL grammar's own roots.
    pub needs_rule: bool,
}

impl Parser {
    /// The time that one sentence may take, unless [`Parser::timeout`] says otherwise.
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
    /// The bytes that one sentence may take, unless [`Parser::max_memory`] says otherwise.
    pub const DEFAULT_MAX_MEMORY: usize = 1500 << 20;
    /// The length of a sentence, unless [`Parser::max_tokens`] says otherwise.
    pub const DEFAULT_MAX_TOKENS: usize = 1000;

    pub(crate) fn new(grammar: &Grammar) -> Self {
        let roots = grammar.model().roots.iter().map(|&root| &grammar.model().instances[root]);
        let symbols = roots.map(|root| (root.name.clone(), root.structure.clone())).collect();
        let needs_rule =
            grammar.model().formalism == sortal_grammar::Formalism::Tdl && !grammar.model().roots.is_empty();
        Self {
            grammar: grammar.clone(),
            start: Arc::new(Start { symbols, needs_rule, ..Start::default() }),
            best: usize::MAX,
            timeout: Self::DEFAULT_TIMEOUT,
            max_memory: Self::DEFAULT_MAX_MEMORY,
            max_tokens: Self::DEFAULT_MAX_TOKENS,
            yy: false,
            yy_rules: false,
            cancel: None,
            statistics: false,
            disabled_entries: Arc::default(),
            reference: None,
            threads: None,
        }
    }

    /// Finds only the `count` best readings, and at least one. The others are never built.
    pub fn best(self, count: usize) -> Self {
        Self { best: count.max(1), ..self }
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

    /// Limits the time for one sentence, over all stages.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Limits the memory for one sentence, over all stages.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Gives up at once on a sentence that is longer than this.
    pub fn max_tokens(self, count: usize) -> Self {
        Self { max_tokens: count, ..self }
    }

    /// Whether each input is a lattice of tokens in the YY format, and not text.
    pub fn yy(self, yy: bool) -> Self {
        Self { yy, ..self }
    }

    /// Sets the number of threads, which never changes the results. By default [`Parser::parse`] uses one, and
    /// [`Parser::parse_many`] one for each core.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: Some(count.max(1)), ..self }
    }

    /// While `flag` is set, which any thread may do, every parse ends within moments with
    /// [`Status::Limit`](crate::Status::Limit).
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Parses one sentence. Whatever goes wrong is told by [`Parse::status`].
    pub fn parse(&self, sentence: &str) -> Parse {
        self.collect(sentence, self.threads.unwrap_or(1))
    }

    /// Parses sentences on several threads, and yields the results in order. It reads only a little ahead, so memory
    /// does not grow with the input. Where sentences are fewer than threads, several threads work on one.
    pub fn parse_many<I>(&self, sentences: I) -> impl Iterator<Item = Parse> + Send + use<I>
    where
        I: IntoIterator<Item: AsRef<str> + Send + 'static, IntoIter: Send + 'static>,
    {
        let mut parser = self.clone();
        let on_drop = parser.cancel.is_none().then(|| SetOnDrop(parser.cancel.insert(Arc::default()).clone()));
        let parse = move |sentence: I::Item, threads| parser.collect(sentence.as_ref(), threads);
        let mut parses = in_order(sentences.into_iter(), self.thread_count(), parse, |parse| parse.details.bytes);
        std::iter::from_fn(move || {
            let _keep = &on_drop;
            parses.next()
        })
    }

    fn collect(&self, sentence: &str, threads: usize) -> Parse {
        let mut readings = Vec::new();
        let parse = self.parse_each(sentence, threads, &mut |reading| {
            readings.push(reading);
            size_of::<crate::Reading>()
        });
        Parse { readings, ..parse }
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl Parser {
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The start symbols.
    pub fn roots(&self) -> impl Iterator<Item = &Structure> {
        self.start.symbols.iter().map(|(_, structure)| structure)
    }

    /// The threads for a stream of sentences.
    pub fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get))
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

/// Stops the sentences in hand when nobody is left to want them.
struct SetOnDrop(Arc<AtomicBool>);

impl Drop for SetOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
