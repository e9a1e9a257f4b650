//! ACE's command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, CommandFactory, FromArgMatches};
use sortal_runtime::{Generator, Grammar, Parser, WithOptions};
use sortal_semantics::Udx;
use sortal_treebank::forest_parser;

use crate::options::{megabytes, positive, seconds};
use crate::{CommandError, output};

/// pyDelphin reads the number to learn which options it may pass.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (compatible with ACE version 0.9.34)");

/// Options that tune ACE's search or its chatter, and that change no reading here. Exported forests never generalise.
const IGNORED: [&str; 6] = ["p", "s", "i", "disable-generalization", "equivalence-packing", "packed-edge-ids"];

/// Options for what Sortal does not do, each with what to say of it.
const REFUSED: [(&[&str], &str); 6] = [
    (&["F", "generation-server", "show-gen-chart"], "it is particular to ACE's generator"),
    (&["l", "lui-fd", "input-from-lui"], "use `sortal serve` in place of LUI"),
    (&["t", "m"], "use --tsdb-stdout, as pyDelphin and art do"),
    (&["pcfg", "z"], "Sortal has no robust parsing, and prunes with --ubertagging"),
    (&["tnt-model", "tnt-max-tags"], "use the grammar's own tagger, or give tags in YY input"),
    (&["P", "j", "gen-qc", "improve-characterization", "license-info"], "it is particular to ACE"),
];

/// Sortal behind the command line and the protocol of ACE, for pyDelphin and for shell pipes
#[derive(clap::Parser)]
#[command(name = "sortal-ace", version = VERSION, infer_long_args = true, args_override_self = true)]
#[command(after_help = "The environment variable SORTAL_JOBS sets the number of threads, which is 1 by default.")]
pub struct Options {
    /// An image, or any grammar that `sortal` takes
    #[arg(short, value_name = "GRAMMAR")]
    pub grammar: PathBuf,
    /// Compile the grammar to this image, and stop
    #[arg(short = 'G', value_name = "IMAGE")]
    pub image: Option<PathBuf>,
    /// One sentence a line [default: standard input]
    pub file: Option<PathBuf>,

    // To declare all options in one function would take a stack frame of 300 KB, which is slow to touch.
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub task: Task,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub detail: Detail,
}

#[derive(clap::Args)]
pub struct Search {
    /// Find only the best reading
    #[arg(short = '1', short_alias = 'X', overrides_with = "best")]
    best_only: bool,
    /// Find only the N best readings
    #[arg(short = 'n', value_name = "N", value_parser = positive)]
    best: Option<usize>,
    /// The start symbols, with spaces between them
    #[arg(short, value_name = "ROOTS")]
    roots: Option<String>,
    /// Lexical entries to leave out, with spaces between them
    #[arg(short = 'L', value_name = "ENTRIES")]
    disabled_entries: Option<String>,
    /// Each line is a lattice of tokens in the YY format
    #[arg(short)]
    yy: bool,
    /// YY tokens are stems, and name their spelling rules
    #[arg(long)]
    yy_rules: bool,
}

#[derive(clap::Args)]
pub struct Task {
    /// Generate: the input is MRSs, and the results are sentences
    #[arg(short = 'e', conflicts_with_all = ["yy", "tokens_only", "disabled_entries", "transfer_config"])]
    pub generates: bool,
    /// With -e, keep sentences whose meaning the input does not subsume
    #[arg(long)]
    disable_subsumption_test: bool,
    /// With -e, print each sentence's derivation
    #[arg(long)]
    pub show_realization_trees: bool,
    /// With -e, print each sentence's MRS
    #[arg(long)]
    pub show_realization_mrses: bool,
    /// With a transfer grammar, apply only the rules that this file names
    #[arg(long, value_name = "FILE")]
    pub transfer_config: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Effort {
    /// Give up on a sentence after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on a sentence with more tokens than this
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = 69)]
    max_words: usize,
    /// The memory for a sentence, unless --max-unpack-megabytes is given
    #[arg(long, value_name = "MB", value_parser = positive)]
    max_chart_megabytes: Option<usize>,
    /// The memory for a sentence, over all stages [default: 1500]
    #[arg(long, value_name = "MB", value_parser = positive)]
    max_unpack_megabytes: Option<usize>,
    /// Leave out the words that the grammar's supertagger finds less probable than P
    #[arg(long, value_name = "P", aliases = ["uebertagging", "übertagging"], num_args = 0..=1, require_equals = true)]
    ubertagging: Option<Option<f64>>,
    /// Rank by this model, in place of the grammar's own
    #[arg(long, value_name = "FILE", conflicts_with = "image")]
    pub maxent: Option<PathBuf>,
    /// With --ubertagging, prune by this supertagger, in place of the grammar's own
    #[arg(long, value_name = "FILE", conflicts_with = "image", requires = "ubertagging")]
    pub supertagger: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Output {
    /// Print each sentence's packed forest in place of its readings
    #[arg(short = 'O', conflicts_with_all = ["generates", "tokens_only", "transfer_config", "tsdb_stdout"])]
    forest: bool,
    /// Put the packed forest in each [incr tsdb()] record, in place of the results
    #[arg(long, requires = "tsdb_stdout", conflicts_with_all = ["generates", "tokens_only", "transfer_config"])]
    pub itsdb_forest: bool,
    /// Only tokenize
    #[arg(short = 'E')]
    pub tokens_only: bool,
    /// With -E, print character spans
    #[arg(short, action = ArgAction::Count)]
    pub verbose: u8,
    /// Print no derivations
    #[arg(short = 'T')]
    pub no_trees: bool,
    /// Print one predication a line
    #[arg(short = 'f')]
    pub line_breaks: bool,
    /// Print no SENT: lines
    #[arg(short)]
    pub quiet: bool,
    /// Print no results
    #[arg(short = 'R')]
    pub no_results: bool,
}

#[derive(clap::Args)]
pub struct Detail {
    /// Print each reading's probability
    #[arg(long)]
    pub show_probability: bool,
    /// Print labelled trees
    #[arg(long)]
    pub report_labels: bool,
    /// Put the start symbol at the top of each derivation
    #[arg(long)]
    pub rooted_derivations: bool,
    /// Add types to derivations: those of entries, or with `all` those of rules too
    #[arg(long, value_name = "all", num_args = 0..=1, require_equals = true)]
    udx: Option<Option<String>>,
    /// Print notes for [incr tsdb()]
    #[arg(long)]
    pub tsdb_notes: bool,
    /// Print each result as an [incr tsdb()] record
    #[arg(long)]
    pub tsdb_stdout: bool,
}

impl Options {
    pub fn read(arguments: impl IntoIterator<Item = OsString>) -> Result<Self, CommandError> {
        let foreign = |name: &'static str| match name.parse::<char>() {
            Ok(letter) => Arg::new(name).short(letter).hide(true),
            Err(_) => Arg::new(name).long(name).hide(true),
        };
        let ignored = IGNORED.map(|name| foreign(name).action(ArgAction::SetTrue));
        let refused = REFUSED.iter().flat_map(|&(names, reason)| {
            let refuse = move |_: &str| Err::<bool, _>(reason);
            names.iter().map(move |name| foreign(name).num_args(0..=1).default_missing_value("").value_parser(refuse))
        });
        let matches = Self::command().args(ignored).args(refused).try_get_matches_from(arguments).map_err(refusal)?;
        Ok(Self::from_arg_matches(&matches)?)
    }

    /// How many results are wanted, and what an input may cost.
    pub fn limits(&self) -> sortal_runtime::Options {
        let usual = sortal_runtime::Options::default();
        sortal_runtime::Options {
            best: if self.search.best_only { 1 } else { self.search.best.unwrap_or(usual.best) },
            timeout: self.effort.timeout.unwrap_or(usual.timeout),
            max_memory: self
                .effort
                .max_unpack_megabytes
                .or(self.effort.max_chart_megabytes)
                .map_or(usual.max_memory, megabytes),
            ..usual
        }
    }

    pub fn parser(&self, grammar: &Grammar) -> Result<Parser, CommandError> {
        let disabled =
            self.search.disabled_entries.iter().flat_map(|names| names.split_whitespace().map(str::to_owned));
        let mut parser = grammar
            .parser()
            .max_tokens(self.effort.max_words)
            .yy(self.search.yy)
            .yy_rules(self.search.yy_rules)
            .without_entries(disabled.collect());
        *parser.options_mut() = self.limits();
        if self.exports_forests() {
            parser = forest_parser(parser);
        }
        match self.effort.ubertagging {
            Some(_) if grammar.compiled().supertagger.is_none() => {
                output::note("WARNING: the grammar has no supertagger, so no lexical item is pruned");
            }
            Some(_) if self.exports_forests() => output::note("WARNING: a forest is never pruned"),
            Some(threshold) => parser = parser.prune(threshold)?,
            None => {}
        }
        match self.search.roots.as_deref().filter(|roots| !roots.trim().is_empty()) {
            Some(roots) => Ok(parser.start(roots.split_whitespace())?),
            None => Ok(parser),
        }
    }

    pub fn generator(&self, grammar: &Grammar) -> Result<Generator, CommandError> {
        let mut generator = grammar.generator()?;
        (generator.options, generator.has_final_test) = (self.limits(), !self.task.disable_subsumption_test);
        match self.search.roots.as_deref().filter(|roots| !roots.trim().is_empty()) {
            Some(roots) => Ok(generator.start(roots.split_whitespace())?),
            None => Ok(generator),
        }
    }

    pub fn exports_forests(&self) -> bool {
        self.output.forest || self.output.itsdb_forest
    }

    pub fn udx(&self) -> Udx {
        match &self.detail.udx {
            None => Udx::None,
            Some(Some(which)) if which.eq_ignore_ascii_case("all") => Udx::All,
            Some(_) => Udx::Entries,
        }
    }
}

/// Rewords the error for a refused option, which clap would blame on its value.
fn refusal(error: clap::Error) -> CommandError {
    let option = error.get(clap::error::ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let option = option.split([' ', '[']).next().unwrap_or_default();
    match REFUSED.iter().find(|(names, _)| names.contains(&option.trim_start_matches('-'))) {
        Some((_, reason)) => CommandError::usage(format!("ACE's option {option} is not supported: {reason}")),
        None => error.into(),
    }
}

/// pyDelphin lets no option of ours through.
pub fn jobs() -> Result<usize, CommandError> {
    let Some(value) = std::env::var_os("SORTAL_JOBS").filter(|value| !value.is_empty()) else { return Ok(1) };
    let count = value.to_str().and_then(|value| positive(value).ok());
    count.ok_or_else(|| CommandError::usage("SORTAL_JOBS must be a positive number"))
}
