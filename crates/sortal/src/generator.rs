//! From meanings to sentences.

use sortal_explain::generate_explained;
use sortal_mrs::GraphKind;
use sortal_runtime::{WithOptions, many};

use crate::parser::owned;
use crate::settings::limits_and_threads;
use crate::{ConversionError, Error, FeatureStructure, Graph, Status, Tree};

/// A grammar with settings for generation. Make one with [`Grammar::generator`](crate::Grammar::generator).
///
/// ```
/// let grammar = sortal::Grammar::load("example:english")?;
/// let mrs = grammar.parser().parse("Dogs bark.").readings()[0].mrs().unwrap();
/// let generation = grammar.generator()?.best(1).generate(&mrs);
/// assert_eq!(generation.results()[0].sentence(), "Dogs bark");
/// # Ok::<(), sortal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Generator(pub(crate) sortal_runtime::Generator);

impl Generator {
    /// Finds only the `count` best results, and at least one.
    pub fn best(self, count: usize) -> Self {
        Self(self.0.best(count))
    }

    /// Replaces the grammar's start symbols, as [`Parser::start`](crate::Parser::start) does.
    pub fn start(self, descriptions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        self.0.start(descriptions).map(Self)
    }

    limits_and_threads!();

    /// Generates from one meaning: an MRS in SimpleMRS or MRS JSON or, with an ALE grammar, a description. Whatever goes
    /// wrong is told by [`Generation::status`].
    pub fn generate(&self, meaning: &str) -> Generation {
        Generation::new(generate_explained(&self.0, meaning))
    }

    /// Generates on several threads, and yields the results in order. It reads only a little ahead.
    pub fn generate_many<I>(&self, meanings: I) -> impl Iterator<Item = Generation> + Send + use<I>
    where
        I: IntoIterator<Item: AsRef<str> + Send + 'static, IntoIter: Send + 'static>,
    {
        let job = |generator: &_, meaning: &str, _| generate_explained(generator, meaning);
        many(self.0.clone(), owned(meanings), job, |generation| generation.bytes).map(Generation::new)
    }
}

/// The result for one meaning.
#[derive(Debug, Clone)]
pub struct Generation {
    input: String,
    status: Status,
    message: Option<String>,
    results: Vec<Realisation>,
}

impl Generation {
    fn new(sortal_runtime::Generation { input, status, message, results, .. }: sortal_runtime::Generation) -> Self {
        Self { input, status, message, results: results.into_iter().map(Realisation).collect() }
    }

    /// The meaning, as it was given.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// [`Status::Generated`], [`Status::NoResult`], [`Status::Empty`], [`Status::Limit`] or [`Status::Error`].
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why nothing was generated, the limit that was reached, the error, or a remark on the input.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// Best first. Each derivation is a result, so a sentence may come more than once.
    pub fn results(&self) -> &[Realisation] {
        &self.results
    }
}

/// One way to express a meaning.
#[derive(Debug, Clone)]
pub struct Realisation(sortal_runtime::Realisation);

impl Realisation {
    /// The words, as the grammar spells them.
    pub fn sentence(&self) -> &str {
        &self.0.sentence
    }

    /// The score that the grammar's ranking model gives it, or zero if there is no model.
    pub fn score(&self) -> f64 {
        self.0.score()
    }

    /// The tree, with a label and a feature structure at each node.
    pub fn tree(&self) -> Tree {
        let reading = self.0.reading();
        Tree::new(reading.tree(), reading.sentence())
    }

    /// The derivation in the format of [incr tsdb()] and ACE. Its positions count words.
    pub fn derivation(&self) -> String {
        self.0.reading().derivation()
    }

    /// What the sentence means, in the SimpleMRS format, if the grammar builds an MRS. It may be more specific than the
    /// input.
    pub fn mrs(&self) -> Option<String> {
        self.0.mrs.as_ref().map(ToString::to_string)
    }

    /// The semantics as a DMRS. It fails if the grammar builds no MRS, or one that is too ill-formed to convert.
    pub fn dmrs(&self) -> Result<Graph, ConversionError> {
        Graph::new(GraphKind::Dmrs, self.0.mrs.as_ref())
    }

    /// The semantics as an EDS. It can fail as [`dmrs`](Self::dmrs) can.
    pub fn eds(&self) -> Result<Graph, ConversionError> {
        Graph::new(GraphKind::Eds, self.0.mrs.as_ref())
    }

    /// The feature structure of the whole sentence.
    pub fn structure(&self) -> FeatureStructure {
        FeatureStructure(self.0.reading().structure())
    }
}
