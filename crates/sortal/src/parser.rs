//! A parser's settings, and the ways to run it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use sortal_runtime::{Options, WithOptions};

use crate::{Error, Explanation, Grammar, Parse};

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
pub struct Parser(pub(crate) sortal_runtime::Parser);

impl Parser {
    /// The time that one sentence may take, unless [`Parser::timeout`] says otherwise.
    pub const DEFAULT_TIMEOUT: Duration = Options::DEFAULT_TIMEOUT;
    /// The bytes that one sentence may take, unless [`Parser::max_memory`] says otherwise.
    pub const DEFAULT_MAX_MEMORY: usize = Options::DEFAULT_MAX_MEMORY;
    /// The length of a sentence, unless [`Parser::max_tokens`] says otherwise.
    pub const DEFAULT_MAX_TOKENS: usize = sortal_runtime::Parser::DEFAULT_MAX_TOKENS;

    /// Finds only the `count` best readings, and at least one. The others are never built.
    pub fn best(self, count: usize) -> Self {
        Self(self.0.best(count))
    }

    /// Replaces the grammar's start symbols by descriptions in its own syntax, or by names of its instances. A reading
    /// must unify with one of them, unless there are none.
    pub fn start(self, descriptions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        self.0.start(descriptions).map(Self)
    }

    /// Limits the time for one sentence, over all stages.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(self.0.timeout(timeout))
    }

    /// Limits the memory for one sentence, over all stages.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self(self.0.max_memory(bytes))
    }

    /// Gives up at once on a sentence that is longer than this.
    pub fn max_tokens(self, count: usize) -> Self {
        Self(self.0.max_tokens(count))
    }

    /// Whether each input is a lattice of tokens in the YY format, and not text.
    pub fn yy(self, yy: bool) -> Self {
        Self(self.0.yy(yy))
    }

    /// Leaves out the words that the grammar's supertagger finds less probable than `threshold`, or than one that suits
    /// it. That is much faster, but [loses readings](Parse::is_pruned). It fails if the grammar has no supertagger.
    pub fn prune(self, threshold: Option<f64>) -> Result<Self, Error> {
        self.0.prune(threshold).map(Self)
    }

    /// Sets the number of threads, which never changes the results. By default [`Parser::parse`] uses one, and
    /// [`Parser::parse_many`] one for each core.
    pub fn threads(self, count: usize) -> Self {
        Self(self.0.threads(count))
    }

    /// While `flag` is set, which any thread may do, every parse ends within moments with
    /// [`Status::Limit`](crate::Status::Limit).
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self(self.0.cancel_on(flag))
    }

    /// Parses one sentence. Whatever goes wrong is told by [`Parse::status`].
    pub fn parse(&self, sentence: &str) -> Parse {
        Parse::new(self.0.parse(sentence))
    }

    /// Parses sentences on several threads, and yields the results in order. It reads only a little ahead, so memory
    /// does not grow with the input. Where sentences are fewer than threads, several threads work on one.
    pub fn parse_many<I>(&self, sentences: I) -> impl Iterator<Item = Parse> + Send + use<I>
    where
        I: IntoIterator<Item: AsRef<str> + Send + 'static, IntoIter: Send + 'static>,
    {
        self.0.parse_many(owned(sentences)).map(Parse::new)
    }

    /// Says why a sentence has no parse, or else where its readings differ. The parse and the search for causes share the parser's timeout.
    ///
    /// ```
    /// # let grammar = sortal::Grammar::load("example:english")?;
    /// let report = grammar.parser().why("Her sleeps.").to_string();
    /// assert!(report.contains("subject-head") && report.contains("SYNSEM.CAT.HEAD.CASE"));
    /// # Ok::<(), sortal::Error>(())
    /// ```
    pub fn why(&self, sentence: &str) -> Explanation {
        Explanation(sortal_explain::why(&self.0, sentence))
    }

    /// Names the edit that lost a sentence its parse, since an earlier version of the grammar. If none did, the answer is
    /// that of [`Parser::why`].
    pub fn why_since(&self, sentence: &str, earlier: &Grammar) -> Explanation {
        Explanation(sortal_explain::why_since(&self.0, sentence, &sortal_explain::Earlier::new(earlier.0.clone())))
    }

    /// Says whether a rule applies, and if not, why. There is a span of tokens for each daughter, counted from zero;
    /// with no spans, the answer is where the rule comes nearest to applying. The name of a root will do for a rule.
    pub fn why_rule(&self, sentence: &str, rule: &str, spans: &[Range<usize>]) -> Result<Explanation, Error> {
        sortal_explain::why_rule(&self.0, sentence, rule, spans).map(Explanation)
    }
}

/// Internal: no stable interface. It lets the commands and the workbench use [`crate::paper`].
#[doc(hidden)]
impl From<sortal_runtime::Parser> for Parser {
    fn from(parser: sortal_runtime::Parser) -> Self {
        Self(parser)
    }
}

pub(crate) fn owned<I>(texts: I) -> Box<dyn Iterator<Item = String> + Send>
where
    I: IntoIterator<Item: AsRef<str>, IntoIter: Send + 'static>,
{
    Box::new(texts.into_iter().map(|text| text.as_ref().to_owned()))
}
