//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};
use sortal_runtime::{Grammar, Leniency, Options, Parser, WithOptions};

use crate::{CommandError, guard, output};

#[derive(Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub struct GrammarPath {
    /// A config.tdl, an LKB script, an ALE file (.pl), an image, a folder with one grammar, or example:english
    #[arg(id = "grammar", value_name = "GRAMMAR", value_hint = ValueHint::AnyPath)]
    pub path: PathBuf,
    /// Pass over the errors in the grammar that ACE passes over, and load what is left
    #[arg(long)]
    lenient: bool,
}

impl GrammarPath {
    pub fn load(&self) -> Result<Grammar, CommandError> {
        let grammar = Grammar::load_with(&self.path, self.leniency())?;
        guard::watch(&grammar);
        self.remark_on(&grammar);
        Ok(grammar)
    }

    /// Reports the errors that were passed over, a ranking model that is of no use, and the number of warnings.
    pub fn remark_on(&self, grammar: &Grammar) {
        output::passed_over(grammar);
        if let Some(warning) = grammar.compiled().why_unranked() {
            let help = warning.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
            output::note(&output::printable(&format!("warning: {}{help}", warning.message)));
        }
        let warnings = grammar.compiled().warnings.iter().filter(|found| !found.is_error()).count();
        if warnings > 0 {
            let (warnings, path) =
                (output::counted(warnings, "warning"), output::printable(&self.path.to_string_lossy()));
            output::note(&format!("note: the grammar has {warnings}; see `sortal check {path}`"));
        }
    }

    pub fn leniency(&self) -> Leniency {
        if self.lenient { Leniency::Lenient } else { Leniency::Strict("`--lenient`") }
    }
}

/// The arguments of a command that takes no sentence, with limits for the whole of it.
#[derive(Args)]
pub struct Limited<A: Args> {
    #[command(flatten)]
    arguments: A,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up rather than take more memory than this
    #[arg(long, value_name = "MB", value_parser = positive)]
    max_memory: Option<usize>,
}

impl<A: Args> Limited<A> {
    pub fn run(self, command: fn(A) -> Result<(), CommandError>) -> Result<(), CommandError> {
        guard::limited(self.timeout, self.max_memory.map(megabytes), || command(self.arguments))
    }
}

/// What one input may cost.
#[derive(Args)]
pub struct Limits {
    /// Give up on an input after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on an input that takes more memory than this
    #[arg(long, value_name = "MB", value_parser = positive, default_value_t = Options::DEFAULT_MAX_MEMORY >> 20)]
    max_memory: usize,
}

impl Limits {
    pub fn options(&self) -> Options {
        let timeout = self.timeout.unwrap_or(Options::DEFAULT_TIMEOUT);
        Options { timeout, max_memory: megabytes(self.max_memory), ..Options::default() }
    }
}

/// What counts as a reading, and when to give up.
#[derive(Args)]
pub struct ParserOptions {
    /// What a reading must unify with, in place of the grammar's start symbols; may be repeated
    #[arg(long, value_name = "DESCRIPTION")]
    start: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    /// Give up on a sentence with more tokens than this
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = Parser::DEFAULT_MAX_TOKENS)]
    max_words: usize,
    /// Each input is a lattice of tokens in the YY format
    #[arg(long)]
    yy: bool,
}

impl ParserOptions {
    pub fn parser(&self, grammar: &Grammar) -> Result<Parser, CommandError> {
        self.configure(grammar).map_err(CommandError::usage)
    }

    pub fn configure(&self, grammar: &Grammar) -> Result<Parser, String> {
        let mut parser = grammar.parser().max_tokens(self.max_words).yy(self.yy);
        parser.options = self.limits.options();
        if self.start.is_empty() {
            return Ok(parser);
        }
        parser.start(&self.start).map_err(|error| error.diagnostics()[0].message().to_owned())
    }
}

/// For commands that parse many sentences.
#[derive(Args)]
pub struct BatchOptions {
    /// Find only the N best readings [default: all]
    #[arg(short = 'n', long, value_name = "N", value_parser = positive)]
    best: Option<usize>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
    #[command(flatten)]
    parser: ParserOptions,
}

impl BatchOptions {
    pub fn best(&self) -> usize {
        self.best.unwrap_or(usize::MAX)
    }

    pub fn has_start(&self) -> bool {
        !self.parser.start.is_empty()
    }

    pub fn parser(&self, grammar: &Grammar) -> Result<Parser, CommandError> {
        let parser = self.parser.parser(grammar)?.best(self.best());
        Ok(self.jobs.into_iter().fold(parser, Parser::threads))
    }
}

/// Which readings come first, and which are not looked for.
#[derive(Args)]
pub struct Models {
    /// Rank by this model (a .mem file), in place of the grammar's own
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    model: Option<PathBuf>,
    /// Prune by this supertagger, in place of the grammar's own
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "prune")]
    supertagger: Option<PathBuf>,
    /// Leave out the words that the supertagger finds less probable than P: faster, but readings are lost
    #[arg(long, value_name = "P", num_args = 0..=1, require_equals = true, value_parser = probability)]
    prune: Option<Option<f64>>,
}

impl Models {
    pub fn grammar(&self, grammar: &Grammar) -> Result<Grammar, CommandError> {
        with_models(grammar, self.model.as_deref(), self.supertagger.as_deref())
    }

    /// Whether `--prune` is given without a threshold.
    pub fn prunes_by_default(&self) -> bool {
        self.prune == Some(None)
    }

    pub fn prune(&self, parser: Parser) -> Result<Parser, CommandError> {
        Ok(self.prune.into_iter().try_fold(parser, Parser::prune)?)
    }
}

pub fn with_models(grammar: &Grammar, model: Option<&Path>, tagger: Option<&Path>) -> Result<Grammar, CommandError> {
    let grammar = model.map_or(Ok(grammar.clone()), |path| grammar.with_model(path))?;
    Ok(tagger.map_or(Ok(grammar.clone()), |path| grammar.with_supertagger(path))?)
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.0..=1.0).contains(number)).ok_or("it must be a probability, from 0 to 1")
}

pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("it must be a positive whole number")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0).ok_or("it must be a positive number")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn megabytes(count: usize) -> usize {
    count.saturating_mul(1 << 20)
}
