//! `sortal train`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{IsTerminal, Write, stderr};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sortal_order::Order;
use sortal_runtime::{Grammar, Parser, WithOptions};
use sortal_train::{Example, Progress, Settings, Trained};

use crate::CommandError;
use crate::gold::{self, GoldItem};
use crate::options::{GrammarPath, Limits, positive};
use crate::output::{self, counted, printable};

/// Where standard error is no terminal, a long stage writes a line this often.
const BETWEEN_LINES: Duration = Duration::from_secs(30);

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// Treebanks: [incr tsdb()] profiles with a chosen tree for each item
    #[arg(value_name = "PROFILE", required = true, value_hint = ValueHint::DirPath)]
    profiles: Vec<PathBuf>,
    /// Where to write the ranking model, a .mem file
    #[arg(short, long, value_name = "MODEL", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Where to write the supertagger
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    supertagger: Option<PathBuf>,
    /// How many rules above a node the model may look, from 0 to 3
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=3))]
    grandparents: u8,
    /// The variance of the prior on each weight; the less it is, the more cautious the model
    #[arg(long, value_name = "NUMBER", default_value_t = 0.5, value_parser = variance)]
    variance: f64,
    /// Parse each sentence with its gold words and about this many others [default: 30 to 300, by the treebank's size]
    #[arg(long, value_name = "N", value_parser = positive)]
    rivals: Option<usize>,
    /// What a tree must unify with, in place of the grammar's start symbols; may be repeated
    #[arg(long, value_name = "DESCRIPTION")]
    start: Vec<String>,
    /// Leave out a sentence with more tokens than this
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = 60)]
    max_words: usize,
    #[command(flatten)]
    limits: Limits,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
}

fn variance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (1e-6..=1e6).contains(number)).ok_or("it must be from 0.000001 to 1000000")
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let Arguments { output: model, supertagger, variance, rivals, .. } = &arguments;
    if supertagger.as_ref().is_some_and(|path| std::path::absolute(path).ok() == std::path::absolute(model).ok()) {
        return Err(CommandError::usage("the model and the supertagger need a file each"));
    }
    let grammar = arguments.grammar.load()?;
    // A run takes minutes, so a file that cannot be written is found out first.
    [Some(model), supertagger.as_ref()].into_iter().flatten().try_for_each(|path| check_writable(path, &grammar))?;
    let mut parser = grammar.parser().max_tokens(arguments.max_words);
    parser.options = arguments.limits.options();
    parser = arguments.jobs.into_iter().fold(parser, Parser::threads);
    if !arguments.start.is_empty() {
        parser =
            parser.start(&arguments.start).map_err(|error| CommandError::usage(error.diagnostics()[0].message()))?;
    }

    let items = gold::read(&arguments.profiles)?;
    let examples = items.iter().map(|item| Example { input: item.input.clone(), skeleton: item.skeleton.clone() });
    let settings = Settings { grandparents: arguments.grandparents.into(), variance: *variance, rivals: *rivals };
    let mut display = Display::default();
    let trained = sortal_train::train(&parser, examples.collect(), settings, &mut |progress| display.show(progress));
    drop(display);

    let mut report = left_out(&items, &trained);
    if trained.features == 0 {
        output::print(&report)?;
        return Err(CommandError::Message(match trained.left_out.len() == items.len() {
            true => "none of the gold trees can be used; is the treebank one of this grammar?".to_owned(),
            false => "there is nothing to learn, since no feature tells a gold tree from another reading".to_owned(),
        }));
    }
    write(model, &trained.model)?;
    report += &format!("Wrote {}, with {}.\n", model.display(), counted(trained.features, "feature"));
    if let Some(path) = supertagger {
        write(path, &trained.supertagger)?;
        report += &format!("Wrote the supertagger {}.\n", path.display());
    }
    output::print(&report)
}

/// How many trees were used, and the others by their reasons, the commonest first.
fn left_out(items: &[GoldItem], trained: &Trained) -> String {
    let mut reasons: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (number, reason) in &trained.left_out {
        let reason = if reason.starts_with("too many words") { "it has more tokens than --max-words" } else { reason };
        reasons.entry(reason).or_default().push(&items[*number].name);
    }
    let mut reasons = Vec::from_iter(reasons);
    reasons.order_by_key(|(_, names)| std::cmp::Reverse(names.len()));
    let mut text = String::new();
    for (reason, names) in reasons {
        text +=
            &printable(&format!("Left out {}, because {reason}: {}", counted(names.len(), "tree"), names.join(" ")));
        text.push('\n');
    }
    let (used, all) = (items.len() - trained.left_out.len(), counted(items.len(), "gold tree"));
    text += &format!("Used {used} of {all}, of which {} had rivals.\n", trained.ambiguous);
    if trained.cached > 0 {
        text += &format!("Took {} from the cache.\n", counted(trained.cached, "forest"));
    }
    text
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> CommandError {
    CommandError::Message(format!("cannot write {}: {cause}", path.display()))
}

/// Of the grammar's own files, only its models may be replaced.
fn check_writable(path: &Path, grammar: &Grammar) -> Result<(), CommandError> {
    let is_same =
        |other: &Path| other.canonicalize().is_ok_and(|other| path.canonicalize().is_ok_and(|it| it == other));
    let mut sources = grammar.compiled().sources().files().iter();
    if path.is_dir() {
        return Err(unwritable(path, "it is a folder"));
    } else if sortal_runtime::is_image(path) || sources.any(|it| is_same(&it.path) && !grammar.is_model(&it.path)) {
        return Err(unwritable(path, "that is a file of the grammar; give the model another name"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(folder).map(drop).map_err(|cause| unwritable(path, cause))
}

fn write(path: &Path, text: &str) -> Result<(), CommandError> {
    let fill = |file: &mut File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    output::uninterrupted(|| sortal_runtime::replace_file(path, fill)).map_err(|cause| unwritable(path, cause))
}

/// A bar for each stage on a terminal, and elsewhere a line now and then.
#[derive(Default)]
struct Display {
    stage: &'static str,
    bar: Option<ProgressBar>,
    last_line: Option<Instant>,
}

impl Display {
    fn show(&mut self, Progress { stage, done, total }: Progress) {
        let is_new = std::mem::replace(&mut self.stage, stage) != stage;
        if !stderr().is_terminal() {
            if is_new || self.last_line.is_none_or(|last| last.elapsed() > BETWEEN_LINES) {
                output::note(&format!("{stage}: {done} of {total}"));
                self.last_line = Some(Instant::now());
            }
            return;
        }
        if is_new {
            self.bar = None;
        }
        let style = ProgressStyle::with_template("{prefix:25} {wide_bar} {percent:>3}% ({elapsed})");
        let new = || ProgressBar::new(total as u64).with_prefix(stage).with_finish(ProgressFinish::AndLeave);
        let bar = self.bar.get_or_insert_with(|| style.into_iter().fold(new(), ProgressBar::with_style));
        bar.set_position(done as u64);
    }
}
